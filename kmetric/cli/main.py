"""The entry point: parse the command line, run one command, and turn an error into one message and an exit status."""

import argparse
import atexit
import gc
import io
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from typing import NoReturn

from kmetric.cli import complain
from kmetric.cli.exit_status import Exit
from kmetric.commands import COMMANDS
from kmetric_ilp.errors import InputError, InternalError, is_lack_of_memory

_DESCRIPTION = """Compute the metric dimension of a graph exactly: the fewest landmarks whose
distances tell all vertices apart. Also the weighted k-metric dimension, in
which k landmarks must separate (tell apart) each pair, and its variants."""

_EPILOG = """examples:
  kmetric solve petersen
  kmetric solve karate -k 2 --certificate proof.json
  kmetric crosscheck --n 9..16 -k 2..4 --out runs/check
  kmetric claims --only "Corollary 37"
  kmetric formula fan:n --n 4..40 -k 2
  kmetric sweep cycle:5..40 -k 1..3 --model ap,nl --out runs/cycles
  kmetric solve --help

exit status: 0 proven, or all checks agree; 1 a check fails; 2 bad input;
3 no proof in time; 70 internal error; 130 interrupted

"The paper" is Adar and Epstein, arXiv:1410.4209."""

_NEVER_COMPILES = "kmetric.commands.check_command"
"""Checking a certificate needs no kernels. It starts sooner without the NumPy that their module loads."""

_LEAST_LIKENESS = 0.7
"""A suggestion shares at least this part of its letters with the word that was typed."""

_BROKEN_PIPE_STATUS = 141
"""What a shell reports for a program that is ended by SIGPIPE."""


class _OneLineErrorParser(argparse.ArgumentParser):
    """Reports a usage error in one line, without the long summary of all options."""

    def error(self, message: str) -> NoReturn:
        complain(f"{self.prog}: {message} (see {self.prog} --help)")
        self.exit(Exit.BAD_INPUT)


class _PrintVersion(argparse.Action):
    """Like argparse's own action, but it looks up the version only when asked, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("kmetric", version("kmetric"))
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's own, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # On its way out Python would look for cycles among all of Numba's objects, which takes a quarter of a second.
    atexit.register(gc.freeze)

    words = list(sys.argv[1:] if argv is None else argv)
    args = None
    try:
        args = _parse(words)
        return _run(args)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Keep Python from complaining when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE_STATUS
    except KeyboardInterrupt:
        keeps_a_run_folder = args is not None and "jobs" in args and args.out
        if keeps_a_run_folder:
            return _fail("interrupted; finished rows are kept, and the same command resumes", Exit.INTERRUPTED)
        return _fail("interrupted", Exit.INTERRUPTED)
    except Exception as error:
        return _explain(error)


def _explain(error: Exception) -> int:
    """Print an error's cause, and return its exit status. That is never Python's own 1, which here means "rejected"."""
    if isinstance(error, InputError):
        return _fail(str(error), Exit.BAD_INPUT)
    if is_lack_of_memory(error):
        return _fail("there is not enough memory for this input", Exit.BAD_INPUT)
    if isinstance(error, OSError):
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), Exit.BAD_INPUT)
    if not isinstance(error, InternalError):
        # Nothing foresaw this error, so a report of it needs the place.
        traceback.print_exception(error)
    return _fail(f"internal error: {error}", Exit.INTERNAL_ERROR)


def _parse(words: list[str]) -> argparse.Namespace:
    """Parse a command line. A misspelt command or option is refused with the nearest one that exists."""
    first = words[0] if words else "-"
    parser = build_parser([first] if first in COMMANDS else COMMANDS)
    if first not in COMMANDS and not first.startswith("-"):
        parser.error(f"{first!r} is no command{_suggestion(first, COMMANDS)}")
    args, unknown = parser.parse_known_args(words)
    if unknown:
        options = [word.partition("=")[0] for word in unknown if word.startswith("-")]
        command_parser = args.command_parser
        known = list(command_parser._option_string_actions)
        hint = _suggestion(options[0], known) if options else ""
        command_parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return args


def _suggestion(word: str, known: Sequence[str]) -> str:
    nearest = get_close_matches(word.lower(), known, n=1, cutoff=_LEAST_LIKENESS)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def build_parser(names: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    """Return a parser that knows these commands. Only their modules are imported."""
    parser = _OneLineErrorParser(
        prog="kmetric",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in names:
        import_module(f"kmetric.commands.{name}_command").declare(commands)
        commands.choices[name].set_defaults(command_parser=commands.choices[name])
    return parser


def _run(args: argparse.Namespace) -> int:
    """Run the chosen command, with each warning shown as one line."""
    if args.module != _NEVER_COMPILES:
        from kmetric_ilp.runtime.jit import on_first_compilation

        on_first_compilation(_announce_compilation)
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        status = int(import_module(args.module).run(args))
    sys.stdout.flush()
    return status


def _announce_compilation() -> None:
    from kmetric.cli.progress_line import erase_progress_line

    erase_progress_line()
    complain(
        "kmetric: compiling some inner loops for their first use, so this run is slower than later ones "
        "(`python -m kmetric_ilp.compiled` compiles them all)"
    )


def _show_warning(message: object, *_: object, **__: object) -> None:
    complain(f"kmetric: warning: {message}")


def _fail(message: str, status: Exit) -> int:
    complain(f"kmetric: {message}")
    return int(status)
