from importlib.resources import files
from itertools import pairwise

import holidays
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.core.counties import County
from phasewatch.sources.maps import county_codes, county_map, map_for
from phasewatch.sources.maps.outlines import merged
from phasewatch.sources.maps.shapes import stored_map

EXAMPLES = {
    "the US states": ["Georgia", "tx", "NEW_YORK", "Washington, D.C.", "US-PR"],
    "Europe": ["Czech Republic", "DE", "fra", "EL", "Malta", "España", "Russia"],
    "the German states": ["Bavaria", "Thueringen", "baden wurttemberg", "NRW", "Lower Saxony"],
    "Italy's regions": ["Lombardy", "Friuli Venezia Giulia", "P.A. Trento", "Valle d’Aosta"],
    "Italy's provinces": ["Forli Cesena", "Aosta", "Reggio Emilia", "MI", "Bolzano"],
}
FIPS = [number for number in [*range(1, 57), 72] if number not in (3, 7, 14, 43, 52)]


def matched(areas):
    return {shape.area: shape for shape in map_for(areas).shapes if shape.area}


def size(ring):
    x, y = np.transpose(ring)
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def covers(shape, point):
    x, y = point
    edges = [edge for ring in shape.rings for edge in pairwise(ring)]
    return sum((b > y) != (d > y) and x < a + (y - b) * (c - a) / (d - b) for (a, b), (c, d) in edges) % 2


@pytest.mark.parametrize("title", EXAMPLES)
def test_names_and_codes_find_their_map(title):
    assert map_for(EXAMPLES[title]).title == title
    assert set(matched(EXAMPLES[title])) == set(EXAMPLES[title])


@pytest.mark.parametrize("title", EXAMPLES)
def test_every_shape_is_on_the_page_and_can_be_clicked(title):
    found = map_for(EXAMPLES[title])
    for shape in found.shapes:
        assert all(ring[0] == ring[-1] for ring in shape.rings)
        assert all(0 <= x <= found.width and 0 <= y <= found.height for x, y in np.vstack(shape.rings))
        assert sum(map(size, shape.rings)) > 70, shape.name
        on_top = next(other for other in reversed(found.shapes) if covers(other, shape.centre))
        assert on_top.name == shape.name


@pytest.mark.parametrize(
    "north_west, south_east, third",
    [
        ("Oregon", "Florida", "Ohio"),
        ("Iceland", "Cyprus", "Malta"),
        ("Bremen", "Bayern", "Berlin"),
        ("Piemonte", "Puglia", "Lazio"),
        ("Torino", "Lecce", "Roma"),
    ],
)
def test_north_is_up_and_east_is_right(north_west, south_east, third):
    shapes = matched([north_west, south_east, third])
    assert np.less(shapes[north_west].centre, shapes[south_east].centre).all()


@pytest.mark.parametrize("country, count", [("US", 52), ("DE", 16)])
def test_codes_agree_with_the_holidays_package(country, count):
    names = {code: name for name, code in getattr(holidays, country).subdivisions_aliases.items()}
    shapes = matched(list(names))
    assert len(shapes) == count
    assert all(shape.name == names[code] for code, shape in shapes.items())


@pytest.mark.parametrize("style", ["{}", "{:02}"])
def test_fips_codes(style):
    shapes = matched([style.format(number) for number in [*FIPS, 66, 78]])
    assert len(shapes) == 52
    assert shapes[style.format(6)].name == "California"


@pytest.mark.slow
@given(st.integers(0, 1), st.integers(1, 120), st.sampled_from(["{}", "{:02}"]))
def test_areas_numbered_in_a_row_are_not_states(first, last, style):
    assert map_for([style.format(number) for number in range(first, last + 1)]) is None


@pytest.mark.parametrize(
    "areas",
    [
        [],
        ["Texas", "Ohio"],
        ["Texas", "TX", "texas"],
        ["Texas", "Ohio", "Utah", "North", "South", "East"],
        ["Georgia", "Armenia", "Azerbaijan"],
        ["AL", "DE", "MT"],
        ["10", "20", "30"],
    ],
)
def test_no_map_for_too_few_or_ambiguous_areas(areas):
    assert map_for(areas) is None


def test_trentino_alto_adige_covers_both_its_provinces():
    shapes = map_for(["Trentino-Alto Adige", "Veneto", "Lazio"]).shapes
    assert {s.name for s in shapes if s.area == "Trentino-Alto Adige"} == {"P.A. Bolzano", "P.A. Trento"}


def every_county():
    return [code for state in stored_map("us-counties")["states"].values() for code in state["counties"]]


def states_of(found):
    return {shape.name.rpartition(", ")[2] for shape in found.shapes}


@pytest.mark.parametrize(
    "area, name",
    [
        ("06037", "Los Angeles, California"),
        ("6037", "Los Angeles, California"),
        ("6037.0", "Los Angeles, California"),
        ("Hennepin, MN", "Hennepin, Minnesota"),
        ("Hennepin County, Minnesota", "Hennepin, Minnesota"),
        ("Gaines, Texas", "Gaines, Texas"),
        ("Gaines, Texas, US", "Gaines, Texas"),
        ("saint louis,mn", "St. Louis, Minnesota"),
        ("Dona Ana, NM", "Doña Ana, New Mexico"),
        ("La Salle Parish, LA", "LaSalle, Louisiana"),
        ("Baltimore, MD", "Baltimore, Maryland"),
        ("Baltimore City, MD", "Baltimore city, Maryland"),
        ("Norfolk, VA", "Norfolk city, Virginia"),
        ("James City County, VA", "James City, Virginia"),
        ("Washington, DC", "District of Columbia, District of Columbia"),
    ],
)
def test_a_county_is_found_by_its_code_or_its_name(area, name):
    assert matched([area, "17031", "17043"])[area].name == name


@pytest.mark.parametrize(
    "areas",
    [
        pytest.param([str(code) for code in range(55401, 55420)], id="ZIP codes of Minneapolis"),
        pytest.param([str(code) for code in range(48001, 48100)], id="ZIP codes that run through Texas's"),
        pytest.param(["01001", "01002", "01003", "01004", "01051", "01053", "01054"], id="German districts"),
        pytest.param(["Houston, TX", "Dallas, TX", "Austin, TX", "Plano, TX", "Waco, TX"], id="cities"),
        pytest.param(["27053", "27123"], id="too few"),
        pytest.param(["27053", "27123", "27037", "North", "South", "East"], id="only half"),
    ],
)
def test_other_codes_and_names_are_not_counties(areas):
    assert map_for(areas) is None


def test_codes_without_a_shape_do_not_cost_the_map():
    areas = ["44001", "44003", "44005", "44000", "44999", "09110", "09190"]
    assert set(matched(areas)) == set(areas[:3])


def test_one_states_counties_fill_the_frame_upright():
    found = map_for(["08001", "08031", "08059"])
    assert (found.title, len(found.shapes)) == ("the counties of Colorado", 64)
    assert found.credit == map_for(EXAMPLES["the US states"]).credit
    # Colorado is all but a rectangle, so it can cover most of the frame only if it does not lean.
    (border,) = found.borders
    assert size(border) > 0.88 * found.width * found.height


@pytest.mark.slow
def test_neighbours_are_cropped_and_distant_states_get_the_whole_country():
    assert map_for(["27053", "55025", "19153"]).title == "the counties of Iowa, Minnesota and Wisconsin"
    shapes = matched(areas := ["53033", "12086", "27053"])
    assert len(states_of(map_for(areas))) == 52
    assert np.less(shapes["53033"].centre, shapes["12086"].centre).all()


def test_every_county_is_on_the_page_and_they_fit_together():
    found = map_for(every_county())
    assert len(found.shapes) > 3200 and all(shape.area for shape in found.shapes)
    points = np.vstack([ring for shape in found.shapes for ring in shape.rings])
    assert (points >= 0).all() and (points <= (found.width, found.height)).all()
    kansas = [ring for shape in found.shapes if shape.area.startswith("20") for ring in shape.rings]
    assert len(merged(kansas)) == 1
    assert len((files("phasewatch.sources.maps") / "us-counties.json").read_bytes()) < 1_000_000


COUNTIES = (
    County("27053", "Hennepin", "Minnesota", "Twin Cities"),
    County("27123", "Ramsey", "Minnesota", "Twin Cities"),
    County("27027", "Clay", "Minnesota", "Fargo"),
    County("38017", "Cass", "North Dakota", "Fargo"),
    County("38015", "Burleigh", "North Dakota", "Bismarck"),
    County("51515", "Bedford City", "Virginia", "A county no more"),
)


def test_every_county_of_an_area_gets_that_area():
    found = map_for([county.area for county in COUNTIES], COUNTIES)
    expected = {f"{county.name}, {county.state}": county.area for county in COUNTIES[:-1]}
    assert {shape.name: shape.area for shape in found.shapes if shape.area} == expected


def test_an_area_that_reaches_over_a_border_does_not_widen_one_states_map():
    assert states_of(map_for(["Twin Cities", "Fargo"], COUNTIES)) == {"Minnesota"}


@pytest.mark.parametrize("areas", [*EXAMPLES.values(), ["1", "2", "3"], ["Ward, A", "Ward, B", "Ward, C"]])
def test_other_areas_leave_the_county_file_unread(areas, monkeypatch):
    monkeypatch.setattr(county_codes, "_codes", lambda: pytest.fail("the counties were matched"))
    monkeypatch.setattr(county_map, "_states", lambda: pytest.fail("the counties were read"))
    map_for(areas)


@pytest.mark.parametrize(
    "pattern, column, count",
    [
        ("feeds/CDCgov/**/locations.csv", "location_name", 52),
        ("feeds/CDCgov/**/locations.csv", "abbreviation", 52),
        ("feeds/CDCgov/**/locations.csv", "location", 52),
        ("feeds/EU-ECDC/**/*.csv", "countryname", 29),
        ("feeds/robert-koch-institut/**/IfSG_*.tsv", "Region", 16),
        ("feeds/robert-koch-institut/**/*.csv", "Bundesland", 16),
        ("pcm-dpc/dati-regioni/*regioni.csv", "denominazione_regione", 21),
        ("pcm-dpc/dati-province/*province.csv", "denominazione_provincia", 107),
    ],
)
def test_every_area_of_the_feeds_is_on_a_map(shared, pattern, column, count):
    separator = "\t" if pattern.endswith("tsv") else ","
    tables = [pd.read_csv(path, sep=separator, usecols=[column], dtype=str) for path in shared.glob(pattern)]
    totals = {"US", "EU/EEA", "Deutschland", "Bundesgebiet"}
    unassigned = {"Fuori Regione / Provincia Autonoma", "In fase di definizione/aggiornamento"}
    areas = set(pd.concat(tables)[column]) - totals - unassigned
    assert set(matched(sorted(areas))) == areas
    assert len(areas) == count
