"""A folder to each family of commands. Its __init__.py declares them, and its steps.py answers them."""
