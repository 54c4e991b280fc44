"""Textbook models with their closed forms, and other ways to type each.

`n` is the size of the population, so that n = 1 gives fractions. Expected states are shares of it.
"""

import math
import re
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq


class Case(NamedTuple):
    text: str
    r0: float | None
    # Where the run ends at order 1, for some states.
    end: dict
    # A parameter, the range to search, and the value at which what is stable changes.
    threshold: tuple = ()


def final_size(r0, start):
    """The susceptible share that an epidemic leaves (Kermack & McKendrick 1927)."""
    return brentq(lambda s: s - start * math.exp(-r0 * (1 - s)), 1e-9, min(1 / r0, start))


START = "S(0)=0.999*n; I(0)=0.001*n; "
SIR = START + "beta=0.3; gamma=0.1; R(0)=0; N=S+I+R; S->I: beta*S*I/N; I->R: gamma*I; "
DEATHS = "mu=0.01; S->: mu*S; I->: mu*I; R->: mu*R; "
OPEN = SIR + DEATHS + "->S: mu*n; "
SEIR = START + "beta=0.5; sigma=0.2; gamma=0.1; E(0)=0; R(0)=0; N=S+E+I+R; S->E: beta*S*I/N; "
SEIR += "E->I: sigma*E; I->R: gamma*I; "
OPEN_SEIR = SEIR + DEATHS + "E->: mu*E; ->S: mu*n; "
SIS = START + "beta=0.3; gamma=0.1; S->I: beta*S*I/(S+I); I->S: gamma*I; "
ENDEMIC = {"S": 0.11 / 0.3, "I": (1 - 0.11 / 0.3) / 11, "R": (1 - 0.11 / 0.3) * 10 / 11}
LATENT_R0 = 0.5 * 0.2 / (0.21 * 0.11)
MOSQUITOES = (
    "a=0.3; Sh(0)=0.99*n; Ih(0)=0.01*n; Sv(0)={}*n; Iv(0)=0; H=Sh+Ih; Sh->Ih: a*0.5*Iv*Sh/H; "
    "Ih->Sh: 0.05*Ih; ->Sv: 0.1*(Sv+Iv); Sv->Iv: a*0.5*Sv*Ih/H; Sv->: 0.1*Sv; Iv->: 0.1*Iv; "
)

CASES = {
    "SIR": Case(SIR + "infected: I", 3, {"S": final_size(3, 0.999), "I": 0}),
    "SIR by mass action": Case(
        SIR.replace("*I/N", "*I/n") + "infected: I", 3, {"S": final_size(3, 0.999)}
    ),
    "SIR below its threshold": Case(
        SIR.replace("beta=0.3", "beta=0.08") + "infected: I", 0.8, {"S": final_size(0.8, 0.999)}
    ),
    "SEIR": Case(SEIR + "infected: E, I", 5, {"S": final_size(5, 0.999), "E": 0}),
    "SIS": Case(SIS + "infected: I", 3, {"I": 2 / 3}, ("beta", 0.02, 0.5, 0.1)),
    "SIRS": Case(
        SIR + "w=0.05; R->S: w*R; infected: I", 3, {"S": 1 / 3, "I": 2 / 9}, ("beta", 0.02, 1, 0.1)
    ),
    "SIR with births that cancel deaths": Case(
        SIR + DEATHS + "->S: mu*N; infected: I", 0.3 / 0.11, ENDEMIC, ("beta", 0.02, 1, 0.11)
    ),
    "SIR with a birth rate that equals the death rate": Case(
        SIR + DEATHS + "b=0.01; ->S: b*N; infected: I", 0.3 / 0.11, ENDEMIC, ("beta", 0.02, 1, 0.11)
    ),
    "SIR with arrivals": Case(OPEN + "infected: I", 0.3 / 0.11, ENDEMIC, ("beta", 0.02, 1, 0.11)),
    "SIR with vaccination at birth": Case(
        SIR + DEATHS + "p=0.5; ->S: (1-p)*mu*N; ->R: p*mu*N; infected: I",
        0.15 / 0.11,
        {"S": 0.11 / 0.3},
        ("p", 0, 0.95, 1 - 0.11 / 0.3),
    ),
    "SIR with a vaccination flow": Case(SIR + "S->R: 0.005*S; infected: I", 3, {"S": 0, "R": 1}),
    "SIR with vaccination and births": Case(
        OPEN + "v=0.03; S->R: v*S; infected: I",
        0.3 / 0.11 / 4,
        {"S": 0.25, "I": 0},
        ("v", 0, 0.1, 0.01 * (0.3 / 0.11 - 1)),
    ),
    "a leaky vaccine": Case(
        "S(0)=0.399*n; V(0)=0.6*n; I(0)=0.001*n; R(0)=0; S->I: 0.5*S*I/n; V->I: 0.05*V*I/n; "
        "I->R: 0.25*I; infected: I",
        0.92,
        {"I": 0},
    ),
    "SEIR with births": Case(
        OPEN_SEIR + "infected: E, I", LATENT_R0, {"S": 1 / LATENT_R0}, ("beta", 0.02, 1, 0.1155)
    ),
    "an unlisted latent stage": Case(OPEN_SEIR + "infected: I", LATENT_R0, {"S": 1 / LATENT_R0}),
    "relapse": Case(
        OPEN.replace("beta=0.3; gamma=0.1", "beta=0.2; gamma=0.25") + "R->I: 0.02*R; infected: I",
        15 / 7,
        {"S": 7 / 15},
    ),
    "infected births": Case(
        "S(0)=0.9*n; I(0)=0.1*n; N=S+I; ->S: S; ->I: I; S->I: 0.1*S*I/n; S->: N/n*S; I->: N/n*I; "
        "infected: I",
        1.1,
        {"S": 0, "I": 1},
    ),
    "mosquitoes": Case(
        MOSQUITOES.format(2) + "infected: Ih, Iv", 3, {"Ih": 8 / 10.5}, ("a", 0.02, 1, 0.1)
    ),
    "few mosquitoes": Case(MOSQUITOES.format(0.1) + "infected: Ih, Iv", 0.45**0.5, {"Ih": 0}),
    "many mosquitoes, unlisted": Case(
        MOSQUITOES.format(20) + "infected: Ih", 90**0.5, {"Ih": 89 / 91.5}
    ),
    "carriers without symptoms": Case(
        START + "beta=0.4; p=0.7; A(0)=0; R(0)=0; force=beta*(I+0.5*A)/n; S->I: p*force*S; "
        "S->A: (1-p)*force*S; I->R: 0.2*I; A->R: 0.1*A; infected: I, A",
        2,
        {"S": final_size(2, 0.999)},
    ),
    "quarantine": Case(
        OPEN.replace("/N", "/n") + "k=0.09; Q(0)=0; I->Q: k*I; Q->R: 0.2*Q; Q->: mu*Q; "
        "infected: I, Q",
        1.5,
        {"S": 2 / 3},
        ("k", 0, 0.5, 0.19),
    ),
    "cholera": Case(
        START + "beta=0.3; W(0)=0; R(0)=0; S->I: beta*S*W/n; I->R: 0.1*I; ->W: 2*I; W->: 2*W; "
        + DEATHS + "->S: mu*n; infected: I, W",
        0.3 / 0.11,
        ENDEMIC,
    ),
    "a virus within its host": Case(
        "beta=0.02; T(0)=n; I(0)=0; V(0)=0.001*n; ->T: 0.1*n; T->: 0.1*T; T->I: beta*T*V/n; "
        "I->: 0.5*I; ->V: 200*I; V->: 4*V; infected: I, V",
        2,
        {"T": 0.5, "I": 0.1},
        ("beta", 0.001, 0.05, 0.01),
    ),
    "saturating incidence": Case(
        SIS.replace("/(S+I)", "/(n+4*I)") + "infected: I", 3, {"I": 2 / 7}, ("beta", 0.02, 1, 0.1)
    ),
    "two groups": Case(
        "A(0)=0.499*n; IA(0)=0.001*n; B(0)=0.5*n; IB(0)=0; A->IA: 0.8*A*IB/n; B->IB: 0.8*B*IA/n; "
        "IA->A: 0.2*IA; IB->B: 0.2*IB; infected: IA, IB",
        2,
        {"IA": 0.25, "IB": 0.25},
    ),
    "Abramson and Kenkre's mice": Case(
        "a=4; S(0)=0.1*n; I(0)=0.1*n; M=S+I; ->S: M; S->I: a*S*I/n; S->: (0.5+M/n)*S; "
        "I->: (0.5+M/n)*I; infected: I",
        2,
        {"S": 0.25, "I": 0.25},
        ("a", 0.5, 6, 2),
    ),
    "logistic growth with a harvest": Case(
        "h=0.25; x(0)=0.1*n; ->x: x; x->: x*x/n; x->: h*x", None, {"x": 0.75}, ("h", 0, 2, 1)
    ),
    "two competitors": Case(
        "c=0.5; x(0)=0.1*n; y(0)=0.2*n; ->x: x; x->: x*(x+c*y)/n; ->y: y; y->: y*(y+0.5*x)/n",
        None,
        {"x": 2 / 3, "y": 2 / 3},
        ("c", 0.1, 1.5, 1),
    ),
    "prey and predator": Case(
        "d=0.2; x(0)=0.5*n; y(0)=0.1*n; ->x: x; x->: x*x/n; x->: x*y/n; ->y: 0.5*x*y/n; y->: d*y",
        None,
        {"x": 0.4, "y": 0.6},
        ("d", 0.1, 1, 0.5),
    ),
}  # fmt: skip

_FLOW = re.compile(r"(\w*)->(\w*): (.*)")


def _lines(text):
    return [line.strip() for line in re.split("[;\n]", text) if line.strip()]


def states_of(text):
    return re.findall(r"(\w+)\(0\)", text)


def flows_of(text):
    """Each as its source, its target and its rate."""
    return [found.groups() for line in _lines(text) if (found := _FLOW.fullmatch(line))]


def sized(text, size):
    return "\n".join(_lines(re.sub(r"\bn\b", str(size), text)))


def as_equations(text):
    terms = dict.fromkeys(states_of(text), "")
    for source, target, rate in flows_of(text):
        terms |= {source: f"{terms[source]} - ({rate})"} if source else {}
        terms |= {target: f"{terms[target]} + ({rate})"} if target else {}
    others = [line for line in _lines(text) if not _FLOW.fullmatch(line)]
    return "\n".join([*others, *(f"{state}' = 0{sum_}" for state, sum_ in terms.items())])


def with_counter(text):
    """Beside the first flow from one state to another, or else the first flow."""
    flows = flows_of(text)
    source, target, rate = max(flows, key=lambda flow: bool(flow[0] and flow[1]))
    counted = f"{source}->{target} + Count: {rate}" if target else f"{source}->Count: {rate}"
    return "Count(0)=0\n" + text.replace(f"{source}->{target}: {rate}", counted, 1)


def with_deaths(text):
    """All that leave for nowhere, but for shed virus, are tallied."""
    tallied = re.sub(r"(?m)^(?![VW]-)(\w+)->: ", r"\1->Dead: ", text)
    return f"{tallied}\nDead(0)=0" if tallied != text else text


def renamed(text):
    return re.sub(rf"\b({'|'.join(states_of(text))})\b", r"z_\1", text)


def shuffled(text, seed=0):
    """The infected: line keeps its own order, which says who the hosts are."""
    return "\n".join(np.random.default_rng(seed).permutation(_lines(text)))


WAYS = {
    "flows": lambda text: sized(text, 1000),
    "fractions": lambda text: sized(text, 1),
    "millions": lambda text: sized(text, 10**7),
    "equations": lambda text: as_equations(sized(text, 1000)),
    "equations in fractions": lambda text: as_equations(sized(text, 1)),
    "a counter": lambda text: with_counter(sized(text, 1000)),
    "a tally of deaths": lambda text: with_deaths(sized(text, 1000)),
    "equations with a tally": lambda text: as_equations(with_deaths(sized(text, 1000))),
    "shuffled": lambda text: shuffled(sized(text, 1000)),
}
SIZES = {"fractions": 1, "equations in fractions": 1, "millions": 10**7}
