//! Finite-element solver for steady seepage, with its error stated.
