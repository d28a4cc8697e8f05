"""What lets a notebook show a network or an answer."""

from importlib import import_module


class Displayed:
    def _repr_html_(self) -> str:
        """Notebooks ask the thing itself, so this is the one call from a lower layer to the report."""
        return import_module("survinet.report.html.notebook").notebook_html(self)
