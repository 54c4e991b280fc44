"""What a column's heading says about it, in English, Spanish, Portuguese, German, French and
Chinese. Words are written without their accents.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

TIME_ROLES = ("time", "year", "month", "day", "week", "season")
MOUSE_ROLES = ("total", "tested", "susceptible", "infected", "prevalence")
COUNT_ROLES = (*MOUSE_ROLES, "aliens", "effort")
GROUP_ROLES = ("site_column", "species_column")
ROLES = (*TIME_ROLES, *COUNT_ROLES, *GROUP_ROLES)

DATES = "date datum fecha data yyyymm datetime 日期 年月"
# Headings of one animal's result. Numbers other than 0 and 1 under them are no counts.
RESULTS = (
    "antibody serostatus serology result results resultado resultat ergebnis befund pcr elisa igg "
    "结果 抗体 status"
)
CASES = "cases case casos cas falle fallzahl patients pacientes notifications 病例 发病"
ANIMALS = (
    "mna abundance rodents mice voles rats captures captured caught trapped catch animals "
    "roedores ratones capturados capturas abundancia camundongos nagetiere mause gefangen fange "
    "rongeurs souris captures abondance 捕获 鼠数"
)
# Strongest first. Each role's words are given with the content that they expect, in profile.py.
_WORDS = {
    "time": f"{DATES} session time tiempo tempo zeit temps 时间 period periodo elapsed months "
    "meses monate days weeks t",
    "year": "year yr years jahr annee ano 年份 年",
    "month": "month mo mon monat mois mes 月份 月",
    "week": "week wk semana woche kw semaine 周",
    "season": "season estacion temporada estacao jahreszeit saison quarter trimestre 季节 季度",
    "day": "day dia jour doy julian 日 tag",
    "effort": "effort trapnights nights traps esfuerzo trampas esforco armadilhas aufwand "
    "fallennachte fallen pieges nuits 夹次 布夹",
    "prevalence": "prevalence seroprevalence prev pravalenz seropravalenz prevalencia "
    "seroprevalencia soroprevalencia positivity 阳性率 感染率 带毒率 % percent pct proportion",
    "aliens": "aliens alien competitor competitors competidor competidores konkurrent "
    "konkurrenten competiteur competiteurs",
    "susceptible": "susceptible susceptibles healthy uninfected seronegative negative negatives "
    "neg gesund negativ negativos seronegativos soronegativos sanos negatifs negatif sains 阴性",
    "infected": "infected mni seropositive positive positives pos infectious infection infiziert "
    "positiv seropositiv infectes positifs positif seropositifs infectados positivos "
    f"seropositivos soropositivos 阳性 感染 {CASES} {RESULTS}",
    "tested": "tested examined screened analysed analyzed sampled analizados examinados testados "
    "analisados getestet untersucht testes analyses examines 检测",
    "total": f"total {ANIMALS} count population individuals individuos individus individuen gesamt "
    "anzahl cantidad quantidade effectif 总数 数量",
    "site_column": "site siteid sitio standort lieu 地点 位点 location locality localidad "
    "localidade localite local ort grid plot plotid station district region county municipality "
    "municipio province 地区",
    "species_column": "species especie especies espece art tierart taxon taxonid scientificname "
    "scientific spp sp 鼠种 物种 种类",
}
# A heading with one of these is about something else, whatever else it says.
_MEASUREMENTS = (
    "length weight mass rain rainfall precipitation temperature temp ndvi coord utm latitude "
    "longitude lat lon elevation altitude titer titre score peso longitud comprimento gewicht "
    "lange poids longueur 体重 体长 richness diversity mean sd se ci cumulative"
)
_NOT_A_TIME = "age aged edad idade alter 年龄 birth born gestation duration since mark ear"
_NOT_A_COUNT = "id tag code mark recaptures recaptured deaths success density rate sample"
_NOT_A_RESULT = "breeding reproductive repro pregnant pregnancy lactating recapture trap sex age"
SEXES = "female females male males f m hembras machos femeas weiblich mannlich femelles 雌 雄"
AGES = "adult adults subadult subadults juvenile juveniles adultos 成体 幼体"
# A column of these splits the animals caught at one time over several rows.
CLASSES = "sex sexo geschlecht sexe 性别 age stage edad idade alter"
PEOPLE = f"{CASES} human humans people persons hps hcps hfrs incidence"
SUMS = "total totals all sum overall subtotal todos todas gesamt summe alle tous 合计 总计"


class Hint(NamedTuple):
    role: str
    word: str
    # How weak it is among the words of its role.
    rank: int
    # What else the heading says, as "GL" in "GL.MNA".
    qualifier: str


def _plain(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _plain(heading))
    return tuple(re.findall(r"[^\W\d_]+|%", spaced.casefold()))


def _has(heading: str, word: str) -> bool:
    if word.isascii():
        return word in words_of(heading) if word != "t" else words_of(heading)[:1] == ("t",)
    # Chinese has no spaces, so only a single character must stand alone.
    return word in heading if len(word) > 1 else heading.strip() == word


def mentions(heading: str, vocabulary: str) -> bool:
    return any(_has(heading, word) for word in vocabulary.split())


def _ruled_out(heading: str, role: str) -> bool:
    if role in GROUP_ROLES:
        return mentions(heading, f"{_MEASUREMENTS} number count total")
    if mentions(heading, _MEASUREMENTS):
        return True
    if role in TIME_ROLES:
        return mentions(heading, _NOT_A_TIME)
    if role == "infected" and mentions(heading, RESULTS):
        return mentions(heading, _NOT_A_RESULT)
    if role == "prevalence":  # "% females" is none
        others = set(words_of(heading)) - {*_WORDS[role].split()}
        return bool(others) and not mentions(heading, f"{_WORDS['infected']} " + _NAMED_PREVALENCE)
    return mentions(heading, _NOT_A_COUNT) or mentions(heading, "not non untested")


_NAMED_PREVALENCE = _WORDS["prevalence"].partition("%")[0]


def hints(heading: str) -> list[Hint]:
    """Each role that the heading could mean, likeliest first. The content decides among them."""
    found = []
    for role, vocabulary in _WORDS.items():
        for rank, word in enumerate(vocabulary.split()):
            if _has(heading, word):
                if not _ruled_out(heading, role):
                    rest = re.sub(f"(?i){re.escape(word)}", "", heading, count=1)
                    rest = "" if words_of(heading) == (word,) and rest == heading else rest
                    found.append(Hint(role, word, rank, rest.strip(" ._-:()[]/")))
                break
    return found


def puts_the_whole_first(heading: str) -> bool:
    """As "tested/positive" does, above cells such as "50/5"."""
    before, _, after = heading.partition("/")
    whole, part = f"{_WORDS['tested']} {_WORDS['total']} n", _WORDS["infected"]
    return mentions(before, whole) and not mentions(before, part) and mentions(after, part)


def is_about_something_else(heading: str) -> bool:
    return mentions(heading, f"{_MEASUREMENTS} {_NOT_A_TIME} {_NOT_A_COUNT} wind")
