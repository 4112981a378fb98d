//! CI, benchmark and figure tasks.

fn main() {}
