//! Reading and marking the seams of a mesh: labels, arcs and contacts between zones.

use crate::seam::{NO_SEAM, PLAIN_SEAM, Seam};
use crate::{Circle, Mesh, Side};

impl Mesh {
    /// Whether the side lies on the outline, a contact between zones or a labelled line.
    #[inline]
    pub fn is_seam(&self, side: Side) -> bool {
        self.seams[side.index()] != NO_SEAM
    }

    /// All sides that lie on seams. An inner seam has two.
    pub fn seam_sides(&self) -> impl Iterator<Item = Side> {
        self.sides().filter(|&side| self.is_seam(side))
    }

    /// The side that ends where a side on a seam starts, going round the same patch of soil.
    pub fn seam_before(&self, side: Side) -> Side {
        self.fan_from(side)
            .map(Side::previous)
            .find(|&before| self.is_seam(before))
            .unwrap_or(side)
    }

    /// The labels of the lines that run along the side.
    pub fn labels(&self, side: Side) -> &[u32] {
        self.seam(side).map_or(&[], |seam| &seam.labels)
    }

    /// Whether any side is an arc.
    pub fn has_arcs(&self) -> bool {
        self.seam_kinds.iter().any(|seam| seam.arc.is_some())
    }

    /// Adds a label to the edge of a side.
    pub fn label(&mut self, side: Side, label: u32) {
        if !self.labels(side).contains(&label) {
            self.change_seam(side, |seam| seam.labels.push(label));
        }
    }

    /// Makes the edge of a side follow a circle.
    pub fn bend(&mut self, side: Side, circle: Circle) {
        self.change_seam(side, |seam| seam.arc = Some(circle));
    }

    pub(crate) fn change_seam(&mut self, side: Side, change: impl FnOnce(&mut Seam)) {
        let mut seam = self.seam(side).cloned().unwrap_or_default();
        change(&mut seam);
        if self.seam_kinds.last() != Some(&seam) {
            self.seam_kinds.push(seam);
        }
        self.set_seam(side, self.seam_kinds.len() as u32 - 1);
    }

    pub(crate) fn set_seam(&mut self, side: Side, seam: u32) {
        for side in [Some(side), self.twin(side)].into_iter().flatten() {
            self.seams[side.index()] = seam;
        }
    }

    /// Puts each triangle in the given zone, and makes seams of the contacts between zones.
    pub fn set_zones(&mut self, zones: Vec<u32>) {
        assert_eq!(zones.len(), self.triangle_count());
        self.zones = zones;
        for side in (0..self.twins.len() as u32).map(Side) {
            let differs = self
                .twin(side)
                .is_none_or(|twin| self.zone(twin.triangle()) != self.zone(side.triangle()));
            if differs && !self.is_seam(side) {
                self.set_seam(side, PLAIN_SEAM);
            }
        }
    }
}
