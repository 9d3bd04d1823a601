"""One record for each reference cell: its nodes, faces, shape functions and quadrature."""
