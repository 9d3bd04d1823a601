"""Results as rows and sentences, and as text in the terminal."""
