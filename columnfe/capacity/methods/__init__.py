"""The formulas applied to a case, each with its source and range."""
