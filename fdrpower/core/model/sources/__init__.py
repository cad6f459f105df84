"""The sources of effects beyond one stated design."""
