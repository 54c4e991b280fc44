import os

import pytest

import hantadash as hd
from hantadash.inputs import InputError
from hantadash.observations.headings import ROLES
from tests.observations.layouts import random_layout

# Rare layouts: without headings, with a lone column of codes, or with counts that look like dates.
RARE = [548, 1716, 3014, 3222, 3233, 3342, 5809, 6331]
SEEDS = sorted({*range(int(os.environ.get("HANTADASH_LAYOUTS", "400"))), *RARE})


def outcome(seed):
    layout = random_layout(seed)
    try:
        data = hd.read_observations(layout.content, **layout.options)
    except InputError as error:
        # A refusal by cause names an option that would settle it.
        return "asked" if error.name in ROLES and error.name in str(error) else "refused"
    # Months differ in length.
    right = data.t.tolist() == pytest.approx(layout.t, abs=0.1) and all(
        data.counts[name].tolist() == values for name, values in layout.counts.items()
    )
    return "read" if right else "misread"


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_random_layouts_are_read_rightly_or_refused_by_cause_and_never_misread():
    outcomes = {seed: outcome(seed) for seed in SEEDS}
    assert {seed: o for seed, o in outcomes.items() if o not in ("read", "asked")} == {}
    assert list(outcomes.values()).count("read") > 0.85 * len(SEEDS)
