"""Solves the floor with scikit-fem and PyAMG. Usage: floor_skfem.py NODES"""

import json
import sys

import numpy as np
import pyamg
import skfem
from floor_problem import known_heads, triangulate
from skfem.models.poisson import laplace

points, cells = triangulate(int(sys.argv[1]))
is_known, heads = known_heads(points)
mesh = skfem.MeshTri(points.T.copy(), cells.T.copy())
# One quadrature point is exact for linear triangles, and is the fastest choice.
centroid = (np.full((2, 1), 1 / 3), np.array([0.5]))
matrix = laplace.assemble(skfem.Basis(mesh, skfem.ElementTriP1(), quadrature=centroid))
reduced, rhs, _, free = skfem.condense(matrix, x=heads, D=np.flatnonzero(is_known))
multigrid = pyamg.smoothed_aggregation_solver(reduced)
heads[free] = multigrid.solve(rhs, tol=1e-10, accel="cg", maxiter=500)
print(json.dumps({"nodes": len(points), "discharge": heads @ (matrix @ heads)}))
