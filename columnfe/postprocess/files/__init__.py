"""A result's files of numbers."""
