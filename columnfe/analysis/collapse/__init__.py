"""A column followed through its peak."""
