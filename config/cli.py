"""The entry point behind `manage.py` and the installed `flawtrack` command."""

import os
import sys


def main() -> None:
    # The arrays are small, so BLAS threads would only fight the other processes for cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
