"""The arguments that several commands share. Each command's module adds those that it needs to its own parser.

The choices of format, model, variant and method come from their registries. None of those imports a heavy library,
and neither may this module, so that --help is instant.
"""

import argparse
import math
from collections.abc import Sequence
from textwrap import fill
from typing import Any

from kmetric_ilp.engines import METHOD_CHOICES
from kmetric_ilp.errors import InputError
from kmetric_ilp.io.formats import NAMES as FORMATS
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.variants import ALL_VARIANTS, METRIC, parse_variant

GRAPH_HELP = "a file, - for standard input, or a name such as wheel:12 or grid:4,5, which `kmetric graphs` lists"

_GRAPH_FORMATS = tuple(name for name in FORMATS if name != "observations")
_LONGEST_NUMBER = 40
"""A count must have fewer digits than this, and a message quotes only so many characters of a bad number."""


def count(text: str) -> int:
    """Parse an argument that is a whole number of at least 1."""
    if not _is_whole_number(text) or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of at least 1, not {text[:_LONGEST_NUMBER]!r}")
    return int(text)


def count_from_zero(text: str) -> int:
    """Parse an argument that is a whole number of at least 0."""
    if not _is_whole_number(text):
        raise argparse.ArgumentTypeError(f"expected a whole number, not {text[:_LONGEST_NUMBER]!r}")
    return int(text)


def _is_whole_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < _LONGEST_NUMBER


def seconds(text: str) -> float:
    """Parse an argument that is a finite number of seconds, 0 or more."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number of seconds, not {text[:_LONGEST_NUMBER]!r}")
    return value


def variant_name(text: str) -> str:
    """Parse an argument that names a variant."""
    try:
        return parse_variant(text).name
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def command(commands: Any, module: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    """Add a command, and return its parser.

    Args:
        commands: The main parser's subparsers.
        module: The full name of the module that runs the command. It ends in NAME_command.
        summary: What the command does, with no capital and no full stop.
        examples: Command lines for its --help, each without the leading "kmetric NAME".
    """
    name = module.rpartition(".")[2].removesuffix("_command")
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=fill(summary[0].upper() + summary[1:] + "."),
        epilog="examples:\n" + "\n".join(f"  kmetric {name} {example}".rstrip() for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(module=module)
    return parser


def add_question(parser: argparse.ArgumentParser) -> None:
    """Add -k and --model."""
    parser.add_argument("-k", type=count, default=1, help="how many landmarks must separate each pair (default: 1)")
    meanings = "; ".join(f"{model.lower()}: {model.pairs}" for model in Model)
    parser.add_argument(
        "--model",
        type=str.lower,
        choices=[model.lower() for model in Model],
        default="ap",
        help=f"which pairs must be separated; {meanings} (default: ap)",
    )


def add_graph(parser: argparse.ArgumentParser, for_readings: bool = False) -> None:
    """Add GRAPH, with the options that say how to read it and what its distances, targets and weights are.

    A command that compares readings with distances takes no weights, and means another thing by a tolerance.
    """
    parser.add_argument("graph", metavar="GRAPH", help=GRAPH_HELP)
    tolerance_help = "a landmark separates a pair only if its two distances, or its two cells, differ by more than X"
    if for_readings:
        tolerance_help = "a reading is right if it differs from the distance by at most X"
    parser.add_argument("--tolerance", metavar="X", help=tolerance_help)
    add_variant(parser)
    parser.add_argument(
        "--targets", action="append", metavar="A,B,C", help="tell apart only these vertices; a list, or a file of names"
    )
    parser.add_argument(
        "--directed", action="store_true", help="keep the directions: landmark t sees v along the paths from v to t"
    )
    _add_lengths(parser)
    if for_readings:
        parser.set_defaults(weights=None, weight_attr=None, weight_columns=None)
        parser.add_argument(
            "--reading-columns", metavar="A,B", help="the columns of a file that hold the landmark and its reading"
        )
    else:
        _add_weights(parser)
    add_reading(parser, FORMATS)
    _add_observations(parser)


def _add_observations(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a table with --format observations")
    group.add_argument("--transpose", action="store_true", help="its rows are the candidates")
    group.add_argument(
        "--long", action="store_true", help="each row is a scenario, a sensor and a value; --columns may name them"
    )
    group.add_argument(
        "--row-names", metavar="COLUMN", help="the column that names the rows, by name or by number from 1; or none"
    )


def add_demands(parser: argparse.ArgumentParser, attainable: bool = True) -> None:
    """Add --within and, for a command that asks for a landmark set, --attainable."""
    parser.add_argument("--within", metavar="R", help="a pair at distance R or less need not be told apart")
    if attainable:
        parser.add_argument(
            "--attainable",
            action="store_true",
            help="a pair with fewer than k separators among the candidates needs only all that it has",
        )


def add_variant(parser: argparse.ArgumentParser) -> None:
    """Add --variant and --max-distance."""
    parser.add_argument(
        "--variant",
        type=variant_name,
        default=METRIC.name,
        metavar="V",
        help=f"which pairs to tell apart, and how: {', '.join(ALL_VARIANTS)} (default: {METRIC.name})",
    )
    parser.add_argument(
        "--max-distance", metavar="T", help="distances from T on count as equal; 2 gives the adjacency dimension"
    )


def add_weights_and_lengths(parser: argparse.ArgumentParser) -> None:
    """Add the options for edge lengths and vertex weights, and those for reading their files."""
    _add_lengths(parser)
    _add_weights(parser)
    add_reading(parser)


def _add_lengths(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--edge-length", metavar="ATTR", help="take the edges' lengths from this attribute or column (default: all 1)"
    )
    parser.add_argument(
        "--default-length", metavar="X", help="the length of edges that have none, such as pumps and valves"
    )


def _add_weights(parser: argparse.ArgumentParser) -> None:
    weights = parser.add_mutually_exclusive_group()
    weights.add_argument(
        "--weights", metavar="FILE", help="a file with a vertex and its weight on each line (default: all 1)"
    )
    weights.add_argument("--weight-attr", metavar="NAME", help="take weights from this vertex attribute")
    parser.add_argument(
        "--weight-columns", metavar="A,B", help="the columns of that file that hold the vertex and its weight"
    )


def add_reading(parser: argparse.ArgumentParser, formats: Sequence[str] = _GRAPH_FORMATS) -> None:
    """Add the options that override what is detected about a file."""
    group = parser.add_argument_group("reading files")
    group.add_argument(
        "--format",
        type=str.lower,
        choices=formats,
        metavar="F",
        help=f"the file's format, if it is not detected: {', '.join(formats)}",
    )
    group.add_argument("--header", choices=("yes", "no"), help="whether a table's first row is a header")
    group.add_argument(
        "--columns",
        metavar="A,B",
        help="the columns that hold an edge's ends, by name or by number from 1",
    )
    group.add_argument("--encoding", metavar="NAME", help="the encoding of text that is not Unicode (default: cp1252)")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, where a table leaves it open")


def add_require_and_forbid(parser: argparse.ArgumentParser) -> None:
    """Add --require and --forbid. Each may be given several times."""
    parser.add_argument("--require", action="append", default=[], metavar="A,B", help="vertices that must be landmarks")
    add_forbid(parser)


def add_forbid(parser: argparse.ArgumentParser) -> None:
    """Add --forbid and --forbid-unweighted, without --require."""
    parser.add_argument(
        "--forbid", action="append", default=[], metavar="A,B", help="vertices that cannot be landmarks"
    )
    parser.add_argument("--forbid-unweighted", action="store_true", help="forbid the vertices that have no weight")


def add_method(parser: argparse.ArgumentParser, default: str = "auto") -> None:
    """Add --method. A command whose default is not "auto" keeps clear of the paper's algorithms, and omits them."""
    offered = METHOD_CHOICES if default == "auto" else METHOD_CHOICES.removeprefix("auto, analytic, ")
    parser.add_argument("--method", default=default, metavar="M", help=f"the solver: {offered} (default: {default})")


def add_time_limit(parser: argparse.ArgumentParser, scope: str, default: float | None = None) -> None:
    """Add --time-limit. `scope` says what the limit is for, such as "each graph"."""
    shown_default = "no limit" if default is None else f"{default:g}"
    text = f"stop after this time, for {scope} (default: {shown_default})"
    parser.add_argument("--time-limit", type=seconds, default=default, metavar="SECONDS", help=text)


def add_json(parser: argparse.ArgumentParser, each: str) -> None:
    """Add --json. `each` says what one line of the output is about, such as "graph"."""
    parser.add_argument("--json", action="store_true", help=f"write one JSON object for each {each}")


def add_vectors(parser: argparse.ArgumentParser) -> None:
    """Add --vectors."""
    parser.add_argument(
        "--vectors", metavar="FILE", help="write each vertex's distances to the landmarks to a .csv or .tex file"
    )
