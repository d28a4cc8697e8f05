"""What a release offered may only grow."""

import json
from pathlib import Path

import pytest

from tests.compatibility.interface import interface

RELEASES = sorted(Path(__file__).parent.glob("*/interface.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return json.loads(json.dumps(interface()))


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text())


def broken_calls(old, new):
    """Why a call that fits the old signature may not fit the new one, or mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name.startswith("_"):
            continue
        if name not in now:
            yield f"{name} is gone"
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in POSITIONAL and now[name][0] != place):
            yield f"{name} is passed in another way"
        elif default not in (None, now[name][2]):
            yield f"{name} has another default"
    known = {name for name, _, _ in old}
    yield from (f"{name} is new and required" for name, _, default in new if default is None and name not in known)


@pytest.mark.parametrize(
    "new",
    [
        [["a", "POSITIONAL_OR_KEYWORD", None]],
        [["b", "POSITIONAL_OR_KEYWORD", "1"], ["a", "POSITIONAL_OR_KEYWORD", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "KEYWORD_ONLY", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "2"]],
        [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"], ["c", "KEYWORD_ONLY", None]],
    ],
)
def test_a_changed_signature_is_noticed(new):
    assert list(broken_calls([["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]], new))


@pytest.mark.parametrize("part", ["exported", "returned"])
def test_every_name_attribute_and_call_of_a_release_still_works(released, today, part):
    for name, old in released[part].items():
        new = today[part][name]
        assert not list(broken_calls(old.get("signature", []), new.get("signature", []))), name
        assert set(old.get("keys", ())) <= set(new.get("keys", ())), name
        assert old.get("fields") == new.get("fields"), f"{name}: programs unpack this tuple"
        for member, signature in old.get("members", {}).items():
            assert member in new["members"], f"{name}.{member}"
            assert not list(broken_calls(signature or [], new["members"][member] or [])), f"{name}.{member}"


def test_every_command_keeps_its_flags_defaults_and_choices(released, today):
    for command, flags in released["commands"].items():
        now = today["commands"][command]
        for flag, old in flags.items():
            assert (now[flag]["nargs"], now[flag]["default"]) == (old["nargs"], old["default"]), (command, flag)
            assert now[flag]["required"] <= old["required"], (command, flag)
            assert now[flag]["choices"] is None or set(old["choices"]) <= set(now[flag]["choices"]), (command, flag)
        assert not [flag for flag in now.keys() - flags.keys() if now[flag]["required"]], command
