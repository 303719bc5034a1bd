"""kmetric report"""

from argparse import Namespace
from pathlib import Path

from experiments.conduct import rebuild
from experiments.runs.folder import Folder
from kmetric_ilp.cli import Exit


def run(args: Namespace) -> Exit:
    folder = Folder(Path(args.folder))
    print(f"{rebuild(folder).verdict}\nreport:  {folder.path / 'report.html'}")
    return Exit.PROVEN
