"""What each model is about, in one sentence for someone who has never heard of it."""

from hantadash.language.built_in import original_of, remarks
from hantadash.language.model import Model
from hantadash.scenario import Scenario, model_of
from hantadash.words.grammar import listed, mid_sentence

_MOST_NAMED = 4


def _from_labels(model: Model) -> str:
    """Nothing is known of it but its labels, and which states it lists as infected."""

    def named(states: tuple[str, ...]) -> str:
        if len(states) > _MOST_NAMED:
            return f"{len(states)} states"
        return listed(mid_sentence(model.labels[state]) for state in states)

    if not model.infected:
        return f"This model follows {named(model.states)}, and marks nothing as carrying a virus."
    return f"This model follows a virus, or another infection, through {named(model.infected)}."


def story_of(scenario: Scenario) -> str:
    # A copy keeps the comment, but may have been edited until it is untrue.
    original = original_of(model := model_of(scenario))
    return " ".join(remarks(original, "Story") if original else []) or _from_labels(model)
