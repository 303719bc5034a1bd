"""The language in which users write families, formulas and statements, and in which formulas are written back to them.

A *parameter* is n, m or k. An *invariant* is a number of a graph that needs no solver, such as its diameter.
A *quantity* is an invariant or a dimension. An *expression* is made of these, a *formula* is one without quantities,
and a *statement* is one that is true or false of a graph. A *template* is a graph's name with formulas in it.
"""
