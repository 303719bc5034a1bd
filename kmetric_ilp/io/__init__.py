"""Graphs, weights and other tables from files. Start with `reading.py` for graphs, and with `tables.py` for tables.

A fault in the input is an `InputError`. It names the cause and, where there are any, the file and the line.

These words are used throughout:

- A *place* is a column, counted from 0. A user sees columns counted from 1.
- An *index* is a column at the left that only numbers the rows, as R and pandas write one.
- An *end* is one of the two vertices of an edge.
- To *set aside* is to leave out something that a file holds, and to tell the user.
- A *sign* is something in a table which suggests that it would be misread. A `Doubt` refuses the table for a sign, and
  carries *remedies*: options that might read it.
"""
