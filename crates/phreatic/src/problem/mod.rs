//! A model laid onto a mesh: its zones, its labelled lines and what holds on them.

mod cad;
mod checks;
mod conditions;
mod curves;
mod doubts;
mod drawn;
mod imported;
mod lines;
mod overlaps;
mod pinches;
mod seep2d;
mod selection;
mod shapes;
mod strays;

use phreatic_assembly::{Medium, SoilCurve, Tensor};
use phreatic_import::Seep2d;
use phreatic_mesh::{Bounds, Mesh, Metric, Point};
use phreatic_model::{Analysis, Document, Flow, Material, Model};

pub(crate) use conditions::{Condition, Conditions};
pub(crate) use lines::{Line, Owner, Rule};
pub(crate) use seep2d::document_of;
pub(crate) use shapes::{curves_along, widest_gap};

use crate::Error;
use crate::error::{OrBadInput, bad_input};

/// Everything about a model that stays the same from mesh to mesh.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub(crate) document: Document,
    pub(crate) model: Model,
    /// Where the meshes' coordinates start from. The model's and the lines' start from zero.
    pub(crate) origin: Point,
    /// What is closer than this is taken to touch.
    pub(crate) snap: f64,
    /// The soil's bounds, in the meshes' coordinates.
    pub(crate) bounds: Bounds,
    pub(crate) zones: Vec<Zone>,
    pub(crate) media: Vec<Medium>,
    pub(crate) metrics: Vec<Metric>,
    /// Each material's curve. Without one its free surface is sharp.
    curves: Vec<Option<SoilCurve>>,
    /// What each label of the mesh stands for.
    pub(crate) lines: Vec<Line>,
    /// The boundaries, then the wells.
    pub(crate) outlets: Vec<Outlet>,
    /// Conditions at single nodes, which only SEEP2D files have.
    pub(crate) points: Vec<Line>,
    /// The points that fans stand in for, in the meshes' coordinates.
    pub(crate) pinches: Vec<Point>,
    /// Whether the mesh file has quadratic cells.
    pub(crate) is_quadratic: bool,
    pub(crate) is_seep2d: bool,
    pub(crate) warnings: Vec<String>,
}

/// A part of the mesh with one soil.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Zone {
    pub(crate) material: usize,
    pub(crate) size: Option<f64>,
    /// In the fan of a pinch, the zone that it was cut from.
    pub(crate) in_place_of: Option<usize>,
}

/// A boundary or a well: a named way in or out.
#[derive(Debug, Clone)]
pub(crate) struct Outlet {
    pub(crate) name: String,
    /// Its position among the model's wells, if it is one.
    pub(crate) well: Option<usize>,
}

impl Problem {
    /// Validates the model, and gives it with its coarsest mesh.
    pub(crate) fn new(document: &Document, seep2d: Option<&Seep2d>) -> Result<(Self, Mesh), Error> {
        let already_read = seep2d.map_or(&[][..], |file| &file.mesh.warnings);
        let model = match seep2d {
            Some(_) => seep2d::model_of(document),
            None => document.model().or_bad_input(),
        };
        let model = model.map_err(|error| error.after(already_read))?;
        let mut problem = Self::without_geometry(document.clone(), model);
        match problem.lay_out(seep2d) {
            Ok(mesh) => Ok((problem, mesh)),
            Err(error) => Err(error.after(&problem.warnings)),
        }
    }

    fn lay_out(&mut self, seep2d: Option<&Seep2d>) -> Result<Mesh, Error> {
        let mut mesh = match (seep2d, self.model.mesh.file.clone()) {
            (Some(seep2d), _) => self.import(&seep2d.mesh, Some(seep2d))?,
            (None, Some(path)) => {
                let file = phreatic_import::read_mesh(&path, self.model.mesh.cell_field.as_deref())
                    .or_bad_input()?;
                self.import(&file, None)?
            }
            (None, None) => self.draw()?,
        };
        self.slit(&mut mesh);
        self.bounds = mesh.bounds();
        self.check(&mesh)?;
        let doubts = doubts::doubts(self, &mesh);
        self.warnings.extend(doubts);
        let corners = Conditions::on(self, &mesh).singular_corners(self, &mesh);
        self.move_origin(&mut mesh, &corners);
        let mesh = self.with_pinches(mesh, &corners)?;
        let curve_of = |material: &Material| {
            material
                .unsaturated
                .as_ref()
                .map(|curve| curves::soil_curve(curve, self.bounds.size().y))
        };
        self.curves = self.model.materials.iter().map(curve_of).collect();
        Ok(mesh)
    }

    fn without_geometry(document: Document, model: Model) -> Self {
        let by_material = (0..model.materials.len()).map(|material| Zone {
            material,
            size: None,
            in_place_of: None,
        });
        let by_region = model.regions.iter().map(|region| Zone {
            material: region.material,
            size: region.size,
            in_place_of: None,
        });
        let zones: Vec<Zone> = by_material.chain(by_region).collect();
        let media: Vec<Medium> = zones
            .iter()
            .map(|zone| medium_of(&model.materials[zone.material]))
            .collect();
        let boundaries = model.boundaries.iter().map(|boundary| Outlet {
            name: boundary.name.clone(),
            well: None,
        });
        let wells = model.wells.iter().enumerate().map(|(index, well)| Outlet {
            name: well.name.clone(),
            well: Some(index),
        });
        Self {
            origin: Point::ZERO,
            snap: 0.0,
            bounds: Bounds::of([]),
            metrics: media
                .iter()
                .map(|medium| Metric::rounding(medium.conductivity))
                .collect(),
            curves: Vec::new(),
            lines: Vec::new(),
            outlets: boundaries.chain(wells).collect(),
            points: Vec::new(),
            pinches: Vec::new(),
            is_quadratic: false,
            is_seep2d: false,
            warnings: model.warnings.clone(),
            document,
            model,
            zones,
            media,
        }
    }

    /// The zone of a region. The first zones are the materials' own, for a mesh file's groups.
    fn zone_of_region(&self, region: usize) -> u32 {
        (self.model.materials.len() + region) as u32
    }

    /// Floating-point numbers are densest at zero, so the origin goes where the mesh must be finest.
    fn move_origin(&mut self, mesh: &mut Mesh, corners: &[(usize, f64)]) {
        let sharpest = corners.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        self.origin = sharpest.map_or(self.bounds.center(), |&(vertex, _)| mesh.points()[vertex]);
        mesh.shift_origin(self.origin);
        self.bounds = mesh.bounds();
    }

    /// Puts a vertex at each water line. Cuts the mesh open along walls, and along drains, which water does not pass either.
    pub(crate) fn slit(&self, mesh: &mut Mesh) {
        mesh.split_at(&self.water_lines(mesh), 1e-3 * self.snap);
        mesh.slit(|label| self.lines[label as usize].is_slit());
    }

    pub(crate) fn error(
        &self,
        item: &str,
        message: impl Into<String>,
        mend: impl Into<String>,
    ) -> Error {
        bad_input(self.document.error(item, message, mend)).after(&self.warnings)
    }

    pub(crate) fn material(&self, zone: usize) -> &Material {
        &self.model.materials[self.zones[zone].material]
    }

    pub(crate) fn curve(&self, zone: usize) -> Option<&SoilCurve> {
        self.curves[self.zones[zone].material].as_ref()
    }

    pub(crate) fn is_plan(&self) -> bool {
        self.model.analysis == Analysis::Plan
    }

    /// Whether the mesh is refined to an accuracy, or used as it is.
    pub(crate) fn is_adaptive(&self) -> bool {
        self.model.accuracy.is_some()
            || (self.model.mesh.size.is_none() && self.model.mesh.file.is_none())
    }

    /// The order of the elements, where the kind of flow leaves a choice.
    pub(crate) fn order(&self) -> usize {
        self.model
            .mesh
            .order
            .unwrap_or(if self.is_adaptive() || self.is_quadratic {
                2
            } else {
                1
            })
    }

    /// Whether this is a section that may have a free surface.
    pub(crate) fn may_drain(&self) -> bool {
        !self.is_plan() && self.model.flow == Flow::Unconfined
    }

    /// The x of the axis of revolution in the meshes' coordinates.
    pub(crate) fn axis(&self) -> Option<f64> {
        (self.model.analysis == Analysis::Axisymmetric).then_some(-self.origin.x)
    }

    /// The longer side of the soil's bounds.
    pub(crate) fn extent(&self) -> f64 {
        self.bounds.size().max_element()
    }

    /// A pressure head as a pressure.
    pub(crate) fn pressure(&self, pressure_head: f64) -> f64 {
        self.model.units.pressure_factor() * self.model.water_unit_weight * pressure_head
    }

    /// The elevation of a point of a mesh.
    pub(crate) fn elevation(&self, point: Point) -> f64 {
        point.y + self.origin.y
    }

    /// A point of the model in the meshes' coordinates.
    pub(crate) fn local(&self, point: [f64; 2]) -> Point {
        Point::from(point) - self.origin
    }

    /// A point of a mesh in the model's coordinates.
    pub(crate) fn world(&self, point: Point) -> [f64; 2] {
        (point + self.origin).into()
    }

    /// A point of a mesh in words, for messages.
    pub(crate) fn place(&self, point: Point) -> String {
        let decimals = (-self.snap.max(1e-9).log10()).ceil().max(0.0) as usize;
        let [x, y] = self.world(point).map(|value| {
            format!("{value:.decimals$}")
                .parse::<f64>()
                .unwrap_or(value)
                + 0.0
        });
        format!("({x}, {y})")
    }
}

fn medium_of(material: &Material) -> Medium {
    let k = material.k;
    let mut medium = Medium::new(Tensor::from_cols_array(&[k.xx, k.xy, k.xy, k.yy]));
    medium.leakance = material
        .leakage
        .map_or(0.0, |leakage| leakage.resistance.recip());
    medium.source =
        material.recharge + medium.leakance * material.leakage.map_or(0.0, |leakage| leakage.head);
    medium
}

/// The arm that matching on another crate's open enum needs. The crates are released together.
pub(crate) fn unknown_variant(variant: impl std::fmt::Debug) -> ! {
    unreachable!("{variant:?} is not in this version of the model")
}
