"""Solves the floor with NGSolve on two threads.

Usage: floor_ngsolve.py NODES [assemble], where the last word stops after assembly.
"""

import json
import sys
import time

import netgen.meshing
import ngsolve
import numpy as np
from floor_problem import known_heads, triangulate

points, cells = triangulate(int(sys.argv[1]))
is_known, known = known_heads(points)
mesh = netgen.meshing.Mesh(dim=2)
mesh.AddPoints(np.column_stack([points, np.zeros(len(points))]))
mesh.AddElements(dim=2, index=mesh.AddRegion("soil", dim=2), data=cells, base=0)

ngsolve.SetNumThreads(2)
with ngsolve.TaskManager():
    space = ngsolve.H1(ngsolve.Mesh(mesh), order=1)
    trial, test = space.TnT()
    form = ngsolve.BilinearForm(ngsolve.grad(trial) * ngsolve.grad(test) * ngsolve.dx)
    start = time.perf_counter()
    matrix = form.Assemble().mat
    answer = {"nodes": len(points), "seconds": time.perf_counter() - start}
    if sys.argv[2:] != ["assemble"]:
        free = space.FreeDofs()
        for node in np.flatnonzero(is_known).tolist():
            free.Clear(node)
        heads = matrix.CreateColVector()
        heads.FV().NumPy()[:] = known
        flows = (matrix * heads).Evaluate()
        heads.data -= matrix.Inverse(free, inverse="sparsecholesky") * flows
        answer["discharge"] = heads.InnerProduct((matrix * heads).Evaluate())
print(json.dumps(answer))
