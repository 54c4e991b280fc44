"""The Model tab: the model's text, and what follows from it."""

from hantadash.web.panels.base import Tab

TAB = Tab(name="model", title="Model", panels=())
