"""What Numba has to know to compile a kernel ahead of its first call: its types, and the code that it depends on.

The types are read from the kernel's annotations. A parameter may be:

- an `int`, a `float` or a `bool`;
- an array whose annotation carries its type in Numba's notation, such as `Int64s` from `runtime/arrays.py`. If it
  carries several types, the kernel is compiled for each;
- a NamedTuple of such things. Its numbers must be Python's own, not NumPy's, since Numba converts no fields.
"""

import inspect
from collections.abc import Callable, Iterator
from functools import cache
from hashlib import sha256
from itertools import product
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Annotated, Any, get_origin, get_type_hints

import numpy as np

_DIGEST_LETTERS = 12


def signatures_of(function: Callable[..., Any]) -> list[tuple[Any, ...]]:
    """Return each combination of Numba's types that the function's parameters may have."""
    annotations = get_type_hints(function, include_extras=True)
    annotations.pop("return", None)
    return list(product(*map(_numba_types, annotations.values())))


def _numba_types(annotation: Any) -> list[Any]:
    from numba import types

    numbers = {int: types.int64, float: types.float64, bool: types.boolean}
    if get_origin(annotation) is Annotated:
        return [_array_type(notation) for notation in annotation.__metadata__]
    if annotation in numbers:
        return [numbers[annotation]]
    if hasattr(annotation, "_fields"):
        fields = get_type_hints(annotation, include_extras=True).values()
        return [types.BaseTuple.from_types(one, annotation) for one in product(*map(_numba_types, fields))]
    raise TypeError(f"a kernel cannot take a parameter of the type {annotation}")


def _array_type(notation: str) -> Any:
    """Read the notation for a contiguous array, such as "i8[:, ::1]" for a matrix of 64-bit integers."""
    from numba import types

    element, _, axes = notation.partition("[")
    return types.Array(getattr(types, element), axes.count(",") + 1, "C")


@cache
def code_digest(function: Callable[..., Any]) -> str:
    """Return a hash of a kernel's own file, and of each helper, constant and NamedTuple that the kernel uses."""
    package = function.__module__.partition(".")[0]
    digest = sha256(Path(inspect.getfile(function)).read_bytes())
    seen: set[int] = set()
    waiting = [function, *get_type_hints(function).values()]
    while waiting:
        used = waiting.pop()
        used = getattr(used, "_defn", used)  # Numba keeps there the function that defines an intrinsic.
        if isinstance(used, np.ndarray):
            digest.update(used.tobytes())
        elif isinstance(used, int | float | str | bytes | np.generic):
            digest.update(repr(used).encode() + b",")
        elif isinstance(used, tuple):
            waiting += used
        elif isinstance(used, FunctionType | type) and id(used) not in seen:
            seen.add(id(used))
            if used.__module__.partition(".")[0] in (package, __name__.partition(".")[0]):
                waiting += _parts_of(used)
    return digest.hexdigest()[:_DIGEST_LETTERS]


def _parts_of(used: FunctionType | type) -> Iterator[Any]:
    """Yield a NamedTuple's fields and their types, or a function's instructions and all that they name."""
    if isinstance(used, type):
        if hasattr(used, "_fields"):
            yield from get_type_hints(used).items()
        return
    yield used.__defaults__
    codes = [used.__code__]
    while codes:
        code = codes.pop()
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        yield code.co_code, code.co_names, code.co_consts
        for name in code.co_names:
            named = used.__globals__.get(name)
            yield named
            if isinstance(named, ModuleType):
                # The code may take any of its other names from this module, as in `work.STEPS_PER_FLIP`.
                yield from (vars(named).get(attribute) for attribute in code.co_names)
