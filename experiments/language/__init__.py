"""The language in which users write families and formulas, and in which formulas are written back to them."""
