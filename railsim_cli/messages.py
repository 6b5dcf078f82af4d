"""The one line that bad input or a wrong command line gets."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from railsim import InputError


def with_flag(error: "InputError", command: click.Command) -> str:
    """The library names an argument as Python does. Here the user has typed a flag for it."""
    if error.place and not error.file and not error.table:
        for option in command.params:
            if isinstance(option, click.Option) and _words(error.place) in map(_words, (*option.opts, option.name)):
                return f"{option.opts[0]}: {error.cause}"
    return str(error)


def _words(name: str) -> list[str]:
    return name.replace("-", " ").replace("_", " ").split()


def usage(error: click.UsageError) -> str:
    """A bad value reads like any other bad input. Other slips point to the help."""
    if type(error) is click.BadParameter and error.param:
        return f"{error.param.opts[0]}: {error.message.removesuffix('.')}"
    return f"{error.format_message()} See: {error.ctx.command_path if error.ctx else 'railsim'} --help"
