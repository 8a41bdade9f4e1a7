//! Fields for ParaView, in the legacy VTK format.
//!
//! The nodes reach infinity and ParaView would join them by straight lines, so the fields are interpolated
//! spectrally onto an even mesh. With real units, the name of each array says which.

use std::io::{self, Write};

use crate::base::units::{Dimension, Units};
use crate::figure::ascii;
use crate::geometry::{Region, region};
use crate::observables::field::{FIELDS, FieldKind};
use crate::plots::Scene;
use crate::plots::arrows::{self, FlowVector};
use crate::plots::solids;

/// The points on the longer side of the mesh.
const POINTS: f64 = 400.0;

/// A name without spaces. VTK's readers decode the percent signs.
fn encoded(name: &str) -> String {
    let byte = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"_-".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    name.chars().take(60).collect::<String>().bytes().map(byte).collect()
}

fn write_values(out: &mut impl Write, values: impl IntoIterator<Item = f64>) -> io::Result<()> {
    values.into_iter().try_for_each(|value| out.write_all(&value.to_be_bytes()))?;
    writeln!(out)
}

/// Gives a value to each point that a species cannot reach, as ParaView's filters would spread a NaN. A potential takes
/// its highest finite value there, the chemical potential that of the nearest point before it, and all else zero.
fn filled(field: FieldKind, mut values: Vec<f64>) -> Vec<f64> {
    let mut finite = values.iter().copied().filter(|value| value.is_finite());
    let mut filler = match field {
        FieldKind::Potential => finite.reduce(f64::max).unwrap_or(0.0),
        FieldKind::ChemicalPotential => finite.next().unwrap_or(0.0),
        _ => 0.0,
    };
    for value in &mut values {
        if !value.is_finite() {
            *value = filler;
        } else if field == FieldKind::ChemicalPotential {
            filler = *value;
        }
    }
    values
}

/// Every field of `scene` over the part of `region` that the fluid can reach.
pub(super) fn write(out: &mut impl Write, scene: &Scene, region: Region) -> io::Result<()> {
    let solution = &scene.solution;
    let reaches = (0..solution.species())
        .filter_map(|species| region::clip(region, solution.state.problem.grid(species).extent()));
    let mut region = reaches.reduce(region::union).unwrap_or(region);
    if solution.is_one_dimensional() {
        region[0] = [0.0; 2];
    }
    let sides = region.map(|[from, to]| to - from);
    let longer = if solution.is_one_dimensional() { 5.0 * POINTS } else { POINTS };
    let counts = sides.map(|side| 1 + (longer * side / sides[0].max(sides[1])).ceil() as usize);
    let [y1, y2] = [0, 1].map(|d| region::steps(region[d], counts[d]));
    let points: Vec<[f64; 2]> = y2.iter().flat_map(|y2| y1.iter().map(|y1| [*y1, *y2])).collect();
    let units = scene.units();
    let (unit, factor) = Units::suffix(units, Some(Dimension::Length));
    let [left, bottom] = [&y1, &y2].map(|steps| factor * steps[0]);
    let [dx, dy] = [&y1, &y2].map(|steps| steps.get(1).map_or(1.0, |second| factor * (second - steps[0])));

    let title: String = scene.title().replace(char::is_control, " ").chars().take(60).collect();
    let lengths = if unit.is_empty() { unit } else { format!(", lengths in{unit}") };
    writeln!(
        out,
        "# vtk DataFile Version 3.0\nMeniscus: {title}{lengths}\nBINARY\nDATASET STRUCTURED_POINTS"
    )?;
    writeln!(out, "DIMENSIONS {} {} 1\nORIGIN {left} {bottom} 0\nSPACING {dx} {dy} 1", counts[0], counts[1])?;
    // The name, the number of components and the values of an array, from its reduced `values`.
    let array = |field: &str, species: Option<usize>, dimension: Option<Dimension>, values: Vec<f64>| {
        let name = match species.filter(|_| solution.species() > 1) {
            Some(species) => format!("{field}_{}_{}", species + 1, solution.scenario.species_name(species)),
            None => field.to_owned(),
        };
        let (unit, factor) = Units::suffix(units, dimension);
        let unit = if unit.is_empty() { unit } else { format!(" [{}]", ascii(unit.trim_start())) };
        let components = values.len() / points.len();
        (
            encoded(&name) + &encoded(&unit),
            components,
            values.into_iter().map(|value| factor * value).collect(),
        )
    };
    let mut arrays: Vec<(String, usize, Vec<f64>)> = Vec::new();
    for description in
        FIELDS.iter().filter(|description| description.field.applies(solution, scene.pinned.as_deref()))
    {
        let own = description.field.is_per_species();
        for species in 0..if own { solution.species() } else { 1 } {
            let surface = scene.surface(description.field, species);
            let values = surface.map(|surface| filled(description.field, surface.at(&points)));
            arrays.extend(values.map(|values| {
                array(description.name, own.then_some(species), description.dimension, values)
            }));
        }
    }
    for (frame, species) in
        solution.frame.iter().flat_map(|frame| (0..solution.species()).map(move |species| (frame, species)))
    {
        let [along, across] = arrows::components(frame, FlowVector::Flux, species, &y1, &y2);
        let vectors = along.iter().zip(&across).flat_map(|(a, b)| [*a, *b, 0.0]).collect();
        arrays.push(array("flux", Some(species), Some(Dimension::Flux), filled(FieldKind::Density, vectors)));
    }

    arrays.extend(solids::solid_numbers(scene, [&y1, &y2]).map(|numbers| ("solid".to_owned(), 1, numbers)));
    // The first density is the array that ParaView colours by.
    writeln!(out, "POINT_DATA {}\nSCALARS {} double\nLOOKUP_TABLE default", points.len(), arrays[0].0)?;
    write_values(out, arrays.remove(0).2)?;
    writeln!(out, "FIELD fields {}", arrays.len())?;
    for (name, components, values) in arrays {
        writeln!(out, "{name} {components} {} double", points.len())?;
        write_values(out, values)?;
    }
    Ok(())
}
