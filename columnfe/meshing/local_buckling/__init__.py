"""The local modes of a section, and the mesh that shows them."""
