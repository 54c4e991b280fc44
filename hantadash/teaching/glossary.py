"""The page's terms, in a sentence each."""

from hantadash.analysis.stability.conditions import paper_outcomes
from hantadash.outcomes import Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.words.outcomes import who_lives


def _meaning(label: Outcome) -> str:
    """Of one of the papers' names for an equilibrium."""
    model = model_of(Scenario())
    who = who_lives(model, Outcome(label, *(rest._replace(code="") for rest in label.rests)))
    return f"The equilibrium at which {who}."


GLOSSARY = {
    "Basin of attraction": "All the starts that end at one equilibrium, or in one cycle.",
    "Bifurcation": (
        "A value of a parameter at which the long-run outcome changes. In a transcritical one, "
        "two equilibria meet and swap stability."
    ),
    "Caputo derivative": (
        "A rate of change that averages the whole past, with recent months weighing most."
    ),
    "Capacity": "How much food and shelter the habitat has. Populations at rest grow with it.",
    "Competitor": (
        "A second species that shares the habitat and never carries the virus. The papers "
        "call it alien."
    ),
    "Equilibrium": (
        "Populations that stay as they are. It is stable if runs that start near it go to it."
    ),
    "Cycle": (
        "Swings that neither fade nor grow. With memory a run comes ever closer to repeating "
        "itself, but never does so exactly."
    ),
    "Eigenvalue": (
        "A number that tells how a small push away from an equilibrium grows or fades. A complex "
        "one means that the run spirals."
    ),
    "Flow": "A line of a model that moves individuals into, out of or between states, at a rate.",
    "Fold": "A bifurcation at which two equilibria meet and vanish.",
    "Hopf point": (
        "A bifurcation at which a spiral turns from fading to growing, so that a cycle can begin."
    ),
    "Latent stage": "The time in which a host is infected but cannot yet infect others.",
    "Seed": "The number that fixes a set of random runs. The same seed gives the same runs.",
    "Smooth run": "The solution of the equations, in which there can be a fraction of an animal.",
    "Diffusion": "How fast animals wander at random. In a month they go about its square root.",
    "Front": "The moving edge of a population that spreads.",
    "Refuge": "A patch of habitat rich enough to keep the virus when the land around it cannot.",
    "Parameter": "A number of a model that is set before a run. Each has a slider.",
    "Rest point": "Another name for an equilibrium.",
    "State": "A quantity that a model follows through time, such as the infected mice.",
    "Wedge": (
        "The angles at which an eigenvalue makes an equilibrium unstable. A lower order narrows "
        "it, which is how memory calms a cycle."
    ),
    "Nullcline": "The curve on which one population's rate is zero.",
    "Order": (
        "The lower the order, the stronger the memory. At 1 there is none, and the model is an "
        "ordinary differential equation."
    ),
    "Prevalence": "The infected share of all mice.",
    "R0": (
        "The reproduction number: how many others one infected mouse or person infects, among "
        "healthy ones. Above 1 the virus can spread."
    ),
    "Saddle": (
        "An unstable equilibrium that attracts along some directions, so runs can linger near it."
    ),
    "Scheme": "A recipe that computes a run step by step. Its error is not part of the model.",
    "Sobol index": "The share of an output's variance that one input accounts for.",
    "Adjoint": "What one more member of a population, from some month on, would add to the cost.",
    **{str(label): _meaning(label) for label in paper_outcomes()},
    "Error": (
        "How far the computed curves may be from the model's exact ones, as a share of the "
        "largest population. 0.0002, or 2e-4, is 2 parts in 10\u202f000. It does not tell how well "
        "the model fits nature."
    ),
    "Unforced": (
        "In an environment that does not change: with no seasons, wet spell or campaign. "
        "Equilibria are worked out for the environment that lasts, without its seasons."
    ),
    "Virus": (
        "The models that come with this page are about hantaviruses, which wild rodents carry and "
        "which can make people very ill."
    ),
}

# How a sentence mentions a term, where that is not the term itself or its plural. These patterns
# run in the browser, and have no capturing groups.
_MENTIONS = {
    "Basin of attraction": "[Bb]asins?",
    "Equilibrium": "[Ee]quilibri(?:um|a)",
    "Cycle": "[Cc]ycl(?:es?|ing)",
    "Error": "Error(?: ≈ [0-9.e-]*[0-9])?",
    # A scheme's order of accuracy is another thing.
    "Order": "(?<=(?:[Aa]t|[Bb]elow|[Aa]bove|lower|higher|critical) )order|[Mm]emory",
    "Sobol index": "Sobol ind(?:ex|ices)",
    "Unforced": "[Uu]nforced|without seasons",
}
# Everyday words, which a sentence often uses in another sense.
_UNMARKED = ("Flow", "Fold", "Parameter", "State")


def _plainly(term: str) -> str:
    return term if term[-1].isdigit() else f"[{term[0]}{term[0].lower()}]{term[1:]}s?"


def entries() -> list[dict[str, str]]:
    """The terms that open in place, for assets/js/welcome/terms.js."""
    return [
        {
            "term": term,
            "meaning": meaning,
            "pattern": _MENTIONS.get(term, _plainly(term)),
        }
        for term, meaning in GLOSSARY.items()
        if term not in _UNMARKED
    ]
