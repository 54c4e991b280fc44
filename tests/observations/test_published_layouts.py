"""Synthetic tables, laid out as published ones are."""

import pytest

import hantadash as hd

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def read(text, **options):
    return hd.read_observations(text.encode(), **options)


def test_empty_traps_are_no_animals_and_unset_ones_no_observation():
    data = read(
        "trapStatus,collectDate,taxonID\n"
        "5 - capture,2015-05-14,PEMA\n1 - trap not set,2015-05-14,\n"
        "6 - trap set and empty,2015-05-14,\n6 - trap set and empty,2015-06-14,\n"
        "1 - trap not set,2015-07-14,\n",
        per_animal=True,
    )
    assert (data.t.tolist(), data["total"].tolist()) == ([0, 1], [1, 0])
    assert "pooled" not in " ".join(data.notes)


def test_the_heading_says_which_of_two_numbers_is_the_positives():
    data = read("year,No. tested/No. positive\n2010,50/5\n2011,20/0\n2012,0/0\n")
    assert (data["total"].tolist(), data["infected"].tolist()) == ([50, 20, 0], [5, 0, 0])


@pytest.mark.parametrize(
    "text",
    [
        "date,ELISA,PCR\n2020-01-01,pos,neg\n2020-01-01,pos,pos\n",
        "year,tested,seropositive,PCR positive\n2010,50,5,2\n",
    ],
)
def test_two_assays_that_disagree_are_a_question(text):
    with pytest.raises(ValueError, match=r"\(infected\) from .*PCR"):
        read(text)


def test_a_year_written_once_covers_the_towns_below_it():
    data = read("Year,Town,Captured\n2008,A,3\n,B,4\n,C,5\n2009,A,1\n,D,2\n")
    assert (data.t.tolist(), data["total"].tolist()) == ([0, 0, 0, 12, 12], [3, 4, 5, 1, 2])


def test_a_column_with_one_species_does_not_add_up_repeated_counts():
    data = read("t,species,total\n0,vole,3\n0,vole,4\n1,vole,5\n")
    assert data["total"].tolist() == [3, 4, 5]


@pytest.mark.parametrize(("head", "start"), [("Jahr,Monat,Tag", 15), ("year,month,tag", 1)])
def test_a_tag_is_a_day_only_in_german(head, start):
    assert read(f"{head},total\n2020,1,15,3\n2020,2,16,4\n").start.day == start


def test_the_date_of_the_test_is_the_time_only_where_there_is_no_other():
    rows = "\n2010,2012-03-01,3\n2011,2012-04-01,4\n"
    assert read(f"year,Date tested,total{rows}").t.tolist() == [0, 12]
    assert read(f"tag,Date tested,total{rows}").t.tolist() == [0, 1]
