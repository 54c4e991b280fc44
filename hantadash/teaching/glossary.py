"""The page's terms, in a sentence each."""

GLOSSARY = {
    "Basin of attraction": "All the starts that end at one equilibrium.",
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
    "Nullcline": "The curve on which one population's rate is zero.",
    "Order": (
        "The lower the order, the stronger the memory. At 1 there is none, and the model is an "
        "ordinary differential equation."
    ),
    "Prevalence": "The infected share of all mice.",
    "R0": "How many mice one infected mouse infects in its life, among healthy ones.",
    "Saddle": (
        "An unstable equilibrium that attracts along some directions, so runs can linger near it."
    ),
    "Scheme": "A recipe that computes a run step by step. Its error is not part of the model.",
    "Sobol index": "The share of an output's variance that one input accounts for.",
    "Adjoint": "What one more member of a population, from some month on, would add to the cost.",
}
