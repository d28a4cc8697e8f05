"""Fonts that have the letters of the users' names."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import matplotlib
from matplotlib import font_manager

from survinet.errors import listing

_FONT_FOR = {
    **dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "FULLWIDTH", "HALFWIDTH"), "Noto Sans CJK"),
    **{name.upper(): f"Noto Sans {name}" for name in "Arabic Bengali Devanagari Ethiopic Khmer Tamil Thai".split()},  # noqa: SIM905
}


class MissingFontWarning(UserWarning):
    """No installed font has some letters, so a picture shows boxes for them."""


def families_for(text: str) -> list[str]:
    """matplotlib's own choice, then installed fonts for the letters that it lacks. Warns of those that none has."""
    families = list(matplotlib.rcParams["font.family"])
    wanted = {letter for letter in set(text) if not letter.isascii() and letter.isprintable()}
    wanted -= _found(font_manager.findfont(font_manager.FontProperties()), wanted)
    for family, path in _installed() if wanted else ():
        if found := _found(path, wanted):
            families, wanted = [*families, family], wanted - found
        if not wanted:
            return families
    if wanted:
        fonts = {_FONT_FOR.get(unicodedata.name(letter, "?").split()[0], "a Noto font") for letter in wanted}
        warnings.warn(
            f"no installed font has {listing(sorted(wanted), most=5)}, so the picture shows boxes; install "
            f"{listing(sorted(fonts))}, or write .html or .svg, which use the reader's fonts.",
            MissingFontWarning,
            stacklevel=2,
        )
    return families


def _found(path: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError, ValueError):
        font = font_manager.get_font(path)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()


def _installed() -> Iterator[tuple[str, str]]:
    """Upright fonts without serifs first. The last-resort font has a box for every letter, and does not count."""
    _add_new_fonts()
    fonts = (one for one in font_manager.fontManager.ttflist if "Last Resort" not in one.name and one.style == "normal")
    for one in sorted(fonts, key=lambda one: ("Sans" not in one.name, "Mono" in one.name, one.weight != 400, one.name)):
        yield one.name, one.fname


@cache
def _add_new_fonts() -> None:
    """matplotlib lists the fonts once, and would not see one that was installed after our warning."""
    known = {one.fname for one in font_manager.fontManager.ttflist}
    for path in set(font_manager.findSystemFonts()) - known:
        with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            font_manager.fontManager.addfont(path)
