"""Results as plain data. Their text, pages and files are in `postprocess`."""
