//! Finite elements for the Phreatic seepage solver.
