"""Exit codes, and the errors that reach a user as one short message."""

from collections.abc import Iterable

EXIT_FAILED = 1
EXIT_USAGE = 2
EXIT_FLAGGED = 3


class WetgasError(Exception):
    """Something could not be done: no solution exists, or the output cannot be written."""

    exit_code = EXIT_FAILED


class InputError(WetgasError):
    """Bad usage, or an impossible input."""

    exit_code = EXIT_USAGE


def quoted(text: object, longest: int = 60) -> str:
    """A user's text, cut to a length that suits a message."""
    shown = str(text)
    return f"'{shown}'" if len(shown) <= longest else f"'{shown[:longest]}...'"


def why_unopened(error: OSError | ValueError) -> str:
    """A path with a NUL in it raises ValueError, which has no system message."""
    return getattr(error, "strerror", None) or "not a valid path"


def nearest(word: str, known: Iterable[str]) -> str:
    """A 'did you mean' sentence, or nothing when no known word is close."""
    import difflib

    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:80].lower(), by_lower_case, n=1)
    return f" Did you mean '{by_lower_case[close[0]]}'?" if close else ""
