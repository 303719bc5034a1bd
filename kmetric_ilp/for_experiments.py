"""The inner names that the package `experiments` shares with this one. They are no promise to users.

`experiments` imports only the public names, `kmetric_ilp.errors` and this module, and import-linter holds it to that.
So a cross-check cannot lean on the solver's reductions. A name belongs here only if experiments must do something
exactly as a single solve does. The commands in `kmetric` import these names from their own modules.
"""

from kmetric_ilp import limits
from kmetric_ilp.compiled import prepare_all
from kmetric_ilp.engines import check_method
from kmetric_ilp.engines.loading import load_ortools
from kmetric_ilp.engines.subset_enumeration import COLUMNS as TRUTH_TABLE_VERTICES
from kmetric_ilp.families import expand, is_name, order_of, without_seed
from kmetric_ilp.families.derived_shapes import NotInLayers
from kmetric_ilp.families.descriptions import FamilyDescription, describe_family
from kmetric_ilp.families.layered_graphs import (
    LayeredGraph,
    LayeredShape,
    LayeredVertex,
    LayerLink,
    SingleEdge,
    Site,
)
from kmetric_ilp.families.syntax import arguments
from kmetric_ilp.io.formats.graph6 import Encoded
from kmetric_ilp.io.reading import read_items
from kmetric_ilp.io.source import open_source
from kmetric_ilp.io.spelling import join_labels, printable
from kmetric_ilp.output.drawing import graph_figure, render
from kmetric_ilp.output.tables import guard, latex_table, latex_text, plain_table, unguard
from kmetric_ilp.problem import Model, parse_count, parse_model
from kmetric_ilp.problem.graphs import as_networkx, is_graph
from kmetric_ilp.problem.rationals import Exact, approximate, exact, integers, spell
from kmetric_ilp.problem.variants import parse_variant
from kmetric_ilp.runtime.clock import Clock, OutOfTime, parse_seconds
from kmetric_ilp.runtime.cluster import connect
from kmetric_ilp.runtime.files import FilePath, replacing
from kmetric_ilp.runtime.machine import cores

__all__ = [  # noqa: RUF022
    # Arguments, checked as `solve` checks them.
    "Model",  # AP or NL, as the one type that all code uses.
    "parse_model",  # Turns a user's text into a Model.
    "parse_variant",  # Looks a variant up in its registry.
    "check_method",  # Refuses a method that is unknown or not installed.
    "parse_count",  # Accepts a whole number from 1.
    "parse_seconds",  # Accepts a time limit.
    "limits",  # The stated limits of size.
    # Exact numbers.
    "Exact",  # An integer or a fraction.
    "exact",  # Reads one from a user's text.
    "spell",  # Writes one as text that reads back the same.
    "approximate",  # Gives the nearest number that JSON and plots can take.
    "integers",  # Scales weights to integers, for quick brute force.
    # Graphs' names, for sweeps and for families with a parameter.
    "is_name",  # Tells a name from a file.
    "expand",  # Yields the names that a name with ranges stands for.
    "arguments",  # Splits a name at its outermost commas.
    "order_of",  # Counts a named graph's vertices without building it.
    "without_seed",  # Gives the name that a random family's graphs share.
    # Families in layers, from which a proof for all n starts.
    "describe_family",  # Gives the one shape that a family's graphs have.
    "FamilyDescription",  # What it returns.
    "NotInLayers",  # What it raises if there is none.
    "LayeredShape",  # Layers, links, hubs, and how the graphs end.
    "LayeredGraph",  # A shape with a number of columns, and the named graph's labels.
    "LayerLink",  # Joins two layers in every column.
    "SingleEdge",  # An edge that is not repeated.
    "Site",  # A vertex in a layer.
    "LayeredVertex",  # That, or a fixed vertex.
    # Graphs from files and from other libraries.
    "read_items",  # Streams a file's graphs, and leaves graph6 for the workers to decode.
    "Encoded",  # One such line of graph6.
    "open_source",  # Opens a benchmark list, with the encodings and limits of any input.
    "is_graph",  # Tells one graph from a list of them.
    "as_networkx",  # Converts another library's graph.
    # Output in which a user's text stays text.
    "guard",  # Keeps a spreadsheet from evaluating a cell.
    "unguard",  # Undoes that.
    "printable",  # Escapes control characters.
    "join_labels",  # Lists vertices as the command line takes them.
    "plain_table",  # Sets a table for a terminal.
    "latex_table",  # Sets a table in LaTeX.
    "latex_text",  # Escapes a sentence for it.
    "graph_figure",  # Draws a graph with its landmarks, as --draw does.
    "render",  # Turns a figure into the bytes of an image.
    "FilePath",  # The type of a path argument.
    "replacing",  # Writes a file whole or not at all.
    # Time and machines.
    "Clock",  # Counts down the time limit of a claim's proof.
    "OutOfTime",  # What a Clock raises.
    "cores",  # The default number of workers.
    "connect",  # Opens a Dask client.
    "load_ortools",  # Imports CP-SAT for the checks of claims.
    "prepare_all",  # Compiles the kernels before a benchmark starts its timing.
    "TRUTH_TABLE_VERTICES",  # Up to this size a solve is so quick that a sweep sends many graphs together.
]
