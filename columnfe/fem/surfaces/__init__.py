"""Faces of elements, and the geometry of one surface against another."""
