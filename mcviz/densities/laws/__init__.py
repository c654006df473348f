"""The mathematics of each named distribution, written on `scipy.special`."""
