"""The Sphinx site. The pages are plain Markdown, so that they also read well in the repository."""

import re

from survinet.version import __version__

project = "survinet"
author = "The survinet contributors"
release = __version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]
exclude_patterns = ["_build"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"survinet {release}"
html_show_copyright = False

_FILE = re.compile(r'^```(\w+) title="(.*?)"$', re.MULTILINE)
_PLAIN = ("csv", "gml")  # Pygments has no lexer for them


def _caption_files(_app: object, _page: str, source: list[str]) -> None:
    """A block with a title is a file that the examples use, so its name is shown."""
    source[0] = _FILE.sub(
        lambda block: f"```{{code-block}} {'text' if block[1] in _PLAIN else block[1]}\n:caption: {block[2]}\n",
        source[0],
    )


def setup(app):
    app.connect("source-read", _caption_files)
