"""What the benchmarks share: running the command as a user would, and printing rows as they come."""

import argparse
import csv
import json
import math
import os
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[2] / "shared"


@dataclass(frozen=True)
class Run:
    result: dict[str, Any]
    wall_seconds: float
    peak_mib: float


def measured(command: list[object], folder: Path | None = None) -> Run:
    """Run a Python program that prints one JSON object, in a process of its own."""
    started = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, command)], cwd=folder, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(json.loads(output) if output else {"status": "error"}, time.perf_counter() - started, peak)


def survinet(arguments: str | list[str], *more: object, folder: Path | None = None) -> Run:
    words = shlex.split(arguments) if isinstance(arguments, str) else arguments
    return measured(["-m", "survinet", *words, *more, "--json"], folder)


def table_rows(path: Path, match: str = "") -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if re.search(match, row["arguments"])]


def options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder with reference/, cases/ and data/")
    return parser


def run_part(description: str | None, *parts: Callable[[Path], None]) -> None:
    """Run the one of these functions that the command line names."""
    parser, named = options(description), {part.__name__: part for part in parts}
    parser.add_argument("part", choices=named, help=" ".join(f"{name}: {part.__doc__}" for name, part in named.items()))
    given = parser.parse_args()
    named[given.part](given.shared)


def short(arguments: str) -> str:
    """A command without its name and folders."""
    return re.sub(r"\S*/", "", arguments.split(maxsplit=1)[1])


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))
