//! Finds what is legal but probably a mistake.

use crate::{Material, Model, Units, number::Short};

/// From unfractured rock to open rockfill, in m/s. A normalised k of 1 is inside in every unit.
const NATURAL_K: [f64; 2] = [1e-14, 3.0];
/// Even ore tailings weigh less than this many times water.
const HEAVIEST_SOIL: f64 = 4.0;

pub(super) fn usual_water_unit_weight(units: &Units) -> f64 {
    if units.is_feet() { 62.4 } else { 9.81 }
}

pub(super) fn warnings(model: &Model) -> Vec<String> {
    let mut is_used = vec![model.mesh.file.is_some(); model.materials.len()];
    for region in &model.regions {
        is_used[region.material] = true;
    }
    let mut warnings = Vec::from_iter(odd_water(model));
    for (material, is_used) in model.materials.iter().zip(is_used) {
        let unused = (!is_used).then(|| "no region uses this material".to_owned());
        let odd_k = material
            .k
            .principal()
            .into_iter()
            .find_map(|k| odd_conductivity(k, &model.units));
        let found = [unused, odd_k, odd_weight(material, model)]
            .into_iter()
            .flatten();
        warnings.extend(found.map(|warning| format!("materials.{}: {warning}", material.name)));
    }
    for wall in &model.walls {
        let found = wall
            .leak
            .and_then(|leak| odd_conductivity(leak.k, &model.units));
        warnings.extend(found.map(|warning| format!("walls.{}: {warning}", wall.name)));
    }
    warnings
}

fn odd_conductivity(k: f64, units: &Units) -> Option<String> {
    let [least, most] = NATURAL_K;
    let is_natural = (least..=most).contains(&(k * units.metres() / units.seconds()));
    (!is_natural).then(|| {
        format!(
            "a conductivity of {} {} is outside what soils and rocks have ({} to {most} m/s); check its unit",
            Short(k),
            units.velocity(),
            Short(least),
        )
    })
}

fn odd_weight(material: &Material, model: &Model) -> Option<String> {
    let (weight, water) = (material.unit_weight?, model.water_unit_weight);
    let (comparison, mend) = match weight / water {
        ..=1.0 => (
            "is not above",
            "give the saturated weight, not the buoyant one",
        ),
        HEAVIEST_SOIL.. => ("is far more than any soil's beside", "check its unit"),
        _ => return None,
    };
    let unit = model.units.unit_weight();
    Some(format!(
        "a unit weight of {} {unit} {comparison} water's {}; {mend}",
        Short(weight),
        Short(water)
    ))
}

fn odd_water(model: &Model) -> Option<String> {
    let (given, usual) = (
        model.water_unit_weight,
        usual_water_unit_weight(&model.units),
    );
    let unit = model.units.unit_weight();
    (!(0.5..2.0).contains(&(given / usual))).then(|| {
        format!(
            "water_unit_weight: {} {unit} is far from the usual {usual}; check `units`",
            Short(given)
        )
    })
}
