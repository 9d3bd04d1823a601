"""Stress-strain records, as a testing machine writes them."""
