"""Numbers as people write them: with a decimal point or comma, and with or without grouped digits."""

import re
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}'’ \u00a0\u202f\u2009]\d{{3}})+(?:[{mark}]\d*)?", re.ASCII)
    for mark, other in (".,", ",.")
}
_WIDE = {0xFF00 + code: 0x20 + code for code in range(0x0B, 0x1A)} | {ord("−"): ord("-")}
_CURRENCIES = "$€£¥ \u00a0"


_BLANKS = frozenset(("-", "–", "—", "--", "n/a", "na", "n.a.", "n.a", "null"))
_ANGLE = re.compile(
    r"""(?x) ([NSEW])? \s* ([+-])?
    (\d+(?:[.,]\d+)?) (?: \s*[°º˚D:]\s* | \s+ | (?=[NSEW]) )
    (?: (\d+(?:[.,]\d+)?) (?: \s*['\u2032’:]\s* | \s+ | (?=[NSEW]) )
        (?: (\d+(?:[.,]\d+)?) \s* (?: ["\u2033”] | ['\u2032’]{2} )? )? )?
    \s* ([NSEW])? \s*"""
)


class Stored(str):
    """A number that a workbook stores as one. It is text where it names something, and is never parsed again."""

    __slots__ = ()

    @classmethod
    def of(cls, value: float) -> "Stored":
        return cls(int(value) if value % 1 == 0 and abs(value) < 1e15 else value)


def is_blank(cell: object) -> bool:
    """Whether a cell in a column of numbers stands for none."""
    return cell is None or (isinstance(cell, str) and len(cell) < 5 and cell.casefold() in _BLANKS)


def degrees(text: str, sides: str) -> float | None:
    """An angle in degrees, minutes and seconds, or with the letter of one of two ``sides``, the positive one first.

    >>> degrees("51°12'36\\"N", "NS"), degrees("W 0 24", "EW"), degrees("3°E", "NS")
    (51.21, -0.4, None)
    """
    match = _ANGLE.fullmatch(f"{text.replace('−', '-').upper()} ")
    if match is None:
        return None
    before, sign, *parts, after = match.groups()
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side = before or after or sides[0]
    if side not in sides or (before and after) or (sign and (before or after)) or max(minutes, seconds) >= 60:
        return None
    return (whole + minutes / 60 + seconds / 3600) * (-1 if sign == "-" or side == sides[1] else 1)


def number(text: str, mark: str = ".") -> float | None:
    """The value of a text whose decimal mark is known, or None where it is no number.

    >>> number("1,234.5"), number("1.234,5", ","), number("nan"), number("1,5")
    (1234.5, 1234.5, None, None)
    """
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    text = _bare(text)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d{mark}+-]", "", text)
    elif mark == "," and "." in text:
        return None
    text = text.replace(mark, ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def reads_either_way(text: str) -> bool:
    """Whether the mark in the text could be a decimal mark or group thousands, as in 1,234."""
    return bool(_EITHER_WAY.fullmatch(_bare(text)))


def decimal_mark(texts: Iterable[object]) -> str | None:
    """The decimal mark of the first text that is a number with one mark only, or None where none tells."""
    for text in texts:
        if isinstance(text, str) and ("." in text or "," in text) and not isinstance(text, Stored):
            with_point, with_comma = number(text, "."), number(text, ",")
            if (with_point is None) != (with_comma is None):
                return "," if with_point is None else "."
    return None


def _bare(text: str) -> str:
    """Without a currency sign, and with ASCII for full-width digits and the typographic minus."""
    return text.translate(_WIDE).strip(_CURRENCIES)
