"""GraphML, read with each element's line, and with values as they were typed."""

from survinet.data.files.text import Text
from survinet.data.files.xml_file import Element, parse_xml
from survinet.data.formats.records import Record, Records
from survinet.errors import InputError


def is_graphml(text: Text) -> bool:
    return text.content.lstrip().startswith("<") and "graphml" in text.content[:5000]


def parse_graphml(text: Text) -> Records:
    root = parse_xml(text)
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise InputError(f"{text.source}: it holds {len(graphs)} graphs; keep one in a file.")
    for part in (*graphs[0].all("node", "graph"), *graphs[0].all("hyperedge")):
        part.line.refuse("nested graphs and hyperedges can't be read; flatten the graph first")
    keys = {key.attribute("id"): key for key in root.all("key")}

    def record(element: Element, *ends: str) -> Record:
        mine = {name: key for name, key in keys.items() if key.attributes.get("for", "all") in ("all", element.name)}
        values = {name: key.optional("default") for name, key in mine.items()}
        values |= {data.attribute("key"): data.text.strip() for data in element.all("data")}
        named = {keys[key].attributes.get("attr.name", key) if key in keys else key: one for key, one in values.items()}
        if element.name == "edge" and not named.get("id"):
            named["id"] = element.attributes.get("id")
        return Record(element.line.number, tuple(map(element.attribute, ends)), named)

    nodes = [record(node, "id") for node in graphs[0].all("node")]
    edges = [record(edge, "source", "target") for edge in graphs[0].all("edge")]
    return Records(text.source, "line", nodes, edges, graphs[0].attributes.get("edgedefault") == "directed", text.notes)
