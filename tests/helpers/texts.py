"""Typed models whose values were computed independently."""

import re

import hantadash as hd
from hantadash.analysis.accelerators import closed_form
from hantadash.scenario import inputs_for, model_of

LATENT = """\
# Mice with a latent stage
b = 1                    "Births"
c = 0.6
a = 0.1 in [0, 0.5]      "Transmission"
sigma = 2
capacity = 100

S(0) = 8                 "Susceptible mice"
E(0) = 0
I(0) = 9

N = S + E + I
dying = c + N / capacity

-> S: b * N
S -> E: a * S * I
E -> I: sigma * E
S -> : dying * S
E -> : dying * E
I -> : dying * I

infected: E, I
"""
BRUSSELATOR = "x(0) = 1.2\ny(0) = 2.8\nx' = 1 - 4*x + x^2*y\ny' = 3*x - x^2*y"
HUNTED = """\
u(0) = 0.4
v(0) = 0.3
du/dt = u*(1 - u) - u*v/(u + 0.175)
dv/dt = -0.5*v + 0.95*u*v/(u + 0.175)
"""
SIR = "S(0)=999\nI(0)=1\nR(0)=0\nS -> I: 0.3*S*I/(S+I+R)\nI -> R: 0.1*I\ninfected: I"


def lines(text):
    """A model whose lines may be parted by semicolons."""
    return hd.Model.from_text(text.replace(";", "\n"))


def without_closed_forms(scenario):
    """The same published scenario, for the general methods: its text lacks the `hosts:` lines."""
    model = lines(re.sub(r"(?m)^hosts:.*", "", model_of(scenario).text).replace(";", ","))
    copy = hd.Scenario(**{name: scenario[name] for name in inputs_for(model)} | {"model": model})
    assert not closed_form(copy)
    return copy
