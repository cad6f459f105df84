"""Numerics only: nothing here reads input, prints, or imports the rest of fdrpower."""
