"""From a run's CSV to its summary and its self-contained report."""
