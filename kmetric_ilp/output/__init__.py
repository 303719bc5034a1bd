"""Files that describe a problem or its answer: integer programs and pictures."""
