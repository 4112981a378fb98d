/// One side of one triangle, directed so that the triangle lies on its left.
///
/// Side `k` runs from corner `k` to corner `k + 1`, and also stands for the corner it starts at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(pub(crate) u32);

impl Side {
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The side that starts at `corner` of `triangle`.
    #[inline]
    pub fn new(triangle: usize, corner: usize) -> Self {
        Self((3 * triangle + corner) as u32)
    }

    /// The three sides of a triangle.
    #[inline]
    pub fn of(triangle: usize) -> [Self; 3] {
        [0, 1, 2].map(|corner| Self::new(triangle, corner))
    }

    /// Its position among all sides of the mesh.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The triangle on its left.
    #[inline]
    pub fn triangle(self) -> usize {
        (self.0 / 3) as usize
    }

    /// The corner of the triangle that it starts at.
    #[inline]
    pub fn corner(self) -> usize {
        (self.0 % 3) as usize
    }

    /// The side that starts where this one ends.
    #[inline]
    pub fn next(self) -> Self {
        Self(if self.corner() == 2 {
            self.0 - 2
        } else {
            self.0 + 1
        })
    }

    /// The side that ends where this one starts.
    #[inline]
    pub fn previous(self) -> Self {
        Self(if self.corner() == 0 {
            self.0 + 2
        } else {
            self.0 - 1
        })
    }

    #[inline]
    pub(crate) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}
