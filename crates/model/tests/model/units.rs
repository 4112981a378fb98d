//! Units, against the conversion factors of handbooks.

use phreatic_model::{Condition, Profile, WellControl};

use crate::{BOX, PLAN, assert_close, assert_refused, read};

#[test]
fn conductivities_convert() {
    for (written, metres_per_second) in [
        ("2e-3 cm/s", 2e-5),
        ("2e-3cm/sec", 2e-5),
        ("8.64 m/d", 1e-4),
        ("8.64 M/Day", 1e-4),
        ("1 ft/day", 3.527_778e-6),
        ("1 feet per day", 3.527_778e-6),
        ("1 in/hr", 7.055_556e-6),
        ("1e\u{2212}5 m·s⁻¹", 1e-5),
        ("1 gpd/ft^2", 4.715_953e-7),
        ("31557.6 mm/year", 1e-6),
    ] {
        let model = read(BOX, &format!("materials.sand.k={written}")).unwrap();
        assert_close(model.materials[0].k.xx, metres_per_second);
    }
}

#[test]
fn rates_convert() {
    for (written, cubic_metres_per_day) in [
        ("1 L/s", 86.4),
        ("2 m³/h", 48.0),
        ("1 gpm", 5.450_993),
        ("1 cfs", 2_446.575_5),
        ("1 MGD", 3_785.412),
    ] {
        let model = read(PLAN, &format!("wells.pumped.pumping={written}")).unwrap();
        let WellControl::Pumping(rate) = model.wells[0].control else {
            panic!()
        };
        assert_close(rate, cubic_metres_per_day);
    }
}

#[test]
fn other_quantities_convert_to_feet() {
    let settings = r#"units={"length": "Feet", "time": "d"};
        materials.sand={"k": "0.3048 m/d", "unit_weight": "20 kN/m3", "porosity": "30 %"};
        materials.sand.unsaturated={"model": "exponential", "alpha": "10 1/m"};
        boundaries.left.head=3.048 m; boundaries.left.resistance=36 h"#;
    let model = read(BOX, settings).unwrap();
    let sand = &model.materials[0];
    assert_close(sand.k.xx, 1.0);
    assert_close(sand.unit_weight.unwrap(), 127.317_6);
    assert_close(sand.porosity.unwrap(), 0.3);
    assert_eq!(model.water_unit_weight, 62.4);
    let Some(phreatic_model::Curve::Exponential { alpha }) = sand.unsaturated else {
        panic!()
    };
    assert_close(alpha, 3.048);
    let Condition::Head { head, resistance } = &model.boundaries[0].condition else {
        panic!()
    };
    assert_close(head.at_vertex(0).unwrap(), 10.0);
    assert_close(resistance.unwrap(), 1.5);
}

#[test]
fn a_flux_is_per_length_only_in_plan() {
    let model = read(PLAN, "boundaries.inland.flux=0.01 L/s/m").unwrap();
    let Condition::Flux(Profile::Uniform(flux)) = model.boundaries[1].condition else {
        panic!()
    };
    assert_close(flux, 0.864);
    assert_refused(PLAN, "boundaries.inland.flux=1 m/day", "a flow per length");
    assert_refused(
        BOX,
        "boundaries.left.head=null; boundaries.left.flux=1 m2/s",
        "a length per time",
    );
}

#[test]
fn wrong_units_are_refused() {
    assert_refused(BOX, "materials.sand.k=5 m", "measures something else");
    assert_refused(
        BOX,
        "materials.sand.k=5 furlong/day",
        "`furlong/day` is unknown",
    );
    assert_refused(BOX, "materials.sand.k=5 m/", "unknown");
    assert_refused(BOX, "materials.sand.k=1x10^-5", "like 2.5 or 1e-5");
    assert_refused(BOX, "units.length=km", "`m`, `cm`, `mm` or `ft`");
}

#[test]
fn labels_follow_the_analysis() {
    let labels = |settings| {
        let units = read(BOX, settings).unwrap().units;
        format!("{} {} {}", units.flow(), units.pressure(), units.force())
    };
    assert_eq!(labels(""), "m2/s kPa kN/m");
    assert_eq!(labels("analysis=axisymmetric"), "m3/s kPa kN");
    assert_eq!(
        labels("units.length=ft; units.time=day"),
        "ft2/day psf lb/ft"
    );
    assert_eq!(
        labels("units.length=ft; analysis=axisymmetric"),
        "ft3/s psf lb"
    );
}

#[test]
fn a_metre_of_water_on_a_square_metre_weighs_the_same_in_every_metric_unit() {
    for (unit, metre) in [("m", 1.0), ("cm", 100.0), ("mm", 1000.0)] {
        for (analysis, base) in [("section", metre), ("axisymmetric", metre * metre)] {
            let model = read(BOX, &format!("units.length={unit}; analysis={analysis}")).unwrap();
            let pressure = model.units.pressure_factor() * model.water_unit_weight * metre;
            assert_close(pressure, 9.81);
            assert_close(model.units.force_factor() * pressure * base, 9.81);
        }
    }
    let feet = read(BOX, "units.length=ft").unwrap().units;
    assert_eq!((feet.pressure_factor(), feet.force_factor()), (1.0, 1.0));
}
