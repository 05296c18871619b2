"""SALT in two dimensions (TM), on curved high-order triangles. A point (x, y) is x + iy."""
