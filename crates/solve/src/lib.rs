//! Sparse linear solvers for the Phreatic seepage solver.
