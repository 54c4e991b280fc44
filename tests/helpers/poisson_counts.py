"""Synthetic counts of the model `basic`, with independent Poisson errors."""

import numpy as np

import hantadash as hd

TRUTH = hd.Scenario(
    model="basic", order=0.75, capacity=150, transmission=0.05, susceptible=6, infected=2
)
ELSEWHERE = TRUTH.replace(order=0.98, capacity=40)
MONTHS = np.arange(48.0)


def observed(states, effort=1):
    rows = [f"{t},{x + y:.9f},{y:.9f},{effort}" for t, (x, y) in zip(MONTHS, states, strict=True)]
    return hd.read_observations("\n".join(["t,total,infected,effort", *rows]).encode())


def counted(scenario, seed):
    return observed(np.random.default_rng(seed).poisson(hd.simulate(scenario, MONTHS).states))
