"""`kmetric check`: check certificates, or all those that a sweep has kept, or print the checker itself."""

from __future__ import annotations

import os
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.errors import InputError
from kmetric_ilp.io.spelling import printable

if TYPE_CHECKING:
    from kmetric.cli.inputs import Input


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "check a certificate, trusting nothing of the solver",
        "proof.json",
        "proof.json --graph roads.csv --weights costs.csv",
        "runs/cycles",
        "--script",
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="certificates, or the folder of a sweep that kept them"
    )
    parser.add_argument("--script", action="store_true", help="print the checker, one file that needs only Python")
    parser.add_argument(
        "--graph", metavar="GRAPH", help="confirm that it is about this graph, and about any weights given"
    )
    shared_arguments.add_weights_and_lengths(parser)


def run(args: Namespace) -> Exit:
    if args.script:
        from kmetric_ilp.certificate import check

        print(Path(check.__file__).read_text(encoding="utf-8"), end="")
        return Exit.PROVEN
    if not args.files:
        raise InputError("give a certificate to check, or --script")
    if args.graph is None and (args.weights or args.weight_attr or args.edge_length):
        raise InputError("weights and lengths are compared only together with --graph")
    if any(map(os.path.isdir, args.files)):
        return _check_folder(args)
    return _check_files(args)


def _check_folder(args: Namespace) -> Exit:
    from experiments.sweeps.checking import check_run

    if len(args.files) > 1 or args.graph is not None:
        raise InputError("a run's folder is checked alone, and without --graph")
    checked = check_run(Path(args.files[0]))
    print(*checked.faults, checked.summary, sep="\n")
    return Exit.REJECTED if checked.faults else Exit.PROVEN


def _check_files(args: Namespace) -> Exit:
    from kmetric_ilp.questions.certificates import check_certificate

    given = None
    if args.graph is not None:
        from kmetric.cli.inputs import inputs

        given = next(inputs(args, only_one=True))

    status = Exit.PROVEN
    for path in args.files:
        if given is None:
            verdict = check_certificate(path)
        else:
            options = given.options
            verdict = check_certificate(path, given.graph, options["weight"], edge_length=options["edge_length"])
        conclusion = ", so they are optimal" if verdict.optimal else ""
        print(printable(f"{path}: {verdict.message}{conclusion}"), flush=True)
        if verdict.accepted:
            print(printable(f"  about: {_about(verdict.statement, given)}"), flush=True)
        else:
            status = Exit.REJECTED
    if given is not None:
        for read_as in printing.files_read(given.graph):
            print(f"read as: {read_as}")
    return status


def _about(stated: dict[str, Any], given: Input | None) -> str:
    """Say what a certificate is about, as the stand-alone checker does, and how much of it --graph has confirmed."""
    from kmetric_ilp.certificate.check import assumptions

    parts = assumptions(stated)
    if given is not None:
        parts["edges"] += " (as in --graph)"
        for key, option in (("weights", "weight"), ("lengths", "edge_length")):
            if key in parts and given.options[option] is None:
                parts[key] += " (not compared)"
    return "; ".join(parts.values())
