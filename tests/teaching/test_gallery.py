import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.language.built_in import GALLERY
from hantadash.outcomes import CYCLING
from hantadash.teaching.presets import PRESETS, gallery_preset
from hantadash.web.state.links import salvage


def opened(key):
    view, ignored = salvage([("preset", key)])
    assert ignored == []
    return view.scenario, *(pin.scenario for pin in view.pins)


@pytest.mark.parametrize("key", GALLERY)
def test_a_gallery_model_is_made_of_flows_and_opens_whole(key):
    model = GALLERY[key]
    assert not model.equations
    assert not model.notes
    assert all(spec.label != name for name, spec in model.inputs.items())
    assert all(model.inputs[state].default % 1 == 0 for state in model.states)
    assert PRESETS[key].note.endswith(". The values are hypothetical.")
    assert {(s.model, hd.simulate(s).status) for s in opened(key)} == {(model, "ok")}


def test_a_preset_comes_from_the_comments_alone():
    text = (
        "# Owls\n# Point: One\n# Point: two.\n# Preset: half=80, tab=basins, sliders=order,half\n"
    )
    preset = gallery_preset("owls", hd.Model.from_text(text + "half = 1\nx(0) = 1\nx' = -half"))
    assert (preset.title, preset.note[:8]) == ("Owls", "One two.")
    assert preset.values == {
        "model": "owls", "p.half": "80", "tab": "basins", "sliders": "order,p.half"
    }  # fmt: skip


@pytest.mark.parametrize("key", ["latent", "ground", "ages"])
def test_the_pinned_change_ends_the_infection(key):
    model = GALLERY[key]
    lasting, pinned = (model.sum_of(model.infected, hd.simulate(s).states[-1]) for s in opened(key))
    assert lasting > 5
    assert pinned < 0.05


def test_males_carry_most_of_the_virus():
    run = hd.simulate(opened("latent")[0])
    assert run["Im"][-1] > 2 * run["If"][-1]


def test_contact_alone_cannot_keep_the_virus_going():
    assert hd.thresholds(opened("ground")[0].replace(pickup=0))["R0"] == pytest.approx(0.6)


def test_most_of_the_mice_are_young():
    assert hd.simulate(opened("ages")[0]).states[-1] == pytest.approx([40, 10, 10])


def test_memory_ends_the_owls_cycle():
    (scenario,) = opened("owls")
    assert (outlook(scenario).label, outlook(scenario).infection) == (CYCLING, True)
    calm = hd.simulate(scenario.replace(order=0.75))
    assert calm.states[-1] == pytest.approx([60, 40, 20], rel=0.02)


def test_isolation_turns_the_outbreak_and_delay_doubles_it():
    early, late = (hd.simulate(s, np.arange(366.0)) for s in opened("andes"))
    assert early["E"].argmax() in (60, 61)
    assert early["I"][81] > 1
    assert late["cases"][-1] > 2 * early["cases"][-1]
