"""Which input matters most, and how far the results spread."""

from collections.abc import Sequence

from hantadash.analysis.outputs import output_of, outputs_of
from hantadash.analysis.sensitivity.sobol import Sensitivity, ranked
from hantadash.scenario import model_of, numbers_for
from hantadash.solvers.run import Run
from hantadash.words.amounts import number, percent
from hantadash.words.grammar import listed, mid_sentence, plural, sentences
from hantadash.words.names import parameter, subject


def leader(found: Sensitivity, output: str, statistic: str) -> str:
    """An input matters most only if its total index stands clear of every other's interval."""
    specs, labels = numbers_for(found.scenario.model), outputs_of(found.scenario)
    top, *others = ranked(found)
    # A bare name keeps its case, and so cannot open a sentence.
    who = specs[top].label if specs[top].label != top else f"The input {top}"
    what = f"{statistic} of {mid_sentence(labels[output])}" if output in labels else "value of R0"
    if not others:
        return f"{who} is the only input that varies, so it explains all the variance."
    if close := [n for n in others if found.total_interval[n][1] >= found.total_interval[top][0]]:
        names = listed(mid_sentence(specs[name].label) for name in (top, *close))
        return (
            f"No input clearly leads for the {what}: the total indices of {names} have "
            "overlapping intervals. More samples narrow them."
        )
    alone, together = (percent(min(max(index[top], 0), 1)) for index in (found.first, found.total))
    return (
        f"{who} matters most: it explains {alone} of the variance in the {what} alone, and "
        f"{together} with the others."
    )


def fan(found: Sensitivity, output: str) -> str:
    model = model_of(found.scenario)
    state = output if output in model.states else (*model.states[:1], *model.infected_hosts)[-1]
    low, high = (number(end, 2) for end in found.bands[[0, -1], -1, model.states.index(state)])
    failures = plural(
        f"{found.failed:,}", "1 failed run is left out.", "{count} failed runs are left out."
    )
    return sentences(
        found.scheme_warning,
        "Median, 50 % and 90 % bands.",
        f"In nine runs of ten, {subject(model, state)} ends between {low} and {high}.",
        failures if found.failed else "",
    )


def trend(runs: Sequence[Run], name: str, output: str) -> str:
    rising = mid_sentence(parameter(name, runs[0].scenario))
    first, *_, last = (number(output_of(r.scenario, output, r.t, r.states)[-1]) for r in runs)
    return f"As {rising} rises, the final value goes from {first} to {last}."


def distrust(doubtful: int, runs: int, worst: str) -> str:
    return f"{doubtful} of {runs} runs cannot be trusted. The worst is at {worst}."
