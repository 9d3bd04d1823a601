"""The public functions, and the public result classes with their text, pages and files."""
