"""SNDlib's native format: sections of entries, with lists in brackets."""

import re
from collections.abc import Iterator

from survinet.data.files.text import Text
from survinet.data.files.tokens import Line, lines_of
from survinet.data.formats.sndlib.network import Content, SndDemand, SndLink, module, sndlib_network
from survinet.data.network import Network
from survinet.errors import quoted

_SIGNATURE = re.compile(r"\A\s*\?SNDlib native format|^NODES\s*\(\s*$", re.MULTILINE)
_UNIT = re.compile(r"^\s*unit\s*=[ \t]*(\w+)", re.MULTILINE)
_WORD = re.compile(r"[()]|[^\s()]+")


def is_sndlib_native(text: Text) -> bool:
    return bool(_SIGNATURE.search(text.content, 0, 10_000))


class _Words:
    """The file's words one by one, each with its line."""

    def __init__(self, text: Text) -> None:
        self.line = Line(text, 1, "")
        self._rest = self._all(text)
        self._next = next(self._rest, None)

    @staticmethod
    def _all(text: Text) -> Iterator[tuple[str, Line]]:
        for line in lines_of(text):
            if line.content.startswith("?") and "type" in line.content and "network" not in line.content:
                line.refuse("this SNDlib file holds no network; give the one of type network")
            if not line.content.startswith("?"):
                yield from ((word, line) for word in _WORD.findall(line.content.partition("#")[0]))

    def peek(self) -> str | None:
        return self._next[0] if self._next else None

    def take(self, expected: str | None = None) -> str:
        if self._next is None:
            self.line.refuse("the file ends here, in the middle; it seems cut off, so fetch it again")
        (word, self.line), self._next = self._next, next(self._rest, None)
        if word != expected if expected else word in "()":
            self.line.refuse(
                f"there is {quoted(word)} where {expected or 'a name or number'} should be; mend the entry"
            )
        return word

    def entries(self) -> Iterator[str]:
        """The first word of each entry of a list. The caller takes the rest of the entry."""
        self.take("(")
        while self.peek() != ")":
            yield self.take()
        self.take(")")

    def pair(self) -> list[str]:
        words = list(self.entries())
        if len(words) != 2:
            self.line.refuse(f"there are {len(words)} words in brackets where 2 should be; mend the entry")
        return words


def parse_sndlib_native(text: Text) -> Network:
    words, content = _Words(text), Content()
    demands: dict[str, SndDemand] = {}
    while words.peek():
        section = words.take().upper()
        if section == "META":
            content.unit = next(iter(_UNIT.findall(text.content, 0, 10_000)), None)
            _skip(words)
            continue
        if section not in ("NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"):
            words.line.refuse(f"{quoted(section)} is no section of an SNDlib network; correct it, or take it out")
        for name in words.entries():
            line = words.line
            if section == "NODES":
                content.add_node(line, name, words.pair() if words.peek() == "(" else [])
            elif section == "LINKS":
                content.links.append(_link(words, name, content))
            elif section == "DEMANDS":
                ends, unit, value, hops = words.pair(), words.take(), words.take(), words.take()
                content.leave_out(line, "hop limits", hops)
                demands[name] = SndDemand(line, ends, content.traffic(line, value, unit), [])
                content.demands.append(demands[name])
            elif name not in demands:
                line.refuse(f"there is no demand {quoted(name)}; correct the name, or add the demand")
            else:
                demands[name].paths.extend((words.line, list(words.entries())) for _ in words.entries())
    return sndlib_network(text, content)


def _link(words: _Words, name: str, content: Content) -> SndLink:
    line, ends = words.line, words.pair()
    installed = line.value(words.take(), "the installed capacity", least=0)
    content.leave_out(line, "costs of installed capacity", words.take())
    others = tuple(content.leave_out(line, what, words.take()) for what in ("routing costs", "setup costs"))
    return SndLink(line, name, ends, installed, [module(line, size, words.take()) for size in words.entries()], others)


def _skip(words: _Words) -> None:
    """Pass over a list, whatever it holds."""
    depth = 0
    while True:
        word = words.peek()
        words.take(word)
        depth += (word == "(") - (word == ")")
        if depth <= 0:
            return
