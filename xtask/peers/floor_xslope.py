"""Solves the floor with XSLOPE. Usage: floor_xslope.py NODES"""

import json
import sys

import numpy as np
from floor_problem import known_heads, triangulate
from xslope.seep import solve_confined

points, cells = triangulate(int(sys.argv[1]))
is_known, heads = known_heads(points)
fixed = [(node, heads[node]) for node in np.flatnonzero(is_known)]
*_, discharge = solve_confined(points, cells, is_known.astype(int), fixed, 1, 1, 0)
print(json.dumps({"nodes": len(points), "discharge": discharge}))
