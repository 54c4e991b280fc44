"""The `hantadash` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from hantadash.inputs import Number, quoted
from hantadash.scenario import Scenario
from hantadash.solvers.jit import announcing
from hantadash.solvers.simulate import simulate

_PORT = Number(default=8050, label="port", low=0, high=65_535, whole=True)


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
    commands = parser.add_subparsers(dest="command")
    run = commands.add_parser("simulate", help="print one run as CSV")
    run.add_argument(
        "values", nargs="*", metavar="name=value", help="such as order=0.9 capacity=40"
    )
    return parser


def _print_run(pairs: Sequence[str]) -> int:
    values = {}
    for pair in pairs:
        name, equals, values[name] = pair.partition("=")
        if not equals:
            raise ValueError(f"{quoted(pair)} must have the form name=value, such as order=0.9.")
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
        print(f"hantadash: {run.status}: {run.message}", file=sys.stderr)
    return int(run.status != "ok")


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 for success, 1 for a run that is not "ok", 2 for bad input."""
    options = _parser().parse_args(arguments)
    try:
        if options.command == "simulate":
            return _print_run(options.values)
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
