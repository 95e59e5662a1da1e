"""The `metachaos` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from metachaos.engine.exhaustion import is_out_of_memory
from metachaos.errors import MetachaosError
from metachaos.workflow.console import print_any_letter


def _threads(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="metachaos", description="Simulate chaos, its control and its evolution in populations."
    )
    parser.add_argument("--version", action="version", version=f"metachaos {version('metachaos')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    run = command("run", "simulate the scenarios of a file, and write their tables and figures")
    run.add_argument("file", type=Path, metavar="FILE")
    run.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
    run.add_argument("--only", action="append", metavar="NAME", help="run just this scenario; can be repeated")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a value in the scenarios that are run, as in growth.r=3; can be repeated",
    )
    run.add_argument("--csv", action="store_true", help="also write each table as CSV")
    run.add_argument("--threads", type=_threads, metavar="N", help="default: all CPUs")

    listing = command("list", "list the published scenarios, or those of a file")
    listing.add_argument("file", type=Path, nargs="?", metavar="FILE")

    show = command("show", "print a scenario with its defaults, as a file to edit and run")
    show.add_argument("name", metavar="NAME")
    show.add_argument("file", type=Path, nargs="?", metavar="FILE", help="default: the published scenarios")

    validate = command("validate", "check scenario files without running them")
    validate.add_argument("files", type=Path, nargs="+", metavar="FILE")

    command("schema", "print the JSON schema of scenario files, for editors")
    command("keys", "print the reference of the keys of scenario files")

    init = command("init", "write the workflow, the papers' config and the examples into a folder")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="default: this folder")
    init.add_argument("--empty", action="store_true", help="start a project of your own, with one small example")
    init.add_argument("--upgrade", action="store_true", help="update a folder that init wrote, and keep your edits")
    return parser


def _perform(given: argparse.Namespace) -> None:
    """Imports wait until here, so that `--help` is instant and only `run` loads the engine."""
    from metachaos.cli import browse, init, template, upgrade

    match given.command:
        case "run":
            from metachaos.cli.run import run_file

            run_file(given.file, given.out, given.only, given.threads, given.set, given.csv)
        case "list":
            browse.list_scenarios(given.file)
        case "show":
            browse.show_scenario(given.name, given.file)
        case "validate":
            browse.validate_files(given.files)
        case "schema":
            browse.print_schema()
        case "keys":
            sys.stdout.buffer.write(template.key_reference())
        case "init" if given.upgrade:
            upgrade.upgrade_workflow(given.folder, empty=given.empty)
        case "init":
            init.write_workflow(given.folder, empty=given.empty)


def _failed(message: str) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    given = _parser().parse_args(arguments)
    print_any_letter()
    try:
        _perform(given)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        sys.stderr.close()
    except MetachaosError as error:
        return _failed(str(error))
    except Exception as error:
        if is_out_of_memory(error):
            return _failed(
                "memory ran out; run again with fewer --threads or more memory, or make the scenario smaller"
            )
        if isinstance(error, OSError):
            return _failed(str(error))
        raise
    except KeyboardInterrupt:
        print("Interrupted. Finished files are intact.", file=sys.stderr)
        return 130
    return 0
