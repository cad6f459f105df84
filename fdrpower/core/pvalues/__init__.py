"""Combining and adjusting p-values. All of it works in logs, so that 1e-2134 keeps its size."""
