"""The columns that say what a link costs: money, a length, or a price for each kilometre."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survinet.data.table import Column, Table
from survinet.data.tables.headers import MONEY, Headers
from survinet.data.units import KILOMETRES, Measure, are_one_currency, measure_of, split_unit
from survinet.errors import InputError, listing
from survinet.graph.arrays import Floats

_MAY_HAVE_UNITS = re.compile(r"[^\d\s.,+\-eE]")


class Quantities(NamedTuple):
    """A column's numbers, all in one ``currency`` or one unit of ``length``, where either is known."""

    values: Floats
    currency: str | None = None
    length: str | None = None


class Costs(NamedTuple):
    """What a table states. A column that it lacks is None. ``columns`` are those that served."""

    cost: Quantities | None
    length: Quantities | None
    price_per_km: Quantities | None
    is_money: bool
    columns: Mapping[str, Column]


def read_costs(table: Table, headers: Headers) -> Costs:
    """A length that no cost depends on may be unreadable: it is then not used."""
    columns = headers.columns(table, [], ["cost", "price_per_km"])
    columns = {name: one for name, one in columns.items() if not one.is_empty or headers.choice(name)}
    cost = rate = length = None
    if "cost" in columns and measure_of(columns["cost"].header).is_rate:
        columns["price_per_km"] = columns.pop("cost")
    if "cost" in columns:
        cost = quantities(columns["cost"])
        if cost.length or measure_of(columns["cost"].header).base in ("length", "distance", "dist"):
            columns["length"], cost = columns.pop("cost"), None
    if "price_per_km" in columns:
        rate = _rates(columns["price_per_km"], cost)
    is_needed = cost is None or bool(np.isnan(cost.values).any()) or bool(headers.choice("length"))
    if headers.choice("cost") != "" or headers.choice("length"):
        with suppress(*() if is_needed else (InputError,)):
            found = headers.columns(table, [], ["length", "length_unit"]) | columns
            if "length" in found:
                length, columns = _lengths(found["length"], found.get("length_unit")), found
    is_money = rate is not None or bool(cost and (cost.currency or measure_of(columns["cost"].header).base in MONEY))
    return Costs(cost, length, rate, is_money, columns)


def quantities(column: Column, stated: list[Measure] | None = None) -> Quantities:
    """A cell's own unit goes before the one ``stated`` for its row, and that before the header's."""
    header, rows = measure_of(column.header), range(len(column.cells))
    if stated is None and not _MAY_HAVE_UNITS.search(" ".join(one for one in column.cells if isinstance(one, str))):
        return Quantities(
            column.numbers(least=0, is_money=bool(header.currency)),
            header.currency,
            None if header.is_rate else header.length,
        )
    parts = [split_unit(cell) if type(cell) is str else (cell, Measure()) for cell in column.cells]
    is_money = bool(header.currency) or any(unit.currency for _, unit in parts)
    values = replace(column, cells=[number for number, _ in parts]).numbers(least=0, is_money=is_money)
    usual = Measure(currency=header.currency, length=None if header.is_rate else header.length)
    own = [next(filter(any, (parts[row][1], stated[row] if stated else usual)), usual) for row in rows]
    given = np.flatnonzero(~np.isnan(values)).tolist()
    known = next((one for one in (usual, *(own[row] for row in given)) if any(one)), usual)
    for row in (row for row in given if any(own[row])):
        if bool(own[row].currency) != bool(known.currency):
            column.refuse(row, "money and lengths can't share a column, so give each its own, and --price-per-km")
        if not are_one_currency(own[row].currency or "-", known.currency or "-"):
            column.refuse(row, f"the rest is in {known.currency}, so convert it to that")
    lengths = sorted({own[row].length or "" for row in given} - {""})
    if len(lengths) < 2 and (lengths in ([], ["km"]) or all(own[row].length for row in given)):
        return Quantities(values, known.currency, lengths[0] if lengths else known.length)
    for row in given:
        if own[row].length is None:
            column.refuse(row, f"the others are in {listing(lengths)}, so give this one its unit too")
        values[row] *= KILOMETRES[own[row].length or "km"]
    return Quantities(values, length="km")


def _lengths(column: Column, units: Column | None) -> Quantities:
    stated = None if units is None else [measure_of(str(cell or "")) for cell in units.cells]
    for row, one in enumerate(stated or ()):
        if units and (one.base or one.currency or one.is_rate):
            units.refuse(row, f"write {listing(KILOMETRES, last='or')}")
    found = quantities(column, stated)
    if found.currency:
        raise InputError(
            f"{column.table.places.source}: the column {column.header} holds money, but is taken for lengths; "
            f"rename it, or say --column cost={column.header}."
        )
    return found


def _rates(column: Column, cost: Quantities | None) -> Quantities:
    found = quantities(column)
    if cost and cost.currency and found.currency and cost.currency != found.currency:
        raise InputError(
            f"{column.table.places.source}: {column.header} is in {found.currency} and the costs in {cost.currency}; "
            "convert one of them, or switch it off with --column price_per_km=."
        )
    return found._replace(values=found.values / KILOMETRES[measure_of(column.header).length or "km"], length=None)
