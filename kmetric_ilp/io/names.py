"""The formats' names and usual extensions."""

FORMATS = (
    "edgelist", "csv", "tsv", "xlsx", "matrix", "adjlist", "graph6", "sparse6", "dimacs", "pace", "mtx",
    "gml", "graphml", "gexf", "pajek", "json", "dot",
)  # fmt: skip

EXTENSIONS = {
    **dict.fromkeys((".g6", ".s6", ".d6", ".graph6", ".sparse6"), "graph6"),
    **dict.fromkeys((".col", ".clq", ".dimacs", ".gr"), "dimacs"),
    **dict.fromkeys((".graphml", ".gexf", ".xml"), "graphml"),
    **dict.fromkeys((".net", ".paj", ".pajek"), "pajek"),
    **dict.fromkeys((".dot", ".gv"), "dot"),
    ".adjlist": "adjlist",
    ".edgelist": "edgelist",
    ".gml": "gml",
    ".json": "json",
    ".mtx": "mtx",
    ".xlsx": "xlsx",
}
