"""The lemmas of pumping in LaTeX, with one family's constants: the part "Proof" of theorem.tex.

The note has defined targets, pairs, ties, short pairs and landmark sets by then. Each lemma names its counterpart in
docs/pumping.md, which has the proof in full.
"""

from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.pumping.constants import TargetDistances
from experiments.proofs.pumping.strip_tables import StripDistances
from experiments.proofs.theorem import DimensionQuestion
from experiments.proofs.theorem_notation import site_in_latex
from kmetric_ilp.for_experiments import parse_variant

_MOST_TABLE_ROWS = 32
_WIDEST_TABLE = 9
"""A table of distances is printed if it reaches at most this many columns to each side."""

_MANUAL = r"""The \emph{manual} is the page \texttt{docs/pumping.md} of kmetric, which has every
proof in full."""
_COLUMN_OF_AN_EDGE = "An edge lies in the column midway between its ends, rounded down."

_COVER = r"""Write $R(m)$ for the graph with $m$ columns, a \emph{ring}. The \emph{infinite cover} has the same layers
and edges, and a column for every integer. Targets that differ by a rotation are of one \emph{kind}. The \emph{span} of
a pair is the number of columns between its targets, the short way round. For a layer and a kind, let $D(x)$ be the
distance in the cover from that layer's vertex in column $0$ to the target in column $x$. Walks lift to the cover, so a
distance in $R(m)$ is the least value of $D$ over all copies of the target. The cover is connected, and:
\begin{itemize}\itemsep0pt
\item \emph{Period} $P$, \emph{gain} $c$ and \emph{margin} $M$: $D(x + P) = D(x) + c$ for $x \ge M$, and $D(x - P) =
D(x) + c$ for $x \le -M$.
\item \emph{Spread} $B$: for each layer, the numbers $P D(x)/c - |x|$ differ by at most $B$, and $B \le 2M$.
\end{itemize}
A non-negative function that is $0$ at a vertex, and elsewhere one more than its least value at a neighbour, is the
distance from that vertex. These are \emph{Bellman's equations}. For a table that is continued periodically, finitely
many of them stand for all."""

_RING_DISTANCES = r"""\begin{lemma}[manual, Lemma 1]
Let $m \ge B$. (a) At an offset of $|x| \le m/2 - M$ columns, the distance in $R(m)$ is $D(x)$. (b) If $M \le x \le m -
M$, then the distance at the offset $x + P$ in $R(m + 2P)$ is that at $x$ in $R(m)$, plus $c$. (c) A vertex that ties a
pair of span above $B$ is within $B/2$ columns of its midpoint, or of the point opposite that.
\end{lemma}
\begin{proof}
By the spread, a copy of a target that is $B$ columns further out than another is no nearer. So in (a) only one copy
counts. In (b) only those at $x$ and $x - m$ do, and both distances grow by $c$. For (c), the offsets from the vertex to
the two targets, the short way round, differ by at most $B$.
\end{proof}"""

_RING_PATTERN = r"""A \emph{pattern} is a set of \emph{near} landmarks in fixed columns, and \emph{opposite} ones at
fixed offsets from $m/2$. It gives a set $S(m)$ in every large ring. If the landmarks lie within $w/2$ columns of $0$
and of $m/2$, then the pattern's \emph{gap} in $R(m)$ is $m/2 - w$: two opposite stretches of that length are empty."""

_RING_PUMPING = r"""\begin{lemma}[manual, %s]
Let $m \ge m_0$, and let a pattern have the gap $g$ in $R(m)$. If $g \ge G - P$ and $S(m + 2P)$ is a landmark set, then
so is $S(m)$. If $g \ge G$ and $S(m)$ is a landmark set, then so is $S(m + 2P)$.
\end{lemma}
\begin{proof}[Sketch of proof]
We turn a short pair of one ring into one of the other. Place it in the same columns, counted from the nearer of the two
groups of landmarks. If it stays $M$ columns away from the other group, then by (a) its distances from the one group are
unchanged, and by (b) those from the other all change by $c$. So it is still short. %s
\end{proof}"""
_RING_WIDE_PAIRS = {
    "ties": r"""Otherwise its span exceeds $2M + B$, and by (c) all but $k - 1$ landmarks lie near its midpoint or
opposite that. They still tie it when both targets move $P$ columns inwards. This gives $k$ disjoint narrow pairs that
they tie in both rings. One of these holds no landmark, and is short.""",
    "local": "Two adjacent vertices are always so placed, since their span is at most $B$.",
    "doubly": r"""That is so if its span is at most $4M + 2B + 3P - 1$, and some short pair is so narrow. For if all
landmarks lie well within one half of the ring, then two vertices of a layer, $P$ columns apart and outside that half,
are short. If not, then the landmarks of a wide short pair lie near its midpoint or opposite that, and it stays short
when both targets move $P$ columns inwards.""",
}

_SETTLING = r"""\begin{lemma}[manual, %s]
Let $m \ge m_0$ and $m \ge %s$. Suppose that $%s(m)$ has the dimension $\beta$, and has a basis that is a pattern with
a gap of at least $G$. Then $%s(m + %sj)$ has the dimension $\beta$ for every $j \ge 0$, and that pattern gives a basis.
\end{lemma}
\begin{proof}
The pattern can be stretched again and again. Fewer than $\beta$ landmarks in the next larger graph leave %s. So they
could be shrunk to a landmark set with $m$ columns, which does not exist. The conditions on $m$ then hold again.
\end{proof}
So one $n$ settles its whole residue class, and the theorem follows from the computations below."""

_RING_LOCAL_PAIR = r"""A pair of the cover is \emph{local} if all but finitely many vertices %s. Call the $\tau$
others its \emph{separators}. By the period, finitely many values of $D$ show that a pair is local.
\begin{lemma}[manual, ``When the dimension is not bounded'']
In every ring in which its targets are distinct, a local pair has at most $\tau$ separators. %s
\end{lemma}
\begin{proof}
A distance in the ring is the least over the copies of the vertex in the cover. So a vertex separates the pair only if
one of its copies does. %s
\end{proof}"""

_STRIP = r"""Write $T(m)$ for the graph with $m$ columns, a \emph{strip}. %s The \emph{span} of a pair is the number of
columns between its targets. A vertex and a target cut the strip into three \emph{intervals}: before, between and after
them. To \emph{lengthen} an interval is to insert $P$ columns into it.
\begin{lemma}[manual, Lemma 6]
For all $m \ge %d$, with the \emph{period} $P$, the \emph{gain} $c$, the \emph{margin} $M$ and the \emph{spread} $B$ of
the table:
\begin{enumerate}\itemsep0pt
\item[(a)] Lengthening an interval of at least $M$ columns adds $c$ to the distance if it is the middle one, and
otherwise changes nothing.
\item[(b)] For each vertex, the numbers $P d/c - x$ differ by at most $B$, where $d$ is its distance to a target that is
$x$ columns away. So a vertex that ties a pair of span above $B$ is within $B/2$ columns of its midpoint.
\end{enumerate}
\end{lemma}
\begin{proof}
A non-negative function that is $0$ at a vertex, and elsewhere one more than its least value at a neighbour, is the
distance from that vertex. These are \emph{Bellman's equations}. In a long strip, one of the three intervals is so long
that each equation is that of a shorter strip. So (a) follows by induction from finitely many strips, which were
checked. By (a), the numbers in (b) do not change when a long interval is shortened, so finitely many strips have them
all.
\end{proof}"""

_NARROW_PAIR = r"""\begin{lemma}[manual, %s]
In a strip of $m \ge m_0$ columns, a set that leaves some pair short leaves one short whose span is at most $V$.
\end{lemma}
\begin{proof}
%s
\end{proof}"""
_STRIP_WIDE_PAIRS = {
    "ties": r"""If there are fewer than $k$ landmarks, then some narrow pair is short. Otherwise a short pair is tied by
some landmark. For each tied pair of span above $V$, there is a pair of span at most $V$ that is tied by all the same
vertices. In the model NL there are $k$ disjoint ones, of which one holds no landmark. This was checked in finitely many
strips. It follows for all by (a), since a pair keeps its ties when both targets move $P$ columns towards a distant
midpoint.""",
    "local": "Every pair is so narrow, since its two vertices are adjacent.",
    "doubly": r"""If the first $2M + P$ columns hold no landmark, then by (a) the vertices of one layer in the columns
$M$ and $M + P$ are short. The same goes for the other end. If both ends have a landmark, then by (b) a short pair
overlaps the columns between those two by at most $B$. So its span is at most $2M + B + P$.""",
}

_ONE_STRETCH = r"""A \emph{pattern} is a set of landmarks, some at fixed offsets from the left end, and the others from
the right end. It gives a set $S(m)$ in every long strip. Its \emph{gap} in $T(m)$ is the length of the empty stretch
between the two groups, where an end counts as a member of its group.
\begin{lemma}[manual, Lemma 8]
Let $m \ge m_0$, and let a pattern have the gap $g$ in $T(m)$. If $g \ge G - P$ and $S(m + P)$ is a landmark set, then
so is $S(m)$. If $g \ge G$ and $S(m)$ is a landmark set, then so is $S(m + P)$.
\end{lemma}
\begin{proof}
Take a short pair of span at most $V$ in one strip. %s So it leaves a part of the stretch free, of at least $M$ columns
in the shorter strip. Add or remove $P$ columns there. By (a), each landmark's distances to the two targets change
equally, so the pair is short in the other strip too.
\end{proof}"""
_REACH_OF_A_NARROW_PAIR = {
    "ties": """If its span exceeds $B$, then by (b) it reaches at most $(V + B)/2$ columns beyond a landmark
that ties it.""",
    "local": "We have $G - P = 2M + V$.",
    "doubly": "We have $G - P = 2M + V$.",
}

_TWO_STRETCHES = r"""A \emph{pattern} is a set of landmarks in three groups, at fixed offsets from the left end, from
the centre and from the right end. It gives a set $S(m)$ in every long strip. Its \emph{gap} in $T(m)$ is the length of
the shorter of the two empty stretches between the groups, where the ends and the centre count as members of their
groups.
\begin{lemma}[manual, Lemma 9]
Let $m \ge m_0$, and let a pattern have the gap $g$ in $T(m)$. If $g \ge G - P$ and $S(m + 2P)$ is a landmark set, then
so is $S(m)$. If $g \ge G$ and $S(m)$ is a landmark set, then so is $S(m + 2P)$.
\end{lemma}
\begin{proof}[Sketch of proof]
Take a short pair in one strip. If its span is at most $B$, then it leaves $M$ columns of each stretch free. Add or
remove $P$ columns there: by (a), each landmark's two distances change equally. Otherwise, by (b), all but $k - 1$
landmarks lie near its midpoint, and it is enough that those tie some pair of the other strip. If they are in an outer
group, then the pair ends far from the other end of the strip, and the columns can be added or removed there. If they
are in the middle group, then do so on both sides of them: between them and each target if there is room, and else
beyond both targets.
\end{proof}"""

_STRIP_LOCAL_PAIR = r"""A \emph{block} is a run of at least $P$ columns that no edge leads across, at least $M$ from the
ends. A pair is \emph{local} if it has a block at least $M$ columns to one side, or one to each side, whose vertices %s.
Call the $\tau$ vertices that do not its \emph{separators}.
\begin{lemma}[manual, Lemma 10]
%s
\end{lemma}
\begin{proof}
Lengthen the strip within a block. By (a), the new vertices are like the block's, and all others see the pair as before.
So it is local again, with $\tau$ separators. %s
\end{proof}"""


def for_ring(
    family: LayeredFamily, question: DimensionQuestion, distances: TargetDistances, gap: int, least: int
) -> str:
    rule = _rule(question)
    return _paragraphs(
        _ring_setting(family, question, distances, {"G": gap, "m_0": least}),
        _RING_DISTANCES,
        _RING_PATTERN,
        _RING_PUMPING % ("Lemma 5" if rule == "doubly" else "Lemma 4", _RING_WIDE_PAIRS[rule]),
        _SETTLING % ("Theorem 1", r"2(\beta - 1)G - 2P", "R", "R", "2P", "two opposite stretches of $G$ columns empty"),
    )


def for_local_pair_of_ring(
    family: LayeredFamily, question: DimensionQuestion, distances: TargetDistances, has_no_set: bool
) -> str:
    claim = r"If $\tau < k$, there is thus no landmark set."
    reason = ""
    if not has_no_set:
        claim = r"So a landmark set has at least $m/\tau$ members."
        reason = (
            r"Each of $m$ rotations of the pair needs a landmark among its separators, and one serves at most $\tau$."
        )
    return _paragraphs(
        _ring_setting(family, question, distances, {}), _RING_LOCAL_PAIR % (_tie(question), claim, reason)
    )


def for_strip(question: DimensionQuestion, distances: StripDistances, span: int | None, gap: int, least: int) -> str:
    """`span` is V, or None if the lemma with two stretches is used."""
    if span is None:
        leaves = "a stretch of $G$ columns empty in each half"
        return _paragraphs(
            _strip_setting(distances, {"G": gap, "m_0": least}),
            _TWO_STRETCHES,
            _SETTLING % ("Theorem 2", r"2\beta(G - 1) + 3 - 2P", "T", "T", "2P", leaves),
        )
    rule = _rule(question)
    return _paragraphs(
        _strip_setting(distances, {"V": span, "G": gap, "m_0": least}),
        _NARROW_PAIR % ("Lemma 7", _STRIP_WIDE_PAIRS[rule]),
        _ONE_STRETCH % _REACH_OF_A_NARROW_PAIR[rule],
        _SETTLING % ("Theorem 2", r"\beta(G - 1) + 2 - P", "T", "T", "P", "a stretch of $G$ columns empty"),
    )


def for_local_pair_of_strip(question: DimensionQuestion, distances: StripDistances, has_no_set: bool) -> str:
    claim = r"If $T(m)$ has a local pair with $\tau < k$, then no $T(m + Pj)$ has a landmark set."
    reason = ""
    if not has_no_set:
        claim = r"If a local pair of $T(m)$ has a block on each side, then $T(m + Pj)$ needs $(j + 1)/\tau$ landmarks."
        reason = r"""Every path from beyond a block passes through it, so the separators lie between the blocks.
Lengthening on either side gives $j + 1$ such pairs, $P$ columns apart. Each needs a landmark, and one serves at most
$\tau$."""
    return _paragraphs(_strip_setting(distances, {}), _STRIP_LOCAL_PAIR % (_tie(question), claim, reason))


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def _rule(question: DimensionQuestion) -> str:
    """Return the key of the argument that disposes of wide pairs."""
    variant = parse_variant(question.variant)
    if variant.anchored:
        return "doubly"
    return "local" if variant.only_adjacent else "ties"


def _tie(question: DimensionQuestion) -> str:
    return "see one and the same difference of its two distances" if _rule(question) == "doubly" else "tie it"


def _constants(values: dict[str, int]) -> str:
    names = " & ".join(values)
    numbers = " & ".join(map(str, values.values()))
    table = rf"\[ \begin{{array}}{{{'c' * len(values)}}} {names} \\ \hline {numbers} \end{{array}} \]"
    return f"These are the constants of this family.\n{table}"


def _ring_setting(
    family: LayeredFamily, question: DimensionQuestion, distances: TargetDistances, more: dict[str, int]
) -> str:
    constants = distances.constants
    values = {"P": constants.period, "c": constants.gain, "M": constants.margin, "B": constants.spread}
    about_edges = _COLUMN_OF_AN_EDGE if parse_variant(question.variant).edges else ""
    return _paragraphs(f"{_MANUAL} {about_edges}", _COVER, _constants(values | more), _cover_table(family, distances))


def _cover_table(family: LayeredFamily, distances: TargetDistances) -> str:
    """The table holds D up to one period past the margin, from which the period gives all other values."""
    offsets = distances.table_offsets
    if len(family.layers) * len(distances.kinds) > _MOST_TABLE_ROWS or offsets[-1] > _WIDEST_TABLE:
        return r"The values of $D$ from which the period gives all others are in the file \texttt{distances.csv}."
    lines = [
        "The period gives all values of $D$ from these.",
        rf"{{\small\[ \begin{{array}}{{ll|{'r' * len(offsets)}}}",
        r"\text{from} & \text{to, for } x = & " + " & ".join(map(str, offsets)) + r" \\ \hline",
    ]
    for source in family.layers:
        for kind in distances.kinds:
            target = "".join(site_in_latex(end.layer, "x", end.column) for end in kind)
            values = " & ".join(str(distances.to_target(source, kind, offset)) for offset in offsets)
            lines.append(rf"{site_in_latex(source, '', 0)} & {target} & {values} \\")
    return "\n".join([*lines, r"\end{array} \]}"])


def _strip_setting(distances: StripDistances, more: dict[str, int]) -> str:
    values = {"P": distances.period, "c": distances.gain, "M": distances.margin, "B": distances.spread}
    notes = [_COLUMN_OF_AN_EDGE] if distances.variant.edges else []
    if distances.shape.fixed:
        notes.append("A vertex that is in no layer counts as lying in the last column of its end.")
    return _paragraphs(f"{_MANUAL} {_constants(values | more)}", _STRIP % (" ".join(notes), distances.least_columns))
