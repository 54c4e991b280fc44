"""What tells the models apart, as data."""

from dataclasses import dataclass

from hantadash.scenario import Scenario

STATES = ("susceptible", "infected", "aliens", "susceptible_humans", "infected_humans")


@dataclass(frozen=True)
class Model:
    size: int
    source: str
    # LaTeX in the paper's own symbols. "@" stands for the population that infects the mice.
    equations: tuple[str, ...]
    # The two pairs of parameters that the Overview maps.
    maps: tuple[tuple[str, str], tuple[str, str]] = (
        ("alien_on_mice", "mice_on_alien"),
        ("harvest", "capacity"),
    )
    # Whether crowding is birth/k, as against 1/k.
    logistic: bool = False

    @property
    def states(self) -> tuple[str, ...]:
        return STATES[: self.size]

    @property
    def has_competitor(self) -> bool:
        return "aliens" in self.states

    @property
    def has_humans(self) -> bool:
        return "infected_humans" in self.states


MODELS = {
    "basic": Model(
        size=2,
        source="Yakıt Ongun & Arslan 2018",
        maps=(("transmission", "death"), ("harvest", "capacity")),
        equations=(
            r"D^p x &= br - (c+H)x - \tfrac{xr}{K} - axy",
            r"D^p y &= -(c+H)y - \tfrac{yr}{K} + axy",
            r"r &= x + y",
        ),
    ),
    "biodiversity": Model(
        size=3,
        source="Mahatekar & Deshpande 2023",
        equations=(
            r"D^\alpha x &= br - (c+E)x - axy \\ &\quad - \tfrac{x}{k}(r + qz)",
            r"D^\alpha y &= -(c+E)y + axy \\ &\quad - \tfrac{y}{k}(r + qz)",
            r"D^\alpha z &= (\beta-\gamma)z - \tfrac{z}{k}(z + \varepsilon r)",
            r"r &= x + y",
        ),
    ),
    "logistic": Model(
        size=3,
        source="Moustafa et al. 2022",
        logistic=True,
        equations=(
            r"D^q x &= br - (c+H)x - axy \\ &\quad - \tfrac{bx}{k}(r + \alpha z)",
            r"D^q y &= -(c+H)y + axy \\ &\quad - \tfrac{by}{k}(r + \alpha z)",
            r"D^q z &= (\beta-\gamma)z - \tfrac{\beta z}{k}(z + \varepsilon r)",
            r"r &= x + y",
        ),
    ),
    "spillover": Model(
        size=5,
        source="Yusof & Farayola",
        equations=(
            r"D^q S_r &= \phi N_r - (\rho+\Psi)S_r - \lambda S_r @"
            r" \\ &\quad - \tfrac{S_r}{e}(N_r + \nu A_z)",
            r"D^q I_r &= -(\rho+\Psi)I_r + \lambda S_r @ \\ &\quad - \tfrac{I_r}{e}(N_r + \nu A_z)",
            r"D^q A_z &= (m-n)A_z \\ &\quad - \tfrac{A_z}{e}(A_z + (1-\Lambda_2)\omega N_r)",
            r"D^q S_h &= \Omega - \beta S_h + \alpha I_h \\ &\quad - (1-\Lambda_1)\partial I_r S_h",
            r"D^q I_h &= (1-\Lambda_1)\partial I_r S_h \\ &\quad - (\beta+\alpha)I_h",
            r"N_r &= S_r + I_r",
        ),
    ),
}


def model_of(scenario: Scenario) -> Model:
    return MODELS[scenario.model]


def humans_infect_mice(scenario: Scenario) -> bool:
    return model_of(scenario).has_humans and scenario.infection_source == "humans"


def typeset(scenario: Scenario) -> str:
    """The scenario's equations as LaTeX."""
    lines = r" \\ ".join(model_of(scenario).equations)
    infector = "I_h" if humans_infect_mice(scenario) else "I_r"
    return r"\begin{aligned}" + lines.replace("@", infector) + r"\end{aligned}"
