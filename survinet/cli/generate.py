"""``survinet generate``."""

from argparse import Namespace

from survinet.cli.main import SOLVED, show
from survinet.data.atomic import check_writable, write_whole
from survinet.data.generators import generate
from survinet.errors import InputError


def run(options: Namespace) -> int:
    if (options.most_paths is None) != (options.requirements is None):
        raise InputError("--most-paths draws requirements and --requirements names their file; give both or neither.")
    if options.connections and options.kind != "power-law":
        raise InputError("--connections goes with the kind power-law; leave it out.")
    for path in filter(None, (options.output, options.requirements, options.connections)):
        check_writable(path)
    made = generate(
        options.kind,
        options.nodes,
        seed=options.seed,
        demand=options.demand,
        links=options.links,
        terminals=options.terminals,
        most_paths=options.most_paths,
    )
    if made.requirements:
        rows = "".join(f"{a},{b},{paths}\n" for (a, b), paths in made.requirements.items())
        write_whole(options.requirements, f"from,to,paths\n{rows}".encode())
    if made.connections and options.connections:
        rows = "".join(f"{a},{b},{'' if limit is None else limit}\n" for a, b, limit in made.connections)
        write_whole(options.connections, f"from,to,max_failure\n{rows}".encode())
    if options.output:
        write_whole(options.output, made.text.encode())
    else:
        show(made.text.rstrip("\n"))
    return SOLVED
