"""Times meshio's reading of a Gmsh file. Usage: read_meshio.py FILE"""

import json
import sys
import time

import meshio

start = time.perf_counter()
mesh = meshio.read(sys.argv[1], file_format="gmsh")
seconds = time.perf_counter() - start
counts = {"nodes": len(mesh.points), "cells": len(mesh.cells_dict["triangle"])}
print(json.dumps({"seconds": seconds, **counts}))
