"""Mathematics that knows no study: power curves, tails, roots and counts."""
