"""Reading a matrix of features by samples."""
