"""Times PETSc's conjugate gradients, with set-up and without loading.

Usage: mpirun -n 2 python3 matrix_petsc.py FOLDER gamg|hypre
FOLDER holds the output of matrix_arrays.py.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from petsc4py import PETSc

world = PETSc.COMM_WORLD
system = np.load(Path(sys.argv[1], "system.npz"))
size = len(system["rhs"])
rhs = PETSc.Vec().createMPI(size)
first, end = rhs.getOwnershipRange()
rhs.setArray(system["rhs"][first:end])
starts = system["starts"][first : end + 1]
own = slice(starts[0], starts[-1])
rows = (starts - starts[0], system["columns"][own], system["values"][own])
matrix = PETSc.Mat().createAIJ([(end - first, size)] * 2, csr=rows)
matrix.setOption(PETSc.Mat.Option.SPD, True)
heads = rhs.duplicate()

solver = PETSc.KSP().create()
solver.setOperators(matrix)
solver.setType("cg")
solver.getPC().setType(sys.argv[2])
solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
solver.setTolerances(rtol=1e-10)
solver.setFromOptions()

world.barrier()
start = time.perf_counter()
solver.solve(rhs, heads)
world.barrier()
seconds = time.perf_counter() - start

difference = heads.copy()
difference.array -= system["heads"][first:end]
answer = {
    "seconds": seconds,
    "iterations": solver.getIterationNumber(),
    "difference": difference.norm(PETSc.NormType.INFINITY),
}
PETSc.Sys.Print(json.dumps(answer))
