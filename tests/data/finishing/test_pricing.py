import pytest

import survinet as sn
from survinet.data.numerals import degrees
from tests.support.maps import KM

SITES = f"name,lon,lat\na,0,0\nb,{10 * KM},0\nc,{30 * KM},0\n"


@pytest.fixture
def read(write):
    def two_links(headers, first, second, **options):
        text = f"from,to,{headers}\na,b,{first}\nb,c,{second}\n"
        return sn.read(write(text), sites=write(SITES, "sites.csv"), **options)

    return two_links


@pytest.mark.parametrize(
    ("table", "options", "costs", "unit"),
    [
        (("Length,Capex", "1,50", "2,70"), {}, [50, 70], None),
        (("length_km,Quote (€)", "1,50", "2,70"), {}, [50, 70], "EUR"),
        (("distance,USD", "1,50", "2,70"), {"price_per_km": 9}, [50, 70], "USD"),
        (("length,Opex (EUR)", "1,50", "2,70"), {}, [1, 2], None),
        (("Capex (k€)", "5", "7"), {}, [5, 7], "kEUR"),
        (("length (m),Cost (EUR/km)", "500,10", "2000,20"), {}, [5, 40], "EUR"),
        (("length (km),price per m", "1,10", "2,20"), {}, [10000, 40000], None),
        (("EUR/km", "10", ""), {"price_per_km": 3, "detour": 2}, [200, 120], "EUR"),
        (("cost,length,cost_per_km", "7,1,10", ",2,10"), {}, [7, 20], None),
        (("Length (miles)", "1", "2"), {"price_per_km": 10}, [16.09344, 32.18688], None),
        (("length (m)", "800", "900"), {"detour": 2}, [800, 900], "m"),
        (("length (m)", "800", "N/A"), {"detour": 2}, [0.8, 40], "km"),
        (("length", "800 m", "1.5km"), {}, [0.8, 1.5], "km"),
        (("cost", "800 m", "900 m"), {"price_per_km": 10}, [8, 9], None),
        (("length,length_unit", "800,m", "2,Kilometres"), {}, [0.8, 2], "km"),
        (("cost", '"€1,200"', "950 EUR"), {}, [1200, 950], "EUR"),
        (("Cost (USD)", "$5", "7"), {}, [5, 7], "USD"),
        (("Cost (EUR)", "5", "-"), {"price_per_km": 10}, [5, 200], "EUR"),
        (("cost,length", "5,long", "7,short"), {}, [5, 7], None),
        (("length", "1", "2"), {"columns": {"cost": ""}}, [10, 20], "km"),
        (("weight", "1", "2"), {"columns": {"length": "weight"}, "price_per_km": 3}, [3, 6], None),
    ],
)
def test_what_a_link_costs(read, table, options, costs, unit):
    network = read(*table, **options)
    assert list(sn.to_frame(network)["cost"]) == pytest.approx(costs)
    assert sn.solve(sn.DesignProblem(network, paths=1)).to_dict()["units"].get("cost") == unit


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (("cost", "€5", "12 km"), "line 3.*money and lengths"),
        (("cost", "€5", "$6"), "line 3.*the rest is in EUR"),
        (("Cost (GBP)", "€5", "6"), "line 2.*the rest is in GBP"),
        (("length", "2", "500 m"), "line 2.*give this one its unit too"),
        (("length", "€5", "€6"), "holds money"),
        (("length,length_unit", "5,km", "6,rods"), "line 3: length_unit is 'rods'"),
        (("Capex", "5", ""), "line 3: the link has no cost.*--price-per-km"),
        (("Cost (EUR),length", "5,1", ",2"), "line 3: the link has no cost.*--price-per-km"),
    ],
)
def test_what_would_mix_units_is_refused(read, table, words):
    with pytest.raises(sn.InputError, match=words):
        sn.DesignProblem(read(*table))


def test_all_pairs_and_a_matrix_are_priced_too(write):
    sites = sn.read(write(SITES), price_per_km=5, detour=1.2)
    result = sn.solve(sn.DesignProblem(sites, paths=1))
    assert (result.objective, sorted(result.lengths.values())) == (pytest.approx(180), pytest.approx([12, 24]))
    matrix = sn.read(write(",a,b,c\na,,2,-\nb,,,3\nc,,,\n"), price_per_km=5)
    assert list(sn.to_frame(matrix)["cost"]) == [10, 15]


def test_an_upgrade_keeps_to_one_unit(read):
    planned = "length (m),status", "10000,built", "19000,planned"
    assert sn.solve(sn.DesignProblem(read(*planned), upgrade=True)).objective == pytest.approx(19 + 30)
    quoted = "Cost (EUR),status", "1,built", "7,planned"
    with pytest.raises(sn.InputError, match="give --price-per-km"):
        sn.DesignProblem(read(*quoted), upgrade=True)
    assert sn.solve(sn.DesignProblem(read(*quoted, price_per_km=2), upgrade=True)).objective == pytest.approx(67)


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("51°12'36\"N", 51.21),
        ("51° 12\u2032 36\u2033 S", -51.21),
        ("S 51 12.6", -51.21),
        ("-0:30:00", -0.5),
        ("51,21N", 51.21),
        ("51.21°", 51.21),
        ("51°72'N", None),
        ("-51°12'S", None),
        ("51°E", None),
    ],
)
def test_degrees_minutes_and_seconds(text, angle):
    assert degrees(text, "NS") == (angle and pytest.approx(angle))


@pytest.mark.parametrize("options", [{"detour": 0.5}, {"price_per_km": -1}, {"snap": "far"}, {"both_ways": "yes"}])
def test_an_option_out_of_range_is_refused_by_its_name(read, options):
    with pytest.raises(sn.InputError, match=next(iter(options))):
        read("cost", 1, 2, **options)
