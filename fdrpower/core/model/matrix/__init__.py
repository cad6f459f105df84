"""Planning from a matrix: its residuals, the profile that is fitted to them, and the study that follows."""
