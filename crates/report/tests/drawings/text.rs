//! Numbers read well, and users' text stays text.

use std::io;

use phreatic_report::*;

use crate::reading::*;
use crate::scenes::*;

const NAME: &str = "=</script><i a=\"b\">&'\u{1}\u{0}";
/// As a parser returns it.
const READ_BACK: &str = "=</script><i a=\"b\">&'\u{fffd}\u{fffd}";

fn named_scene() -> Scene {
    let mut scene = floor();
    scene.title = NAME.into();
    scene.units = Units::new(NAME, NAME, NAME, NAME);
    scene.soils[0] = Soil::new(NAME, NAME, scene.soils[0].rings.clone());
    scene.walls = vec![Wall::new(
        NAME,
        vec![vec![[-28.0, -14.0], [0.0, -14.0]]],
        true,
    )];
    scene.boundaries[0].name = NAME.into();
    scene.uplifts[0].name = NAME.into();
    scene.sections[0].name = NAME.into();
    scene.probes = vec![Marker::new(NAME, [-25.0, -8.0])];
    scene
}

#[test]
fn names_stay_text_in_drawings() {
    let mut chart = Chart::default();
    (chart.title, chart.note) = (NAME.into(), NAME.into());
    chart.x = ChartAxis::new(NAME, Scale::Categories(vec![NAME.into()]));
    chart.series = vec![Series::new(NAME, vec![(0.0, Some(1.0))])];
    for svg in [
        flow_net_svg(&named_scene()),
        mesh_svg(&named_scene(), &Triangles::default()),
        charts_svg(std::slice::from_ref(&chart)),
    ] {
        assert!(texts(&svg).contains(&READ_BACK.into()));
        assert!(!parse(&svg).descendants().any(|node| node.has_tag_name("i")));
    }
}

#[test]
fn names_stay_text_in_the_page() {
    let mut report = pile_report(2);
    report.answers = vec![Answer::new(NAME, NAME, NAME, NAME)];
    report.warnings = vec![NAME.into()];
    report.exits = vec![ExitProfile::new(NAME, Vec::new(), NAME)];
    report.budget = vec![BudgetRow::new(NAME, 1.0, 1.0)];
    report.settings = vec![(NAME.into(), NAME.into())];
    [report.model_text, report.version, report.field.note] = [NAME; 3].map(String::from);
    let page = report_html(&named_scene(), &report).unwrap();
    assert_eq!(page.matches("</script").count(), 2);
    assert!(!page.contains("<i ") && !page.contains(['\u{0}', '\u{1}']));
    assert!(
        page.contains(
            "<h1>=&lt;/script&gt;&lt;i a=&quot;b&quot;&gt;&amp;&#39;\u{fffd}\u{fffd}</h1>"
        )
    );

    let data = page
        .split_once(r#"id="data">"#)
        .unwrap()
        .1
        .split_once("</script>")
        .unwrap()
        .0;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(data).unwrap()["soilNames"][0],
        NAME
    );
}

#[test]
fn formulas_stay_text_in_tables_and_numbers_stay_numbers() -> io::Result<()> {
    let mut table = Table::new(Vec::new(), ["=name", "value"])?;
    let rows = [
        ("+1", -2.5),
        ("-x", -3e-9),
        ("@a", 612_345.0),
        ("\tb", f64::NAN),
        ("\rc", -0.0),
        (" =d", 1e20),
        ("e,\"f\"", 0.1),
    ];
    for (name, value) in rows {
        table.row([Cell::Text(name), Cell::Number(value)])?;
    }
    let expected = "'=name,value\n'+1,-2.5\n'-x,-3e-9\n'@a,612345\n'\tb,\n\"'\rc\",0\n' =d,1e20\n\"e,\"\"f\"\"\",0.1\n";
    assert_eq!(String::from_utf8_lossy(&table.finish()?), expected);
    Ok(())
}

#[test]
fn a_table_reports_a_short_row_and_a_full_disk() -> io::Result<()> {
    assert!(Table::new(Vec::new(), ["x", "y"])?.row([1.0]).is_err());
    let mut small = [0; 8];
    let mut table = Table::new(&mut small[..], ["x"])?;
    let failure = (0..100_000).try_for_each(|_| table.row([1.0])).unwrap_err();
    assert_eq!(failure.kind(), io::ErrorKind::WriteZero);
    Ok(())
}

#[test]
fn numbers_keep_their_significant_digits() {
    let cases = [
        (-0.0, 3, "0"),
        (0.999_96, 4, "1"),
        (-1234.5678, 6, "-1234.57"),
        (612_345.6, 3, "612000"),
        (0.001_234_56, 3, "0.00123"),
        (2.999_87e-5, 5, "2.9999e-5"),
        (32_500_100.0, 3, "3.25e7"),
        (32_500_100.0, 9, "32500100"),
        (0.1 + 0.2, 15, "0.3"),
        (f64::INFINITY, 3, "n/a"),
    ];
    for (value, digits, text) in cases {
        assert_eq!(significant(value, digits), text);
    }
}
