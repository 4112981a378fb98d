//! The model file of the Phreatic seepage solver.
