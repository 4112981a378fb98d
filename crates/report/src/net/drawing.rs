//! What the parts of a flow net share while they are drawn.

use crate::draw::labels::{Cover, Labels};
use crate::draw::legend::Key;
use crate::draw::style::Pen;
use crate::draw::svg;
use crate::draw::window::Window;
use crate::{Polyline, Scene, soil};

/// A flow net in the making.
pub(super) struct Drawing<'a> {
    pub(super) scene: &'a Scene,
    pub(super) window: &'a Window,
    pub(super) labels: Labels,
    pub(super) keys: Vec<Key>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(scene: &'a Scene, window: &'a Window) -> Self {
        Self {
            scene,
            window,
            labels: Labels::new(window.plot),
            keys: soil::keys(scene, soil::textured),
        }
    }

    /// Strokes lines, keeps labels off them and explains them in the legend.
    pub(super) fn stroke(
        &mut self,
        lines: &[Polyline],
        pen: Pen,
        cover: Cover,
        key: Key,
    ) -> String {
        self.labels.cover_lines(lines, cover);
        if !lines.is_empty() {
            self.keys.push(key);
        }
        svg::stroke(lines, pen)
    }
}
