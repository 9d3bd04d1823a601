"""From the text of a deck to its arrays."""
