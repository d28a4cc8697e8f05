"""From a text's bytes to its letters."""

import codecs
import re

from survinet.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][\x80-\x9f³¹£¥¼½¾¿±¶¯][A-Za-z]")
"""What Western text hardly has when it is read as Windows-1252: a run of accented letters, or a sign within a word."""
_CODE_PAGES = "cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp932 gb18030 cp949 cp950 koi8_r mac_roman cp850"
_SAMPLE = 200_000


def decode(source: str, data: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note where its encoding is a guess. A mark of byte order goes before the ``encoding`` given."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), ()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    # More letters that are good UTF-8 than bytes that are not: a damaged file, which a code page would garble.
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
    if encoding or 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii):
        raise InputError(
            f"{source}, line {line}: the text is not valid {encoding or 'utf-8'}; mend that line, save it again, "
            "or name its encoding with --encoding."
        )
    if declared := _declared(data):
        return declared, ()
    name, text = _guess(data)
    note = f"{source}, line {line}: not UTF-8, so read as {name}; if names look wrong, name another with --encoding."
    return text, (note,)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeError:
        return False
    return b"\0" not in data[:200]


def _declared(data: bytes) -> str | None:
    match = _DECLARED.match(data)
    try:
        return data.decode(match[1].decode()) if match else None
    except (LookupError, UnicodeError):
        return None


def _guess(data: bytes) -> tuple[str, str]:
    """A few accented names are too little to tell code pages apart, so the Western one stands unless it looks wrong."""
    western = _western(data)
    if _NOT_WESTERN.search(western, 0, _SAMPLE):
        import charset_normalizer

        if best := charset_normalizer.from_bytes(data, cp_isolation=_CODE_PAGES.split()).best():
            return best.encoding, str(best)
    return "Windows-1252", western


def _western(data: bytes) -> str:
    """Five bytes have no letter in that code page. Keeping them as Latin-1 keeps different names different."""
    letters = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
    return data.decode("latin-1").translate(letters)
