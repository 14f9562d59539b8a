"""Telling the user how doubtful input was read, or which part of it was not used."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("notices", default=None)
_PACKAGE = os.path.dirname(__file__) + os.sep


class InputWarning(UserWarning):
    """Text has a doubtful reading, or part of the input is not used. The message says which."""


class Doubt(str):
    """A notice on text that may well mean something else. A claim with one is never refuted."""


def notice(sentence: str) -> None:
    """Report one sentence that names the text, the reading, and the way to say otherwise."""
    (_LISTENER.get() or _warn)(sentence)


def _warn(sentence: str) -> None:
    warnings.warn(sentence, InputWarning, stacklevel=_callers_level())


@contextmanager
def sent_to(listener: Callable[[str], None]) -> Iterator[list[str]]:
    """Hand each notice of a block to `listener`, once, in place of reporting it, and list them."""
    notices: list[str] = []

    def hear(sentence: str) -> None:
        if sentence not in notices:
            notices.append(sentence)
            listener(sentence)

    token = _LISTENER.set(hear)
    try:
        yield notices
    finally:
        _LISTENER.reset(token)


@contextmanager
def held() -> Iterator[list[str]]:
    """Gather the notices of a block in place of reporting them."""
    with sent_to(lambda sentence: None) as notices:
        yield notices


@contextmanager
def overheard() -> Iterator[list[str]]:
    """List the notices of a block, while each is reported at once as it would be outside it."""
    with sent_to(_LISTENER.get() or _warn) as notices:
        yield notices


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Gather the notices of a block, and report each once if the block succeeds."""
    with held() as notices:
        yield notices
    for sentence in notices:
        notice(sentence)


def _callers_level() -> int:
    """The `stacklevel` of the user's own line, which is where a warning should point."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and (
        frame.f_code.co_filename.startswith(_PACKAGE)
        or frame.f_globals.get("__name__") == "contextlib"
    ):
        frame, level = frame.f_back, level + 1
    return level
