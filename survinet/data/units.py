"""Units of money and of length, as people write them in headers and in cells."""

import re
from functools import lru_cache
from typing import NamedTuple

from survinet.data.names import plain

KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048, "nmi": 1.852}
"""In one of each unit of length."""

_LENGTHS = {
    word: unit
    for unit, words in {
        "km": "km kms kilometre kilometres kilometer kilometers км",
        "m": "m metre metres meter meters м",
        "mi": "mi mile miles",
        "ft": "ft foot feet",
        "nmi": "nmi",
    }.items()
    for word in words.split()
}
_CODES = """AED AUD BRL CAD CHF CNY CZK DKK EGP EUR GBP GHS HKD HUF IDR ILS INR JPY KES KRW MXN MYR NGN NOK NZD PLN RON
RUB RWF SEK SGD THB TZS UAH UGX USD XAF XOF ZAR"""
_CURRENCIES = {code.lower(): code for code in _CODES.split()} | {"$": "$", "¥": "¥", "dollar": "$", "dollars": "$"}
_CURRENCIES |= {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "₹": "INR", "₽": "RUB", "zł": "PLN"}
_SHARED_SIGNS = {"$": ("USD", "AUD", "CAD", "HKD", "MXN", "NZD", "SGD"), "¥": ("JPY", "CNY")}
_MULTIPLES = {"k": "k", "thousand": "k", "thousands": "k", "000": "k", "m": "M", "mn": "M", "mio": "M"}
_MULTIPLES |= {"million": "M", "millions": "M"}
_WORD = re.compile(r"[€$£¥₹₽/]|[^\W\d_]+|\d+")
_BRACKETS = re.compile(r"\((.*?)\)|\[(.*?)\]")
_CELL = re.compile(r"([^\d.,+\-−]*)(.*[\d.,])([^\d.,]*)", re.DOTALL)


class Measure(NamedTuple):
    """What a header or a cell says of its unit. ``base`` is the rest of its words, run together in lower case.

    With ``is_rate`` it is an amount for each unit of ``length``.
    """

    base: str = ""
    currency: str | None = None
    length: str | None = None
    is_rate: bool = False


@lru_cache(4096)
def measure_of(header: str) -> Measure:
    """Words in brackets are never part of the base.

    >>> measure_of("length_km"), measure_of("Capex (k€)")[:2], measure_of("EUR/km").is_rate
    (Measure(base='length', currency=None, length='km', is_rate=False), ('capex', 'kEUR'), True)
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(header)).casefold()
    outside, words = _WORD.findall(_BRACKETS.sub(" ", text)), _WORD.findall(text)
    currency, length, is_rate, spent = None, None, False, {"in"}
    for before, word in zip(["", *words], words, strict=False):
        if word in _CURRENCIES or (word[0] in "km" and word[1:].upper() in _CODES.split()):
            currency = _CURRENCIES.get(word) or _MULTIPLES[word[0]] + word[1:].upper()
            spent.add(word)
        elif word in _LENGTHS and before in ("/", "per"):
            length, is_rate = _LENGTHS[word], True
            spent |= {word, before}
    for word in (word for word in words if word not in spent):
        if currency and word in _MULTIPLES:
            currency = _MULTIPLES[word] + currency
        elif word in _LENGTHS and not currency and not is_rate:
            length = _LENGTHS[word]
        else:
            continue
        spent.add(word)
    return Measure("".join(word for word in outside if word not in spent), currency, length, is_rate)


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but a unit, as the second row of a header may."""
    measure = measure_of(text)
    return not measure.base and bool(measure.currency or measure.length or _BRACKETS.fullmatch(text))


def in_brackets(header: str) -> str | None:
    """The unit of any quantity, such as the Gbit/s of ``Capacity (Gbit/s)``."""
    return next((round_ones or square for round_ones, square in _BRACKETS.findall(header)), None) or None


def split_unit(cell: str) -> tuple[str, Measure]:
    """A cell's number and its unit. One that has no known unit stays whole.

    >>> split_unit("800 m")[0], split_unit("€1,200")[1].currency, split_unit("12 poles")[0]
    ('800', 'EUR', '12 poles')
    """
    match = _CELL.fullmatch(cell)
    word = f"{match[1]} {match[3]}".strip().casefold().replace("us$", "usd") if match else ""
    if match and (word in _CURRENCIES or word in _LENGTHS):
        return match[2].strip(), Measure(currency=_CURRENCIES.get(word), length=_LENGTHS.get(word))
    return cell, Measure()


def are_one_currency(first: str, second: str) -> bool:
    """A sign goes with each code that it may stand for, and any currency with its own thousands."""
    first, second = (one[1:] if one[0] in "kM" and one[1:] in _CURRENCIES.values() else one for one in (first, second))
    return first == second or second in _SHARED_SIGNS.get(first, ()) or first in _SHARED_SIGNS.get(second, ())
