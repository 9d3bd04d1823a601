"""What a cross-section has: its stiffness, pieces, strengths and shear flow."""
