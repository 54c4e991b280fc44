"""Every tab, panel and setting of the page."""

from hantadash.inputs import Choice, Input
from hantadash.language.model import Model
from hantadash.scenario import GROUPS, NUMBERS, SHARED, applies, names_in, own_inputs
from hantadash.web.panels import (
    basins,
    chance,
    compare,
    control,
    data,
    guide,
    overview_maps,
    phase,
    schemes,
    sensitivity,
    series,
    space,
    stability,
)
from hantadash.web.panels.base import Tab
from hantadash.web.panels.equations import EQUATIONS
from hantadash.web.panels.matching import MATCH
from hantadash.web.panels.model import TAB as MODEL_TAB
from hantadash.web.panels.welcome import WELCOME
from hantadash.web.state.settings import Menu, Resolved, Several, Switch, labelled, typed_inputs

_OVERVIEW = Tab(
    name="overview",
    title="Overview",
    panels=(series.PANEL, phase.PANEL, *overview_maps.PANELS, compare.PANEL),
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
        options=labelled(NUMBERS),
        typed=typed_inputs("main", "own", *GROUPS),
        usual=lambda s: names_in("main", "own", model=s.model)[:5],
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
    """Of the controls that every model shares, those that are of use with this one."""
    inputs = [name for name in SHARED if applies(name, model) and name not in own_inputs(model)]
    inputs += ["own"] if own_inputs(model) else []
    return ",".join([*inputs, *(name for name, spec in MENUS.items() if spec.offered(model))])
