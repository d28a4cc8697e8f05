"""The ways in which a user may name a link of a model."""

from collections.abc import Hashable
from numbers import Integral

from survinet.errors import InputError, hint, listing, quoted
from survinet.models.listed_links import LinkList


def link_id(links: LinkList, link: object) -> str:
    """The id of a link that is given by its id, by its two ends, or as a result has it."""
    link = getattr(link, "id", link)
    if isinstance(link, tuple) and len(link) == 2:
        return _by_ends(links, *link)
    name = str(link)
    if not isinstance(link, str | Integral) or name not in links.positions:
        raise InputError(
            f"{links.network.source}: no link has the id {quoted(link)}{hint(link, links.ids)}; "
            "give a link's id, or its two ends."
        )
    return name


def _by_ends(links: LinkList, a: Hashable, b: Hashable) -> str:
    network = links.network
    joining = [
        links.ids[link] for link in links.between.get((network.index(a, "model"), network.index(b, "model")), ())
    ]
    pair = f"from {quoted(a)} to {quoted(b)}"
    if not joining:
        raise InputError(f"{network.source}: no link leads {pair}; correct the ends, or add the link.")
    if len(joining) > 1:
        raise InputError(f"{network.source}: several links lead {pair}; give one id: {listing(joining, last='or')}.")
    return joining[0]
