"""Has Gmsh write Triangle's mesh of the floor. Usage: floor_meshes.py NODES FOLDER"""

import sys
from pathlib import Path

import gmsh
import numpy as np
from floor_problem import Floats, Indices, triangulate

TRIANGLE = 2


def load(points: Floats, cells: Indices) -> None:
    gmsh.clear()
    surface = gmsh.model.addDiscreteEntity(2)
    coordinates = np.column_stack([points, np.zeros(len(points))]).ravel()
    gmsh.model.mesh.addNodes(2, surface, np.arange(len(points)) + 1, coordinates)
    gmsh.model.mesh.addElementsByType(surface, TRIANGLE, [], cells.ravel() + 1)
    gmsh.model.addPhysicalGroup(2, [surface], name="soil")


def write(name: str, version: float, binary: bool) -> None:
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(str(Path(sys.argv[2], f"{name}.msh")))


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
points, cells = triangulate(int(sys.argv[1]))
load(points, cells)
for version in (2.2, 4.1):
    write(f"{version} text", version, binary=False)
    write(f"{version} binary", version, binary=True)

random = np.random.default_rng(1)
order = random.permutation(len(points))
load(points[order], random.permutation(np.argsort(order).astype(np.int32)[cells]))
write("shuffled", 4.1, binary=True)
