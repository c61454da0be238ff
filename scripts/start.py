"""Installs Flawtrack into .venv if need be, and serves it."""

import argparse
import sys

from environment import ROOT, install, run

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--demo", action="store_true", help="add a made-up plant, once")
    parser.add_argument("--host", help="address to listen on (default 127.0.0.1)")
    parser.add_argument("--port", type=int, help="default 8000")
    parser.parse_args()
    install("requirements.txt")
    run(str(ROOT / "manage.py"), "serve", *sys.argv[1:])
