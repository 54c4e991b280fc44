"""Lessons: a few steps each of predict, try and explain. A lesson's key is part of links.

No number is typed into a text. `{before.R0}` and `{after.rest_infected}` are filled in by the
solver (see facts.py), for the step's scenario before and after its move.
"""

from dataclasses import dataclass

from hantadash.analysis.spatial.habitat import painted_habitat
from hantadash.scenario import OWN, Scenario
from hantadash.teaching.facts import Facts
from hantadash.teaching.presets import (
    ARRIVAL,
    BASIC,
    BISTABLE,
    SPILLOVER,
    WET_YEAR,
    WHOLE_MICE,
    Values,
    scenario_of,
    with_pins,
)

_ADDED = "# What this step adds\n"
# Equilibrium lines would give the answer away, and no question is about prevalence.
_CURVES = {"enlarge": "series", "prevalence": 0, "levels": 0}


@dataclass(frozen=True)
class Step:
    values: Values
    predict: str
    # The control to move, by its name in links, and where to.
    control: str
    target: float | str
    explain: str
    # The predictions on offer, and the one that holds.
    choices: tuple[str, ...]
    right: str

    @property
    def added_lines(self) -> str:
        """What the step adds to its model's text, if it has a text of its own."""
        return str(self.values.get("model", "")).partition(_ADDED)[2].strip()

    @property
    def before(self) -> Scenario:
        return scenario_of(self.values)

    @property
    def moved(self) -> str:
        """The scenario's name for the control."""
        return self.control.removeprefix(OWN)

    @property
    def answered(self) -> Values:
        return {**self.values, self.control: self.target}

    @property
    def after(self) -> Scenario:
        return scenario_of(self.answered)

    def filled(self, text: str) -> str:
        before, after = (
            Facts(scenario := scenario_of(values), painted_habitat(scenario, values))
            for values in (self.values, self.answered)
        )
        return text.format(before=before, after=after)


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]


def _kept(values: Values) -> Values:
    """With the starting run pinned, so that the move can be compared with it."""
    return {**_CURVES, **with_pins(values, {}), "pin1_name": "Before"}


# At this capacity the healthy and the infected settle apart, so neither curve hides the other.
_MICE = BASIC | {"capacity": 60}
_LONG = {"months": 200}
_TWO = BISTABLE | {"months": 500}
_PEOPLE = SPILLOVER | {"infection_source": "rodents", "months": 60}
_OWLS = {"model": "owls", "order": 1, "months": 150}
_PLAIN = """# Mice and a virus
capacity = 100 in [1, 300]          "Capacity"
birth = 1 in [0, 3]                 "Births"
death = 0.6 in [0, 2]               "Deaths"
transmission = 0.1 in [0, 0.5]      "Transmission"

S(0) = 30 in [0, 100]               "Susceptible mice"
I(0) = 10 in [0, 100]               "Infected mice"

dying = death + (S + I) / capacity

-> S: birth * (S + I)
S -> I: transmission * S * I
S -> : dying * S
I -> : dying * I

infected: I

"""


def _adding(*lines: str) -> dict[str, object]:
    text = _PLAIN + _ADDED + "\n".join([*lines, ""])
    return _CURVES | {
        "model": text, "order": 1, "months": 40, "tab": "model", "enlarge": "model_series",
    }  # fmt: skip


_LAND = BASIC | {"susceptible": 10, "infected": 5, "months": 96, "tab": "space", "enlarge": "land"}
_REFUGE = _LAND | {
    "capacity": 50,
    "poor": 0.25,
    "diffusion": 12,
    "boom_start": 24,
    "boom_months": 24,
}
_WAVES = _LAND | {
    "land": "empty",
    "cells": "line",
    "diffusion": 4,
    "enlarge": "transect",
    "months": 120,
}

LESSONS = {
    "threshold": Lesson(
        "The capacity threshold",
        "Why the virus vanishes in lean years.",
        (
            Step(
                _kept(_MICE),
                "The habitat gets richer. Will there be more healthy mice, more infected "
                "mice, or both?",
                "capacity",
                100,
                "Only the infected gain: they rise from {before.rest_infected} to "
                "{after.rest_infected}. Healthy mice stay at "
                "{after.rest_susceptible}, the number at which each infected mouse just "
                "replaces itself.",
                choices=("More healthy", "More infected", "Both"),
                right="More infected",
            ),
            Step(
                _kept(_MICE),
                "Now the habitat gets poorer. Can the infection die out while the mice live on?",
                "capacity",
                15,
                "Yes. R0 falls from {before.R0} to {after.R0}: the {after.rest_susceptible} "
                "mice that remain meet too "
                "seldom. The critical capacity is {after.critical_capacity}.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                BASIC
                | {
                    "tab": "stability",
                    "along": "capacity",
                    "along_range": "1 to 60",
                    "enlarge": "bifurcation",
                },
                "Infected mice appear at the critical capacity. Where will it move if the virus "
                "spreads twice as readily?",
                "transmission",
                0.2,
                "It halves, from {before.critical_capacity} to {after.critical_capacity}, "
                "because R0 is in proportion "
                "to both transmission and capacity.",
                choices=("To half", "Nowhere", "To double"),
                right="To half",
            ),
        ),
    ),
    "memory": Lesson(
        "What memory does",
        "What a fractional order changes, and what it does not.",
        (
            Step(
                _kept(_LONG | {"order": 1, "levels": 1}),
                "Below order one, the whole past holds the populations back. Will they end "
                "somewhere else?",
                "order",
                0.7,
                "They head for the same {after.rest_infected} infected mice, but settle in "
                "{after.settle} months instead "
                "of {before.settle}. Memory changes the journey.",
                choices=("Somewhere else", "The same place"),
                right="The same place",
            ),
            Step(
                _kept({"order": 1, "capacity": 25, "months": 30, "log": 1}),
                "Here the infection dies out, along a nearly straight line on this log axis. "
                "How will it die out with memory?",
                "order",
                0.8,
                "It still dies out, but far more slowly, by a power "
                "law. At month {after.months} there are "
                "{after.final_infected} "
                "infected mice, against {before.final_infected} without memory.",
                choices=("Just as fast", "More slowly", "Not at all"),
                right="More slowly",
            ),
            Step(
                _TWO | {"order": 1, "infected": 8, "tab": "basins", "enlarge": "basins"},
                "This ecosystem has two fates, and the start lies near their border. Can "
                "memory change which it meets?",
                "order",
                0.6,
                "Yes. The same equilibria are stable, but the border between their basins "
                "moves. This start now ends "
                "with {after.rest_aliens} competitors and no mice.",
                choices=("Yes", "No"),
                right="Yes",
            ),
        ),
    ),
    "dilution": Lesson(
        "Dilution by a competitor",
        "How a species that never catches the virus can end it.",
        (
            Step(
                _kept(_LONG | {"alien_on_mice": 0, "mice_on_alien": 0.1}),
                "The competitor starts to crowd the mice. Which mice will be lost first?",
                "alien_on_mice",
                0.4,
                "The infected, who fall from {before.rest_infected} "
                "to {after.rest_infected}. Fewer "
                "mice meet less often, so R0 "
                "falls from {before.R0_with_aliens} to {after.R0_with_aliens}.",
                choices=("The healthy", "The infected", "Both alike"),
                right="The infected",
            ),
            Step(
                _kept(_LONG | {"alien_on_mice": 0.4, "mice_on_alien": 0.1}),
                "Can the competitor end the infection without ending the mice?",
                "alien_on_mice",
                0.7,
                "Yes. Once its pressure passes "
                "{before.ending_alien_on_mice}, the infection goes, and "
                "{after.rest_susceptible} healthy mice "
                "remain. This is the dilution effect.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _kept(_LONG | {"alien_on_mice": 0.7, "mice_on_alien": 0.1}),
                "The infection has gone. What becomes of it if the mice push back hard?",
                "mice_on_alien",
                1.5,
                "The mice drive the competitor out, and the infection returns with "
                "{after.rest_infected} infected mice. "
                "Losing a species has raised the risk.",
                choices=("It stays away", "It returns"),
                right="It returns",
            ),
        ),
    ),
    "harvest": Lesson(
        "Harvesting",
        "How much trapping is enough, and how much is too much.",
        (
            Step(
                _kept(_LONG),
                "Traps take healthy and infected mice alike. Which group will shrink in the end?",
                "harvest",
                0.1,
                "Infected mice fall from {before.rest_infected} to "
                "{after.rest_infected}, while healthy ones stay at "
                "{after.rest_susceptible}: every newborn is healthy.",
                choices=("Only the healthy", "Only the infected", "Both"),
                right="Only the infected",
            ),
            Step(
                _kept(_LONG | {"harvest": 0.1}),
                "Can heavier trapping end the infection, and still leave some mice?",
                "harvest",
                0.2,
                "Yes. Past a harvest of {before.ending_harvest}, R0 "
                "is below one and the infection ends, "
                "while {after.rest_susceptible} healthy mice live on beside the competitor.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _kept(_LONG | {"harvest": 0.2}),
                "Mice are still born faster than they die or are trapped. Is a little more "
                "harvest safe?",
                "harvest",
                0.3,
                "No. The competitor finishes what the traps began: beside it, the last mice "
                "die faster than they breed, and cannot come back.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
    "two-fates": Lesson(
        "Two fates from one ecosystem",
        "When the start decides the end.",
        (
            Step(
                _kept(_TWO),
                "Each species harms the other more than itself. Will a few mice fewer at the "
                "start matter in the end?",
                "infected",
                5,
                "They decide everything: {after.rest_aliens} competitors instead of "
                "{before.rest_infected} infected mice. "
                "Neither species can invade the other, so whichever gets ahead wins.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _TWO | {"infected": 5, "tab": "basins", "enlarge": "basins"},
                "Here is the fate of every start. Can healthy mice make up for the missing "
                "infected ones?",
                "susceptible",
                12,
                "Yes. The border is a straight diagonal: only the total number of mice "
                "counts in the contest.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _CURVES | _TWO | {"infected": 5, "months": 50},
                "This run seems to be settling with both species alive. Will both last?",
                "months",
                500,
                "No. At month {before.months} there are still {before.final_total} "
                "mice, lingering near a saddle; "
                "the run needs {after.settle} months to settle. A flat curve is no proof of "
                "an equilibrium.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
    "schemes": Lesson(
        "When a scheme lies",
        "Telling the model from the method.",
        (
            Step(
                _kept(BASIC | {"scheme": "theta-explicit"}),
                "The explicit scheme is accurate here. What will a far longer step do?",
                "step",
                1,
                "It overshoots into negative mice and blows up. The model has not changed: "
                "the fault is the method's.",
                choices=("Change little", "Blur the peak", "Blow up"),
                right="Blow up",
            ),
            Step(
                _CURVES | BASIC | {"scheme": "theta-explicit", "step": 1},
                "Will a nonstandard scheme survive the same step?",
                "scheme",
                "nsfd-explicit",
                "Yes. It stays positive and finds the right equilibrium. But on the way it is off "
                "by {after.error}: stable is not the same as accurate.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _kept(BASIC | {"scheme": "nsfd-explicit", "step": 1}),
                "This curve looks believable, but the page warns that it is off. Is the true "
                "peak of infected mice higher or lower?",
                "scheme",
                "auto",
                "Higher. The true peak is {after.peak_infected} "
                "infected mice in month {after.peakmonth}, "
                "but the scheme's curve never rose above {before.peak_infected}. "
                "On the full page, a badge makes this check for you.",
                choices=("Higher", "Lower"),
                right="Higher",
            ),
        ),
    ),
    "people": Lesson(
        "Protecting people",
        "Vaccinate, trap, or both?",
        (
            Step(
                _kept(_PEOPLE),
                "People catch the virus from mice. Will vaccinating most of them end "
                "the infection?",
                "vaccination",
                0.8,
                "No. Infected people fall from {before.rest_infected_humans} to "
                "{after.rest_infected_humans}, but the "
                "{after.rest_infected} infected mice remain. The vaccine shields; it does "
                "not end the source.",
                choices=("Yes", "No"),
                right="No",
            ),
            Step(
                _kept(_PEOPLE),
                "Can trapping end the infection in people, with no vaccine?",
                "harvest",
                0.27,
                "Yes. Past a harvest of {before.ending_harvest}, the "
                "infection ends among the mice, and so "
                "among people too.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _PEOPLE | {"months": 5, "tab": "control", "enlarge": "schedules"},
                "Effort has a price, and this is the cheapest plan. Its trapping eases off "
                "near the end. Will a longer plan trap hard to the last day?",
                "months",
                20,
                "No. Mice born near the horizon cost almost nothing, so every plan eases off at "
                "its end. Over {after.months} months it "
                "strikes hard at first, and then only keeps the mice down.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
    "wet-year": Lesson(
        "An outbreak after a wet year",
        "Why the danger comes late, and lingers.",
        (
            Step(
                _kept(WET_YEAR),
                "This habitat is just too poor for the virus. A wet year, from month "
                "{before.boom_start}, multiplies its capacity. When will the infected peak?",
                "boom_factor",
                4,
                "The peak of {after.peak_infected} infected mice comes as the wet year ends. "
                "The mice must "
                "multiply first, and the virus only follows once they are crowded.",
                choices=("As it begins", "Halfway", "As it ends"),
                right="As it ends",
            ),
            Step(
                _kept(WET_YEAR | {"boom_factor": 4}),
                "How dangerous is a short wet spell of the same strength?",
                "boom_months",
                4,
                "Far less: the peak falls from {before.peak_infected} to "
                "{after.peak_infected} infected mice. The capacity must stay above its "
                "critical value long enough for the infection to grow.",
                choices=("Just as dangerous", "Far less"),
                right="Far less",
            ),
            Step(
                _kept(WET_YEAR | {"boom_factor": 4, "harvest_start": 12, "harvest_months": 12}),
                "Forewarned by the rain, we trap for just that year. How much of the "
                "outbreak can light trapping prevent?",
                "harvest",
                0.25,
                "The peak falls from {before.peak_infected} to {after.peak_infected} infected "
                "mice. Trapping raises the critical capacity while it "
                "lasts, as the dashed line shows.",
                choices=("Hardly any", "Most of it", "All of it"),
                right="Most of it",
            ),
        ),
    ),
    "odds": Lesson(
        "When R0 above 1 is not enough",
        "Mice come in whole numbers, and luck can end an infection.",
        (
            Step(
                WHOLE_MICE | {"months": 6, "enlarge": "gone"},
                "R0 is {before.R0}, so the smooth model keeps {before.rest_infected} infected "
                "mice for ever. Real mice are born and die one at a time. Will the virus still "
                "be there in five years?",
                "months",
                60,
                "Probably not. It is gone in {after.gone} of the runs. A streak of bad luck takes "
                "the last infected mouse, and then there is no way back.",
                choices=("Probably", "Probably not"),
                right="Probably not",
            ),
            Step(
                WHOLE_MICE | {"enlarge": "gone"},
                "Is the virus any safer in a richer habitat?",
                "capacity",
                80,
                "Much safer. It is gone in {after.gone} of the runs, against {before.gone}. With "
                "{after.rest_infected} infected mice, it takes a far longer streak to lose them "
                "all.",
                choices=("Much safer", "No safer"),
                right="Much safer",
            ),
            Step(
                ARRIVAL | {"enlarge": "gone"},
                "One infected mouse arrives among healthy ones. R0 is {before.R0}, yet in "
                "{before.gone} of the runs the virus is gone within a year. How often will it "
                "vanish if three arrive?",
                "infected",
                3,
                "It is gone in only {after.gone} of the runs. Each newcomer's chain of infections "
                "may fail by chance, but now all three must fail.",
                choices=("More often", "As often", "Less often"),
                right="Less often",
            ),
        ),
    ),
    "refuge": Lesson(
        "Where the virus hides",
        "Good habitat keeps it, and wet years let it out.",
        (
            Step(
                _REFUGE,
                "Only the round patch is rich enough to keep the virus. If the mice wander "
                "further, will it take the whole land?",
                "diffusion",
                30,
                "No. The infected land goes only from {before.land_last} to {after.land_last}. "
                "Infected mice stray out, but meet too few others there, and the virus dies with "
                "them.",
                choices=("Yes", "No"),
                right="No",
            ),
            Step(
                _REFUGE,
                "Two wet years make all the land richer. What does the virus do then, and after?",
                "boom_factor",
                4,
                "It breaks out, and reaches {after.land_most} of the land. When the rain stops it "
                "falls back to the refuge, and waits there for the next wet year.",
                choices=("Stays put", "Spreads for good", "Spreads, then retreats"),
                right="Spreads, then retreats",
            ),
            Step(
                _REFUGE,
                "The refuge is as rich as before, but much smaller. Can it still keep the virus?",
                "radius",
                5,
                "No. Mice wander out of a small patch faster than they infect others in it, so in "
                "the end {after.land_last} of the land is infected.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
    "waves": Lesson(
        "Two waves",
        "The mice invade first, and the virus follows.",
        (
            Step(
                _WAVES | {"capacity": 60},
                "Mice and virus enter empty land from the left, at the same speed. Will the virus "
                "keep up on poorer land?",
                "capacity",
                23,
                "It falls behind. The mice still advance "
                "{after.land_hosts} units a month, but the infection "
                "only {after.land_infection}. A widening belt of healthy mice runs ahead of it.",
                choices=("It keeps up", "It falls behind"),
                right="It falls behind",
            ),
            Step(
                _WAVES | {"capacity": 30, "paint": "t10_64_0_64_127", "trapping": 0},
                "Traps in a strip across the middle can leave too few mice there for the virus. "
                "What will they do to its wave?",
                "trapping",
                0.6,
                "They only delay it. The virus reaches the far edge in month {after.land_arrival} "
                "and not in month {before.land_arrival}, since in a smooth model a fraction of a "
                "mouse gets through, and that is enough.",
                choices=("They stop it", "They delay it", "No change"),
                right="They delay it",
            ),
        ),
    ),
    "cycle": Lesson(
        "Memory calms a cycle",
        "Owls and mice boom and crash, until the past holds them back.",
        (
            Step(
                _kept(_OWLS),
                "Owls eat the mice down, starve, and let them boom again. What will a little "
                "memory do to this cycle?",
                "order",
                0.9,
                "It shrinks. The total of mice swung between {before.low_mice} and "
                "{before.high_mice}, and now swings between {after.low_mice} and "
                "{after.high_mice}. But the cycle goes on.",
                choices=("It grows", "It shrinks", "It ends"),
                right="It shrinks",
            ),
            Step(
                _kept(_OWLS | {"order": 0.9}),
                "Can more memory end the cycle altogether?",
                "order",
                0.75,
                "Yes. Below order {after.calming} the swings fade, and the run comes to rest with "
                "{after.rest_owls} owls and {after.rest_I} infected mice. That rest point was "
                "there all along: memory has made it stable.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _kept(_OWLS | {"order": 0.8}),
                "This much memory ends the cycle. Will it still do so in a richer habitat?",
                "p.capacity",
                800,
                "No. More food makes the swings grow faster, and the order that calms them falls "
                "from {before.calming} to {after.calming}. The rest point loses its stability at "
                "a Hopf point, and the cycle is back.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
    "own-model": Lesson(
        "Changing a model",
        "One more line of text is one more idea to test.",
        (
            Step(
                _adding('recovery = 0 in [0, 6]   "Recovery"', "I -> S: recovery * I"),
                "These two new lines add a slider, and let mice recover. Can recovery alone end "
                "the infection?",
                "p.recovery",
                4,
                "Yes, at a rate above {before.ending_recovery}. Each "
                "infection is now shorter, so R0 falls "
                "from {before.R0} to {after.R0}. The equations, the diagram and the verdict all "
                "follow from the text.",
                choices=("Yes", "No"),
                right="Yes",
            ),
            Step(
                _adding('culling = 0 in [0, 6]   "Culling of the infected"', "I -> : culling * I"),
                "Now the arrow leads nowhere: infected mice are found and removed. Will the "
                "same rate leave fewer mice in the end than recovery did, or just as many?",
                "p.culling",
                4,
                "Just as many. R0 is again {after.R0}, and once the "
                "virus has gone there is nobody to "
                "remove, so the mice return to {after.rest_S}.",
                choices=("Fewer", "Just as many"),
                right="Just as many",
            ),
            Step(
                _adding('arrivals = 0 in [0, 3]   "Infected arrivals"', "-> I: arrivals")
                | {"p.capacity": 20},
                "This arrow comes from nowhere: infected mice wander in. The habitat is too poor "
                "for the virus, with R0 at {before.R0}. Will it still die out?",
                "p.arrivals",
                0.5,
                "No: {after.rest_I} infected mice remain, and there is no longer any rest "
                "without infection. A new term can change the kind of answer. Press Full page, "
                "and add a line of your own to the text.",
                choices=("Yes", "No"),
                right="No",
            ),
        ),
    ),
}
