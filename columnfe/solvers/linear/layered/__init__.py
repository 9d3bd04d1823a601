"""The layered solver: nested dissection of a swept mesh, with equal segments factorised once."""
