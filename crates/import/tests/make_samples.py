"""Remake tests/samples with the programs that write these formats.

Needs the Python packages gmsh, meshio, vtk, ezdxf and numpy.

Every `ground_*` mesh is the same section, 4 wide: "clay" (1) from y = 0 to -1 and "fine sand" (2)
from -1 to -3. Where the format has line groups, "top" (11) is the surface and "wall" (12) runs
from (2, -1) to (2, -2).
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

import gmsh
import meshio
import numpy as np
import vtk
from ezdxf.filemanagement import new as new_drawing
from ezdxf.math import fit_points_to_cad_cv
from ezdxf.xclip import XClip
from vtkmodules.util.numpy_support import numpy_to_vtk

SAMPLES = Path(__file__).parent / "samples"


@contextmanager
def session(options: dict[str, float]) -> Iterator[None]:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    yield
    gmsh.finalize()


def draw_ground(*, clockwise: bool = False, upright: bool = False) -> None:
    geo = gmsh.model.geo
    corners = [
        (0, 0),
        (4, 0),
        (4, -1),
        (2, -1),
        (0, -1),
        (0, -3),
        (4, -3),
        (2, -2),
        (9, 9),
    ]
    for x, y in corners:
        geo.addPoint(*((x, 5, y) if upright else (x, y, 0)), meshSize=4)
    for ends in [
        (1, 2),
        (2, 3),
        (3, 4),
        (4, 5),
        (5, 1),
        (5, 6),
        (6, 7),
        (7, 3),
        (4, 8),
    ]:
        geo.addLine(*ends)
    clay = [1, 2, 3, 4, 5] if clockwise else [-5, -4, -3, -2, -1]
    for loop in [clay, [6, 7, 8, 3, 4]]:
        geo.addPlaneSurface([geo.addCurveLoop(loop)])
    geo.synchronize()
    gmsh.model.mesh.embed(1, [9], 2, 2)
    gmsh.model.addPhysicalGroup(2, [1], 1, "clay")
    gmsh.model.addPhysicalGroup(2, [2], 2, "fine sand")
    gmsh.model.addPhysicalGroup(1, [-1], 11, "top")
    gmsh.model.addPhysicalGroup(1, [9], 12, "wall")


def save_versions(name: str) -> None:
    for version, binary in product([2.2, 4.1], [0, 1]):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        suffix = f"{version:.1f}".replace(".", "") + ("_binary" if binary else "")
        gmsh.write(str(SAMPLES / f"{name}_{suffix}.msh"))


def make_gmsh() -> None:
    variations: dict[str, dict[str, float]] = {
        "parametric": {"SaveParametric": 1, "ElementOrder": 2},
        "quad8": {"RecombineAll": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1},
        "quad9": {"RecombineAll": 1, "ElementOrder": 2},
        "all": {"SaveAll": 1},
    }
    for name, options in variations.items():
        with session(options):
            draw_ground(upright=name == "quad8")
            gmsh.model.mesh.generate(2)
            if name == "parametric":
                save_versions("ground_parametric")
            else:
                gmsh.write(str(SAMPLES / f"ground_{name}.msh"))
    with session({"PartitionOldStyleMsh2": 0}):
        draw_ground()
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.partition(3)
        save_versions("ground_partition_groups")
    with session({"PartitionCreateGhostCells": 1}):
        draw_ground()
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.partition(2)
        save_versions("ground_partitioned")
        gmsh.option.setNumber("Mesh.PartitionSplitMeshFiles", 1)
        gmsh.option.setNumber("Mesh.Binary", 0)
        (SAMPLES / "split").mkdir(exist_ok=True)
        for version in (2.2, 4.1):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.write(str(SAMPLES / "split" / f"part_{version}.msh"))
    with session({}):
        draw_ground(clockwise=True)
        gmsh.model.addPhysicalGroup(2, [1, 2], 3)
        gmsh.model.addPhysicalGroup(0, [8], 21, "tip")
        gmsh.model.mesh.generate(2)
        tags = gmsh.model.mesh.getNodes()[0]
        gmsh.model.mesh.renumberNodes(tags, 1000 - 7 * tags)
        gmsh.option.setNumber("Mesh.PreserveNumberingMsh2", 1)
        save_versions("ground_overlapping")
    with session({"ElementOrder": 2, "MeshSizeMin": 1, "MeshSizeMax": 1}):
        gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.write(str(SAMPLES / "disc.msh"))


def ground_arrays() -> tuple[Any, Any, Any]:
    """Points, quadrilaterals and soils of a 2 by 2 grid."""
    points = np.array([(x, y, 0.0) for y in (0, -1, -3) for x in (0, 2, 4)])
    quads = np.array([(i, i + 3, i + 4, i + 1) for i in (0, 1, 3, 4)])
    return points, quads, np.array([1, 1, 2, 2], dtype=np.int32)


def named_array(name: str, values: Any) -> Any:
    array = numpy_to_vtk(np.asarray(values), deep=True)
    array.SetName(name)
    return array


def plain_grid(cells: list[int], arrays: dict[str, Any]) -> Any:
    """Some cells of the section, with arrays of unsigned bytes."""
    points, quads, soils = ground_arrays()
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(named_array("Points", points))
    for quad in quads[cells]:
        grid.InsertNextCell(vtk.VTK_QUAD, 4, quad.tolist())
    for name, values in {"material": soils[cells], **arrays}.items():
        grid.GetCellData().AddArray(named_array(name, np.array(values, np.uint8)))
    grid.GetCellData().SetActiveScalars("material")
    return grid


def make_flagged_vtk() -> None:
    legacy = vtk.vtkUnstructuredGridWriter()
    legacy.SetInputData(plain_grid([0, 1, 2, 3], {}))
    legacy.SetFileTypeToBinary()
    legacy.SetFileName(str(SAMPLES / "bytes_binary.vtk"))
    legacy.Write()
    append = vtk.vtkAppendFilter()
    for ghosts in ([0, 0, 1, 1], [1, 1, 0, 0]):
        append.AddInputData(plain_grid([0, 1, 2, 3], {"vtkGhostType": ghosts}))
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(append.GetOutputPort())
    writer.SetFileName(str(SAMPLES / "ghosts_appended.vtu"))
    writer.Write()


def ground_grid() -> Any:
    """The section, with the other arrays that a ParaView user's file tends to have."""
    points, quads, soils = ground_arrays()
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(named_array("Points", points))
    for quad in quads:
        grid.InsertNextCell(vtk.VTK_QUAD, 4, quad.tolist())
    flux = named_array("flux", np.ones((4, 3), dtype=np.float32))
    flux.SetComponentName(1, "up")
    flux.GetRange(-1)
    grid.GetCellData().SetVectors(flux)
    grid.GetCellData().SetScalars(named_array("material", soils))
    grid.GetCellData().AddArray(named_array("layer", (-soils).astype(np.int16)))
    note = vtk.vtkStringArray()
    note.SetName("note")
    note.InsertNextValue("a note")
    grid.GetFieldData().AddArray(note)
    for name, number in [("clay", 1), ("fine sand", 2)]:
        grid.GetFieldData().AddArray(
            named_array(f"material:{name}", np.array([number], np.int32))
        )
    return grid


def make_vtu() -> None:
    encodings = [
        ("ascii", "None", 32, "Little"),
        ("binary", "None", 32, "Big"),
        ("binary", "ZLib", 64, "Little"),
        ("base64", "None", 64, "Little"),
        ("base64", "LZ4", 32, "Big"),
        ("raw", "None", 32, "Little"),
        ("raw", "ZLib", 32, "Little"),
        ("raw", "LZMA", 64, "Big"),
    ]
    for mode, compressor, bits, order in encodings:
        writer = vtk.vtkXMLUnstructuredGridWriter()
        writer.SetInputData(ground_grid())
        writer.SetDataMode({"ascii": 0, "binary": 1}.get(mode, 2))
        writer.SetEncodeAppendedData(mode == "base64")
        writer.SetBlockSize(128)
        for setter in (f"CompressorTypeTo{compressor}", f"HeaderTypeToUInt{bits}"):
            getattr(writer, f"Set{setter}")()
        getattr(writer, f"SetByteOrderTo{order}Endian")()
        writer.SetFileName(
            str(SAMPLES / f"ground_{mode}_{compressor}_{bits}_{order}.vtu".lower())
        )
        writer.Write()
    splitter = vtk.vtkExtractUnstructuredGridPiece()
    splitter.SetInputData(ground_grid())
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(splitter.GetOutputPort())
    writer.SetNumberOfPieces(2)
    writer.SetFileName(str(SAMPLES / "ground_pieces.vtu"))
    writer.Write()


def make_legacy() -> None:
    surface = vtk.vtkGeometryFilter()
    surface.SetInputData(ground_grid())
    surface.Update()
    datasets = [("grid", ground_grid()), ("polydata", surface.GetOutput())]
    for (kind, dataset), version, mode in product(
        datasets, [42, 51], ["ASCII", "Binary"]
    ):
        writer = (
            vtk.vtkUnstructuredGridWriter()
            if kind == "grid"
            else vtk.vtkPolyDataWriter()
        )
        writer.SetInputData(dataset)
        writer.SetFileVersion(version)
        getattr(writer, f"SetFileTypeTo{mode}")()
        writer.SetFileName(str(SAMPLES / f"ground_{kind}_{version}_{mode.lower()}.vtk"))
        writer.Write()


def make_meshio() -> None:
    points, quads, soils = ground_arrays()
    cells = [("quad", quads), ("line", np.array([[0, 1], [1, 2]]))]
    mesh = meshio.Mesh(points, cells, cell_data={"gmsh:physical": [soils, [11, 11]]})
    for compression in (None, "zlib", "lzma"):
        path = SAMPLES / f"ground_meshio_{compression}.vtu".lower()
        meshio.vtu.write(path, mesh, compression=compression)
    for version in ("4.2", "5.1"):
        path = SAMPLES / f"ground_meshio_{version.replace('.', '')}.vtk"
        meshio.vtk.write(path, mesh, fmt_version=version)


def make_triangle() -> None:
    points, quads, soils = ground_arrays()
    nodes = [
        f"{i} {x:g} {y:g} {11 if y == 0 else 0}" for i, (x, y, _) in enumerate(points)
    ]
    halves = [
        (a, b, c, s)
        for (a, *rest), s in zip(quads, soils)
        for b, c in (rest[:2], rest[1:])
    ]
    cells = [f"{i} {a} {b} {c} {soil}" for i, (a, b, c, soil) in enumerate(halves)]
    (SAMPLES / "ground.node").write_text(
        "\n".join(["# two soils", "9 2 0 1", *nodes, ""])
    )
    (SAMPLES / "ground.ele").write_text("\n".join(["8 3 1", *cells, ""]))


def make_seep2d() -> None:
    """Nodes 2 and 8 and element 2 are skipped, and the numbers of node 5 touch."""
    lines = ["Two soils", f"{9:5}{4:5}{2:5}{1:5} AXSY{100.0:10}    F{9.81:10}{0:5}"]
    lines.append(f"{1:5}{'2.0D-3':>15}{'1.0-3':>15}{30.0:15}")
    lines.append(f"{2:5}{5.0:15}{4.0:15}{0.0:15}{0.01:15}{-1.0:15}")
    nodes = [
        (1, 1, 1, 0, 0, 6),
        (3, 0, 1, 4, 0, 8),
        (4, 0, 0, 0, -1, ""),
        (5, 0, 0, "2.0000000000000", "-1.000000000000", ""),
        (6, 0, 0, 4, -1, ""),
        (7, 0, 2, 0, -3, ""),
        (9, 0, 0, 4, -3, ""),
    ]
    lines += ["{:5}{:2}{:3}{:>15}{:>15}{:>15}".format(*node).rstrip() for node in nodes]
    elements = [(1, 1, 4, 5, 2, 1), (3, 4, 7, 8, 5, 2), (4, 5, 8, 9, 6, 2)]
    lines += [("{:5}" * 6).format(*element) for element in elements]
    lines.append(f"{6:5}{9:5}{0.25:10}")
    (SAMPLES / "ground.s2d").write_text("\n".join([*lines, ""]))


def on(layer: str, *, mirrored: bool = False) -> dict[str, Any]:
    return {"layer": layer} | ({"extrusion": (0, 0, -1)} if mirrored else {})


def make_dxf() -> None:
    """One layer for each way of drawing. tests/dxf.rs has their areas."""
    drawing = new_drawing("R2000", units=4)
    space = drawing.modelspace()
    space.add_text("Section A-A", dxfattribs=on("notes"))
    slot = [(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 0)]
    space.add_lwpolyline(slot, "xyb", close=True, dxfattribs=on("slot"))
    space.add_polyline2d(
        slot, "xyb", close=True, dxfattribs=on("mirrored", mirrored=True)
    )
    space.add_circle((1, 1), 2, on("Böschung 土"))
    space.add_arc((0, 0), 1, 90, 360, dxfattribs=on("loose"))
    space.add_line((0, 1), (0, 0), on("loose"))
    space.add_line((1, 1e-8), (0, 0), on("LOOSE"))
    space.add_ellipse((0, 0), (3, 0), 1 / 3, dxfattribs=on("ellipse"))
    quarter = [(1, 0), (1, 1), (0, 1)]
    space.add_rational_spline(
        quarter, [1, math.sqrt(0.5), 1], 2, dxfattribs=on("spline")
    )
    space.add_lwpolyline([(0, 1), (0, 0), (1, 0)], dxfattribs=on("spline"))
    space.add_solid([(0, 0), (1, 0), (0, 1)], on("solid"))
    drawing.blocks.new("drain", base_point=(1, 0)).add_circle((2, 0), 0.5)
    drawing.blocks.new("turned").add_blockref("drain", (0, 0), {"rotation": 90})
    doubled = {"xscale": -2, "yscale": 2}
    space.add_blockref("turned", (10, 0), on("blocks") | doubled).grid((1, 2), (0, 5))
    space.add_blockref("drain", (0, 0), on("stretched") | {"xscale": 3})
    drawing.layout("Layout1").add_line((0, 0), (1, 1), on("frame"))
    drawing.saveas(SAMPLES / "shapes.dxf")


def box(
    left: float, bottom: float, right: float, top: float
) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def add_hatches(space: Any) -> None:
    for style, name in enumerate(["normal", "outer", "ignore"]):
        hatch = space.add_hatch(dxfattribs=on(name) | {"hatch_style": style})
        for side in (4, 3, 2):
            hatch.paths.add_polyline_path(box(-side, -side, side, side))
        hatch.paths.add_polyline_path(box(3.2, 0, 3.8, 1), flags=8)
    for name, is_anticlockwise in [("bump", True), ("dent", False)]:
        hatch = space.add_hatch(dxfattribs=on(name, mirrored=True))
        hatch.set_pattern_fill("ANSI31")
        hatch.set_seed_points([(1, 1)])
        edges = hatch.paths.add_edge_path()
        edges.add_line((0, 0), (8, 0))
        angles = (-90, 90) if is_anticlockwise else (90, 270)
        edges.add_arc((8, 2), 2, *angles, ccw=is_anticlockwise)
        edges.add_line((8, 4), (0, 4))
        edges.add_line((0, 4), (0, 0))
        edges = space.add_hatch(dxfattribs=on(f"oval {name}")).paths.add_edge_path()
        edges.add_ellipse((0, 0), (2, 0), 0.5, 0, 45, ccw=is_anticlockwise)
        edges.add_line((0, 0), (2, 0))
        edges.add_line((0, 0), (0.8**0.5, 0.8**0.5))
    edges = space.add_hatch(dxfattribs=on("spline edge")).paths.add_edge_path()
    edges.add_spline(
        control_points=[(1, 0), (1, 1), (0, 1)],
        knot_values=[0, 0, 0, 1, 1, 1],
        weights=[1, math.sqrt(0.5), 1],
        degree=2,
    )
    edges.add_line((0, 1), (0, 0))
    edges.add_line((0, 0), (1, 0))
    hatch = space.add_hatch(dxfattribs=on("outlined"))
    hatch.paths.add_polyline_path(box(0, 0, 4, 4))
    hatch.paths.add_edge_path().add_arc((2, 2), 1)
    space.add_lwpolyline(box(0, 0, 4, 4), close=True, dxfattribs=on("outlined"))


def add_clips(drawing: Any) -> None:
    space = drawing.modelspace()
    ring = drawing.blocks.new("ring", base_point=(5, 5))
    ring.add_circle((5, 5), 2)
    ring.add_circle((5, 5), 1)
    turned = {"rotation": 30, "xscale": -2, "yscale": 2}
    half = drawing.blocks.new("half").add_blockref("ring", (0, 0))
    XClip(half).set_block_clipping_path([(5, 0), (9, 9)])
    quarter = space.add_blockref("half", (7, 3), on("quarter") | turned)
    XClip(quarter).set_block_clipping_path([(-9, 0), (9, 0), (0, 9)])
    whole = XClip(space.add_blockref("ring", (0, 0), on("clip off")))
    whole.set_block_clipping_path([(5, 0), (9, 9)])
    whole.disable_clipping()
    inverted = XClip(space.add_blockref("ring", (0, 0), on("inverted")))
    inverted.set_block_clipping_path([(5, 5), (8, 8)])
    inverted.invert_clipping_path(box(0, 0, 10, 10), ignore_acad_compatibility=True)


def add_fitted_splines(space: Any) -> None:
    """Each spline by its fit points, and by the control points that ezdxf finds for them."""
    points = [(0, 0), (3, 2), (4, 1), (9, 3), (12, 0)]
    for name, tangents in [("free", None), ("held", [(0, 1, 0), (0.6, -0.8, 0)])]:
        fitted = space.add_spline(points, dxfattribs=on(f"{name} fit"))
        if tangents:
            fitted.dxf.start_tangent, fitted.dxf.end_tangent = tangents
        controlled = space.add_spline(dxfattribs=on(f"{name} control"))
        controlled.apply_construction_tool(fit_points_to_cad_cv(points, tangents))
        for layer in (f"{name} fit", f"{name} control"):
            space.add_line(points[0], points[-1], on(layer))


def make_drawings() -> None:
    folder = SAMPLES / "drawings"
    folder.mkdir(exist_ok=True)
    drawing = new_drawing("R2010")
    add_hatches(drawing.modelspace())
    add_clips(drawing)
    add_fitted_splines(drawing.modelspace())
    drawing.saveas(folder / "draughted.dxf")
    drawing.saveas(folder / "draughted_binary.dxf", fmt="bin")
    drawing = new_drawing("R12")
    drawing.encoding = "cp1251"
    circle = drawing.modelspace().add_circle((1, 1), 2, on("Песок"))
    circle.set_xdata("ACAD", [(1000, "note"), (1040, 2.5), (1071, 7)])
    drawing.saveas(folder / "release_12_binary.dxf", fmt="bin")


if __name__ == "__main__":
    make_gmsh()
    make_flagged_vtk()
    make_vtu()
    make_legacy()
    make_meshio()
    make_triangle()
    make_seep2d()
    make_dxf()
    make_drawings()
