import re

import pytest

from tests.observations.expected import CASES, FOLDER, WARNINGS, assert_reads_as_expected

QUESTIONS = {
    "lone_letter_is_the_only_count.csv": ("total", "No column of counts", ["AF", "MG", "S"]),
    "tag_number_taken_for_time.csv": ("time", "No column of times", ["Ear mark"]),
}


def upload(visitor, name):
    options = {
        option: str(int(value)) if isinstance(value, bool) else value
        for option, value in CASES[name]["options"].items()
    }
    return visitor.upload("upload", (FOLDER / name).read_bytes(), **options)


@pytest.mark.parametrize("name", [name for name in CASES if "refuse" not in CASES[name]])
def test_each_case_reads_on_the_page_as_in_python(visitor, name):
    reply = upload(visitor, name)
    assert_reads_as_expected(name, reply["data"]["t"], reply["data"])
    assert reply["summary"].startswith("Read ")
    assert bool(reply["warnings"]) == (name in WARNINGS)
    assert re.search(WARNINGS.get(name, ""), " ".join(reply["warnings"]))
    assert not re.search(r"\((species|per_animal)", " ".join(reply["warnings"] + reply["notes"]))


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_question_offers_its_candidates_without_the_names_of_options(visitor, name):
    role, words, candidates = QUESTIONS[name]
    reply = upload(visitor, name)
    question = reply["question"]
    assert "data" not in reply
    assert question["name"] == role
    assert question["candidates"][: len(candidates)] == candidates
    assert words in question["message"]
    assert f"({role})" not in question["message"]


def test_times_across_the_columns_are_refused_by_their_cause(visitor):
    assert "run across the columns" in upload(visitor, "years_as_columns.csv")["error"]["message"]
