use crate::{Space, Tensor};

/// The potential that would drive, by linear conduction, the same nodal flows through a triangle
/// as a nonlinear law does. `flow` gives the flow per unit of conductance between two nodes.
/// Linear elements fill only the first three values.
pub fn element_potential(
    space: &Space,
    triangle: usize,
    conductivity: &Tensor,
    flow: impl Fn(usize, usize) -> f64,
) -> [f64; 6] {
    if space.order() == 2 {
        return of_order::<6>(space, triangle, conductivity, flow);
    }
    let [a, b, c] = of_order::<3>(space, triangle, conductivity, flow);
    [a, b, c, 0.0, 0.0, 0.0]
}

fn of_order<const N: usize>(
    space: &Space,
    triangle: usize,
    conductivity: &Tensor,
    flow: impl Fn(usize, usize) -> f64,
) -> [f64; N] {
    let (element, nodes) = (space.element::<N>(triangle), space.nodes::<N>(triangle));
    let mut rows: [[f64; N]; N] =
        std::array::from_fn(|node| element.conduction_row(conductivity, node));
    let mut potential = [0.0; N];
    for a in 0..N {
        for b in a + 1..N {
            let sent = -rows[a][b] * flow(nodes[a], nodes[b]);
            potential[a] += sent;
            potential[b] -= sent;
        }
    }
    // Gaussian elimination, with node 0 held at zero.
    potential[0] = 0.0;
    for pivot in 1..N {
        for row in (1..N).filter(|&row| row != pivot) {
            let factor = rows[row][pivot] / rows[pivot][pivot];
            rows[row] =
                std::array::from_fn(|column| rows[row][column] - factor * rows[pivot][column]);
            potential[row] -= factor * potential[pivot];
        }
    }
    std::array::from_fn(|node| potential[node] / rows[node][node])
}
