import json

import pytest

import survinet as sn

TOWNS = {
    "cp1251": ["Москва", "Новосибирск", "Екатеринбург", "Казань", "Самара", "Ростов-на-Дону", "Воронеж", "Пермь"],
    "cp932": ["東京", "大阪", "名古屋", "札幌", "福岡", "神戸", "さいたま", "つくば"],
    "cp1252": ["Zürich", "Genève", "Málaga", "Tromsø"],
}


def ring(names):
    return "from,to,cost\n" + "".join(f"{a},{b},1\n" for a, b in zip(names, [*names[1:], names[0]], strict=True))


@pytest.mark.parametrize("encoding", TOWNS)
def test_a_guess_is_named_in_a_note_and_an_option_settles_it(write, encoding):
    path = write(ring(TOWNS[encoding]).encode(encoding))
    guessed, named = sn.read(path), sn.read(path, encoding=encoding)
    assert list(guessed.nodes) == list(named.nodes) == TOWNS[encoding]
    assert ("--encoding" in guessed.notes[0], named.notes) == (True, ())


@pytest.mark.parametrize("other", ["koi8_r", "utf-8"])
def test_the_option_holds_for_the_other_tables_unless_they_are_utf_8(write, command, other):
    links = write(ring(TOWNS["cp1251"]).encode("koi8_r"))
    pairs = write("from,to,paths\nМосква,Пермь,1\n".encode(other), "pairs.csv")  # noqa: RUF001
    output = command("design", links, "--requirements", pairs, "--encoding", "koi8_r", "--json")[1]
    assert json.loads(output)["objective"] == 1


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(write, encoding):
    with pytest.raises(sn.InputError, match="there is none called"):
        sn.read(write("from,to\na,b\n"), encoding=encoding)
