"""Usage: python -S -m checker CERTIFICATE.json...

The exit code is 0 if every certificate is valid, 1 if one is not, and 2 if one cannot be read.
"""

import json
import sys

from . import objection

_LARGEST_FILE = 256 * 2**20


def main(paths: list[str]) -> int:
    if not paths or paths[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if paths else 2
    worst = 0
    for path in paths:
        try:
            with open(path, "rb") as file:
                content = file.read(_LARGEST_FILE + 1)
            if len(content) > _LARGEST_FILE:
                raise ValueError("the file is larger than 256 MiB")
            reason = objection(json.loads(content))
        except (OSError, ValueError, RecursionError) as error:
            print(f"{path!a}: cannot be checked: {error}", file=sys.stderr)
            worst = 2
        else:
            print(f"{path!a}: " + ("valid" if reason is None else f"invalid: {reason}"))
            worst = max(worst, reason is not None)
    return int(worst)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
