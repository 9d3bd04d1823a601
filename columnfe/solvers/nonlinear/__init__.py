"""What takes iterations on the state of the model."""
