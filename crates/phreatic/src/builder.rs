use serde_json::{Value, json};

use crate::{Error, Model};

/// Builds a [`Model`] in code. Points are `[x, y]`, and lengths and times are in metres and seconds.
///
/// It has the items that most sections need, and a name that is used twice replaces the earlier
/// item. Everything else in the model file is reached with [`Model::set`].
#[derive(Debug, Clone)]
#[must_use]
pub struct ModelBuilder {
    model: Value,
}

impl Model {
    /// Starts a model in code.
    pub fn builder() -> ModelBuilder {
        ModelBuilder {
            model: json!({"version": 1, "regions": []}),
        }
    }
}

impl ModelBuilder {
    fn named(mut self, kind: &str, name: &str, item: Value) -> Self {
        self.model[kind][name] = item;
        self
    }

    /// Adds a soil with this conductivity.
    pub fn material(self, name: &str, k: f64) -> Self {
        self.named("materials", name, json!({"k": k}))
    }

    /// Adds a soil with conductivities along and across its bedding, which is at `angle` degrees anticlockwise from x.
    pub fn anisotropic_material(self, name: &str, along: f64, across: f64, angle: f64) -> Self {
        self.named(
            "materials",
            name,
            json!({"k": [along, across], "angle": angle}),
        )
    }

    /// Paints a polygon with a soil, over any earlier ones.
    pub fn region(mut self, material: &str, polygon: &[[f64; 2]]) -> Self {
        self.model["regions"]
            .as_array_mut()
            .into_iter()
            .for_each(|regions| regions.push(json!({"material": material, "polygon": polygon})));
        self
    }

    /// Adds an impervious wall.
    pub fn wall(self, name: &str, line: &[[f64; 2]]) -> Self {
        self.named("walls", name, json!({"line": line}))
    }

    /// Adds a boundary with a fixed total head.
    pub fn head(self, name: &str, head: f64, line: &[[f64; 2]]) -> Self {
        self.named("boundaries", name, json!({"head": head, "line": line}))
    }

    /// Adds a boundary with this inflow per unit area.
    pub fn flux(self, name: &str, flux: f64, line: &[[f64; 2]]) -> Self {
        self.named("boundaries", name, json!({"flux": flux, "line": line}))
    }

    /// Adds a boundary with water standing to this level, which may seep above it.
    pub fn water_level(self, name: &str, level: f64, line: &[[f64; 2]]) -> Self {
        self.named(
            "boundaries",
            name,
            json!({"water_level": level, "line": line}),
        )
    }

    /// Adds a free-draining face or drain.
    pub fn seepage(self, name: &str, line: &[[f64; 2]]) -> Self {
        self.named("boundaries", name, json!({"seepage": true, "line": line}))
    }

    /// Asks for the head, pressure and gradient at a point.
    pub fn probe(self, name: &str, at: [f64; 2]) -> Self {
        self.named("probes", name, json!({"at": at}))
    }

    /// Asks for the flow across a line.
    pub fn section(self, name: &str, line: &[[f64; 2]]) -> Self {
        self.named("sections", name, json!({"line": line}))
    }

    /// Asks for the water's force on a line of the outline.
    pub fn uplift(self, name: &str, line: &[[f64; 2]]) -> Self {
        self.named("uplift", name, json!({"line": line}))
    }

    /// Asks for the exit gradient along a line of the outline.
    pub fn exit(self, name: &str, line: &[[f64; 2]]) -> Self {
        self.named("exits", name, json!({"line": line}))
    }

    /// The model.
    pub fn build(self) -> Result<Model, Error> {
        Model::from_value(self.model)
    }
}
