"""Turns `--write matrix,csv` results into arrays. Usage: matrix_arrays.py FOLDER

Debian's Python, which runs PETSc, then needs no SciPy, and each rank loads quickly.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.io import mmread

folder = Path(sys.argv[1])
matrix = mmread(folder / "matrix.mtx").tocsr()
with (folder / "nodes.csv").open() as table:
    column = table.readline().strip().split(",").index("head")
    heads = np.loadtxt(table, delimiter=",", usecols=column)
np.savez(
    folder / "system.npz",
    starts=matrix.indptr,
    columns=matrix.indices,
    values=matrix.data,
    rhs=mmread(folder / "rhs.mtx").ravel(),
    heads=heads,
)
