"""The arguments that the commands for experiments share. Nothing heavy is imported here, so that --help is instant."""

from argparse import ArgumentParser

from kmetric.cli import shared_arguments


def add_out(parser: ArgumentParser) -> None:
    """Add --out, the run folder."""
    text = "the folder for results.csv, summary.csv, run.json and report.html; the same command resumes it"
    parser.add_argument("--out", metavar="DIR", help=text)


def add_jobs(parser: ArgumentParser) -> None:
    """Add --jobs."""
    parser.add_argument(
        "--jobs",
        type=shared_arguments.count,
        metavar="J",
        help="how many local processes to use (default: one for each core)",
    )


def add_placement(parser: ArgumentParser) -> None:
    """Add --jobs and --scheduler, which say where the rows are computed."""
    add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def add_seed(parser: ArgumentParser, purpose: str) -> None:
    """Add --seed. `purpose` says what is drawn from it."""
    parser.add_argument("--seed", type=int, default=0, metavar="S", help=f"the random seed for {purpose} (default: 0)")


def add_statement(parser: ArgumentParser, example: str) -> None:
    """Add --test and --where."""
    names = "dim, dim(k=, model=, variant=, max_distance=), "
    names += "vertices, edges, diameter, girth, leaves, min_degree and max_degree"
    parser.add_argument(
        "--test",
        metavar="STATEMENT",
        help=f"a statement to test, written as in Python, such as {example}; it may use {names}",
    )
    parser.add_argument("--where", metavar="CONDITION", help="leave out the graphs on which this is false")


def add_solving(parser: ArgumentParser) -> None:
    """Add the options for how each row of a sweep or a formula is solved."""
    parser.add_argument(
        "--certificates", action="store_true", help="keep a proof of each value, for `kmetric check DIR`"
    )
    shared_arguments.add_variant(parser)
    shared_arguments.add_method(parser)
