"""The paper's algorithms against the generic solver, on seeded weights."""
