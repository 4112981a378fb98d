"""The problem of million_nodes.json, meshed by Triangle, for the peers to share."""

import numpy as np
import triangle
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

OUTLINE = [(-60, -10), (60, -10), (60, 0), (10, 0), (-10, 0), (-60, 0)]
AREA = 1200
# Triangle makes this many nodes for each largest allowed cell that fits in the area.
NODES_PER_CELL = 0.775


def triangulate(nodes: int) -> tuple[Floats, Indices]:
    """The points and cells of a mesh with about this many nodes."""
    sides = [(i, (i + 1) % len(OUTLINE)) for i in range(len(OUTLINE))]
    largest = NODES_PER_CELL * AREA / nodes
    mesh = triangle.triangulate(
        {"vertices": OUTLINE, "segments": sides}, f"pq28a{largest:.12f}"
    )
    return mesh["vertices"], mesh["triangles"]


def known_heads(points: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """Which nodes have a known head, and heads that are 1 upstream and 0 elsewhere."""
    x, y = points.T
    is_known = (y == 0) & (np.abs(x) >= 10)
    return is_known, (is_known & (x < 0)).astype(np.float64)
