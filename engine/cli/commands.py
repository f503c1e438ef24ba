"""Parsing the command line, running a command, and turning its failures into messages."""

import argparse
import re
from collections.abc import Sequence

from engine.cli import console, import_command, small_commands, solve_command, sweep_command
from engine.cli.streams import standard_streams
from engine.errors import Cancelled, InputError, WriteError
from engine.version import VERSION

BAD_INPUT, INTERRUPTED = 2, 130

_COMMANDS = {
    "solve": (
        "compare direct shipping with warehouses",
        solve_command.add_arguments,
        solve_command.run,
    ),
    "import": (
        "turn a store list into a scenario",
        import_command.add_arguments,
        import_command.run,
    ),
    "sweep": ("solve for a range of one input", sweep_command.add_arguments, sweep_command.run),
    "study": (
        "rerun the paper's experiments",
        small_commands.add_study_arguments,
        small_commands.study,
    ),
    "generate": (
        "make a random network like the paper's",
        small_commands.add_generate_arguments,
        small_commands.generate,
    ),
    "template": (
        "write a workbook to type a store list into",
        small_commands.add_template_arguments,
        small_commands.template,
    ),
}


def run(words: Sequence[str]) -> int:
    """Run one command, and return the exit code."""
    with standard_streams():
        return _exit_code(words)


def _exit_code(words: Sequence[str]) -> int:
    try:
        arguments = _parser().parse_args(_joined(words))
        arguments.run(arguments)
    except SystemExit as ending:  # argparse has printed its help or its complaint
        return int(ending.code or 0)
    except (InputError, WriteError) as error:
        console.tell("error", str(error))
        return BAD_INPUT
    except (Cancelled, KeyboardInterrupt):
        console.tell("error", "Stopped.")
        return INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="depotwise",
        usage=(
            "depotwise [FILE | --example NAME]   (opens the window)\n       depotwise COMMAND ..."
        ),
        description="Ship direct, or pool the stock in a warehouse? Where, and how much?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Depotwise {VERSION}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, prog="depotwise"
    )
    for name, (summary, add_arguments, action) in _COMMANDS.items():
        # An abbreviation that works today would break when a later flag begins alike.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_arguments(command)
        command.set_defaults(run=action)
    return parser


def _joined(words: Sequence[str]) -> list[str]:
    """Attach a value such as -33.9,151.2 to its flag; argparse would take it for another flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
