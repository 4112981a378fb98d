"""Times XSLOPE's unconfined solver. Usage: dam_xslope.py MODEL MESH

MESH comes from `phreatic mesh MODEL`. The soils must be isotropic, with a linear
front or a van Genuchten curve, and each boundary a `head` or a `water_level`.
"""

import contextlib
import io
import json
import sys
import time
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray
from xslope import seep

FIXED_HEAD, EXIT_FACE = 1, 2

model = json.loads(Path(sys.argv[1]).read_text())
mesh = meshio.read(sys.argv[2], file_format="gmsh")
points, cells = mesh.points[:, :2], mesh.cells_dict["triangle"]


def in_group(name: str, shape: str) -> NDArray[np.bool_]:
    groups = mesh.cell_data_dict["gmsh:physical"][shape]
    return np.asarray(groups == mesh.field_data[name][0])


kinds, heads = np.zeros(len(points), dtype=int), np.zeros(len(points))
for name, boundary in model["boundaries"].items():
    nodes = np.unique(mesh.cells_dict["line"][in_group(name, "line")])
    level, y = boundary.get("head", boundary.get("water_level")), points[nodes, 1]
    is_fixed = (y <= level) | ("head" in boundary)
    kinds[nodes] = np.where(is_fixed, FIXED_HEAD, EXIT_FACE)
    heads[nodes] = np.where(is_fixed, level, y)

soils: dict[str, NDArray[np.float64]] = {}
for name, material in model["materials"].items():
    curve = material["unsaturated"]
    values = {"k1_vals": material["k"], "k2_vals": material["k"]}
    if curve["model"] == "van_genuchten":
        values |= {"model": seep.KR_VG, "vg_a": curve["alpha"], "vg_n": curve["n"]}
    else:
        values |= {"kr0": curve["kr"], "h0": curve["pressure_head"]}
    for key, value in values.items():
        soils.setdefault(key, np.zeros(len(cells)))[in_group(name, "triangle")] = value

start = time.perf_counter()
with contextlib.redirect_stdout(io.StringIO()):
    result = seep.solve_unsaturated(points, cells, kinds, heads, **soils)
seconds = time.perf_counter() - start
*_, discharge, _, converged, _ = result
answer = {"nodes": len(points), "discharge": discharge, "converged": bool(converged)}
print(json.dumps({"seconds": seconds, **answer}))
