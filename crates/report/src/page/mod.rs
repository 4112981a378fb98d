//! The report as one self-contained page.

mod pack;
mod sections;

use std::io;

use minijinja::{Environment, Value, context};

use crate::net::{self, Medium};
use crate::text::raised;
use crate::{Answer, Report, Scene, escape_xml};

const TEMPLATE: &str = include_str!("../../web/report.html");
const STYLE: &str = include_str!("../../web/report.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 8] = [
    include_str!("../../web/page/dom.js"),
    include_str!("../../web/page/data.js"),
    include_str!("../../web/page/view.js"),
    include_str!("../../web/page/field.js"),
    include_str!("../../web/page/paint.js"),
    include_str!("../../web/page/drawing.js"),
    include_str!("../../web/page/readout.js"),
    include_str!("../../web/page/main.js"),
];
/// Leaves a megabyte of the ten for text and charts.
const MOST_VIEWER_BYTES: usize = 9_000_000;

/// The report as an HTML page that needs no other file.
pub fn report_html(scene: &Scene, report: &Report) -> io::Result<String> {
    let (drawing, window) = net::draw(scene, Medium::Screen);
    let data = pack::viewer_data(
        scene,
        &report.field,
        &window,
        MOST_VIEWER_BYTES.saturating_sub(drawing.len()),
    );
    let field = &report.field;
    let values = context! {
        title => if scene.title.is_empty() { "Seepage analysis" } else { &scene.title },
        not_converged => scene.not_converged,
        answers => Vec::from_iter(report.answers.iter().map(answer)),
        warnings => report.warnings.clone(),
        drawing => Value::from_safe_string(drawing),
        has_head => !field.head.is_empty(),
        has_pressure => !field.pore_pressure.is_empty(),
        has_gradient => !field.gradient.is_empty(),
        has_edges => data.has_edges,
        edges_left_out => !data.has_edges && !field.edges.is_empty(),
        has_uplift => !scene.uplifts.is_empty(),
        probes => Vec::from_iter(scene.probes.iter().map(|probe| probe.name.clone())),
        field_note => &field.note,
        sections => sections::all(scene, report),
        settings => Vec::from_iter(report.settings.iter().map(|(name, value)| context! { name, value })),
        model_text => report.model_text.replace("\r\n", "\n"),
        version => &report.version,
        style => Value::from_safe_string(STYLE.into()),
        data => Value::from_safe_string(data.json),
        script => Value::from_safe_string(script()),
    };
    let mut templates = Environment::new();
    // The built-in escaping lets control characters through.
    templates.set_formatter(|out, _, value| {
        let text = value.to_string();
        Ok(out.write_str(&if value.is_safe() {
            text
        } else {
            escape_xml(&text)
        })?)
    });
    templates
        .render_str(TEMPLATE, values)
        .map_err(io::Error::other)
}

fn answer(
    Answer {
        label,
        value,
        unit,
        error,
    }: &Answer,
) -> Value {
    context! { label, value, unit => raised(unit), error }
}

/// The modules as one, which needs no imports. Each import must stand on a line of its own.
fn script() -> String {
    let lines = MODULES
        .iter()
        .flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}
