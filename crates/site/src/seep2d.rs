//! A SEEP2D file as a model. Its conditions are at nodes, so they are laid on the mesh directly.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use phreatic_import::{Seep2d, Seep2dMaterial, UnsaturatedLaw};
use phreatic_mesh::{Bounds, Curve, Mesh, Side};
use phreatic_model::{Document, Model};
use serde_json::{Value, json};

use crate::Error;
use crate::edges::Edges;
use crate::{Line, Outlet, Owner, Problem, Rule, unknown_variant};

/// With more different heads than this they are a profile, and count as one boundary.
const MOST_NAMED_HEADS: usize = 8;

/// The file's title, units and soils as a model file would have them.
pub(crate) fn document_of(file: &Seep2d, path: &Path) -> Result<Document, Error> {
    let height = Bounds::of(file.mesh.nodes.iter().map(|&node| node.into()))
        .size()
        .y;
    let material = |soil: &Seep2dMaterial| {
        let curve = curve_of(file.unsaturated_law, soil, height);
        let material = json!({"k": [soil.k1, soil.k2], "angle": soil.angle, "unsaturated": curve});
        (soil.number.to_string(), material)
    };
    // The file names no units, but the weight of water gives feet and newtons away.
    let weight = file.water_unit_weight;
    let mut model = json!({
        "title": file.title.trim(),
        "analysis": if file.axisymmetric { "axisymmetric" } else { "section" },
        "flow": "unconfined",
        "units": {"length": if (60.0..66.0).contains(&weight) { "ft" } else { "m" }},
        "mesh": {"file": path.file_name().unwrap_or_default().to_string_lossy()},
        "materials": file.materials.iter().map(material).collect::<serde_json::Map<_, _>>(),
    });
    if weight > 0.0 {
        model["water_unit_weight"] = json!(if (9000.0..11000.0).contains(&weight) {
            weight / 1000.0
        } else {
            weight
        });
    }
    Document::from_value(
        model,
        path.display().to_string(),
        path.parent().unwrap_or(Path::new("")),
    )
    .map_err(Error::from)
}

/// What a SEEP2D file's document means. Its soils drain wherever the head falls below y, whatever `flow` says.
pub(crate) fn model_of(document: &Document) -> Result<Model, Error> {
    let mut document = document.clone();
    if stated_flow(&document).is_none_or(|flow| flow == "confined") {
        document.set("flow", "unconfined")?;
    }
    document.model().map_err(Error::from)
}

fn stated_flow(document: &Document) -> Option<String> {
    Some(document.to_value()["flow"].as_str()?.trim().to_lowercase())
}

fn curve_of(law: UnsaturatedLaw, soil: &Seep2dMaterial, height: f64) -> Value {
    let front = |pressure_head: f64| json!({"model": "linear_front", "kr": soil.a.clamp(1e-12, 1.0), "pressure_head": pressure_head.min(-1e-6 * height)});
    match law {
        UnsaturatedLaw::Step => front(0.0),
        UnsaturatedLaw::LinearFront => front(soil.b),
        UnsaturatedLaw::VanGenuchten => {
            json!({"model": "van_genuchten", "alpha": soil.a, "n": soil.b.clamp(1.0001, 50.0)})
        }
        other => unknown_variant(other),
    }
}

impl Problem {
    pub(crate) fn label_nodal_conditions(&mut self, file: &Seep2d, mesh: &mut Mesh) {
        // Without units, no conductivity or weight can be called unlikely.
        self.warnings
            .retain(|warning| !self.model.warnings.contains(warning));
        self.warnings.push(format!("A SEEP2D file names no units: lengths are taken as {}, and flows are in the units of its conductivities.", self.model.units.length()));
        if stated_flow(&self.document).is_some_and(|flow| flow == "confined") {
            self.warnings.push("`flow` has no effect on a SEEP2D file: its soils drain wherever the head falls below y.".into());
        }
        let heads: BTreeMap<usize, f64> = file
            .fixed_heads
            .iter()
            .map(|&(node, head)| (node as usize, head))
            .collect();
        let faces: BTreeSet<usize> = file.exit_face.iter().map(|&node| node as usize).collect();
        let has_few_heads = heads
            .values()
            .map(|head| head.to_bits())
            .collect::<BTreeSet<_>>()
            .len()
            <= MOST_NAMED_HEADS;
        let name = |rule: Rule| match rule {
            Rule::Head([start, end]) if has_few_heads => format!("head {}", start.max(end)),
            Rule::Head(_) => "fixed head".into(),
            _ => "exit face".into(),
        };

        let mut lone: BTreeSet<usize> = heads.keys().chain(&faces).copied().collect();
        let outline: Vec<Side> = mesh
            .seam_sides()
            .filter(|&side| mesh.twin(side).is_none())
            .collect();
        for side in outline {
            let ends = [mesh.start(side), mesh.end(side)];
            let rule = match ends.map(|node| heads.get(&node)) {
                [Some(&start), Some(&end)] => Rule::Head([start, end]),
                // A face that began right at a node under water would make the exact flow infinite.
                _ if ends.iter().all(|node| {
                    faces.contains(node)
                        || heads
                            .get(node)
                            .is_some_and(|&head| head <= mesh.points()[*node].y + self.snap)
                }) =>
                {
                    Rule::Seepage
                }
                _ => continue,
            };
            lone.retain(|node| {
                !ends.contains(node) || (rule == Rule::Seepage && heads.contains_key(node))
            });
            self.label_side(mesh, side, name(rule), rule);
        }
        for node in lone {
            let (point, rule) = (
                mesh.points()[node],
                heads
                    .get(&node)
                    .map_or(Rule::Seepage, |&head| Rule::Head([head; 2])),
            );
            let owner = self.outlet_named(name(rule));
            self.points.push(Line {
                owner,
                curve: Curve::straight(point, point),
                rule: Some(rule),
            });
        }
        let edges = Edges::between(mesh, file.fluxes.iter().flat_map(|(edge, _)| *edge));
        for &(edge, flux) in &file.fluxes {
            match edges.side(edge).filter(|&side| mesh.labels(side).is_empty()) {
                Some(side) => self.label_side(mesh, side, "flux".into(), Rule::Flux([flux; 2])),
                None => self.warnings.push(format!("The flux at {} is left out: it is not on an edge, or that edge has another condition.", self.place(mesh.points()[edge[0] as usize]))),
            }
        }
    }

    fn label_side(&mut self, mesh: &mut Mesh, side: Side, name: String, rule: Rule) {
        let owner = self.outlet_named(name);
        mesh.label(side, self.lines.len() as u32);
        self.lines.push(Line {
            owner,
            curve: mesh.curve(side),
            rule: Some(rule),
        });
    }

    fn outlet_named(&mut self, name: String) -> Owner {
        Owner::Outlet(
            self.outlets
                .iter()
                .position(|outlet| outlet.name == name)
                .unwrap_or_else(|| {
                    self.outlets.push(Outlet { name, well: None });
                    self.outlets.len() - 1
                }),
        )
    }
}
