"""The public interface of whichever survinet is imported, as plain data."""

import argparse
import dataclasses
import enum
import importlib
import inspect

import networkx as nx

import survinet as sn
from survinet.cli.arguments import parser

MODULES = ("survinet", *(f"survinet.solvers.{kind}.front" for kind in ("design", "capacity", "protect")))


def signature(function):
    """Each parameter's name, kind and default, with None for no default."""
    return [
        [one.name, one.kind.name, None if one.default is one.empty else _shown(one.default)]
        for one in inspect.signature(function).parameters.values()
    ]


def _shown(default):
    return repr(default).partition(" at 0x")[0]


def members(cls, instance=None):
    """The signature of each public method, and None for any other attribute."""
    names = {*dir(cls), *getattr(instance, "__dict__", ())}
    names |= {one.name for one in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    inherited = {name for base in cls.__mro__ if not base.__module__.startswith("survinet") for name in dir(base)}
    found = {name: getattr(cls, name, None) for name in sorted(names - inherited) if not name.startswith("_")}
    return {name: signature(one) if callable(one) else None for name, one in found.items()}


def exported():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            one, entry = getattr(module, name), {}
            if inspect.isclass(one):
                entry["members"] = members(one)
            if callable(one) and not (inspect.isclass(one) and issubclass(one, enum.Enum | Exception)):
                entry["signature"] = signature(one)
            if isinstance(one, dict):
                entry["keys"] = list(one)
            found[f"{module.__name__}.{name}"] = entry
    return found


def returned():
    """The classes that users get from public functions, by where they get them."""
    ring = nx.cycle_graph("abcd")
    nx.set_edge_attributes(ring, 1, "cost")
    design, capacity = sn.DesignProblem(ring, paths=3, best_effort=True), sn.CapacityProblem(ring, {("a", "b"): 1})
    protect = sn.ProtectionProblem(ring, [("a", "b", 0), ("c", "d")])
    links, capacities, paths = sn.solve(design, alternatives=1), sn.solve(capacity), sn.solve(protect)
    instances = {
        "DesignResult.alternatives": links.alternatives[0],
        "DesignResult.lowered": links.lowered[0],
        "Verdict.paths": sn.check(design, links).paths("a", "b")[0],
        "CapacityResult.links": capacities.links[0],
        "CapacityResult.routing": capacities.routing()[0],
        "CapacityProblem.to_cvxpy": capacity.to_cvxpy(),
        "check of capacities": sn.check(capacity, capacities),
        "violation of capacities": sn.check(capacity, [0] * 4).violations[0],
        "ProtectionResult.connections": paths.connections[0],
        "outages": paths.connections[1].outages[0],
        "check of paths": sn.check(protect, paths),
        "violation of paths": sn.check(protect, [(["a", "b"],) * 2, (["c", "d"],) * 2]).violations[0],
        "Admission": sn.Admission(ring),
        "Admission.request": sn.Admission(ring).request("a", "b"),
        "Inspection.bridges": sn.inspect(nx.path_graph(2)).bridges[0],
        "Comparison.standings": sn.compare(design, ["exact"]).standings[0],
        "generate": sn.generate("sites", 4),
        "read_requirements": sn.read_requirements({("a", "b"): 1}, design.network),
        "to_node_disjoint": sn.to_node_disjoint(design),
    }
    return {
        name: {"members": members(type(one), one), "fields": list(getattr(one, "_fields", ()))}
        for name, one in instances.items()
    }


def commands():
    """For each command and each of its flags: how many values it takes, its default and its choices."""
    top = parser()
    parsers = next(one for one in top._actions if isinstance(one, argparse._SubParsersAction)).choices
    return {
        command: {
            flag: {
                "nargs": one.nargs,
                "default": repr(one.default),
                "required": one.required,
                "choices": one.choices and list(one.choices),
            }
            for one in own._actions
            for flag in one.option_strings or [one.dest]
        }
        for command, own in {"": top, **parsers}.items()
    }


def interface():
    return {"exported": exported(), "returned": returned(), "commands": commands()}
