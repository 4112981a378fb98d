//! The ports of a saturated model as terms of a linear system. Its conduction has a faster assembler.

use crate::boundary::Port;
use crate::law::saturated::Saturated;

/// What ports add to A h = load.
#[derive(Debug)]
pub struct PortTerms {
    /// Entries of A, as row, column and value.
    pub entries: Vec<(usize, usize, f64)>,
    /// The sum of each row's entries, in which a wall's cancel exactly.
    pub row_sums: Vec<f64>,
    /// The inflow of each node at zero head.
    pub load: Vec<f64>,
}

impl PortTerms {
    /// The terms of the ports of this many nodes.
    pub fn new(count: usize, ports: &[Port]) -> Self {
        let mut terms = Self {
            entries: Vec::new(),
            row_sums: vec![0.0; count],
            load: vec![0.0; count],
        };
        for port in ports {
            let (row, inflow) = (port.node as usize, port.inflow(&Saturated, |_| [0.0; 2]));
            terms.load[row] += inflow.flow;
            terms.row_sums[row] -= inflow.slopes[0] + inflow.slopes[1];
            let entries = port
                .depends_on()
                .into_iter()
                .zip(inflow.slopes)
                .filter(|&(_, slope)| slope != 0.0);
            terms
                .entries
                .extend(entries.map(|(column, slope)| (row, column, -slope)));
        }
        terms
    }
}
