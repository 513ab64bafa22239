import pytest

from phasewatch import InputError
from phasewatch.core.counties import County
from phasewatch.core.names import areas_meant

STATES = ["Delaware", "Georgia", "Indiana", "Minnesota", "District of Columbia", "US"]
LAENDER = ["Baden-Württemberg", "Bayern", "Deutschland", "Sachsen", "Sachsen-Anhalt", "Thüringen"]
REGIONS = ["Emilia-Romagna", "Lombardia", "P.A. Bolzano", "Valle d'Aosta"]
COUNTRIES = ["Czechia", "EU/EEA", "Germany", "Netherlands"]
COUNTIES = (
    County("27053", "Hennepin", "Minnesota", "Twin"),
    County("27163", "Washington", "Minnesota", "East"),
    County("27137", "St. Louis", "Minnesota", "North"),
    County("01129", "Washington", "Alabama", "Gulf"),
    County("53033", "King", "Washington", "Sound"),
)
LOCAL = ["East", "Gulf", "North", "Sound", "Twin"]


@pytest.mark.parametrize(
    ("areas", "country", "typed"),
    [
        (STATES, "US", {"MN": "Minnesota", "de": "Delaware", "DC": "District of Columbia", "USA": "US"}),
        (STATES, None, {"mn": "Minnesota", "United States": "US", "GE": None, "India": None, "TX": None}),
        (LAENDER, "DE", {"Germany": "Deutschland", "Thuringen": "Thüringen", "Thueringen": "Thüringen"}),
        (LAENDER, "DE", {"Bavaria": "Bayern", "BW": "Baden-Württemberg", "saxony": "Sachsen", "": None}),
        (REGIONS, "IT", {"emilia romagna": "Emilia-Romagna", "valle daosta": "Valle d'Aosta"}),
        (COUNTRIES, None, {"Deutschland": "Germany", "NL": "Netherlands", "Czech Republic": "Czechia"}),
        (["1-4", "80+"], None, {"14": None, "80": None, "1 4": "1-4"}),
    ],
)
def test_names_as_people_type_them(areas, country, typed):
    found = {name: areas_meant(name, areas, country, ()) for name in typed}
    assert found == {name: [area] if area else [] for name, area in typed.items()}


@pytest.mark.parametrize(
    ("typed", "areas"),
    [
        *((name, ["Twin"]) for name in ("27053", "Hennepin, MN", "hennepin county, minnesota", "Hennepin")),
        *((name, ["East", "North", "Twin"]) for name in ("Minnesota", "MN")),
        ("1129", ["Gulf"]),
        ("St Louis, MN", ["North"]),
        ("Washington", ["Sound"]),
        ("Washington, AL", ["Gulf"]),
        ("Hennepin, AL", []),
        ("99999", []),
        ("twin", ["Twin"]),
    ],
)
def test_a_county_finds_its_area_and_a_state_those_within_it(typed, areas):
    assert areas_meant(typed, LOCAL, "US", COUNTIES) == areas


def test_an_ambiguous_name_gets_its_choices():
    with pytest.raises(InputError, match="'Washington, Minnesota', 'Washington, Alabama'"):
        areas_meant("Washington County", LOCAL, "US", COUNTIES)
    with pytest.raises(InputError, match="could be any of"):
        areas_meant("St John", ["St. John", "StJohn"], None, ())
