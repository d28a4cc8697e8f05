"""The parser of all commands. Nothing heavy is imported here, so that --help answers at once."""

import argparse
from typing import NoReturn

from survinet.cli.commands import COMMANDS
from survinet.errors import InputError
from survinet.version import __version__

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
    top.add_argument("--version", action="version", version=f"survinet {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)
    top.set_defaults(verbose=False)
    for name, command in COMMANDS.items():
        about = command.QUESTION
        command.add_arguments(
            commands.add_parser(name, help=about, description=about, epilog=_EXIT_CODES, allow_abbrev=False)
        )
    return top
