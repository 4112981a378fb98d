//! Flows, flow nets and design values for the Phreatic seepage solver.
