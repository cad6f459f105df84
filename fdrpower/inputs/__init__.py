"""Each input declared once, and the reading of flags, YAML and files into checked values."""
