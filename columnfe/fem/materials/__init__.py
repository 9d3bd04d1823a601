"""Materials: each gives stress, tangent and state from strain and state, on whole arrays of points."""
