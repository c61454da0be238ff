"""Installs the test tools into .venv if need be, and runs pytest with any arguments given."""

import os
import sys

from environment import ROOT, install, run

if __name__ == "__main__":
    install("requirements.txt", "requirements-dev.txt")
    os.chdir(ROOT)
    run("-m", "pytest", *sys.argv[1:])
