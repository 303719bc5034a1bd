"""Admit only Python functions whose behaviour on one symbolic argument is their behaviour on all real ones.

A proof calls a user's function on *stand-ins*: one object for infinitely many values of n, or one for every vertex.
A stand-in answers an operator as all of its real values would, or else ends the attempt. That is sound only if the
function is pure, and learns about its arguments through those operators alone. Arbitrary Python is neither. It can
catch the stand-in's exception, ask for its type or identity, count its own calls, or read a clock.

So before a function is called on a stand-in, this module reads its bytecode, and that of all it can reach through its
globals, closure and defaults. Three lists say what is allowed, and everything else is refused:

- Instructions: arithmetic, comparisons, branches, loops, local variables, calls and inner functions. There is no
  `try`, `with` or `import`, no `is` except against None, and no assignment to anything but a local variable.
- Attributes: those of the language of statements, and a few methods that only read a string or a container.
- Values: numbers, strings and plain containers of allowed values; functions that pass this same test; and built-in
  functions such as `min` and `math.floor`, which use nothing of an argument but its operators.

By induction over the instructions, an admitted function only ever holds allowed values and stand-ins. Two kinds of
state remain. `+=` can change a list in place, so it is refused wherever a mutable container is within reach. An
iterator is used up as it is read, so it is no allowed value: a function may make one, but may not inherit one.

Bytecode is read, and not source, since a function typed at a prompt has no source. An instruction that a later Python
adds is on no list, so it costs a proof and cannot cause a false one.

>>> require_safe(lambda n, k: max(6, n // 2))
>>> try:
...     require_safe(lambda n, k: 1 if isinstance(n, int) else 2)
... except NotRegular as reason:
...     print(reason)
it uses isinstance, which a proof cannot follow
"""

import dis
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType, NoneType
from typing import Any, NamedTuple, NoReturn

from experiments.proofs.automata import NotRegular
from experiments.proofs.set_logic.subsets import Machine, Truth
from experiments.proofs.symbolic_numbers import KnownSafe
from kmetric_ilp.for_experiments import Model


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_INSTRUCTIONS = _words(
    """
    RESUME NOP NOT_TAKEN EXTENDED_ARG POP_TOP PUSH_NULL COPY SWAP RETURN_VALUE RETURN_CONST
    LOAD_CONST LOAD_SMALL_INT LOAD_GLOBAL LOAD_ATTR LOAD_METHOD
    LOAD_FAST LOAD_FAST_CHECK LOAD_FAST_AND_CLEAR LOAD_FAST_LOAD_FAST LOAD_FAST_BORROW LOAD_FAST_BORROW_LOAD_FAST_BORROW
    STORE_FAST STORE_FAST_LOAD_FAST STORE_FAST_STORE_FAST
    MAKE_CELL COPY_FREE_VARS LOAD_CLOSURE LOAD_DEREF STORE_DEREF MAKE_FUNCTION SET_FUNCTION_ATTRIBUTE
    UNARY_NEGATIVE UNARY_POSITIVE UNARY_NOT UNARY_INVERT TO_BOOL BINARY_OP COMPARE_OP CONTAINS_OP IS_OP
    BINARY_SUBSCR BINARY_SLICE BUILD_SLICE BUILD_TUPLE BUILD_LIST BUILD_MAP BUILD_CONST_KEY_MAP
    LIST_APPEND LIST_EXTEND LIST_TO_TUPLE MAP_ADD DICT_MERGE UNPACK_SEQUENCE UNPACK_EX
    JUMP_FORWARD JUMP_BACKWARD JUMP_BACKWARD_NO_INTERRUPT JUMP_IF_FALSE_OR_POP JUMP_IF_TRUE_OR_POP
    POP_JUMP_IF_FALSE POP_JUMP_IF_TRUE POP_JUMP_IF_NONE POP_JUMP_IF_NOT_NONE
    POP_JUMP_FORWARD_IF_FALSE POP_JUMP_FORWARD_IF_TRUE POP_JUMP_FORWARD_IF_NONE POP_JUMP_FORWARD_IF_NOT_NONE
    POP_JUMP_BACKWARD_IF_FALSE POP_JUMP_BACKWARD_IF_TRUE POP_JUMP_BACKWARD_IF_NONE POP_JUMP_BACKWARD_IF_NOT_NONE
    GET_ITER FOR_ITER END_FOR POP_ITER RETURN_GENERATOR YIELD_VALUE
    PRECALL KW_NAMES CALL CALL_KW CALL_FUNCTION_EX LOAD_ASSERTION_ERROR RAISE_VARARGS RERAISE
    INTRINSIC_LIST_TO_TUPLE INTRINSIC_UNARY_POSITIVE INTRINSIC_STOPITERATION_ERROR
    """
)
"""The allowed instructions of Python 3.11 and later. Every handler of exceptions needs PUSH_EXC_INFO, which is not."""

_REFUSED_SYNTAX = {
    "PUSH_EXC_INFO": "try or with",
    "BEFORE_WITH": "try or with",
    "IMPORT_NAME": "an import inside a function",
    "STORE_GLOBAL": "an assignment to a global variable",
    "STORE_ATTR": "an assignment to an attribute",
    "STORE_SUBSCR": "an assignment to an item",
    "BUILD_SET": "a set",
}
"""What a user wrote to get the commonest of the refused instructions. It only serves the message."""

_ATTRIBUTES = _words(
    """
    n k model vertices rim hub sides c same has lacks at_least exactly equals several any all for_some for_all for_pairs
    rim_is_accepted spells without plus separates landmark landmark_for_own_size minimal implies iff
    count index get keys values items join split startswith endswith
    """
)

_FUNCTIONS = (
    abs, all, any, bool, enumerate, filter, float, int, len, list, map, max, min, range, reversed, round, sorted, sum,
    tuple, zip, ValueError, Fraction, Machine, itertools.combinations, itertools.product,
    *(function for function in vars(math).values() if isinstance(function, BuiltinFunctionType)),
)  # fmt: skip

_PLAIN_TYPES = (NoneType, bool, int, float, str, range, Fraction, Model, Truth)
_FROZEN_CONTAINERS = (tuple, frozenset, Machine)


def require_safe(function: object) -> None:
    """Raise `NotRegular`, with the reason, unless the function and all that it can reach are allowed."""
    _Inspection().visit(function, f"a {type(function).__name__}")


def _refuse(what: str) -> NoReturn:
    raise NotRegular(f"it uses {what}, which a proof cannot follow")


def _is_among(value: object, allowed: Iterable[object]) -> bool:
    """Compare by identity, since an unknown object may claim to equal anything."""
    return any(value is other for other in allowed)


class _Inspection:
    """A depth-first search through all the values that a function can reach."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}
        self._reaches_mutable = False
        self._updates_in_place = False

    def visit(self, value: Any, name: str) -> None:
        """Check a value and all that it holds. `name` is what a refusal calls it."""
        if id(value) in self._seen:
            return
        self._seen[id(value)] = value
        for part_name, part in self._parts(value, name):
            self.visit(part, part_name)
        if self._reaches_mutable and self._updates_in_place:
            _refuse("an operator such as += within reach of a list, set or dict")

    def _parts(self, value: Any, name: str) -> list[tuple[str, Any]]:
        """Return what an allowed value holds, with names. Types must match exactly: a subclass may do anything."""
        kind = type(value)
        if _is_among(kind, _PLAIN_TYPES) or _is_among(value, _FUNCTIONS) or issubclass(kind, KnownSafe):
            return []
        if kind is FunctionType:
            return self._parts_of_function(value)
        if kind is MethodType and issubclass(type(value.__self__), KnownSafe):
            return []
        if kind is partial:
            held = [value.func, *value.args, *value.keywords.values(), *vars(value).values()]
        elif _is_among(kind, _FROZEN_CONTAINERS):
            held = list(value)
        elif kind is list or kind is set:
            self._reaches_mutable = True
            held = list(value)
        elif kind is dict:
            self._reaches_mutable = True
            held = [*value.keys(), *value.values()]
        else:
            _refuse(name)
        return [(f"a {type(part).__name__} in {name}", part) for part in held]

    def _parts_of_function(self, function: Any) -> list[tuple[str, Any]]:
        code = function.__code__
        summary = _summarise(code, frozenset(code.co_freevars))
        self._updates_in_place |= summary.updates_in_place
        held = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values(), *vars(function).values()]
        parts = [(f"a {type(part).__name__} kept by {function.__name__}", part) for part in held]
        parts += [(lookup.name, _resolve(function, lookup)) for lookup in summary.lookups]
        return parts


class _Lookup(NamedTuple):
    """A use of a name from outside a function, with the attributes that follow it at once, as in `math.floor`."""

    name: str
    is_global: bool
    attributes: tuple[str, ...]


class _CodeSummary(NamedTuple):
    lookups: tuple[_Lookup, ...]
    updates_in_place: bool


def _resolve(function: Any, lookup: _Lookup) -> Any:
    """Return the value of a lookup. A module is no allowed value, but a member that is named outright may be."""
    value = _variable(function, lookup)
    attributes = list(lookup.attributes)
    while type(value) is ModuleType and attributes and attributes[0] in vars(value):
        value = vars(value)[attributes.pop(0)]
    for attribute in attributes:
        _require_attribute(attribute)
    return value


def _variable(function: Any, lookup: _Lookup) -> Any:
    if not lookup.is_global:
        cell = function.__closure__[function.__code__.co_freevars.index(lookup.name)]
        return cell.cell_contents
    for namespace in (function.__globals__, function.__builtins__):
        if type(namespace) is not dict:
            break
        if lookup.name in namespace:
            return namespace[lookup.name]
    _refuse(f"the unknown name {lookup.name}")


def _require_attribute(name: str) -> None:
    if name not in _ATTRIBUTES:
        _refuse(f"the attribute {name}")


@lru_cache(maxsize=1024)
def _summarise(code: CodeType, closure: frozenset[str]) -> _CodeSummary:
    """Check the instructions of some code and of its inner functions, and list what they take from outside.

    `closure` has the variables that come from the closure of the outermost function.
    """
    if set(code.co_cellvars) & set(code.co_freevars):
        _refuse("one name for two variables")
    closure = closure.intersection(code.co_freevars)
    instructions = list(dis.get_instructions(code))
    lookups = []
    updates_in_place = False
    index = 0
    while index < len(instructions):
        instruction = instructions[index]
        _require_instruction(instruction, instructions[index - 1], code)
        index += 1
        if instruction.opname == "BINARY_OP" and instruction.argrepr.endswith("="):
            updates_in_place = True
        is_global = instruction.opname == "LOAD_GLOBAL"
        if is_global or (instruction.opname == "LOAD_DEREF" and instruction.argval in closure):
            attributes = tuple(_leading_attributes(instructions[index:]))
            lookups.append(_Lookup(instruction.argval, is_global, attributes))
            index += len(attributes)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            inner = _summarise(constant, closure)
            lookups += inner.lookups
            updates_in_place |= inner.updates_in_place
    return _CodeSummary(tuple(lookups), updates_in_place)


def _leading_attributes(instructions: Sequence[dis.Instruction]) -> Iterator[str]:
    """Yield the attributes that are read one after another. One that a jump leads to may be another object's."""
    for instruction in instructions:
        if instruction.opname not in ("LOAD_ATTR", "LOAD_METHOD") or instruction.is_jump_target:
            return
        yield instruction.argval


def _require_instruction(instruction: dis.Instruction, previous: dis.Instruction, code: CodeType) -> None:
    name = instruction.argrepr if instruction.opname == "CALL_INTRINSIC_1" else instruction.opname
    if name not in _INSTRUCTIONS:
        _refuse(_REFUSED_SYNTAX.get(name, f"the instruction {name}"))
    if name in ("LOAD_ATTR", "LOAD_METHOD"):
        _require_attribute(instruction.argval)
    if name == "STORE_DEREF" and instruction.argval in code.co_freevars:
        _refuse("an assignment to a nonlocal variable")
    if name == "IS_OP":
        against_none = previous.opname == "LOAD_CONST" and previous.argval is None and not instruction.is_jump_target
        if not against_none:
            _refuse("the operator is")
