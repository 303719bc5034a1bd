"""Graphs and weights from files and names. Every fault is an `InputError` with file, line and cause."""
