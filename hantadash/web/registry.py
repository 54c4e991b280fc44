"""Every tab, panel and setting of the page."""

from hantadash.inputs import Choice, Input
from hantadash.web.panel import Tab
from hantadash.web.panels import (
    basins,
    control,
    overview_maps,
    phase,
    schemes,
    sensitivity,
    series,
    stability,
)
from hantadash.web.panels.equations import EQUATIONS
from hantadash.web.settings import Offered, Several

TABS = (
    Tab(
        name="overview", title="Overview", panels=(series.PANEL, phase.PANEL, *overview_maps.PANELS)
    ),
    stability.TAB,
    basins.TAB,
    schemes.TAB,
    control.TAB,
    sensitivity.TAB,
)

PANELS = {panel.name: panel for panel in (EQUATIONS, *(p for tab in TABS for p in tab.panels))}


def _settings_of(tab: Tab) -> dict[str, Input]:
    own = {name: spec for panel in tab.panels for name, spec in panel.settings.items()}
    return {**tab.settings, **own}


SETTINGS: dict[str, Input] = {
    "tab": Choice(default="overview", label="Tab", options={tab.name: tab.title for tab in TABS}),
    **{name: spec for tab in TABS for name, spec in _settings_of(tab).items()},
}

# For each tab, the settings whose value in effect depends on the model.
RESOLVED = {
    tab.name: [
        name for name, spec in _settings_of(tab).items() if isinstance(spec, Offered | Several)
    ]
    for tab in TABS
}
