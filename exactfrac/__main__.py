"""``python -m exactfrac``."""

import sys

from exactfrac.cli import main

if __name__ == "__main__":
    sys.exit(main())
