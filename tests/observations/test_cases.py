import re
import warnings

import numpy as np
import pytest

import hantadash as hd
from tests.observations.expected import CASES, FOLDER, REFUSALS, WARNINGS, assert_reads_as_expected

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAN = float("nan")


def read(text, **options):
    return hd.read_observations(text.encode(), **options)


@pytest.mark.parametrize("name", CASES)
def test_each_case_is_read_rightly_or_refused_by_its_cause(name):
    if "refuse" in CASES[name]:
        with pytest.raises(ValueError, match=REFUSALS[name]):
            hd.read_observations(FOLDER / name)
        return
    with warnings.catch_warnings(record=True, action="always") as caught:
        data = hd.read_observations(FOLDER / name, **CASES[name]["options"])
    assert_reads_as_expected(name, data.t, data.counts)
    assert bool(caught) == (name in WARNINGS)
    assert re.search(WARNINGS.get(name, ""), " ".join(str(w.message) for w in caught))


def test_one_species_can_be_chosen_and_the_summary_says_what_was_read():
    data = hd.read_observations(FOLDER / "several_species_pooled.csv", species="Deer Mouse")
    assert data.columns == {"time": "date", "infected": "result", "species_column": "species"}
    assert str(data) == (
        "Read 3 of 6 rows, species deer mouse, summed by month (time from “date”, test results "
        "from “result”): 2 times from June 2013 over 1 month, with in all 3 mice, 1 susceptible, "
        "2 infected."
    )


@pytest.mark.parametrize(
    "head",
    [
        "Fecha,Capturados,Analizados,Positivos",
        "Data,Roedores capturados,Testados,Soropositivos",
        "Datum,Gefangen,Untersucht,Positiv",
        "Date,Capturés,Testés,Séropositifs",
        "日期,捕获数,检测数,阳性数",
        "Date of capture,No. trapped,No. tested,No. (%) positive",
    ],
)
def test_headings_in_other_languages_and_untested_animals(head):
    data = read(f"{head}\n2020-01-01,20,10,4\n2020-02-01,30,,\n")
    found = np.array([data[name] for name in ("total", "susceptible", "infected")])
    assert found == pytest.approx(np.array([[20, 30], [6, NAN], [4, NAN]]), nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "t,S,I\n0,15,5\n1,9,1",
        "t,x,y\n0,15,5\n1,9,1",
        "t,infected,prevalence\n0,5,0.25\n1,1,0.1",
        "t,susceptible,prevalence\n0,15,25%\n1,9,10%",
        "t,positive/tested\n0,5/20 (25%)\n1,1/10*",
        "t,prevalence\n0,25.0 (5/20)\n1,10.0 (1/10)",
        "t,sex,total,infected\n0,F,12,1\n0,M,8,4\n0,Total,20,5\n1,F,10,1",
        "t,total F,total M,infected F,infected M\n0,12,8,1,4\n1,10,0,1,0",
    ],
)
def test_more_ways_to_give_the_counts(text):
    data = read(text)
    assert np.array([data["total"], data["infected"]]) == pytest.approx(
        np.array([[20, 10], [5, 1]])
    )


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (
            "t,cases_probable,cases_confirmed\n0,9,4",
            r"\(infected\) from cases_probable, cases_conf",
        ),
        ("t,vole count,shrew count\n0,9,4", r"\(total\) from vole count, shrew count"),
        (
            "date sent,date read,total\n2020-01-01,2020-03-01,4",
            r"\(time\) from date sent, date read",
        ),
        ("t,status\n0,1\n0,0\n1,1", r"\(infected\) from status"),
        ("t,result,count\n0,pos,3\n0,neg,9", "If count counts its animals"),
        ("date,X,Y\n2020-01-01,3,4\n2020-01-01,5,1", "If each row is one animal"),
        ("t,result\n0,1\n0,2\n1,2", "No column of counts"),
        ("year,season,total\n2020,wet,3\n2020,dry,4", "'wet' is not a season"),
        ("site,total 2019,total 2020,total 2021\nA,1,2,3", "times run across the columns"),
        ("site,Jan,Feb,Mar\nA,1,2,3", "times run across the columns"),
    ],
)
def test_a_doubtful_guess_is_a_question(text, question):
    with pytest.raises(ValueError, match=question):
        read(text)


def test_no_gap_is_filled_and_a_missing_date_is_not_the_one_above():
    data = read("t,total,negative,positive\n0,20,15,\n1,,9,1\n,7,6,1\n")
    found = np.array([data["total"], data["infected"]])
    assert found == pytest.approx(np.array([[20, NAN], [NAN, 1]]), nan_ok=True)
    parts = read("t,species,total\n0,vole,3\n0,shrew,\n1,vole,4\n1,shrew,2\n")
    assert parts["total"] == pytest.approx([NAN, 6], nan_ok=True)


def test_a_winter_listed_last_follows_its_autumn():
    data = read("year,season,total\n2020,summer,1\n2020,fall,2\n2020,winter,3\n2021,spring,4\n")
    assert (data.t.tolist(), data["total"].tolist()) == ([0, 3, 6, 9], [1, 2, 3, 4])
    assert "autumn as October" in data.notes[0]


def test_leaving_out_more_than_a_few_rows_warns():
    with pytest.warns(UserWarning, match="Rows 3–6: no readable time"):
        read(
            "date,total\n2020-01-01,1\nsoon,1\nsoon,1\nsoon,1\nsoon,1\n2020-02-01,2\n2020-03-01,2\n"
        )


@pytest.mark.parametrize("heading", ["HPS cases", "Total cases", "Casos", "HFRS"])
def test_human_cases_are_not_called_mice(heading):
    with pytest.warns(UserWarning, match="human cases. The mouse models do not describe them"):
        data = read(f"year,{heading}\n2001,14\n2002,30\n")
    assert data.of_people
    assert "mice" not in str(data)
