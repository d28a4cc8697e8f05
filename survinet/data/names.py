"""How the names of nodes, links and columns are compared."""

import unicodedata


def plain(name: object) -> str:
    """The form in which names are compared: an accent is the same composed or not, and so is any space."""
    return unicodedata.normalize("NFC", str(name)).replace("\u00a0", " ")
