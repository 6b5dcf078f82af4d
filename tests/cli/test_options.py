"""What holds for the options of every command."""

import inspect
from pathlib import Path

import click
import pytest

import optim
import railsim
from railsim_cli.app import app
from railsim_cli.messages import with_flag

FUNCTIONS = {
    "import": "import_timetable",
    "export": "export_timetable",
    "simulate": "simulate_runs",
    "stations": "StationOptions",
    "sidings": "place_sidings",
}


@pytest.mark.parametrize("name", app.commands)
def test_everything_has_help_and_no_flag_ends_in_a_unit(name):
    for parameter in app.commands[name].params:
        assert parameter.help.endswith(".")
        assert not parameter.opts[0].endswith(("-s", "-m", "-km", "-kmh"))


@pytest.mark.parametrize("name", sorted(app.commands.keys() - {"demo", "example"}))
def test_a_command_has_the_defaults_of_its_function(name):
    function = FUNCTIONS.get(name, name)
    arguments = inspect.signature(getattr(optim if function in optim.__all__ else railsim, function)).parameters
    for option in app.commands[name].params:
        default = option.to_info_dict()["default"]
        if isinstance(option, click.Option) and default is not None and option.name in arguments:
            assert arguments[option.name].default == default, option.name


@pytest.mark.parametrize(
    ("where", "shown"),
    [
        ({"place": "step_s"}, "--step: wrong"),
        ({"place": "time limit"}, "--time-limit: wrong"),
        ({"place": "group_by"}, "--group-by: wrong"),
        ({"place": "scenario"}, "scenario: wrong"),
        ({"place": "seed", "file": Path("a.toml")}, "a.toml, seed: wrong"),
        ({"place": "fixed", "table": "trains"}, "trains, fixed: wrong"),
    ],
)
def test_only_an_argument_is_shown_as_its_flag(where, shown):
    assert with_flag(railsim.InputError("wrong", **where), app.commands["saturate"]) == shown
