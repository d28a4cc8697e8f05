"""The commands and their options. Nothing heavy is imported here, so that --help answers at once."""

import argparse
import math
from collections.abc import Callable
from typing import NoReturn

import survinet
from survinet.errors import InputError, quoted
from survinet.solvers.capacity import methods as capacity_methods
from survinet.solvers.design import methods as design_methods
from survinet.solvers.method import Methods
from survinet.solvers.protect import methods as protect_methods

_FORMATS = "links, sites or a matrix (CSV, xlsx); GML, GraphML, GeoJSON, JSON, SteinLib, TSPLIB; or example:europe"
_OUTPUTS = "write .json, .csv, .xlsx, .graphml, .geojson, .html, .png, .svg, .pdf, .progress.png, .lp or .mps"
_EXIT_CODES = "exit codes: 0 a solution; 1 infeasible, unknown or invalid; 2 bad input or usage; 130 interrupted"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'.")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="survinet",
        description="Plan networks that survive failures. Every answer is checked and carries a true lower bound.",
        epilog="try: survinet design example:europe",
        allow_abbrev=False,  # a shortened option would stop working when a later one shared its start
    )
    top.add_argument("--version", action="version", version=f"survinet {survinet.__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, question: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=question, description=question, epilog=_EXIT_CODES, allow_abbrev=False)

    _add_design(command("design", "Which links should be built?"))
    _add_capacity(command("capacity", "How much capacity should each link get?"))
    _add_protect(command("protect", "Which primary and backup path should each connection take?"))
    inspect = command("inspect", "Where is a network weak as it stands?")
    _add_input(inspect, _FORMATS)
    _add_output(inspect)
    _add_generate(command("generate", "Write a random instance of one of the papers' kinds."))
    _add_study(command("study", "Run a plan's grid of networks, settings, methods and seeds."))
    return top


def _add_design(command: argparse.ArgumentParser) -> None:
    _add_input(command, _FORMATS)
    add = command.add_argument_group("the problem").add_argument
    add(
        "--paths",
        type=_whole(0),
        default=2,
        metavar="K",
        help="disjoint paths for each pair, or each demand (default 2)",
    )
    add("--disjoint", choices=("links", "nodes"), default="links", help="what paths may not share (default links)")
    add("--requirements", metavar="FILE", help="a table of from, to, paths; or a square matrix with names")
    add("--best-effort", action="store_true", help="lower each requirement to what the candidates allow")
    add("--upgrade", action="store_true", help="keep the file's links, and add the cheapest new ones by distance")
    add("--like", nargs="?", const=True, metavar="FILE", help="require the redundancy of this network, or of NETWORK")
    add("--alternatives", type=_whole(1), metavar="N", help="list the N cheapest designs, and how they differ")
    add("--certificate", nargs="+", metavar="NODE", help="show the disjoint paths of two nodes, or of one demand")
    _add_solving(command, design_methods.METHODS)
    _add_output(command)


def _add_capacity(command: argparse.ArgumentParser) -> None:
    _add_input(command, "a table of links (CSV), an SNDlib file (native or XML), or example:net68")
    add = command.add_argument_group("the problem").add_argument
    add("--demands", metavar="FILE", help="a table of from, to, demand; or a square matrix with names")
    add("--demand-factor", type=_amount, default=1.0, metavar="FACTOR", help="multiply every demand by this")
    add("--directed", action="store_true", help="each row is a one-way link")
    add("--faults", default="links", metavar="none|links|nodes|FILE", help="what fails, one at a time (default links)")
    add("--residual", type=_amount, default=0.0, metavar="SHARE", help="the capacity left under a fault (default 0)")
    add("--routes", metavar="FILE|given|K", help="only a table's routes, the file's own, or the K cheapest")
    add("--objective", choices=("cost", "deviation", "queueing", "throughput"), default="cost", help="(default cost)")
    add("--desired", type=_amount, metavar="AMOUNT", help="for deviation: what every link should get")
    add("--nominal", type=_amount, metavar="AMOUNT", help="for queueing: every link's nominal capacity")
    add("--modules", action="store_true", help="capacity comes in the whole modules that each link offers")
    add("--routing", metavar="FAULT", help="show how the demands are carried under this fault, or none")
    _add_solving(command, capacity_methods.METHODS)
    _add_output(command)


def _add_protect(command: argparse.ArgumentParser) -> None:
    _add_input(command, "a table of links (CSV), with a column failure where they differ in that")
    add = command.add_argument_group("the problem").add_argument
    add("--connections", required=True, metavar="FILE", help="from, to, max_failure, primary, backup, bandwidth, avoid")
    add("--minimize", choices=("failure", "cost"), default="failure", help="(default failure)")
    add("--cut-level", type=int, choices=(1, 2, 3, 4), default=4, help="of the small-cut weights (default 4)")
    _add_solving(command, protect_methods.METHODS)
    _add_output(command)


def _add_input(command: argparse.ArgumentParser, formats: str) -> None:
    command.add_argument("network", metavar="NETWORK", help=formats)
    add = command.add_argument_group("input").add_argument
    add("--sites", metavar="FILE", help="a table of sites: name, and x, y or lon, lat, role, paths")
    add(
        "--column",
        action="append",
        default=[],
        type=_column,
        metavar="NAME=HEADER",
        help="take a column from this header, or with NAME= from none; repeatable",
    )


def _add_solving(command: argparse.ArgumentParser, methods: Methods) -> None:
    group = command.add_argument_group("solving")
    add = group.add_argument
    described = "; ".join(f"{name}: {method.summary}" for name, method in methods.items())
    add("--method", choices=methods, metavar="METHOD", help=f"{described} (default {methods.default})")
    add("--solver", metavar="NAME", help="instead of a method: any solver that Pyomo knows, in a cut loop")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="stop then, with the best solution and bound so far")
    add("--gap", type=_fraction, default=0.0, metavar="FRACTION", help="stop at this gap, such as 0.01 for 1%%")
    add("--seed", type=_whole(0), default=0, metavar="N", help="the seed of all random choices (default 0)")
    add(
        "--iterations", type=_whole(1), metavar="N", help="a heuristic's iterations; with a seed, this fixes its answer"
    )
    one_of = group.add_mutually_exclusive_group().add_argument
    one_of("--start", metavar="FILE", help="start from this table of links or saved result, repaired if need be")
    one_of("--check", metavar="FILE", help="judge such a file: its violations, or its objective and its gap")
    one_of("--compare", type=_names, metavar="METHOD,METHOD", help="set these methods side by side")
    add("--runs", type=_whole(1), metavar="N", help="the seeds that --compare runs each method with (default 1)")


def _add_generate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "kind", choices=("sites", "supply-demand", "steiner", "power-law"), help="places; with roles; or a sparse graph"
    )
    add("--nodes", type=_whole(2), default=50, metavar="N", help="(default 50)")
    add("--seed", type=_whole(0), default=0, metavar="N", help="(default 0)")
    add("--demand", type=_fraction, metavar="FRACTION", help="supply-demand: the share of demands (default 0.5)")
    add("--links", type=_whole(1), metavar="N", help="steiner: (default twice the nodes)")
    add("--terminals", type=_whole(2), metavar="N", help="steiner: (default a quarter of the nodes)")
    add("--most-paths", type=_whole(1), metavar="K", help="steiner: draw 1 to K paths for each pair of terminals")
    add("--requirements", metavar="FILE", help="steiner: where to write those")
    add("--connections", metavar="FILE", help="power-law: where to write its two connections")
    add("-o", "--output", metavar="FILE", help="CSV or, for steiner, SteinLib (default: standard output)")


def _add_study(command: argparse.ArgumentParser) -> None:
    command.epilog = "exit codes: 0 all cells ended; 1 some failed or crashed; 2 a mistake in the plan; 130 interrupted"
    add = command.add_argument
    add("plan", metavar="PLAN", help="a TOML file; or example:premium, grasp, net68, protection or x-change")
    add("--folder", metavar="FOLDER", help="where results are kept and resumed from (default: PLAN-results)")
    add("--data", metavar="FOLDER", help="where the plan's files are (default: beside it)")
    where = command.add_mutually_exclusive_group().add_argument
    where("--workers", type=_whole(1), metavar="N", help="local processes (default: one for each core)")
    where("--cluster", metavar="ADDRESS", help="a Dask scheduler, as in tcp://HOST:8786")
    _add_output(command, "also write the table as .json, .csv, .xlsx or .html, or the plot as .png, .svg or .pdf")


def _add_output(command: argparse.ArgumentParser, kinds: str = _OUTPUTS) -> None:
    add = command.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON, and nothing else, on standard output")
    add("-o", "--output", action="append", default=[], metavar="FILE", help=f"{kinds}; repeatable")


def _number(kind: Callable[[str], float], least: float, most: float, wanted: str) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            if least <= kind(text) <= most:
                return kind(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not {wanted}")

    return convert


def _whole(least: int) -> Callable[[str], float]:
    return _number(int, least, math.inf, f"a whole number, {least} or more")


_seconds = _number(float, 0, math.inf, "a number of seconds, 0 or more")
_amount = _number(float, 0, 1e100, "a number, 0 or more")
_fraction = _number(float, 0, 1, "a fraction from 0 to 1, such as 0.01 for 1%")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _column(text: str) -> tuple[str, str]:
    name, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not NAME=HEADER, as in cost=Price")
    return name.strip().lower(), header.strip()
