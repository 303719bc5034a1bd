"""Notice when a user's own module hides one of kmetric's packages.

kmetric installs packages with the everyday names `analytic` and `experiments`. Python looks beside the running script
first, so a user's analytic.py, or a folder of that name, is imported in place of ours. The functions here find that
out without running the user's file.

A folder without an __init__.py need hide nothing, since it has no code of its own. It and our package become one
package, in which both the user's modules and ours are found.
"""

import sys
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

from kmetric_ilp.errors import InputError

INSTALLED_IN = Path(__file__).resolve().parents[1]
"""The folder that holds all of kmetric's packages."""


def name_clash(package: str) -> str | None:
    """Say what hides one of kmetric's top-level packages, or return None if importing it gives ours."""
    try:
        spec = find_spec(package)
    except ValueError:
        # A module of that name is already loaded, and came from no file.
        spec = None
    if spec is None:
        return f"kmetric's package {package!r} cannot be found under that name"
    own_source = INSTALLED_IN / package / "__init__.py"
    if spec.origin is None:
        _load_over_folder(package, own_source)
        return None
    if Path(spec.origin).resolve() == own_source.resolve():
        return None
    return f"{spec.origin} has the same name as kmetric's package {package!r} and hides it; rename or move it"


def _load_over_folder(package: str, own_source: Path) -> None:
    """Load our package where Python has found only a user's folder without an __init__.py.

    That happens after `pip install -e`, whose packages Python tries last. The user may have imported the folder
    already, so its module object is kept. Our __init__.py adds the folder to the package's search path again.
    """
    spec = spec_from_file_location(package, own_source)
    assert spec is not None and spec.loader is not None
    ours = module_from_spec(spec)
    module = sys.modules.setdefault(package, ours)
    vars(module).update(vars(ours))
    spec.loader.exec_module(module)


def refuse_hidden(*packages: str) -> None:
    """Raise `InputError` if a user's module hides any of these packages."""
    for package in packages:
        clash = name_clash(package)
        if clash is not None:
            raise InputError(clash)
