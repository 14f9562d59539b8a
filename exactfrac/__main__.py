"""``python -m exactfrac``."""

import sys

from exactfrac.cli import run

if __name__ == "__main__":
    sys.exit(run())
