import math
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

import survinet as sn

KINDS = ["design", "capacity", "protect", "inspect"]


def legend_of(ax):
    return {text.get_text() for text in ax.get_legend().get_texts()}


@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_is_drawn_with_its_names_as_text(answers, kind, tmp_path):
    sn.save(answers[kind], tmp_path / "out.svg")
    assert {"$x_{ $", "=1+1"} <= set(ElementTree.parse(tmp_path / "out.svg").getroot().itertext())


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.progress.png", b"\x89PNG")])
def test_the_ending_chooses_the_format(answers, name, start, tmp_path):
    sn.save(answers["design"], tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("kind", "entries"),
    [("design", {"new", "unused"}), ("protect", {"primary", "backup"}), ("inspect", {"bridge", "cut node"})],
)
def test_the_legend_explains_what_is_on_the_users_axes(answers, kind, entries):
    ax = Figure().subplots()
    assert sn.plot(answers[kind], ax) is ax
    assert entries <= legend_of(ax)


def test_a_degree_of_longitude_is_drawn_shorter_away_from_the_equator(answers):
    ax = sn.plot(answers["design"], Figure().subplots())
    width, height = np.ptp(ax.lines[0].get_xydata(), axis=0)
    assert width / height == pytest.approx(math.cos(math.radians(50.5)), rel=0.02)


def test_a_network_without_places_is_laid_out_the_same_each_time(answers):
    first, second = (sn.plot(answers["inspect"], Figure().subplots()).lines[0].get_xydata() for _ in range(2))
    assert (first == second).all()


def test_progress_ends_at_the_answer(answers):
    result = answers["design"]
    ax = sn.plot(result, Figure().subplots(), kind="progress")
    assert [line.get_ydata()[-1] for line in ax.lines] == pytest.approx([result.objective, result.bound])


def test_a_comparison_is_drawn_with_a_row_for_each_method(command, tmp_path):
    code, _, _ = command("design", "example:europe", "--compare", "exact", "-o", tmp_path / "methods.svg")
    assert code == 0
    assert "best to worst" in (tmp_path / "methods.svg").read_text()


def test_a_letter_that_no_font_has_is_named(command, write, tmp_path):
    errors = command("inspect", write("from,to\na,\U00014400\n"), "-o", tmp_path / "out.png")[2]
    assert "no installed font has \U00014400" in errors


def test_another_font_supplies_the_letters_that_the_usual_one_lacks():
    ax = sn.plot(sn.from_networkx(nx.path_graph(["a", "\u2316\u24b6"])), Figure().subplots())
    fonts = [font_manager.get_font(font_manager.findfont(name)) for name in ax.texts[-1].get_fontfamily()[1:]]
    assert any(font.get_char_index(0x24B6) for font in fonts)


@pytest.mark.parametrize("kind", [*KINDS, "network"])
def test_a_notebook_shows_a_map_with_the_summary_as_text(answers, kind):
    html = answers.get(kind, answers["inspect"].network)._repr_html_()
    assert "data:image/png" in html
    assert "<script" not in html
