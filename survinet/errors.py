"""The errors, and the words that go into their messages."""

import difflib
from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60
_MOST_HINT_CANDIDATES = 20_000


class InputError(ValueError):
    """A file, graph or argument that survinet can't use. The message gives the place, the cause and a remedy."""


class SolverError(RuntimeError):
    """A solver gave up for numerical reasons. What was found and proven until then still stands."""


class InfeasibleError(Exception):
    """The problem has no solution, for the reason in the message. ``violations`` are the same as data."""

    def __init__(self, reason: str, violations: Sequence[object] = ()) -> None:
        super().__init__(reason)
        self.violations = violations


def quoted(text: object) -> str:
    """A user's text in quotes, cut short where it would drown the message."""
    text = str(text)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listing(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Join items as in a sentence.

    >>> listing("abc"), listing(range(5), most=2)
    ('a, b and c', '0, 1 and 3 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "path"), counted(1200, "link")
    ('1 path', '1,200 links')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def hint(word: object, known: Iterable[object]) -> str:
    """A suggestion for a misspelt word, or nothing where no known word is close."""
    folded = {str(item).casefold(): item for item, _ in zip(known, range(_MOST_HINT_CANDIDATES), strict=False)}
    close = difflib.get_close_matches(str(word).casefold()[:_LONGEST_QUOTE], folded, n=1)
    return f" (did you mean {quoted(folded[close[0]])}?)" if close else ""
