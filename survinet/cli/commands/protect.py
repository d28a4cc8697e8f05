"""``survinet protect``."""

from argparse import ArgumentParser, Namespace

from survinet.cli.options import add_input, add_output, add_solving, how_to_read

QUESTION = "Which primary and backup path should each connection take?"


def add_arguments(command: ArgumentParser) -> None:
    add_input(command, "a table of links (CSV), with a column failure where they differ in that")
    add = command.add_argument_group("the problem").add_argument
    add(
        "--connections",
        required=True,
        metavar="FILE",
        help="from, to, max_failure, primary, backup, bandwidth, avoid, max_length, value",
    )
    add("--minimize", choices=("failure", "cost", "refused"), default="failure", help="(default failure)")
    add("--faults", choices=("links", "nodes"), default="links", help="with nodes, those fail too (default links)")
    add("--cut-level", type=int, choices=(1, 2, 3, 4), default=4, help="of the small-cut weights (default 4)")
    add_solving(command, "protect")
    add_output(command)


def run(options: Namespace) -> int:
    from survinet.cli.solving import answer, check_options, deliver
    from survinet.data.reading import read
    from survinet.data.tables.headers import headers_for
    from survinet.models.protect.check import check_paths
    from survinet.models.protect.problem import ProtectionProblem
    from survinet.models.protect.result import named_connections
    from survinet.models.protect.selection import select_paths

    check_options(options, options.connections)
    with headers_for(dict(options.column)) as headers:
        network = read(options.network, sites=options.sites, columns=headers, **how_to_read(options))
        problem = ProtectionProblem(
            network,
            options.connections,
            minimize=options.minimize,
            faults=options.faults,
            cut_level=options.cut_level,
            columns=headers,
        )
        solution = None
        if given := options.start or options.check:
            paths = select_paths(problem, given, headers)
            connections = named_connections(problem, paths, check_paths(problem, paths))
            solution = [None if one.refused else (one.primary, one.backup) for one in connections]
    return deliver(answer(problem, options, solution), problem, options)
