//! Triangle meshes for the Phreatic seepage solver.
