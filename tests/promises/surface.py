"""What railsim offers its users now, as lines to compare with public.txt.

`python -m tests.promises.surface` adds the lines that are new. It never removes one.
"""

import inspect
import io
import json
import re
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

import click

import optim
import railsim
import railsim.report
from railsim.model import TrainClass
from railsim_cli.app import app
from tests.support import line, train

STORED = Path(__file__).with_name("public.txt")

_OURS = ("sources",)
"""Fields of a scenario that only railsim itself sets."""
_QUICK = "--generations 1 --workers 1"
_RUNS = {
    "demo": "",
    "example": "",
    "example NAME DIR": "example valley copy",
    "export": "export line --out feed",
    "import": "import feed/gtfs.zip",
    "check": "check line",
    "simulate": "simulate line",
    "simulate --runs": "simulate line --runs 2 --workers 1",
    "compress": "compress line",
    "stations": "stations line",
    "indexes": "indexes line",
    "indexes --demand": "indexes line --demand demand.csv",
    "optimize": f"optimize line {_QUICK}",
    "optimize (front)": f"optimize line --objective deviation --objective makespan {_QUICK}",
    "sweep": f"sweep line --share 0.5 {_QUICK}",
    "sidings": f"sidings line --budget 1 --runs 2 {_QUICK}",
    "saturate": f"saturate line {_QUICK}",
    "saturate --pareto": f"saturate line --pareto {_QUICK}",
}


def stored():
    return set(STORED.read_text("utf-8").splitlines())


def current():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        answers, results = _run_commands()
        samples = {type(one).__name__: one for one in [*results, *_other_objects()]}
        return {*_functions(), *_commands(), *answers, *_members(samples)}


def _signature(name, function):
    """A line for the positional parameters, and one for each keyword, so that a new keyword is only a new line."""
    parameters = [one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()]
    yield f"{name}{inspect.Signature([one for one in parameters if one.kind is not one.KEYWORD_ONLY])}"
    yield from (f"{name}(..., {one})" for one in parameters if one.kind is one.KEYWORD_ONLY and one.name not in _OURS)


def _functions():
    for package in railsim, railsim.report, optim:
        for name in package.__all__:
            yield from _signature(f"python {package.__name__}.{name}", getattr(package, name))


def _commands():
    for name, command in {"railsim": app, **app.commands}.items():
        arguments = [one for one in command.params if isinstance(one, click.Argument)]
        usage = " ".join(one.name if one.required else f"[{one.name}]" for one in arguments)
        yield f"command {name} {usage.upper()}".rstrip()
        for option in (one for one in command.params if isinstance(one, click.Option)):
            flag, default = f"command {name}: {' '.join(option.opts)}", option.to_info_dict()["default"]
            traits = {
                "required": option.required,
                "repeatable": option.multiple,
                f"default {default}": default is not None and not option.is_flag,
            }
            yield ", ".join([f"{flag} {option.metavar or ''}".rstrip(), *(text for text, has in traits.items() if has)])
            yield from (f"{flag} takes {word}" for word in getattr(option.type, "choices", ()))


def _run_commands():
    """The JSON keys and table columns of each command on a small line, and the results behind them."""
    classes = [TrainClass(id="T", speed_kmh=120, seats=9), TrainClass(id="S", speed_kmh=60, may_wait=True)]
    trains = [
        train(name, "AC", kind, group=kind, earliest=start, latest=start + 1800, ideal=start)
        for name, kind, start in [("X", "S", 3600), ("Y", "T", 3900)]
    ]
    railsim.save_scenario(line([2, 1, 2], trains, classes=classes, run_s={}), "line")
    Path("demand.csv").write_text("origin,destination,time\nA,C,0:50\n", "utf-8")
    lines, results = [], []
    for label, command in _RUNS.items():
        arguments = [*(command or label).split(), "--json"]
        if delivers := arguments[0] not in ("demo", "example", "export"):
            arguments += ["--out", "out"]
        # The results are taken on their way to the folder, as drawing them would take most of the time.
        with (
            patch("railsim.write_results") as write,
            redirect_stdout(io.StringIO()) as printed,
            suppress(click.exceptions.Exit),
        ):
            app.invoke(app.make_context("railsim", arguments))
        lines += [f"json {label}: {key}" for key in json.loads(printed.getvalue())]
        if delivers:
            results.append(result := write.call_args.args[0])
            lines += [f"table {label}: {name}: {column}" for name, frame in result.tables().items() for column in frame]
    return lines, results


def _other_objects():
    valley = railsim.load_example("valley")
    return valley, valley.timetable, railsim.InputError("cause"), railsim.export_timetable(valley, path="valley")


def _members(samples):
    """Those that all results share, and those that are stored. An object's other attributes are not public."""
    shared = {
        (kind, name) for kind in samples for name in ("summary", "describe", "tables", "plot", "passed", "warnings")
    }
    for kind, name in shared | set(re.findall(r"^member (\w+)\.(\w+)", "\n".join(stored()), re.MULTILINE)):
        if kind in samples and hasattr(samples[kind], name):
            member, label = getattr(samples[kind], name), f"member {kind}.{name}"
            yield from _signature(label, member) if inspect.ismethod(member) else [label]


if __name__ == "__main__":
    STORED.write_text("".join(f"{text}\n" for text in sorted(stored() | current())), "utf-8", newline="\n")
