"""From a deck's arrays to the finite element model of each step."""
