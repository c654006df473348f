"""The true answer, and the verdict on whether a method can find it."""
