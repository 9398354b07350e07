"""The error that a user can mend, and the hint that often goes with it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in the input. The message names the cause; the command line exits with 2."""


def suggestion(name: object, known: Iterable[object]) -> str:
    """'; did you mean …?' for the nearest known name, or nothing when none is near."""
    by_text = {str(candidate).casefold(): candidate for candidate in known}
    nearest = get_close_matches(str(name).casefold(), by_text, n=1, cutoff=0.5)
    return f"; did you mean {by_text[nearest[0]]!r}?" if nearest else ""


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Name the option, key or file behind a mistake that the library finds."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None
