"""The exceptions that exactfrac raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class ExactfracError(Exception):
    """Base class of every error that exactfrac raises on purpose."""


class InputError(ExactfracError, ValueError):
    """The input is malformed, or the question does not apply to it."""


class MissingKeyError(InputError, AttributeError):
    """A matrix is asked of a system that has no such matrix."""


class UndecidedError(ExactfracError):
    """No proof was found either way, or the time ran out.

    A question that returns a verdict reports this as the status ``undecided`` instead.
    """


class TooLargeError(InputError, UndecidedError):
    """A sparse matrix is too large for a method that needs all its entries."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Prefix any input error with the key, entry or file that it comes from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object, width: int = 60) -> str:
    """Quote a user's value on one line, shortened to fit a message."""
    try:
        text = value if isinstance(value, str) else repr(value)
    except (ValueError, RecursionError):  # Python refuses to print very long or deep values.
        text = type(value).__name__
    text = text if len(text) <= width else text[: width - 1] + "…"
    return repr(text) if isinstance(value, str) else " ".join(text.split())


def unknown(noun: str, word: object, choices: Iterable[str]) -> InputError:
    """The error for a word that is not among the choices, with the nearest one."""
    options = {choice.lower(): choice for choice in choices}
    near = get_close_matches(str(word).lower()[:100], options, n=1)
    if near:
        return InputError(f"unknown {noun} {quoted(word)}; did you mean '{options[near[0]]}'?")
    listed = ", ".join(options.values())
    hint = f"use one of: {listed}" if listed else "there are none"
    return InputError(f"unknown {noun} {quoted(word)}; {hint}")
