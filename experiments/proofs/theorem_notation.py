"""The vertices of a family in layers, in the notation of theorem.tex."""

from experiments.proofs.theorem_labels import linear_text


def name_in_latex(name: str) -> str:
    """Set the name of a layer, or of a fixed vertex. The number of a fixed vertex is raised, since it is no column.

    >>> name_in_latex("a"), name_in_latex("h2")
    ('a', 'h^{(2)}')
    """
    letters = name.rstrip("0123456789")
    if letters != name:
        return rf"{letters}^{{({name.removeprefix(letters)})}}"
    return name if len(name) == 1 else rf"\mathit{{{name}}}"


def site_in_latex(layer: str, base: str, step: int) -> str:
    """Set a layer's vertex in the column base + step. The base may be empty.

    >>> site_in_latex("b", "i", -1), site_in_latex("b", "", 2)
    ('b_{i - 1}', 'b_{2}')
    """
    return f"{name_in_latex(layer)}_{{{linear_text({base: 1} if base else {}, step)}}}"
