"""The command line: thin Typer commands, built from the declarations."""
