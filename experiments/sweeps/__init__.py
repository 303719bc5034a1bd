"""Sweeps: many graphs, each solved for several values of k and for one model or both, and perhaps held to a statement.

results.csv has the dimensions that the command's options ask for, which are its *own*. Each other dimension that a
statement names is a table in a subfolder, and so are the invariants. These tables have one row for each graph, and know
nothing of the statement. So they serve any later one. An *instance* is a graph with one of the command's own questions.
"""
