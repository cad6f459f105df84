"""From a study to a plan: its level, an unknown, or the best use of money."""
