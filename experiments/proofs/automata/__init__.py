"""Finite automata, for proofs about graphs of all sizes whose sets of vertices can be written as words.

`languages` builds and combines automata. `growth` finds the lightest accepted word of each length, for all lengths.
Neither knows anything about graphs. They serve the packages `set_logic` and `column_automata` beside this one.
"""


class NotRegular(BaseException):
    """The automata give no proof: they cannot express the question, or a limit on size or on a search was reached.

    It says nothing about whether the statement is true, or whether a larger automaton would decide it.

    The message gives the reason, as a clause that can follow "since". The class is no `Exception`, so that library
    code between a claim and the automata does not catch it.
    """
