"""An error is data: Python names its inputs, and the page labels them."""

import pickle

import pytest

import hantadash as hd
from hantadash.inputs import Either, InputError, Message, Name, about, fault_in
from hantadash.web.view.wording import for_the_page

LABELS = {"capacity": "Capacity", "alien_on_mice": "Competitor on mice"}


def test_python_has_names_and_the_page_has_labels(visitor):
    with pytest.raises(ValueError, match=r"^alien_on_mice must be a number from 0 to 100, not -1"):
        hd.Scenario(alien_on_mice=-1)
    error = visitor.frame(alien_on_mice="-1")["error"]
    assert error["name"] == "alien_on_mice"
    assert error["message"].startswith("Competitor on mice must be a number from 0 to 100")


@pytest.mark.parametrize("text", ["{name}", "{", "{0!r}}", "alien_on_mice", "the range of order,"])
def test_what_a_user_wrote_stays_as_written(visitor, text):
    message = visitor.frame(capacity=text)["error"]["message"]
    assert message == f"Capacity must be a number from 0.01 to 1 000 000, not {text!r}."


def test_an_error_keeps_its_blanks_through_pickling_and_nesting():
    words = Message("is {x:g} {text}{by}.", x=2.0, text="{x}", by=Either(" (option)"))
    inner = about("alien_on_mice", words)
    error = pickle.loads(pickle.dumps(fault_in("capacity", inner.message)))
    passed_on = InputError(error.name, str(error))
    assert str(passed_on) == "capacity: alien_on_mice is 2 {x} (option)."
    assert for_the_page(passed_on.message, LABELS) == "Capacity: “Competitor on mice” is 2 {x}."


def test_a_name_with_no_control_stays_a_name():
    assert for_the_page(Message("Give {name}.", name=Name("times")), LABELS) == "Give times."


def test_a_heading_that_reads_like_an_option_is_kept(visitor):
    content = b"month,Mice (total)\n0,1\n1,2\n"
    message = visitor.upload("upload", content, total="n")["error"]["message"]
    assert message == "There is no column 'n'. The columns are month, Mice (total)."
