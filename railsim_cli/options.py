"""How options are declared, so that all help pages read alike.

A flag never ends in a unit: its placeholder gives that. Its destination is the argument of the Python function.
"""

from collections.abc import Callable
from typing import Any

import click

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def option(flag: str, name: str | None = None, *, help: str, unset: object = None, **settings: Any) -> Decorator:
    """`unset` says what happens without the option, where that is not a plain `default`."""
    default = settings.get("default", unset)
    if settings.get("multiple"):
        help += " May be repeated."
    if default is not None:
        help += f" Default: {default}."
    return click.option(*filter(None, (flag, name)), help=help, **settings)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator. The help lists them in this order."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


class OneOf(click.Choice[str]):
    """One of a few words, in any letter case. A slip gets the message that the library gives for a wrong name."""

    def __init__(self, *words: str) -> None:
        super().__init__(words, case_sensitive=False)

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return "|".join(self.choices)

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        from railsim.model import unknown

        return unknown("value", value, self.choices)


def parsed(parse: Callable[[Any], object]) -> Callable[[click.Context, click.Parameter, Any], object]:
    """The callback for an option whose text needs parsing. `parse` raises BadParameter."""
    return lambda _context, _option, given: None if given is None else parse(given)
