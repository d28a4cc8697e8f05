"""An inspection as text."""

from survinet.errors import counted, listing
from survinet.models.inspection import Inspection
from survinet.report.blocks import some
from survinet.report.wording import aligned

_MOST_SPOTS = 12


def inspection_summary(found: Inspection) -> str:
    weak = f"{counted(len(found.bridges), 'bridge')} and {counted(len(found.cut_nodes), 'cut node')}"
    if found.components > 1:
        verdict = f"Not connected: {found.components:,} components, with {weak}."
    elif found.weak_spots:
        verdict = f"One failure can split this network: it has {weak}."
    else:
        verdict = "No single failure of a link or a node splits this network."
    facts = [
        (
            "network",
            f"{found.network.source}: {counted(found.node_count, 'node')}, {counted(found.link_count, 'link')}",
        ),
        *([("read as", "; ".join(found.understood))] if found.understood else []),
        *([("components", f"of {listing(found.component_sizes)} nodes")] if found.components > 1 else []),
        ("connectivity", f"{counted(found.link_connectivity, 'link')}, {counted(found.node_connectivity, 'node')}"),
    ]
    rows = [("if this fails", "it cuts off")]
    for link, ends, count, nodes in found.weak_spots[:_MOST_SPOTS]:
        what = f"node {ends[0]}" if link is None else f"link {ends[0]}-{ends[1]}"
        rows.append((what, f"{count:,}: {', '.join(map(str, nodes[:3]))}{', ...' * (count > 3)}"))
    spots = some(aligned(rows), _MOST_SPOTS + 1, len(found.weak_spots) + 1) if found.weak_spots else []
    return "\n\n".join("\n".join(block) for block in ([verdict], aligned(facts), spots) if block)
