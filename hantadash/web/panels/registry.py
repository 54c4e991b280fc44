"""Every tab, panel and setting of the page."""

from hantadash.inputs import Choice, Input
from hantadash.language.model import Model
from hantadash.scenario import (
    INPUTS,
    Scenario,
    applies,
    model_of,
    names_in,
    numbers_for,
    own_inputs,
)
from hantadash.web.panels.basins import tab as basins
from hantadash.web.panels.chance import tab as chance
from hantadash.web.panels.control import tab as control
from hantadash.web.panels.data import tab as data
from hantadash.web.panels.data.matching import MATCH
from hantadash.web.panels.lessons import guide
from hantadash.web.panels.model.equations import EQUATIONS
from hantadash.web.panels.model.tab import TAB as MODEL_TAB
from hantadash.web.panels.overview import compare, maps, phase
from hantadash.web.panels.overview.welcome import WELCOME
from hantadash.web.panels.schemes import tab as schemes
from hantadash.web.panels.sensitivity import tab as sensitivity
from hantadash.web.panels.shared import series
from hantadash.web.panels.shared.base import Tab
from hantadash.web.panels.space import tab as space
from hantadash.web.panels.stability import tab as stability
from hantadash.web.view.settings import Menu, Resolved, Several, Switch, labelled

_OVERVIEW = Tab(
    name="overview",
    title="Overview",
    panels=(series.PANEL, phase.PANEL, *maps.PANELS, compare.PANEL),
)

# The tabs, by the question that they answer.
QUESTIONS = {
    "What happens?": (_OVERVIEW, MODEL_TAB, space.TAB),
    "How does it end?": (stability.TAB, basins.TAB, chance.TAB),
    "What can we do?": (control.TAB, sensitivity.TAB),
    "Can I trust it?": (schemes.TAB, data.TAB),
    "Learn": (guide.TAB,),
}

TABS = tuple(tab for tabs in QUESTIONS.values() for tab in tabs)

PANELS = {
    panel.name: panel
    for panel in (guide.GUIDE, EQUATIONS, WELCOME, *(p for tab in TABS for p in tab.panels))
}


def _settings_of(tab: Tab) -> dict[str, Input]:
    own = {name: spec for panel in tab.panels for name, spec in panel.settings.items()}
    return {**tab.settings, **own}


SETTINGS: dict[str, Input] = {
    "tab": Choice(default="overview", label="Tab", options={tab.name: tab.title for tab in TABS}),
    "present": Switch(default=False, label="Present"),
    "enlarge": Choice(
        default="",
        label="Panel",
        options={"": "First"} | {p.name: p.title for tab in TABS for p in tab.panels},
    ),
    "sliders": Several(
        label="Sliders to show",
        offers=labelled(numbers_for),
        usual=lambda s: tuple(
            name for name in names_in("main", "own", model=s.model) if name not in model_of(s).folds
        )[:5],
    ),
    "match": MATCH,
    **guide.GUIDE.settings,
    **{name: spec for tab in TABS for name, spec in _settings_of(tab).items()},
}

# For each tab, the settings whose value in effect depends on the model.
RESOLVED = {
    tab.name: {
        name: spec
        for name, spec in {"sliders": SETTINGS["sliders"], **_settings_of(tab)}.items()
        if isinstance(spec, Resolved)
    }
    for tab in TABS
}

MENUS = {name: spec for name, spec in SETTINGS.items() if isinstance(spec, Menu)}


def acting(model: str | Model) -> str:
    """Of the controls in the page's layout, those that are of use with this model."""
    usual, own = Scenario(model=model), own_inputs(model)
    names = [name for name in INPUTS if applies(name, model) and name not in own]
    names += ["own"] if own else []
    names += [name for name, spec in MENUS.items() if spec.offered(model)]
    switches = {name: s.serves for name, s in SETTINGS.items() if isinstance(s, Switch)}
    return ",".join([*names, *(name for name, ok in switches.items() if ok and ok(usual))])
