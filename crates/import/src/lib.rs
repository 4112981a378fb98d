//! Mesh and drawing readers for the Phreatic seepage solver.
