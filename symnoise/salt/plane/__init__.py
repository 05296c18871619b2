"""SALT in two dimensions (TM), on curved high-order triangles. A point (x, y) is x + iy."""

from symnoise.salt.plane.solver import steady_state

__all__ = ["steady_state"]
