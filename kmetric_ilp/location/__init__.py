"""Find where a signal came from, given what some landmarks report of it.

A *source* is a place that may be named: a vertex, an edge, a point of an edge, or a row of a table of observations.
A *reading* is what a landmark reports: its distance to the source, or its cell in the table. The readings that a source
does not explain are *wrong* for it, and it *fits* if no more are wrong than the user allows. Its *deviation* is the sum
of the differences between the readings and its own values.

`readings.py` compares readings with the distances of any sources. `along_edges.py` finds the few points of each edge at
which that has to be done. `cells.py` compares readings with the rows of a table.
"""
