"""Output files, written whole or not at all."""

import os
import secrets
from pathlib import Path

from exactfrac.errors import InputError


def write_whole(path: Path, content: str | bytes) -> None:
    """Write through a temporary file, so that a failure leaves any earlier file as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or a pipe must not be replaced.
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            temporary.write_bytes(data)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: the file cannot be written ({error.strerror})") from None
