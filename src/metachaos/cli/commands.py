"""The `metachaos` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from metachaos.errors import MetachaosError


def _threads(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="metachaos", description="Simulate chaos, its control and its evolution in populations."
    )
    parser.add_argument("--version", action="version", version=f"metachaos {version('metachaos')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(action=action)
        return added

    run = command("run", "run.run_file", "simulate the scenarios of a file, and write their tables and figures")
    run.add_argument("file", type=Path, metavar="FILE")
    run.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    run.add_argument("--only", action="append", metavar="NAME", help="run just this scenario; can be repeated")
    run.add_argument("--threads", type=_threads, metavar="N", help="default: all CPUs")

    listing = command("list", "browse.list_scenarios", "list the published scenarios, or those of a file")
    listing.add_argument("file", type=Path, nargs="?", metavar="FILE")

    show = command("show", "browse.show_scenario", "print a scenario with its defaults, as a file to edit and run")
    show.add_argument("name", metavar="NAME")
    show.add_argument("file", type=Path, nargs="?", metavar="FILE", help="default: the published scenarios")

    validate = command("validate", "browse.validate_files", "check scenario files without running them")
    validate.add_argument("files", type=Path, nargs="+", metavar="FILE")

    command("schema", "browse.print_schema", "print the JSON schema of scenario files, for editors")

    init = command("init", "init.write_workflow", "write the workflow and the papers' config into a folder")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="default: this folder")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    given = vars(_parser().parse_args(arguments))
    module, function = given.pop("action").split(".")
    try:
        getattr(import_module(f"metachaos.cli.{module}"), function)(**given)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        sys.stderr.close()
    except (MetachaosError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. Finished files are intact.", file=sys.stderr)
        return 130
    return 0
