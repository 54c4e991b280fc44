"""A fit to real trapping data: site GL of Luis, Kuenzi & Mills 2018."""

from collections.abc import Iterator

from benchmarks.measure import Row, best_time, within
from hantadash import Scenario, fit, read_observations
from hantadash.analysis.fitting import does_memory_help
from tests.samples import field_file

_FREE = ("order", "capacity", "transmission", "susceptible", "season_amplitude", "season_peak")


def montana() -> Iterator[Row]:
    what, path = (
        "Fitting `basic` to site GL, with seasons and six free parameters",
        field_file("luis2018_montana_mna_mni.csv"),
    )
    if path is None:
        yield Row(what, "not measured: the Montana file is absent (see docs/data.md)")
        return
    scenario, data = Scenario(model="basic"), read_observations(path, site="GL")
    yield within(what, best_time(lambda: fit(scenario, data, _FREE), 2), 10)
    best, plain, constant = does_memory_help(scenario, data, _FREE)
    found = (
        f"{best.aic:.1f} with the order free (q = {best.scenario.order:.2f}), {plain.aic:.1f} at "
        f"order 1, {constant:.1f} for a constant mean"
    )
    doubts = (
        f"; {best.explained:.0%} explained"
        + ", a poor fit" * best.poor
        + ", correlated residuals" * best.correlated
    )
    yield Row("AIC of that fit", found + doubts)
