"""SNDlib's XML format."""

from collections.abc import Iterator

from survinet.data.files.text import Text
from survinet.data.files.xml_file import Element, parse_xml
from survinet.data.formats.sndlib.network import Content, SndDemand, SndLink, module, sndlib_network
from survinet.data.network import Network

_CHILDREN = {
    "network": ("meta", "networkStructure", "demands"),
    "networkStructure": ("nodes", "links"),
    "nodes": ("node",),
    "node": ("coordinates",),
    "coordinates": ("x", "y"),
    "links": ("link",),
    "link": ("source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules"),
    "preInstalledModule": ("capacity", "cost"),
    "additionalModules": ("addModule",),
    "addModule": ("capacity", "cost"),
    "demands": ("demand",),
    "demand": ("source", "target", "routingUnit", "demandValue", "maxPathLength", "admissiblePaths"),
    "admissiblePaths": ("admissiblePath",),
    "admissiblePath": ("linkId",),
}


def is_sndlib_xml(text: Text) -> bool:
    return text.content.lstrip().startswith("<") and (
        "sndlib" in text.content[:2000] or "<networkStructure" in text.content
    )


def parse_sndlib_xml(text: Text) -> Network:
    root, content = parse_xml(text), Content()
    for node in root.all("networkStructure", "nodes", "node"):
        place = [one.value(axis) for one in node.all("coordinates") for axis in "xy"]
        content.add_node(node.line, node.attribute("id"), place)
    for link in root.all("networkStructure", "links", "link"):
        installed = 0.0
        for one in link.all("preInstalledModule"):
            installed += one.line.value(one.value("capacity"), "the installed capacity", least=0)
            content.leave_out(one.line, "costs of installed capacity", one.optional("cost"))
        others = tuple(
            content.leave_out(link.line, f"{one} costs", link.optional(f"{one}Cost")) for one in ("routing", "setup")
        )
        modules = [
            module(one.line, one.value("capacity"), one.value("cost"))
            for one in link.all("additionalModules", "addModule")
        ]
        ends = [link.value("source"), link.value("target")]
        content.links.append(SndLink(link.line, link.attribute("id"), ends, installed, modules, others))
    for demand in root.all("demands", "demand"):
        content.leave_out(demand.line, "hop limits", demand.optional("maxPathLength"))
        paths = [
            (path.line, [link.text.strip() for link in path.all("linkId")])
            for path in demand.all("admissiblePaths", "admissiblePath")
        ]
        amount = content.traffic(demand.line, demand.value("demandValue"), demand.optional("routingUnit"))
        content.demands.append(SndDemand(demand.line, [demand.value("source"), demand.value("target")], amount, paths))
    content.unit = next((meta.optional("unit") for meta in root.all("meta")), None) or None
    content.left_out |= {f"<{name}>": None for name in _unknown(root)}
    return sndlib_network(text, content)


def _unknown(element: Element) -> Iterator[str]:
    for child in element.children:
        if child.name not in _CHILDREN.get(element.name, ()):
            yield child.name
        elif child.name != "meta":
            yield from _unknown(child)
