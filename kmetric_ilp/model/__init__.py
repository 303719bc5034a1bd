"""From distances to covering rows. Nothing here knows a family of graphs."""
