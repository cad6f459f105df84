"""One result in; a table, JSON, CSV, prose or a plot out."""
