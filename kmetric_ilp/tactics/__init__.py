"""Ways to move a solve's bounds, and the one loop that shares effort among them."""
