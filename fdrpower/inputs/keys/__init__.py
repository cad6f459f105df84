"""The declarations. A TypedDict's field is a Python keyword; its Input gives everything else."""
