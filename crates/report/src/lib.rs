//! Drawings, pages and tables for the Phreatic seepage solver.
