"""Makes and fills `.venv`. It runs before anything is installed, so it uses only Python itself."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(*requirement_files: str) -> None:
    """Installs each file once, and again whenever it changes."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Flawtrack needs Python 3.11 or later.")
    ready = VENV / "ready"
    if not (ready.exists() and PYTHON.exists()):
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
        ready.touch()
    for name in requirement_files:
        digest = hashlib.sha256((ROOT / name).read_bytes()).hexdigest()
        stamp = VENV / f"{name}.sha256"
        if stamp.exists() and stamp.read_text() == digest:
            continue
        print(f"Installing {name} into .venv; this takes a minute or two, once.", flush=True)
        if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "-r", ROOT / name]):
            sys.exit(f"Installing {name} failed; see the messages above.")
        stamp.write_text(digest)


def run(*arguments: str) -> None:
    """Hands this process over to the environment's Python, so that signals reach it directly."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(0)
