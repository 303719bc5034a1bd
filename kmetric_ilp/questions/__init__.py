"""The public questions, and the one solving path beneath them."""
