"""Closed forms from codes and papers, on plain numbers."""
