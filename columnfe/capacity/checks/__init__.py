"""The design checks, and the verdict that they lead to."""
