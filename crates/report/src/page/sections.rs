//! The charts and tables that follow the flow net.

use super::html::{Html, html};
use crate::chart::chart_svg;
use crate::draw::geometry::distance;
use crate::text::{raised, titled, to_resolution};
use crate::{
    BudgetRow, Chart, ChartAxis, ExitProfile, Report, Round, Scale, Scene, Series, Units, Uplift,
    significant,
};

#[derive(Default)]
struct Section {
    heading: &'static str,
    charts: Vec<Chart>,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    totals: Vec<String>,
}

impl Section {
    fn html(&self) -> Html {
        let figure = |chart| {
            let chart = Html::trusted(chart_svg(chart));
            html!("\n  <figure>{chart}</figure>", chart = chart)
        };
        html!(
            "\n<section>\n  <h2>{heading}</h2>{figures}{table}\n</section>",
            heading = self.heading,
            figures = Html::from_iter(self.charts.iter().map(figure)),
            table = self.table().only_if(!self.rows.is_empty()),
        )
    }

    fn table(&self) -> Html {
        let cells = |tag: &str, texts: &[String]| -> Html {
            let cell = |text| html!("<{tag}>{text}</{tag}>", tag = tag, text = text);
            texts.iter().map(cell).collect()
        };
        let row = |row: &Vec<String>| html!("\n      <tr>{cells}</tr>", cells = cells("td", row));
        let totals = html!(
            "\n      <tr class=\"totals\">{cells}</tr>",
            cells = cells("td", &self.totals),
        );
        html!(
            r#"
  <table class="figures">
    <thead><tr>{header}</tr></thead>
    <tbody>{rows}{totals}
    </tbody>
  </table>"#,
            header = cells("th", &self.header),
            rows = Html::from_iter(self.rows.iter().map(row)),
            totals = totals.only_if(!self.totals.is_empty()),
        )
    }
}

/// The sections that have anything to show.
pub(super) fn all(scene: &Scene, report: &Report) -> Html {
    let units = &scene.units;
    let diagrams = |heading, charts| Section {
        heading,
        charts,
        ..Section::default()
    };
    let sections = [
        diagrams(
            "Uplift",
            scene
                .uplifts
                .iter()
                .map(|uplift| uplift_chart(uplift, units))
                .collect(),
        ),
        diagrams(
            "Exit gradients",
            report
                .exits
                .iter()
                .map(|exit| exit_chart(exit, units))
                .collect(),
        ),
        budget(&report.budget, units),
        convergence(&report.rounds, units),
    ];
    let filled = sections
        .into_iter()
        .filter(|section| !(section.charts.is_empty() && section.rows.is_empty()));
    filled.map(|section| section.html()).collect()
}

fn uplift_chart(uplift: &Uplift, units: &Units) -> Chart {
    let (mut walked, mut last) = (0.0, None);
    let points = uplift.samples.iter().map(|sample| {
        walked += last
            .replace(sample.at)
            .map_or(0.0, |last| distance(last, sample.at));
        (walked, Some(sample.pressure))
    });
    let place = |[x, y]: [f64; 2]| format!("({}, {})", significant(x, 8), significant(y, 8));
    let start = uplift
        .samples
        .first()
        .map_or(String::new(), |first| format!(" from {}", place(first.at)));
    let resolution = 1e-3 * distance([0.0; 2], uplift.force);
    let [sideways, upward] = uplift.force.map(|force| {
        format!(
            "{} {}",
            to_resolution(force, resolution),
            raised(&units.force)
        )
    });
    Chart {
        title: uplift.name.clone(),
        x: ChartAxis::new(
            titled(&format!("Distance along the base{start}"), &units.length),
            Scale::Linear,
        ),
        y: ChartAxis::new(titled("Pore pressure", &units.pressure), Scale::FromZero),
        series: vec![Series::new("", points.collect())],
        note: format!("Resultant: {upward} upward and {sideways} to the right."),
    }
}

fn exit_chart(exit: &ExitProfile, units: &Units) -> Chart {
    let points = exit
        .samples
        .iter()
        .map(|&[along, gradient]| (along, Some(gradient)));
    Chart {
        title: exit.name.clone(),
        x: ChartAxis::new(
            titled("Distance along the line", &units.length),
            Scale::Linear,
        ),
        y: ChartAxis::new("Outward gradient", Scale::FromZero),
        series: vec![Series::new("", points.collect())],
        note: exit.note.clone(),
    }
}

fn budget(budget: &[BudgetRow], units: &Units) -> Section {
    let row = |source: &str, inflow, outflow| {
        vec![
            source.into(),
            significant(inflow, 5),
            significant(outflow, 5),
        ]
    };
    let total = |flow: fn(&BudgetRow) -> f64| budget.iter().map(flow).sum();
    Section {
        heading: "Water budget",
        charts: Vec::new(),
        header: vec![
            "Source".into(),
            titled("In", &units.flow),
            titled("Out", &units.flow),
        ],
        rows: budget
            .iter()
            .map(|entry| row(&entry.source, entry.inflow, entry.outflow))
            .collect(),
        totals: row(
            "Total",
            total(|entry| entry.inflow),
            total(|entry| entry.outflow),
        ),
    }
}

fn convergence(rounds: &[Round], units: &Units) -> Section {
    let row = |(round, number): (&Round, usize)| {
        let error = round
            .error
            .map_or("not estimated".into(), |error| significant(error, 2));
        vec![
            number.to_string(),
            round.unknowns.to_string(),
            significant(round.discharge, 7),
            error,
        ]
    };
    let chart = Chart {
        x: ChartAxis::new("Unknowns", Scale::Log),
        y: ChartAxis::new("Relative error of the discharge", Scale::Log),
        series: vec![Series::new(
            "",
            rounds
                .iter()
                .map(|round| (round.unknowns as f64, round.error))
                .collect(),
        )],
        ..Chart::default()
    };
    let has_trend = rounds
        .iter()
        .filter(|round| round.error > Some(0.0))
        .count()
        > 1;
    Section {
        heading: "Convergence",
        charts: Vec::from_iter(has_trend.then_some(chart)),
        header: vec![
            "Round".into(),
            "Unknowns".into(),
            titled("Discharge", &units.flow),
            "Relative error".into(),
        ],
        rows: rounds.iter().zip(1..).map(row).collect(),
        totals: Vec::new(),
    }
}
