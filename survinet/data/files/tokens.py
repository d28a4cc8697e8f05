"""The words of a line in the field's own formats, read as numbers or refused with their place."""

from dataclasses import dataclass
from typing import NoReturn

from survinet.data import numerals
from survinet.data.files.text import Text
from survinet.data.limits import LARGEST_NUMBER
from survinet.errors import InputError, quoted


@dataclass(frozen=True)
class Line:
    """A line that holds anything."""

    text: Text
    number: int
    content: str

    @property
    def place(self) -> str:
        return self.text.place(self.number)

    def refuse(self, cause_and_remedy: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause_and_remedy}.")

    def fields(self, form: str) -> list[str]:
        """The line's words, which must be as many as those of ``form``."""
        words = self.content.split()
        if len(words) != len(form.split()):
            self.refuse(f"{quoted(self.content)} should read {quoted(form)}; mend the line, or fetch the file again")
        return words

    def value(self, word: str, what: str, least: float = -LARGEST_NUMBER) -> float:
        value = None if "," in word else numerals.number(word)
        if value is None or abs(value) > LARGEST_NUMBER:
            self.refuse(f"{what} is {quoted(word)}; write a number, such as 12.5, of at most {LARGEST_NUMBER:g}")
        if value < least:
            self.refuse(f"{what} is {word}; it must be {least:g} or more")
        return value + 0.0

    def count(self, word: str, what: str) -> int:
        value = self.value(word, what, least=0)
        if not value.is_integer():
            self.refuse(f"{what} is {word}; it must be a whole number")
        return int(value)

    def node(self, word: str, node_count: int) -> int:
        """The position of a node that the file numbers from 1."""
        number = self.count(word, "the node")
        if not 1 <= number <= node_count:
            self.refuse(f"there is no node {word}; the nodes are numbered from 1 to {node_count}")
        return number - 1


def lines_of(text: Text) -> list[Line]:
    stripped = (content.strip() for content in text.content.split("\n"))
    return [Line(text, number, content) for number, content in enumerate(stripped, 1) if content]


def numbered(node_count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, node_count + 1))
