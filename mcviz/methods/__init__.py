"""One module per Monte Carlo method, short enough to read in class."""
