"""Numbers as people write them, messages in the page's words, and what a link leaves behind."""

import pytest

import hantadash as hd
from hantadash.inputs import InputError, split_query
from hantadash.teaching.presets import PRESETS
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.state.links import pins_lost, salvage


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u2009", "\u202f"])
def test_spaces_part_thousands(space):
    assert hd.Scenario(capacity=f"1{space}000,5").capacity == 1000.5
    assert SETTINGS["map_x_range"].read("", f"1{space}000 to 12{space}500") == (1000, 12500)
    assert SETTINGS["map_x_range"].read("", f"10{space}200") == (10, 200)


@pytest.mark.parametrize("text", ["1 5", "1 00", "1 0000", "0 500", "1000 000", "1  000"])
def test_other_spaces_are_refused(text):
    with pytest.raises(InputError, match="capacity must be"):
        hd.Scenario(capacity=text)


@pytest.mark.parametrize(
    ("state", "opening", "ending"),
    [
        ({"alien_on_mice": "alien_birth"}, "Competitor on mice must be", "not 'alien_birth'."),
        ({"model": "owls", "p.capacity": "x"}, "Capacity must be", "not 'x'."),
        ({"map_x_range": "2 to 1"}, "Range: ", "low to high."),
    ],
)
def test_the_page_is_told_labels_and_a_link_its_own_names(visitor, state, opening, ending):
    message = visitor.post("frame", state=state)["error"]["message"]
    assert message.startswith(opening)
    assert message.endswith(ending)
    assert salvage(state.items())[1][0].startswith([*state][-1].removeprefix("p."))


def test_only_tracking_keys_are_ignored_quietly():
    view, ignored = salvage(split_query("utm_medium=a&gclid=b&msclkid=c&_ga=d&capacty=4&order=1"))
    assert view.scenario.order == 1
    assert ["capacty" in words for words in ignored] == [True]


def test_a_presets_own_pins_are_not_missed():
    key = next(key for key, preset in PRESETS.items() if "pin1" in preset.values)
    before, after = salvage([("preset", key)])[0].state, salvage([])[0]
    assert pins_lost(before, after) == 0
    assert pins_lost(before | {"pin6": "model=basic&capacity=77"}, after) == 1
