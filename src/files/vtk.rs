//! Fields for ParaView, in the legacy VTK format.
//!
//! The nodes reach infinity and ParaView would join them by straight lines, so the fields are interpolated
//! spectrally onto an even mesh. With real units, the name of each array says which.

use std::io::{self, Write};

use crate::base::units::{Dimension, Units};
use crate::figure::ascii;
use crate::geometry::region;
use crate::observables::field::{FIELDS, FieldKind};
use crate::plots::Exportable;
use crate::plots::arrows::{self, FlowVector};
use crate::plots::solids;

/// The points on the longer side of the mesh.
const POINTS: f64 = 400.0;

/// No particle is found where the potential is this many k_BT high. Higher values would only spoil ParaView's scale of colours.
const HIGHEST_POTENTIAL: f64 = 50.0;

/// A round map takes the nearest of this many points along the radius.
const RADII: usize = 20_000;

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
/// its highest value there, the chemical potential that of the nearest point before it, and all else zero.
fn filled(field: FieldKind, mut values: Vec<f64>, temperature: f64) -> Vec<f64> {
    if field == FieldKind::Potential {
        let ceiling =
            values.iter().copied().fold(f64::INFINITY, f64::min).max(0.0) + HIGHEST_POTENTIAL * temperature;
        values.iter_mut().filter(|value| **value > ceiling).for_each(|value| *value = ceiling);
    }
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

/// The values along a radius of this `length`, with so many `components` each, turned about the centre onto the `mesh`.
fn revolved(values: &[f64], components: usize, length: f64, [y1, y2]: &[Vec<f64>; 2]) -> Vec<f64> {
    let mut turned: Vec<f64> = Vec::new();
    for (y1, y2) in y2.iter().flat_map(|y2| y1.iter().map(move |y1| (*y1, *y2))) {
        let radius = y1.hypot(y2);
        let place = components * (radius / length * (RADII - 1) as f64).round() as usize;
        match components {
            1 => turned.push(values[place]),
            _ => turned.extend([y1, y2, 0.0].map(|y| values[place + 1] * y / radius.max(f64::MIN_POSITIVE))),
        }
    }
    turned
}

/// Every field of the scene of `exportable`, over the part of its region that the fluid can reach.
pub(super) fn write(out: &mut impl Write, exportable: &Exportable) -> io::Result<()> {
    let Some((scene, view)) = exportable.scene().zip(exportable.region()) else { return Ok(()) };
    let (solution, problem) = (&scene.solution, &scene.solution.state.problem);
    let is_round_map = problem.model.domain.kind.is_radial() && matches!(exportable, Exportable::Maps(..));
    let reaches =
        (0..solution.species()).filter_map(|species| region::clip(view, problem.grid(species).extent()));
    let mut region = reaches.reduce(region::union).filter(|_| !is_round_map).unwrap_or(view);
    let is_line = solution.is_one_dimensional() && !is_round_map;
    if is_line {
        region[0] = [0.0; 2];
    }
    let sides = region.map(|[from, to]| to - from);
    let longer = if is_line { 5.0 * POINTS } else { POINTS };
    let counts = sides.map(|side| 1 + (longer * side / sides[0].max(sides[1])).ceil() as usize);
    let mesh = [0, 1].map(|d| region::steps(region[d], counts[d]));
    let [wide, high] = region.map(|[from, to]| from.abs().max(to.abs()));
    let radius = wide.hypot(high);
    let [y1, y2] = if is_round_map { [vec![0.0], region::steps([0.0, radius], RADII)] } else { mesh.clone() };
    let points: Vec<[f64; 2]> = y2.iter().flat_map(|y2| y1.iter().map(|y1| [*y1, *y2])).collect();
    let units = scene.units();
    let (unit, factor) = Units::suffix(units, Some(Dimension::Length));
    let [left, bottom] = mesh.each_ref().map(|steps| factor * steps[0]);
    let [dx, dy] =
        mesh.each_ref().map(|steps| steps.get(1).map_or(1.0, |second| factor * (second - steps[0])));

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
        let values = if is_round_map { revolved(&values, components, radius, &mesh) } else { values };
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
            let values =
                surface.map(|surface| filled(description.field, surface.at(&points), problem.temperature()));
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
        arrays.push(array(
            "flux",
            Some(species),
            Some(Dimension::Flux),
            filled(FieldKind::Density, vectors, 0.0),
        ));
    }

    arrays.extend(solids::solid_numbers(scene, [&y1, &y2]).map(|numbers| ("solid".to_owned(), 1, numbers)));
    let count = counts[0] * counts[1];
    // The first density is the array that ParaView colours by.
    writeln!(out, "POINT_DATA {count}\nSCALARS {} double\nLOOKUP_TABLE default", arrays[0].0)?;
    write_values(out, arrays.remove(0).2)?;
    writeln!(out, "FIELD fields {}", arrays.len())?;
    for (name, components, values) in arrays {
        writeln!(out, "{name} {components} {count} double")?;
        write_values(out, values)?;
    }
    Ok(())
}
