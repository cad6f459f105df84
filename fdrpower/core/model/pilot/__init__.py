"""Planning from a pilot: its summary, the effects fitted to that, and the study that they foretell."""
