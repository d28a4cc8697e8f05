import csv
import io
import json
import os

import pytest

import survinet as sn
from survinet.report.text.live import LiveLine
from tests.support.networks import graph_of

NAMES = ["=1+1", "@x", "'=2", "-5", 'a,"b"', "Łódź", "\x1b[31mred"]


@pytest.fixture(scope="module")
def ring():
    return sn.solve(sn.DesignProblem(graph_of(*((a, NAMES[k - 1], 0.1) for k, a in enumerate(NAMES)))))


def test_names_stay_text_in_a_spreadsheet_and_read_back_the_same(ring, tmp_path):
    sn.save(ring, tmp_path / "out.csv")
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        assert not any(cell.startswith(("=", "@")) for row in csv.reader(file) for cell in row)
    network = sn.read(tmp_path / "out.csv")
    assert network.named_links(network.all_keys()) == ring.links


def test_names_cannot_steer_the_terminal(ring):
    assert "\x1b" not in sn.summary(ring)


def test_json_has_the_fixed_keys_and_a_format(ring, tmp_path):
    sn.save(ring, tmp_path / "out.json")
    stored = json.loads((tmp_path / "out.json").read_text())
    assert stored.items() >= {"format": 1, "problem": "design", "method": "exact", "status": "optimal"}.items()
    assert stored.keys() >= {"objective", "bound", "gap", "seconds", "links"}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(ring, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sn.InputError, match="No space left"):
        sn.save(ring, tmp_path / "out.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.json", "old")]


@pytest.mark.parametrize("terminal", [True, False])
def test_the_live_line_is_for_terminals_only(terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    with LiveLine(stream) as live:
        live(sn.Progress(1.5, 8.0, 6.0, compiling=False))
    line = "best 8  bound 6  gap 25.00%  time 1.5 s"
    assert stream.getvalue() == (f"\r{line}\r{' ' * len(line)}\r" if terminal else "")


def test_compiling_is_announced_once():
    stream = io.StringIO()
    live = LiveLine(stream)
    for seconds in (1.0, 2.0):
        live(sn.Progress(seconds, None, None, compiling=True))
    assert stream.getvalue().count("Compiling") == 1
