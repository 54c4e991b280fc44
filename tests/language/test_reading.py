import builtins
import math
import pickle
import random
import re

import numpy as np
import pytest

import hantadash as hd
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.language.tokens import ModelError
from hantadash.language.typeset import typeset
from tests.helpers.texts import BRUSSELATOR, HUNTED, LATENT


def value_of(expression, x=2.0, t=0.0):
    model = hd.Model.from_text(f"x(0) = 1\nx' = {expression}")
    return float(model.evaluate(model.rates, {}, t, np.array([x]))[0])


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-x^2", -4), ("2^3^2", 512), ("x**-1", 0.5), ("8/x/2", 2), ("1 - x - 3", -4),
        ("2 * -x", -4), ("−3 × x · x", -12), ("x²", 4), ("cos(π)", -1), ("min(x, 3, 1)", 1),
        ("max(x, 1e1)", 10), ("abs(1 - x) + sqrt(x * 8)", 5), ("log(exp(x))", 2), (".5 * x", 1),
        ("pulse(0, 1)", 1), ("pulse(-1, 1)", 0), ("sin(pi / x)", 1),
    ],
)  # fmt: skip
def test_expressions_mean_what_they_do_on_paper(expression, expected):
    assert value_of(expression) == pytest.approx(expected)


def test_slopes_are_those_of_finite_differences():
    rate = "x^y + exp(-x*y)/sqrt(y) - log(x)*sin(y) + cos(x)*abs(x - y) + min(x, y)*max(x, 2*y)"
    model = hd.Model.from_text(f"x(0)=1\ny(0)=1\nx' = {rate}")
    for point in np.random.default_rng(0).uniform(0.2, 3, (20, 2)):
        ahead, behind = (
            model.evaluate(model.rates[:1], {}, 0, point + h * np.eye(2))[0] for h in (1e-6, -1e-6)
        )
        assert model.evaluate(model.slopes[0], {}, 0, point) == pytest.approx(
            (ahead - behind) / 2e-6, abs=1e-6
        )


def test_what_people_paste_reads_as_the_plain_text():
    pasted = "\ufeff" + LATENT.replace("->", "→").replace("*", "×").replace("sigma", "σ")
    pasted = re.sub('"(.*)"', r"“\1”", pasted).replace("\n", "\r\n").replace(" = ", "\u00a0=\t")
    shuffled = "\r".join(
        [line for line in LATENT.split("\n")[::-1] if "(0)" not in line]
        + re.findall(r".*\(0\).*", LATENT)
    )
    usual = hd.simulate(hd.Scenario(model=hd.Model.from_text(LATENT)), [5]).states
    for text in (pasted, shuffled):
        model = hd.Model.from_text(text)
        assert (model.states, model.labels["a"]) == (("S", "E", "I"), "Transmission")
        assert hd.simulate(hd.Scenario(model=model), [5]).states == pytest.approx(usual)


@pytest.mark.parametrize(
    "name",
    ["gamma", "lambda", "theta", "N", "I", "tab", "infected", "time", "self", "scenario", "replace",
     "seasons", "total", "in", "boom_factor", "season_amplitude", "varied", "until", "values", "e",
     "dt"],
)  # fmt: skip
def test_almost_any_name_is_an_ordinary_one(name):
    rate = hd.Scenario(
        model=hd.Model.from_text(f"{name} = 1\ny(0) = 1\ny -> : {name} * y"), order=1
    )
    start = hd.Scenario(model=hd.Model.from_text(f"{name}(0) = 1\n{name} -> : 2 * {name}"), order=1)
    rate, start = (hd.Scenario.from_query(s.replace(**{name: 3}).to_query()) for s in (rate, start))
    assert hd.simulate(rate, [1])["y"] == pytest.approx(math.exp(-3), rel=1e-5)
    assert hd.simulate(start, [1])[name] == pytest.approx(3 * math.exp(-2), rel=1e-5)
    assert hd.equilibria(rate)[0].eigenvalues == pytest.approx([-3])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("beta = 1\nx(0) = 1\nx' = -betta * x", 3, "betta is not defined. Did you mean beta?"),
        ("a = 1\nx(0) = 1\nx' = -ax", 3, "did you mean a * x?"),
        ("x(0) = 1\nx' = 2x", 2, "Write 2 * x."),
        ("a = 1\nx(0) = 1\nx' = a(1 - x)", 3, "write a * ("),
        ("x(0) = 1\na = b\nb = a\nx' = a", 2, "cycle"),
        ("x(0) = 1\na = 1\n\na = 2", 4, "defined twice; it is also in line 2"),
        ("x(0) = 1\nx -> y: x", 2, "y(0) = 0"),
        ("x(0) = 1\nx -> : x\nx' = 1", 3, "given twice"),
        ("x(0) = 1\nstep = 1", 2, "reserved"),
        ("x(0) = 1\na = 0,5", 2, "decimals with a point"),
        ("x(0) = 1\na = 1/0", 2, "division by zero"),
        ("x(0) = 1\na = 1 in [2, 1]", 2, "reversed"),
        ("x(0) = 1\nx' = pulse(x, 1)", 2, "only on parameters"),
        ("x(0) = 1\nx' = __import__('os')", 2, "no meaning"),
        ("x(0) = 1\nx' = " + "(" * 52 + "x" + ")" * 52, 2, "50 levels"),
        ("x(0) = 1\nx' = " + "-" * 5000 + "x", 2, "50 levels"),
        ("".join(f"x{n}(0) = 1\n" for n in range(21)), 21, "at most 20 states"),
        ("x(0) = 1\n" + "".join(f"a{n} = 1\n" for n in range(81)), 82, "at most 80 parameters"),
        ("x(0) = 1 #" + "." * 10_000, 0, "10,000 characters"),
        ("# nothing", 0, "no state"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_gets_its_line_and_its_cause(text, line, words):
    with pytest.raises(ValueError, match=re.escape(words)) as caught:
        hd.Model.from_text(text)
    assert pickle.loads(pickle.dumps(caught.value)).line == line
    assert str(caught.value).startswith(f"Line {line}: ") == bool(line)


def test_the_largest_allowed_models_are_read():
    names = "".join(f"a{n} = 1\n" for n in range(80)) + "".join(f"x{n}(0) = 1\n" for n in range(20))
    chain = "".join(f"d{n} = d{n + 1} + 1\n" for n in range(400)) + "d400 = x0\n"
    model = hd.Model.from_text(f"{names}{chain}x0' = " + "(" * 49 + "-x0" + ")" * 49 + " + 0 * d0")
    assert hd.simulate(hd.Scenario(model=model, order=1), [1])["x0"] == pytest.approx(
        1 / math.e, 1e-5
    )


def test_an_unused_name_gets_a_note():
    assert hd.Model.from_text("a = 1\nx(0) = 1\nx' = -x").notes == [(1, "a is not used.")]
    assert [model.notes for model in PUBLISHED.values()] == [[]] * 4


def test_a_value_survives_a_change_of_model_by_its_name():
    edited = hd.Model.from_text(LATENT.replace("sigma", "s"))
    s = hd.Scenario(model="basic", capacity=40, order=0.7).replace(model=hd.Model.from_text(LATENT))
    s = s.replace(a=0.2, sigma=3).replace(model=edited)
    assert [s[name] for name in ("capacity", "order", "a", "s")] == [40, 0.7, 0.2, 2]
    assert pickle.loads(pickle.dumps(s)) == s
    with pytest.raises(ValueError, match="Unknown name 'sigma'"):
        s.replace(sigma=1)


def test_the_equations_are_typeset_from_the_text():
    model = hd.Model.from_text(
        'beta=1 "$\\x"\nS_h(0)=1\nP(0)=1\nS_h -> 2 P: beta*S_h/(1+P^2)\nP -> : P-1'
    )
    rate = r"\tfrac{{\beta}\,S_{h}}{1 + {P}^{2}}"
    assert typeset(model, 99) == (
        rf"\begin{{aligned}}D^{{q}} S_{{h}} &= - {rate} \\ "
        rf"D^{{q}} P &= 2\,{rate} - \left(P - 1\right)\end{{aligned}}"
    )


_PIECES = [
    *"()[]+-*/^=:,'\"#\n 0.Sxd\\${²→\0\ud800٣_", "->", "**", "in", "1e999", "1e-320", "t", "pi",
    "pulse(", "min(", "log(", "(0)", "infected:", "time:", "/dt", "<b>",
]  # fmt: skip


def test_damaged_texts_are_refused_with_a_line_or_else_work(monkeypatch):
    rng, read = random.Random(1), []
    texts = [LATENT, BRUSSELATOR, HUNTED, *(model.text for model in GALLERY.values())]
    with monkeypatch.context() as patch:
        for name in ("eval", "exec", "compile"):
            patch.setattr(builtins, name, None)
        for _ in range(2500):
            text = rng.choice(texts)
            for _ in range(rng.choice([1, 1, 2, 6])):
                at = rng.randrange(len(text))
                text = text[:at] + rng.choice(["", *_PIECES]) + text[at + rng.choice([0, 1, 5]) :]
            try:
                read.append(hd.Model.from_text(text))
            except ModelError as error:
                assert 0 <= error.line <= text.count("\n") + 1, text
    assert len(read) > 200
    for model in read[:200]:
        s, latex = hd.Scenario(model=model, months=2), typeset(model, 30)
        run = hd.simulate(s)
        assert np.isfinite(run.states).all() and (run.status == "ok") != bool(run.message), model
        assert latex.count("{") == latex.count("}") and not {*"$<#"} & {*latex}, model
        assert hd.Scenario.from_query(s.to_query()) == s
