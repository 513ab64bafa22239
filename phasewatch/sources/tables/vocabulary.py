"""Words that hint at a column's role. They match whole words of a heading, never parts of one."""

import re
from functools import lru_cache

from phasewatch.core.checks import folded


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATE = _words("date datum data fecha jour giorno dia day tag time timestamp period")
MMWR = _words("mmwr epi epiweek epidemiological epidemiologica")
WEEK = _words("week wk epiweek woche kw kalenderwoche semaine settimana semana vecka")
YEAR = _words("year yr jahr annee anno ano jaar ar aar vuosi rok")
MONTH = _words("month monat mois mese mes maand")
DAY = _words("day tag jour giorno dia dag")
ONSET = _words("onset symptom erkrankungsbeginn sintomi sintomas")
RELEASE = _words(
    "report reported reporting release released issue issued version published asof as notified "
    "notification melde"
)
DELAY = _words("delay lag verzug meldeverzug ritardo retard delai atraso retraso")
BIRTH = _words("dob birth geburt nascita naissance nacimiento")
AREA = _words(
    "area country countries region regione regionen province provincia provincie state county counties "
    "location district territory territories nation city town municipality municipio borough place site "
    "land bundesland kreis landkreis kanton canton gebiet ort dep department departement departamento pays "
    "commune comune paese stato pais estado ccaa comunidad gemeente geo geography entity jurisdiction fips "
    "admin2 nuts wwtp plant station sewershed facility standort"
)
STRATUM = _words(
    "age aged agegroup alter eta edad sex sexe sexo sesso gender geschlecht male female men women type typ "
    "level status race ethnicity indicator metric variable measure target pathogen virus "
    "group gruppe category"
)
REPLICATE = _words("replicate rep repeat run well aliquot")
CODE = _words("id code codice codigo iso fips uid sigla key index zip")
POPULATION = _words("pop population popolazione poblacion bevolkerung bevoelkerung einwohner")
POSITION = _words("lat latitude long lon lng longitude")
CASES = _words(
    "case casi caso cas fall falle faelle fallzahl positive positivi confirm confirmed confirmados infection "
    "infected infektionen admission ingressi ili"
)
DEATHS = _words("death decessi deces deceduti muertes todesfalle")
OTHER_MEASURES = DEATHS | _words(
    "test tamponi recovered incidence inzidenz inc visit provider hospitalization hospitalisation"
)
CONCENTRATION = _words("viruslast load conc concentration konzentration copies")
VALUE = CONCENTRATION | _words("value count anzahl antal wert valor valeur nombre entries observation")
NEW = _words(
    "new daily weekly nuovi nuove neu neue nouveau nouveaux nouvelles nuevos novos nieuw admission ingressi"
)
CUMULATIVE = _words("cumulative cumul cumulated cum kumuliert kumulativ acumulado acumulados running ytd")
TOTAL = _words("total totale totaal tot overall gesamt insgesamt sum")
ALL = _words("all")
RATES = _words("rate ratio inz per percent percentage pct positivity share taux tasso tasa")
RATIOS = RATES | CONCENTRATION | _words("incidence inzidenz inc prevalence")
LEVEL = RATIOS | _words(
    "current active occupied occupancy bed patient inpatient hosp hospital hospitalized hospitalised icu rea "
    "ricoverati ospedalizzati intensiva intensive"
)
DISEASES = _words("flu influenza ili ari inf rsv sars sars2 covid gc occupied")
PATHOGEN = _words("pathogen virus disease organism erreger krankheit maladie patogeno malattia enfermedad")
DENOMINATORS = _words("flow processed capacity specimen tested denominator provider")
DERIVED = _words(
    "change diff previous previously variazione smoothed average avg mean upper lower forecast predicted"
)
DATE_PARTS = YEAR | MONTH | WEEK | DAY
MEASURES = CASES | OTHER_MEASURES | VALUE | CUMULATIVE | LEVEL
_KNOWN = frozenset().union(
    DATE | DATE_PARTS | MMWR | ONSET | RELEASE | DELAY | BIRTH,
    AREA | STRATUM | CODE | POPULATION,
    MEASURES | NEW | TOTAL | DISEASES,
) | _words("name melde consultation")


@lru_cache(maxsize=50_000)
def words_in(heading: str) -> frozenset[str]:
    """Its words, without a plural's s. Two known words that are run together count as both.

    >>> [sorted(words_in(name)) for name in ("countryname", "newCases", "% county", "vaccination")]
    [['country', 'name'], ['case', 'new'], ['county', 'percent'], ['vaccination']]
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).replace("%", " percent ")
    return frozenset(word for token in re.findall(r"[^\W_]+", folded(spaced)) for word in _known_in(token))


def _known_in(token: str) -> tuple[str, ...]:
    splits = [(token,), *((token[:cut], token[cut:]) for cut in range(3, min(len(token), 20) - 2))]
    for parts in splits:
        stems = tuple(part if part in _KNOWN else re.sub(r"(s|\d+)$", "", part) for part in parts)
        if _KNOWN.issuperset(stems):
            return stems
    return (token,)


def mentions(heading: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_in(heading))


def names_a_measure(heading: str) -> bool:
    """The word "new" does not count beside a space: it also begins New York."""
    measures = MEASURES if " " in heading else MEASURES | NEW
    return mentions(heading, measures) and not mentions(heading, _words("id code date fips"))
