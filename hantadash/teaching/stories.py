"""What each model is about, in one sentence for someone who has never heard of it."""

from hantadash.figures.words import listed, mid_sentence
from hantadash.language.shelf import GALLERY, SPILLOVER_FROM_HUMANS, remarks
from hantadash.scenario import Scenario, is_typed, model_of

_SHARING = (
    "A virus spreads among wild mice, which share their habitat with a competitor that never "
    "catches it."
)
_PUBLISHED = {
    "basic": "A virus spreads among wild mice, which are born healthy and never recover from it.",
    "biodiversity": _SHARING,
    "logistic": _SHARING,
    "spillover": "A virus spreads among wild mice and on to people, but never to a competitor.",
}
_FROM_HUMANS = "A virus passes from wild mice to people and back, but never to a competitor."
_MOST_NAMED = 4


def _typed(scenario: Scenario) -> str:
    """Nothing is known of it but its labels, and which states it lists as infected."""
    model = model_of(scenario)

    def named(states: tuple[str, ...]) -> str:
        if len(states) > _MOST_NAMED:
            return f"{len(states)} states"
        return listed(mid_sentence(model.labels[state]) for state in states)

    if not model.infected:
        return f"This model follows {named(model.states)}, and marks nothing as carrying a virus."
    return f"This model follows a virus, or another infection, through {named(model.infected)}."


def story_of(scenario: Scenario) -> str:
    model = model_of(scenario)
    if not is_typed(scenario):
        return _FROM_HUMANS if model == SPILLOVER_FROM_HUMANS else _PUBLISHED[str(scenario.model)]
    # A copy keeps the comment, but may have been edited until it is untrue.
    told = remarks(model, "Story") if model in GALLERY.values() else []
    return " ".join(told) or _typed(scenario)
