"""Suggest the names that someone meant who wrote `K5`, `wheel12` or `peterson`.

A suggestion is only shown, and never taken: the literature's W7 has seven vertices in one paper and eight in another.
"""

import difflib
import re

from kmetric_ilp.families.registry import FAMILIES

_WORD_AND_NUMBERS = re.compile(
    r"(?P<word>[a-z]+(?:[ _-][a-z]+)*)[ _:=({\[-]*(?P<numbers>\d+(?: *[,x_] *\d+)*)?[)}\]]?", re.ASCII
)
_LONGEST_TEXT = 60
_LEAST_LIKENESS = 0.75
"""The share of letters that a misspelt word must have in common with a name. Below it, files' names start to match."""
_SYMBOLS = {
    ("k", 1): "complete",
    ("k", 2): "bipartite",
    ("c", 1): "cycle",
    ("p", 1): "path",
    ("p", 2): "petersen",
    ("gp", 2): "petersen",
    ("w", 1): "wheel",
    ("s", 1): "star",
    ("q", 1): "hypercube",
    ("h", 2): "hamming",
    ("j", 2): "johnson",
}
"""The family that a letter of the literature stands for, by how many numbers it has."""
_OTHER_WORDS = {
    "clique": "complete",
    "completebipartite": "bipartite",
    "completemultipartite": "multipartite",
    "cube": "hypercube",
    "generalisedpetersen": "petersen",
    "generalizedpetersen": "petersen",
    "karateclub": "karate",
    "lattice": "grid",
    "ring": "cycle",
    "zachary": "karate",
}
_HAVE_A_HUB = ("w", "s")
"""Some authors count the hub in these symbols, as the names here do, and some do not."""


def meant_names(text: str) -> list[str]:
    """Return the names of the graphs that a text may stand for; nothing if it is unlike all of them.

    >>> meant_names("K_{3,3}"), meant_names("W7"), meant_names("peterson"), meant_names("roads.csv")
    (['bipartite:3,3'], ['wheel:7', 'wheel:8'], ['petersen'], [])
    """
    found = _WORD_AND_NUMBERS.fullmatch(text.strip().lower()) if len(text) <= _LONGEST_TEXT else None
    if found is None:
        return []
    word = re.sub("[ _-]", "", found["word"]).removesuffix("graph")
    numbers = re.findall(r"\d+", found["numbers"] or "")
    family = _family(word, len(numbers))
    if family is None:
        return []
    if not FAMILIES[family].parameters or (not numbers and FAMILIES[family].default):
        return [family]
    names = [f"{family}:{','.join(numbers) or FAMILIES[family].example}"]
    if word in _HAVE_A_HUB:
        names.append(f"{family}:{int(numbers[0]) + 1}")
    return names


def _family(word: str, number_count: int) -> str | None:
    if word == "k" and number_count > 2:
        return "multipartite"
    if (word, number_count) in _SYMBOLS:
        return _SYMBOLS[word, number_count]
    near = difflib.get_close_matches(word, [*FAMILIES, *_OTHER_WORDS], n=1, cutoff=_LEAST_LIKENESS)
    return _OTHER_WORDS.get(near[0], near[0]) if near else None
