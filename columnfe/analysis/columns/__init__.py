"""A case's model and steps, and the reading of their results."""
