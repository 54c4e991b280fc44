"""The `hantadash` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hantadash import __version__
from hantadash.inputs import Number, quoted
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.language.model import LONGEST_TEXT, Model
from hantadash.language.tokens import ModelError
from hantadash.observations.formats.decoding import decode_western
from hantadash.scenario import Scenario
from hantadash.solvers.compile.jit import announcing
from hantadash.solvers.simulate import simulate

_PORT = Number(default=8050, label="port", low=0, high=65_535, whole=True)
_KEYS = (*PUBLISHED, *GALLERY)
# Enough to tell that a text is too long, in any encoding.
_MOST_BYTES = 16 * LONGEST_TEXT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hantadash", description="Serve the Hantadash dashboard.")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets other computers in (default: %(default)s)"
    )
    parser.add_argument("--port", default=_PORT.default, help="default: %(default)s")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--reload", action="store_true", help="restart when the source changes, for developers"
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command")
    run = commands.add_parser("simulate", help="print one run as CSV")
    run.add_argument(
        "values", nargs="*", metavar="name=value", help="such as order=0.9 capacity=40"
    )
    run.add_argument(
        "--model", metavar="FILE", help=f"a model's text, or one of {', '.join(_KEYS)}"
    )
    return parser


def _model_in(path: str) -> Model:
    try:
        with Path(path).open("rb") as file:
            text = decode_western(file.read(_MOST_BYTES))
    except OSError as error:
        raise ValueError(
            f"{path}: {error.strerror}. The model must be a file, or one of {', '.join(_KEYS)}."
        ) from None
    if "\0" in text:
        raise ValueError(f"{path}: this is not plain text. Save the model as a .txt file.")
    try:
        return Model.from_text(text)
    except ModelError as error:
        place = f"{path}, line {error.line}" if error.line else path
        raise ValueError(f"{place}: {error.cause}") from None


def _is_path(model: str) -> bool:
    """As against a key, or a text as a link holds it."""
    if model.strip().lower() in _KEYS:
        return False
    return os.access(model, os.F_OK) or (bool(Path(model).suffix) and "=" not in model)


def _print_run(pairs: Sequence[str], model: str | None) -> int:
    values: dict[str, Any] = {}
    for pair in pairs:
        name, equals, values[name] = pair.partition("=")
        if not equals:
            raise ValueError(f"{quoted(pair)} must have the form name=value, such as order=0.9.")
    if model is not None and "model" in values:
        raise ValueError("The model is given twice. Use either --model or model=.")
    given, source = values.get("model", model), ""
    if given is not None:
        is_file = _is_path(given) or (model is not None and given.lower() not in _KEYS)
        values["model"], source = (_model_in(given), f"{given}: ") if is_file else (given, "")
    with announcing():
        run = simulate(Scenario(**values))
    try:
        print(",".join(["t", *run.names]))
        for time, state in zip(run.t.tolist(), run.states.tolist(), strict=True):
            print(",".join(map(repr, [time, *state])))
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if run.status != "ok":
        print(f"hantadash: {source}{run.status}: {run.message}", file=sys.stderr)
    return int(run.status != "ok")


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 for success, 1 for a run that is not "ok", 2 for bad input."""
    parser = _parser()
    # argparse takes only one stretch of values, and --model may stand among them.
    options, more = parser.parse_known_args(arguments)
    if more and (options.command != "simulate" or any(word.startswith("-") for word in more)):
        parser.error(f"unrecognized arguments: {' '.join(more)}")
    try:
        if options.command == "simulate":
            return _print_run([*options.values, *more], options.model)
        # Only serving needs Dash, which is slow to import.
        from hantadash.web.server.serving import serve, serve_reloading

        (serve_reloading if options.reload else serve)(
            options.host,
            int(_PORT.read("--port", options.port)),
            open_browser=not options.no_browser,
        )
    except ValueError as error:
        print(f"hantadash: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
