"""Certificates: `check` is the whole checker, which stands alone, and the other modules write what it reads."""
