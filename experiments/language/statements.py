"""Statements about a graph's dimensions, with the condition under which they are made.

A statement is judged on *facts*: a value for each parameter and quantity that it names. A value that is not proven is
an interval, and decides the statement only if `arithmetic` finds that every value in it would.

Throughout, `own` is the dimension that the command's options ask for, which a statement calls `dim`.
"""

import ast
from collections.abc import Callable, Collection
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from experiments.language import arithmetic
from experiments.language.arithmetic import MayHaveNoValue, NoValue, Value
from experiments.language.expressions import DIMENSION, PARAMETERS, Expression, Variable, name_of
from experiments.language.invariants import INVARIANTS
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import Model, parse_model, parse_variant, spell

_INEQUALITIES = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_LARGEST_ARGUMENT = 10**9
_WHERE_PARAMETERS_COME_FROM = {
    "n": "n is a family's parameter, which a sweep has not; write vertices for the number of vertices",
    "m": "m is a family's second parameter, whose values --m gives; write edges for the number of edges",
}


class Question(NamedTuple):
    """One of a graph's dimensions."""

    k: int
    model: Model
    variant: str
    """A name from the registry of variants."""
    max_distance: str | None
    """An exact number as text."""


Facts = Callable[[str | Question], Value]
"""Gives the value of a dimension, or of a parameter or an invariant by its name. It is never asked for k."""


class Outcome(StrEnum):
    """What a statement comes to on one graph."""

    HOLDS = "holds"
    FAILS = "fails"
    LEFT_OUT = "left out"
    """Its condition is false."""
    OPEN = "open"
    """It depends on a value that is not proven."""
    UNDEFINED = "undefined"
    """It has no value, as when it divides by zero."""


class Judgement(NamedTuple):
    outcome: Outcome
    is_tight: bool = False
    """Whether an inequality holds with equality. In a chain of them, one link is enough."""
    reason: NoValue | None = None
    """Why the statement is undefined."""


class Statement:
    """The checked texts of `--test` and `--where`. A test that does not name `dim` stands for `dim == (test)`.

    If such a test is written as a condition, it is hardly meant so, and is refused. Only one in n and k passes, as a
    formula whose values are 0 and 1.

    Attributes:
        test: The statement as it was written.
        where: Its condition, if it has one.
        is_implicit: Whether `dim ==` is left out.
        invariants: The invariants that the two name.

    >>> statement = Statement('dim(variant="edge") <= dim + 1', where="leaves == 0")
    >>> own = Question(1, Model.AP, "metric", None)
    >>> _, edge = statement.questions(own)
    >>> facts = {"leaves": Fraction(0), own: Fraction(2), edge: arithmetic.whole_between(2, 3)}
    >>> statement.judge(own, facts.get).outcome.value
    'holds'
    """

    def __init__(self, test: str, where: str | None = None, parameters: Collection[str] = PARAMETERS) -> None:
        self.test = Expression(test)
        self.where = None if where is None else Expression(where)
        self.is_implicit = DIMENSION not in self.test.variables
        if not self.is_implicit and not _is_condition(self.test.tree):
            advice = "compare it with something in each branch, as in dim == (2 if n % 2 else 3)"
            raise self.test.error(f"it names dim, but is a number and not true or false; {advice}")
        if self.is_implicit and _is_condition(self.test.tree) and not self.test.variables <= {"n", "k"}:
            raise self.test.error(
                "it is true or false, but does not name dim; say something of the dimension, as in dim <= vertices, "
                "and give a condition on the graphs as --where"
            )
        self._expressions = [self.test] if self.where is None else [self.test, self.where]
        for expression in self._expressions:
            for name in sorted(expression.variables.intersection(PARAMETERS).difference(parameters)):
                raise expression.error(_WHERE_PARAMETERS_COME_FROM[name])
        named = set.union(*(expression.variables for expression in self._expressions))
        self.invariants = [name for name in INVARIANTS if name in named]
        self._questions_by_own: dict[Question, dict[Variable, Question]] = {}

    def __str__(self) -> str:
        return self.printed_test if self.where is None else f"{self.printed_test}, where {self.where.text}"

    @property
    def printed_test(self) -> str:
        """The test, in brackets if it is a condition that stands for a number."""
        tree = self.test.tree
        return f"({self.test.source(tree)})" if self.is_implicit and _is_condition(tree) else self.test.text

    @property
    def is_formula(self) -> bool:
        """Whether the test is only a formula for the dimension."""
        return self.is_implicit and self.test.variables <= set(PARAMETERS)

    @property
    def is_bare_formula(self) -> bool:
        """Whether it is such a formula, and has no condition."""
        return self.is_formula and self.where is None

    @property
    def is_inequality(self) -> bool:
        tree = self.test.tree
        is_chain = isinstance(tree, ast.Compare) and all(isinstance(op, _INEQUALITIES) for op in tree.ops)
        return is_chain and not self.is_implicit

    @cached_property
    def other_side(self) -> Expression | None:
        """What `dim` is compared with, if the statement is one such comparison."""
        if self.is_implicit:
            return self.test
        match self.test.tree:
            case ast.Compare(one, [op], [other]) if type(op) in arithmetic.COMPARISONS:
                for side, opposite in ((one, other), (other, one)):
                    if isinstance(side, ast.Name) and side.id == DIMENSION:
                        return Expression(ast.unparse(opposite))
        return None

    def questions(self, own: Question) -> list[Question]:
        """Return the dimensions to be solved, starting with the command's own."""
        return list(dict.fromkeys([own, *self._questions(own).values()]))

    def named(self, own: Question) -> dict[str, str | Question]:
        """Return the quantities that the statement names. Each key is the text that names one, such as `dim(k=2)`."""
        quantities: dict[str, str | Question] = {DIMENSION: own} if self.is_implicit else {}
        questions = self._questions(own)
        for expression in self._expressions:
            for node in expression.uses:
                if name_of(node) not in PARAMETERS:
                    text = node.id if isinstance(node, ast.Name) else expression.source(node)
                    quantities[text] = questions.get(node, text)
        return quantities

    def judge(self, own: Question, facts: Facts) -> Judgement:
        """Judge the statement on one graph. If it is true there, it holds whether or not its condition is known."""
        try:
            applies = True if self.where is None else arithmetic.truth(self.value(self.where, own, facts))
            if applies is False:
                return Judgement(Outcome.LEFT_OUT)
            value = self.value(self.test, own, facts)
            is_true = arithmetic.equal(facts(own), value) if self.is_implicit else arithmetic.truth(value)
        except MayHaveNoValue:
            return Judgement(Outcome.OPEN)
        except NoValue as reason:
            return Judgement(Outcome.UNDEFINED, reason=reason.with_traceback(None))
        if is_true:
            return Judgement(Outcome.HOLDS, bool(applies) and self.is_inequality and self._is_tight(own, facts))
        return Judgement(Outcome.FAILS if applies and is_true is False else Outcome.OPEN)

    def value(self, expression: Expression, own: Question, facts: Facts, part: ast.expr | None = None) -> Value:
        """Evaluate the test, the condition or `other_side`. This may raise `NoValue`."""
        questions = self._questions(own)

        def look_up(node: Variable) -> Value:
            name = name_of(node)
            if name == DIMENSION:
                return facts(questions.get(node) or _question(node, expression, own))
            return Fraction(own.k) if name == "k" else facts(name)

        return expression.value(look_up, part)

    def _is_tight(self, own: Question, facts: Facts) -> bool:
        tree = self.test.tree
        assert isinstance(tree, ast.Compare)
        sides = [self.value(self.test, own, facts, side) for side in (tree.left, *tree.comparators)]
        return any(arithmetic.equal(*neighbours) for neighbours in pairwise(sides))

    def _questions(self, own: Question) -> dict[Variable, Question]:
        if own not in self._questions_by_own:
            self._questions_by_own[own] = {
                node: _question(node, expression, own)
                for expression in self._expressions
                for node in expression.uses
                if name_of(node) == DIMENSION
            }
        return self._questions_by_own[own]


def parse_statement(test: str | None, where: str | None, parameters: Collection[str] = PARAMETERS) -> Statement | None:
    """Return the statement that the two options make, if they make one. It may use only these parameters."""
    if test is None and where is not None:
        raise InputError("--where is the condition of a statement, so it needs --test")
    return None if test is None else Statement(test, where, parameters)


def _is_condition(node: ast.expr) -> bool:
    """Tell whether a term is written as true or false. `dim == 2 or 3` is not, and would hold on every graph."""
    match node:
        case ast.Compare() | ast.UnaryOp(ast.Not()):
            return True
        case ast.BoolOp(_, operands):
            has_no_lone_constant = all(_is_condition(one) or not isinstance(one, ast.Constant) for one in operands)
            return has_no_lone_constant and _is_condition(operands[-1])
        case ast.IfExp(_, body, orelse):
            return _is_condition(body) and _is_condition(orelse)
    return False


def _question(node: Variable, expression: Expression, own: Question) -> Question:
    """Return the dimension that a use of `dim` stands for. An argument that is left out is the command's."""
    if isinstance(node, ast.Name):
        return own
    names = [keyword.arg for keyword in node.keywords]
    if node.args or not set(names) <= set(Question._fields) or len(set(names)) < len(names):
        raise expression.error(
            f"{excerpt(expression.source(node))} is not allowed; dim takes each of {', '.join(Question._fields)} "
            'by name and at most once, as in dim(k=2, variant="edge")'
        )
    try:
        changes = {str(keyword.arg): _argument(str(keyword.arg), keyword.value, own) for keyword in node.keywords}
    except InputError as error:
        raise InputError(f"{excerpt(expression.source(node))}: {error}") from None
    return own._replace(**changes)


def _argument(name: str, node: ast.expr, own: Question) -> Any:
    """A word may come without its quotes, which a shell takes off so easily. A number may be a formula in k."""
    word = node.value if isinstance(node, ast.Constant) else ast.unparse(node)
    if name == "model":
        return parse_model(str(word))
    if name == "variant":
        return parse_variant(str(word)).name
    if name == "max_distance" and word in (None, "inf"):
        return None
    formula = Expression(ast.unparse(node))
    if not formula.variables <= {"k"}:
        raise InputError(f"{name} must be a number or a formula in k, so that it is the same for every graph")
    value = formula(n=0, k=own.k)  # Any n will do, since the formula has none.
    if not 0 < value <= _LARGEST_ARGUMENT or (name == "k" and value.denominator > 1):
        raise InputError(f"{name} must be a positive whole number, not {excerpt(spell(value))}")
    return int(value) if name == "k" else spell(value)
