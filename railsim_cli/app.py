"""The list of commands, and how the process starts and ends."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence

import click

import railsim
from railsim_cli import analyse, demo, example, exchange, messages, optimise, saturate, sidings

_BAD_INPUT = 2
# What a shell reports for a process that these events end.
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order of a study, not of the alphabet."""
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        # Not InputError by name: looking that up would load the model on the way out of every --help.
        except ValueError as error:
            if not isinstance(error, railsim.InputError):
                raise
            command = self.commands[str(ctx.invoked_subcommand)]
            raise click.ClickException(messages.with_flag(error, command)) from None


@click.group(
    cls=_Commands,
    commands=[
        demo.demo,
        example.example,
        exchange.import_,
        exchange.export,
        analyse.check,
        analyse.simulate,
        analyse.compress,
        analyse.stations,
        analyse.indexes,
        optimise.optimize,
        optimise.sweep,
        sidings.sidings,
        saturate.saturate,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit status: 0 done, 1 the answer is no, 2 bad input.",
)
@click.version_option(package_name="railsim", message="%(prog)s %(version)s")
def app() -> None:
    """Railway capacity: check, simulate, compress and optimise timetables."""


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A terminal that cannot show a station's name is no reason to lose the answer.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A day of trains is millions of small objects that all stay in use, so frequent collections only cost time.
    gc.set_threshold(200_000, 50, 100)
    # So do the collections as Python shuts down. Exit handlers still run, and streams are still flushed.
    atexit.register(gc.freeze)
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        status = _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it ends, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _PIPE_CLOSED
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    """click's own `main` would end with status 1 on Ctrl-C or a closed pipe, and here 1 means that the answer is no."""
    try:
        with app.make_context("railsim", arguments) as context:
            app.invoke(context)
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return _BAD_INPUT
    except click.ClickException as error:
        message = messages.usage(error) if isinstance(error, click.UsageError) else error.message
        print(f"Error: {message}", file=sys.stderr)
        return _BAD_INPUT
    return 0
