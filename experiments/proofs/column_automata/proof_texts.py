"""The proof for a reader: its finite computations as sentences, and its lemmas as this method's part of theorem.tex.

The note's frame has defined the graphs, of m columns, and targets, pairs, landmarks and short pairs.
"""

from dataclasses import dataclass

from experiments.proofs.column_automata.lower_bound import LowerBound
from experiments.proofs.column_automata.pair_rows import has_exemptions
from experiments.proofs.column_automata.patterns import Alphabet
from experiments.proofs.column_automata.ring_patterns import RingPatterns
from experiments.proofs.column_automata.stretched_patterns import StretchedPatterns
from experiments.proofs.column_automata.upper_bound import ProvedWords
from experiments.proofs.column_automata.word_basis import NOTATION, WordTheorem
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import DimensionQuestion
from experiments.ranges import spans
from kmetric_ilp.for_experiments import latex_text

_MOST_LISTED_PATTERNS = 30

_WORDS = r"""Write $\Gamma(m)$ for the graph with $m$ columns. A set is a \emph{word}: it has a letter for each
column, which says which of the column's vertices are landmarks. The \emph{row} of a pair is the word of the
vertices that separate it. A \emph{pattern} is a row with some \emph{loops}, which are letters that may be repeated
any number of times. A set \emph{meets} the pattern if it has $k$ of the separators in each row that arises so."""
_FIXED_VERTICES = "The vertices in no column fill a few letters before the first."
_EXEMPTIONS = "A row is also met by either of its two targets."
_TIED_VALUES = r"""Here a pair $s, t$ has a row for each number $\delta$, which holds the vertices $u$ with $d(u, s)
- d(u, t) \ne \delta$, and $k = 1$."""

_STRETCHING = r"""Some vertices cut the columns into \emph{gaps}: before, between and after them. A vertex in no
column counts as lying just beyond an end. To \emph{stretch} a gap is to insert $P$ columns into it.

\begin{lemma} Stretching a gap of at least $R$ columns adds $c$ to the distance of two vertices if it lies between
them, and otherwise leaves the distance as it is. \end{lemma}
\begin{proof} This was checked for all pairs, up to a size at which any three vertices leave a gap of $R + P$
columns, and any two a gap of $2R + P + 1$. In a larger graph, define a function of two vertices by shortening such
a gap. By induction it does not matter which. The function changes by at most 1 along an edge, and from each vertex
it falls by steps of 1 to the other, since both hold in the shorter graph. So it is the distance. \end{proof}

Call a gap of a pair \emph{long} if it has at least $T$ columns and, if $c > 0$, is not between the targets.

\begin{lemma} Stretching a long gap repeats $P$ letters in the middle of it, and leaves the rest of the row as it
is. So a landmark set meets a pattern if, for all repeats of its loops below $T + P$ columns, the pattern contains
the row of a pair whose targets lie outside the loops. \end{lemma}
\begin{proof} Since $T \ge 2R + P$, each vertex leaves $R$ columns of the gap on its left or on its right.
Stretching there changes its distances to both targets alike. A pattern with a longer loop arises from one that was
checked by repeating $P$ letters of a long gap, and so does the row. \end{proof}"""

_PUMPING_BY_STRETCHING = r"""\begin{lemma} Let a word have one loop, and let $Q$ be a common multiple of its length
and $P$. Suppose that any two targets leave a gap of %s columns within the repeats of the loop in $\Gamma(m + Q)$.
If the word is a landmark set of $\Gamma(m)$, then it is one of $\Gamma(m + Q)$. \end{lemma}
\begin{proof} Take a pair of $\Gamma(m + Q)$, and such a gap. If the gap is long, remove $Q$ columns from it. That
gives the word and a row of $\Gamma(m)$, and adds no separator. So the pair is not short. %s\end{proof}"""
_BETWEEN_THE_TARGETS = r"""Otherwise the gap lies between the targets, and holds $k + 1$ landmarks that are $Q$
columns apart in one layer. From each to the next, one target gets nearer and the other further. So at most one of
them ties the pair. """

_COVER = r"""The \emph{cover} has the same layers and edges, with a column for every integer. Let $D(x)$ be the
distance in it from a vertex to a target $x$ columns further on. For all layers and kinds of target, $D$ grows by
$c$ with every $P$ columns once $|x| \ge M$. For each layer, the numbers $P D(x)/c - |x|$ differ by at most $B$, and
$B \le 2M$. Both were checked by Bellman's equations, which repeat with the period. A distance in $\Gamma(m)$ is the
least over the lifts of the vertex to the cover. So for $m \ge B$ it is the lesser of two values of $D$, one for
each way round, and it is $D(x)$ if $|x| \le m/2 - M$.

\begin{lemma} Take a pair of the cover, and a window of columns at most $m/2 - M$ from both targets. Make a pattern
of the pair's separators in the window, and of a loop with every layer that has a separator outside it, or that the
ring closes into such a layer. Every landmark set of $\Gamma(m)$ meets this pattern in each rotation. If the loop is
empty, the window need only fit into the ring. \end{lemma}
\begin{proof} If all lifts of a vertex tie the pair, then so does the vertex. Within the window, distances are those
of the cover. So the pattern contains the pair's row. \end{proof}"""

_PUMPING_ON_RINGS = r"""\begin{lemma} Let a word have a loop, in one place or equally often in two, and $\ell$ other
letters. Let $Q$ be a common multiple of the loop's length and $P$. %s Let $m \ge 2(H + 2M + \ell + Q + 2)$. If the
word is a landmark set of $\Gamma(m)$, then it is one of $\Gamma(m + 2Q)$. \end{lemma}
\begin{proof} %sFor targets at most $H$ columns apart, there are two opposite stretches of $Q$ columns of the loop
that are at least $M$ from the targets, and from the points opposite to them. Remove both. That gives the word of
$\Gamma(m)$. Each other vertex keeps its distances to the targets, or has both shortened by $cQ/P$. So the pair is
not short. \end{proof}"""
_SPAN_OF_EDGES = "Let $H$ be the most columns that an edge spans."
_SPAN_BY_DENSITY = "Let any $h + 1$ consecutive columns hold $k$ landmarks, and let $H = 2h + B$."
_DISTANT_TARGETS = r"""If the targets are more than $H$ columns apart, then each has $k$ landmarks within $h$
columns, and these are nearer to it than to the other. """

_LEAST_WEIGHTS = r"""A nondeterministic automaton can follow a pattern along a word, and count the separators. The
subset construction turns it into a deterministic one that rejects a word once it finds too few.%s A \emph{route} is
a start state with some end states. Let $f(m)$ be the fewest landmarks in a word of $\Gamma(m)$ that follows a
route. Then $f$ is a lower bound on the dimension. For one route, let $W(q, j)$ be the fewest landmarks in a word of
$j$ letters that leads from state $q$ to an end.

\begin{lemma} If $W(q, j + p) \ge W(q, j) + g$ holds for all $q$ at one $j$, then it holds at every larger $j$.
\end{lemma}
\begin{proof} $W(q, j + 1)$ is the least, over the moves $q \to r$, of the letter's landmarks plus $W(r, j)$. That
map is monotone, and commutes with adding a constant. \end{proof}"""
_ROUTES_ROUND_A_RING = """ What the last columns of the ring leave open for the first is guessed at the start, and
confirmed at the end. A rotation makes that guess one of a few."""


@dataclass(frozen=True)
class ProofTexts:
    """All that one proof has found."""

    family: LayeredFamily
    question: DimensionQuestion
    source: StretchedPatterns | RingPatterns
    bound: LowerBound
    proved: list[ProvedWords]
    theorem: WordTheorem
    file_names: list[str]

    def steps(self) -> list[str]:
        """Return the finite computations, each as a sentence of plain text."""
        patterns = _counted(len(self.bound.patterns), "pattern")
        states = _counted(len(self.bound.fewest.words.automaton.moves), "state")
        steps = [
            self._distances(),
            f"For n >= {self.bound.first_valid}, every landmark set meets {patterns} of separators. "
            f"An automaton of {states} reads, column by column, the sets that do.",
        ]
        if not self.theorem.polynomials:
            return [*steps, f"For n >= {self.theorem.start}, it accepts no set."]
        period = self.theorem.period
        steps.append(
            "Shortest walks in the (min, +) semiring give the fewest landmarks of such a set for every n. For "
            f"n >= {self.theorem.start}, that number rises by {self.bound.slope * period} whenever n rises by {period}."
        )
        if self.proved:
            steps += [self._notation(), *map(self._set_of_class, self.proved), *self._smallest_sizes()]
        return steps

    def latex(self) -> str:
        """Return the definitions, the lemmas that this proof uses, and this family's constants and patterns."""
        definitions = [_WORDS]
        if self.family.shape.fixed:
            definitions.append(_FIXED_VERTICES)
        if has_exemptions(self.question):
            definitions.append(_EXEMPTIONS)
        if self.question.variant == "doubly":
            definitions.append(_TIED_VALUES)
        is_ring = isinstance(self.source, RingPatterns)
        paragraphs = [
            " ".join(definitions),
            f"The constants of this family are {self._constants()}.",
            _COVER if is_ring else _STRETCHING,
            self._patterns(),
            _LEAST_WEIGHTS % (_ROUTES_ROUND_A_RING if self.family.wraps else ""),
            self._rates(),
        ]
        if self.proved:
            paragraphs += [self._pumping_on_rings() if is_ring else self._pumping_by_stretching(), self._conclusion()]
        return "\n\n".join(paragraphs)

    def _distances(self) -> str:
        if isinstance(self.source, RingPatterns):
            ring = self.source.constants
            return (
                f"Bellman's equations show that on the unrolled ring, from {_counted(ring.margin, 'column')} away, "
                f"going {_counted(ring.period, 'column')} further adds {ring.gain} to every distance."
            )
        stretch = self.source.stretch
        effect = f"adds {stretch.gain} to the distances across it, and changes no other" if stretch.gain else ""
        return (
            f"Inserting {_counted(stretch.period, 'column')} into a gap of at least {stretch.radius} "
            f"{effect or 'changes no distance'}. This was checked for all pairs of vertices, in the graphs from "
            f"{stretch.least_columns} to {self.source.last_checked} columns, and follows for all larger ones."
        )

    def _set_of_class(self, words: ProvedWords) -> str:
        basis = words.basis
        in_class = f" with n mod {basis.modulus} = {basis.residue}" if basis.modulus > 1 else ""
        kind = "a basis" if self.theorem.is_exact else "a landmark set"
        checked = f"the checker accepts it up to n = {words.last_checked}, and pumping gives the rest"
        return f"For n >= {basis.start}{in_class}, {kind} is {basis.pattern}; {checked}."

    def _notation(self) -> str:
        sentences = [NOTATION]
        if any(words.basis.words.middle is not None for words in self.proved):
            sentences.append("Two such parts are repeated equally often.")
        if any(words.basis.fixed for words in self.proved):
            sentences.append("Landmarks in no column come first, in braces.")
        return " ".join(sentences)

    def _smallest_sizes(self) -> list[str]:
        """Mention the n whose dimension the proof gives, though they come before the word of their class."""
        bases = [words.basis for words in self.proved]
        dimensions = (n for n, dimension in self.theorem.earlier.items() if dimension is not None)
        given = [*dimensions, *range(self.theorem.start, max(basis.start for basis in bases))]
        others = [n for n in given if not any(basis.covers(n) for basis in bases)]
        return [f"At n = {spans(others)}, the checker accepts a lightest set of the automaton."] if others else []

    def _constants(self) -> str:
        if isinstance(self.source, RingPatterns):
            ring = self.source.constants
            return f"$P = {ring.period}$, $c = {ring.gain}$, $B = {ring.spread}$ and $M = {ring.margin}$"
        stretch = self.source.stretch
        return f"$P = {stretch.period}$, $c = {stretch.gain}$, $R = {stretch.radius}$ and $T = {self.source.long_gap}$"

    def _patterns(self) -> str:
        alphabet = Alphabet(self.family.shape)
        rotations = ", in every rotation" if self.family.wraps else ""
        capitals = " A capital is one of the two targets." if has_exemptions(self.question) else ""
        listed = self.bound.patterns[:_MOST_LISTED_PATTERNS]
        lines = [
            f"By this lemma, every landmark set for $n \\ge {self.bound.first_valid}$ meets these patterns{rotations}. "
            "A letter is written as its layers, in square brackets if there are several, or as a dot for none. A star "
            f"follows a loop, and braces hold vertices in no column.{capitals} Each pattern is given with its pair, as "
            "that lies when the loops are left out.",
            r"\begin{itemize}\itemsep0pt\raggedright",
            *(rf"\item {_code(alphabet.spelled(proved.pattern))}\quad {latex_text(proved.pair)}" for proved in listed),
        ]
        if len(listed) < len(self.bound.patterns):
            lines.append(rf"\item and {len(self.bound.patterns) - len(listed)} more.")
        return "\n".join([*lines, r"\end{itemize}"])

    def _rates(self) -> str:
        fewest = self.bound.fewest
        rates = dict.fromkeys(f"({part.rate.start}, {part.rate.period}, {part.rate.gain})" for part in fewest.parts)
        states = _counted(len(fewest.words.automaton.moves), "state")
        text = f"Here the automaton has {states} and {_counted(len(fewest.words.routes), 'route')}. "
        if rates:
            text += f"For each route the inequality holds with $(j, p, g) = {'$ or $'.join(rates)}$. "
        if self.theorem.polynomials:
            text += "With the values of $f$ up to there, that gives the lower bound."
        else:
            text += "No long word follows a route, so there is no landmark set."
        if self.file_names:
            text += f" The numbers are saved with this note, in {' and '.join(map(_code, self.file_names))}."
        return text

    def _pumping_by_stretching(self) -> str:
        assert isinstance(self.source, StretchedPatterns)
        if self.source.has_distant_pairs:
            return _PUMPING_BY_STRETCHING % ("$T + (k + 1)Q$", _BETWEEN_THE_TARGETS)
        return _PUMPING_BY_STRETCHING % ("$T + Q$", "")

    def _pumping_on_rings(self) -> str:
        if self.question.variant == "local":
            return _PUMPING_ON_RINGS % (_SPAN_OF_EDGES, "")
        return _PUMPING_ON_RINGS % (_SPAN_BY_DENSITY, _DISTANT_TARGETS)

    def _conclusion(self) -> str:
        sizes = "attain the lower bound" if self.theorem.is_exact else "give the upper bound"
        return (
            "The words below were checked up to sizes from which this lemma applies. So they are landmark sets for all "
            f"larger $n$, and they {sizes}."
        )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def _code(text: str) -> str:
    """A line may break after a loop or a letter in brackets."""
    return r"\texttt{" + latex_text(text).replace("*", r"*\allowbreak{}").replace("]", r"]\allowbreak{}") + "}"
