"""Numba kernels, loaded only when used.

The first use compiles them into Numba's cache, in a process of its own. So a time limit or Ctrl-C is heard
during compilation, and the work is kept for the next run. `python -m kmetric_ilp.compiled` does it ahead.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

from kmetric_ilp.clock import Clock

KERNELS = ("walking", "branching", "paths")

_compiling: dict[str, subprocess.Popen[bytes]] = {}


def ready(name: str) -> bool:
    """Tell whether a module would load without compiling; if not, have it compiled in the background."""
    if f"{__name__}.{name}" in sys.modules or _stamp(name).exists():
        return True
    if name not in _compiling:
        _compiling[name] = _start(name)
    return _compiling[name].poll() is not None


def load(name: str, clock: Clock) -> ModuleType:
    """Return a module of kernels, once it is compiled."""
    while not ready(name):
        clock.check()
        time.sleep(0.05)
    return import_module(f"{__name__}.{name}")


def prepare(name: str) -> None:
    """Compile one module here, and note that the cache holds it."""
    import_module(f"{__name__}.{name}")
    with suppress(OSError):
        _stamp(name).parent.mkdir(parents=True, exist_ok=True)
        _stamp(name).touch()


def _start(name: str) -> subprocess.Popen[bytes]:
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", __name__, name]
    return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)


def _stamp(name: str) -> Path:
    """A file beside Numba's cache that says this version of the module is compiled."""
    source = Path(__file__).with_name(f"{name}.py")
    own = source.parent / "__pycache__" if os.access(source.parent, os.W_OK) else None
    folder = os.environ.get("NUMBA_CACHE_DIR") or own or Path.home() / ".cache" / "numba"
    tag = f"{sys.implementation.cache_tag}-{version('numba')}-{source.stat().st_mtime_ns}"
    return Path(folder) / f"kmetric-{name}-{tag}.ready"
