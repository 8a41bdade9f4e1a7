//! The JSON Schema of a scenario, with which editors complete and check a file.

use serde_json::{Map, Value, json};

use super::limits::{self, Allowed};
use super::{FORMAT, MAX_SPECIES};
use crate::geometry::DomainKind;
use crate::physics::hard_core::HARD_CORES;
use crate::physics::pair::PAIR_KINDS;

/// The name, the meaning and the shape of one key.
type SchemaKey<'a> = (&'a str, &'a str, Value);

fn table<'a>(keys: impl IntoIterator<Item = SchemaKey<'a>>) -> Value {
    let property = |(name, meaning, mut shape): SchemaKey<'_>| {
        shape["description"] = meaning.into();
        (name.to_owned(), shape)
    };
    json!({ "type": "object", "additionalProperties": false, "properties": keys.into_iter().map(property).collect::<Map<String, Value>>() })
}

fn requiring(keys: &[&str], mut table: Value) -> Value {
    table["required"] = keys.into();
    table
}

fn number(allowed: Allowed) -> Value {
    let (least, most) = allowed.into_inner();
    let mut shape = json!({ "type": "number" });
    for (key, bound) in
        [("minimum", least), ("maximum", most)].into_iter().filter(|(_, bound)| bound.is_finite())
    {
        shape[key] = bound.into();
    }
    shape
}

fn real() -> Value {
    json!({ "type": "number" })
}

fn whole(allowed: Allowed) -> Value {
    json!({ "type": "integer", "minimum": *allowed.start() as u64, "maximum": *allowed.end() as u64 })
}

fn whole_from(least: u64) -> Value {
    json!({ "type": "integer", "minimum": least })
}

fn text() -> Value {
    json!({ "type": "string" })
}

fn formula() -> Value {
    json!({ "type": ["number", "string"] })
}

fn choice<'a>(words: impl IntoIterator<Item = &'a str>) -> Value {
    json!({ "enum": words.into_iter().collect::<Vec<&str>>() })
}

fn list(entry: Value) -> Value {
    json!({ "type": "array", "items": entry })
}

fn two(entry: Value) -> Value {
    json!({ "type": "array", "items": entry, "minItems": 2, "maxItems": 2 })
}

fn per_axis(entry: Value) -> Value {
    json!({ "anyOf": [entry, two(entry.clone())] })
}

fn viscosity() -> Value {
    let phases = table([
        ("vapour", "In the saturated vapour", number(limits::VISCOSITY)),
        ("liquid", "In the saturated liquid", number(limits::VISCOSITY)),
    ]);
    json!({ "anyOf": [formula(), phases] })
}

fn species() -> Value {
    let entry = table([
        ("name", "Pairs and wells refer to it", text()),
        ("colour", "In the plots, as #rrggbb", text()),
        (
            "substance",
            "A real substance, or its sigma, epsilon and mass. The first gives the units",
            json!({ "type": ["string", "object"] }),
        ),
        ("diameter", "Of the hard core, or σ of PeTS", number(limits::DIAMETER)),
        ("energy", "ε of PeTS", number(limits::ENERGY)),
        ("pressure", "The partial pressure of the reservoir", number(limits::PRESSURE)),
        ("relative_pressure", "The pressure of a vapour over that of saturation", number(limits::PRESSURE)),
        (
            "fraction",
            "The mole fraction in the liquid, at an interface or a contact line",
            number(limits::FRACTION),
        ),
        (
            "bulk_density",
            "Of the reservoir, or a phase at coexistence",
            json!({ "anyOf": [number(limits::BULK_DENSITY), choice(["liquid", "vapour", "vapor"])] }),
        ),
        ("particles", "A fixed number, per area in a planar domain", number(limits::PARTICLES)),
        ("potential", "A formula in y1, y2 and t", formula()),
        ("initial_density", "A formula: the first guess of an equilibrium, or the start of a run", formula()),
    ]);
    json!({ "type": "array", "items": entry, "minItems": 1, "maxItems": MAX_SPECIES })
}

fn pairs() -> Value {
    let kinds = PAIR_KINDS.iter().map(|kind| {
        let own =
            kind.parameters.iter().map(|known| (known.key, known.description, number(known.allowed.clone())));
        let common = [
            ("kind", kind.label, choice([kind.name])),
            ("species", "The two names; left out, every other pair", two(text())),
        ];
        requiring(&["kind"], table(common.into_iter().chain(own)))
    });
    let of_pets = table([
        ("kind", "PeTS", choice(["pets"])),
        ("species", "The two names; left out, every other pair", two(text())),
        ("k", "The share by which they attract less than their mean", number(limits::UNLIKENESS)),
    ]);
    list(json!({ "anyOf": kinds.chain([requiring(&["kind"], of_pets)]).collect::<Vec<Value>>() }))
}

fn matter() -> [SchemaKey<'static>; 3] {
    [
        (
            "contact_angle",
            "In place of the strength: Young's angle in degrees",
            number(limits::CONTACT_ANGLES),
        ),
        ("repulsion", "Of solid matter", number(limits::REPULSION)),
        ("grip", "The friction of solid matter on a viscous fluid", number(limits::GRIP)),
    ]
}

fn solid() -> Value {
    let point = || two(number(limits::POSITION));
    let own = [
        (
            "shape",
            "It says which of the next keys apply",
            choice(["polygon", "circle", "rectangle", "stroke"]),
        ),
        ("points", "The corners of a polygon, or the path of a stroke", list(point())),
        ("width", "Of a stroke", number(limits::STROKE_WIDTH)),
        ("centre", "Of a circle", point()),
        ("radius", "Of a circle", number(limits::SOLID_RADIUS)),
        ("from", "One corner of a rectangle", point()),
        ("to", "The opposite corner", point()),
        ("scale", "A factor on the shape, about its middle", number(limits::SOLID_SCALE)),
        ("strength", "Of its attraction", number(limits::WALL_STRENGTH)),
    ];
    requiring(&["shape"], table(own.into_iter().chain(matter())))
}

fn surroundings() -> [SchemaKey<'static>; 5] {
    let domain = table([
        ("kind", "Its extent and its walls", choice(DomainKind::names())),
        ("width", "Of a slit or a channel", number(limits::WIDTH)),
        ("radius", "Of a sphere, a cylinder or a round pore", number(limits::RADIUS)),
        ("shape", "Of a nucleus", choice(["sphere", "cylinder"])),
        ("species", "Of a test particle; left out, the first", text()),
        ("size", "Of a box or a cell", two(number(limits::BOX_SIDE))),
        ("period", "With which a half-space or a channel repeats along its walls", number(limits::PERIOD)),
        (
            "pin_height",
            "Above it, the interface of a contact line is held straight",
            number(limits::PIN_HEIGHT),
        ),
    ]);
    let patch = table([
        ("from", "The y1 at which it begins", number(limits::POSITION)),
        ("to", "The y1 at which it ends", number(limits::POSITION)),
        ("strength", "Of the wall there", number(limits::WALL_STRENGTH)),
    ]);
    let of_either_wall = [
        ("strength", "Of the 9-3 potential: a number, or a formula in y1 and t", formula()),
        ("kind", "Hard, of the matter of solids, or of graphite", choice(["hard", "solid", "steele"])),
        ("patch", "Stretches of another strength", list(patch)),
        ("velocity", "Along y1, for a viscous fluid: a number, or a formula in t", formula()),
        (
            "slip_length",
            "Of a viscous fluid: 0 for no slip, inf for free slip",
            json!({ "type": "number", "minimum": 0 }),
        ),
    ]
    .into_iter()
    .chain(matter());
    let upper = ("upper", "What differs at the second wall", table(of_either_wall.clone()));
    let wall = table(of_either_wall.chain([upper]));
    let drop = table([
        ("centre", "[y1, y2]", two(number(limits::POSITION))),
        ("radius", "To the middle of the interface", number(limits::DROP_RADIUS)),
        ("phase", "Inside it", choice(["liquid", "vapour", "vapor"])),
        ("path", "Further centres, which make it a stroke of the brush", list(two(number(limits::POSITION)))),
    ]);
    let well = table([
        ("centre", "[y1, y2]", two(number(limits::POSITION))),
        ("depth", "Negative for a bump", number(limits::WELL_DEPTH)),
        ("width", "The distance at which it has fallen to 1/e", number(limits::WELL_WIDTH)),
        ("species", "The one that feels it; left out, all do", text()),
    ]);
    [
        ("domain", "Where the fluid is", domain),
        ("wall", "The attraction of the walls", wall),
        ("solid", "Solids in a cell", list(solid())),
        ("well", "Gaussian wells", list(well)),
        ("drop", "Drops and bubbles to start from", list(drop)),
    ]
}

fn numerics() -> [SchemaKey<'static>; 2] {
    let grid = table([
        (
            "layout",
            "Elements across the wall, or the paper's single interval",
            choice(["elements", "single"]),
        ),
        (
            "points",
            "For y2 if planar, else [for y1, for y2]",
            per_axis(whole(limits::points(DomainKind::CELL, 0))),
        ),
        (
            "map_length",
            "Half of the points of an unbounded interval lie within it",
            per_axis(number(limits::MAP_LENGTH)),
        ),
        (
            "tolerance",
            "In place of points and map_length: the error to refine to",
            number(limits::GRID_TOLERANCE),
        ),
    ]);
    let solver = table([
        ("method", "The iteration", choice(["auto", "anderson", "newton", "picard"])),
        ("tolerance", "On the largest |δΩ/δn|", number(limits::SOLVER_TOLERANCE)),
        ("max_iterations", "Left out, a method stops when it makes no more headway", whole_from(1)),
        ("operators", "Factored, or the paper's matrices", choice(["factored", "dense"])),
        ("quadrature_points", "M, for dense operators", whole(limits::QUADRATURE_POINTS)),
        ("rank_tolerance", "Where the sum of a factored operator is cut", number(limits::RANK_TOLERANCE)),
        ("keep_unstable", "Return a saddle as it is, and do not go downhill", json!({ "type": "boolean" })),
    ]);
    [("grid", "The collocation points", grid), ("solver", "How equilibrium is found", solver)]
}

fn tasks() -> [SchemaKey<'static>; 4] {
    let edit = table([
        ("time", "When", real()),
        (
            "key",
            "Of the wall, a solid, a well, a drop, a parameter, a potential, the temperature, a pair, a viscosity, the force or the grid",
            text(),
        ),
        ("value", "Its new value", json!({})),
    ]);
    let dynamics = table([
        ("model", "The equations of motion", choice(["overdamped", "inertial"])),
        ("friction", "γ, for the inertial model", number(limits::FRICTION)),
        ("viscosity", "η: a number, a formula in n, or its value in each phase", viscosity()),
        ("bulk_viscosity", "ζ, in the same forms", viscosity()),
        ("force", "On each particle", two(number(limits::FORCE))),
        ("end", "The time to run to", number(limits::END)),
        ("tolerance", "The relative error allowed in one step", number(limits::STEP_TOLERANCE)),
        ("max_step", "The longest step", number(0.0..=*limits::END.end())),
        ("start", "The state at t = 0", choice(["equilibrium", "quench", "typed"])),
        ("noise", "The relative size of random ripples on the start", number(limits::NOISE)),
        ("seed", "Of the noise", whole_from(0)),
        ("before", "The keys that differ before a quench", json!({ "type": "object" })),
        ("edit", "Changes during the run", list(requiring(&["time", "key", "value"], edit))),
    ]);
    let sweep = table([
        ("key", "The dotted key to vary", text()),
        ("from", "The first value", number(limits::SWEEP_END)),
        ("to", "The last value", number(limits::SWEEP_END)),
        ("count", "The number of values", whole(limits::SWEEP_COUNT)),
        ("plot", "The name of the quantity to plot", text()),
    ]);
    let measure = table([
        ("probes", "Points at which to report the density", list(per_axis(real()))),
        (
            "wavenumbers",
            "At which to report the structure factor of the reservoir",
            list(number(limits::WAVENUMBER)),
        ),
        ("units", "Of plots and tables; left out, real if there is a substance", choice(["real", "reduced"])),
        ("times", "Ascending times at which a run reports", list(real())),
        ("window", "[[y1 from, to], [y2 from, to]], for the mass balance", two(two(real()))),
    ]);
    let sampling = table([
        ("seed", "Of the random numbers", whole_from(0)),
        ("sweeps", "The length of the simulation", whole(limits::SWEEPS)),
        ("burn_in", "Sweeps that are not counted", whole(limits::BURN_IN)),
        ("chains", "Independent simulations, which give the error", whole(limits::CHAINS)),
        ("bins", "Of the histogram, in each direction", whole(limits::BINS.one)),
    ]);
    [
        ("dynamics", "A run in time", dynamics),
        ("sweep", "A range of one key", requiring(&["key", "from", "to", "count"], sweep)),
        ("measure", "What to report", measure),
        ("sampling", "A simulation of the particles", sampling),
    ]
}

/// Lets each number below the dotted `key` be a text with a unit, if it has a dimension.
fn allow_units(shape: &mut Value, key: &str) {
    let has_dimension = super::dimension_of(key).is_some() || ["sweep.from", "sweep.to"].contains(&key);
    if shape["type"] == "number" && has_dimension {
        shape["type"] = json!(["number", "string"]);
    }
    for (name, inner) in shape.as_object_mut().into_iter().flatten() {
        match (name.as_str(), inner) {
            ("properties", Value::Object(keys)) => keys.iter_mut().for_each(|(name, inner)| {
                allow_units(inner, format!("{key}.{name}").trim_start_matches('.'))
            }),
            ("anyOf", Value::Array(shapes)) => shapes.iter_mut().for_each(|inner| allow_units(inner, key)),
            ("items", inner) => allow_units(inner, key),
            _ => {}
        }
    }
}

/// The schema knows keys, types and ranges. Whether values make sense together is for the program to say.
pub(crate) fn schema() -> Value {
    let fluid = table([
        ("temperature", "k_BT, in ε", number(limits::TEMPERATURE)),
        ("functional", "In place of the hard core and the pair potentials", choice(["pets"])),
        (
            "hard_core",
            "The functional of the hard cores",
            choice(HARD_CORES.iter().map(|core| core.name).chain(["none"])),
        ),
    ]);
    let own = [
        ("format", "The version of this format", json!({ "const": FORMAT })),
        ("title", "Shown above the results", text()),
        ("description", "What the scenario shows", text()),
        ("fluid", "What all species share", fluid),
        ("species", "The kinds of particle", species()),
        ("pair", "Potentials between particles", pairs()),
        (
            "parameters",
            "Named numbers, for formulas",
            json!({ "type": "object", "additionalProperties": real() }),
        ),
    ];
    let mut schema = table(own.into_iter().chain(surroundings()).chain(numerics()).chain(tasks()));
    allow_units(&mut schema, "");
    (schema["$schema"], schema["title"]) =
        ("http://json-schema.org/draft-07/schema#".into(), "Meniscus scenario".into());
    schema
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    /// The names that the reader lists when it refuses `value` at `place`.
    fn expected(place: &[&str], value: Value) -> Vec<String> {
        let nest = |inner, part: &&str| if *part == "0" { json!([inner]) } else { json!({ *part: inner }) };
        let refusal = serde_json::from_value::<Scenario>(place.iter().rev().fold(value, nest)).err();
        let message = refusal
            .map(|error| error.to_string())
            .filter(|text| text.starts_with("unknown"))
            .unwrap_or_default();
        let mut names: Vec<String> = message.split('`').skip(3).step_by(2).map(str::to_owned).collect();
        names.sort();
        names
    }

    /// Returns the number of tables and choices that it compared.
    fn compare(shape: &Value, place: &[&str]) -> usize {
        if let Some(keys) = shape["properties"].as_object() {
            let mut names: Vec<String> = keys.keys().cloned().collect();
            if place == ["wall", "upper"] {
                // The reader takes a third wall only so that the checks can refuse it in plain words.
                names.push("upper".to_owned());
            }
            names.sort();
            assert_eq!(names, expected(place, json!({ "?": 0 })), "{place:?}");
            return 1 + keys
                .iter()
                .map(|(key, shape)| compare(shape, &[place, &[key]].concat()))
                .sum::<usize>();
        }
        if let Some(words) = shape["enum"].as_array() {
            let known = expected(place, json!("?"));
            assert!(
                known.is_empty()
                    || known.len() == words.len() && known.iter().all(|word| words.contains(&json!(word))),
                "{place:?}"
            );
            return usize::from(!known.is_empty());
        }
        shape.get("items").map_or(0, |entry| compare(entry, &[place, &["0"]].concat()))
    }

    #[test]
    fn the_schema_has_the_keys_and_words_that_the_reader_takes() {
        assert_eq!(compare(&schema(), &[]), 18 + 12);
    }
}
