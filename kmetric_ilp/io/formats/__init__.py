"""One reader for each format. Each takes text or rows, and yields graphs."""
