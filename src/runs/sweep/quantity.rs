//! The numbers that a sweep can plot and tabulate.

use serde_json::Value;

use crate::base::text::suggest;
use crate::base::{Error, Result};
use crate::geometry::{DomainKind, Phases};
use crate::scenario::Scenario;

pub(crate) struct Quantity {
    /// The name of the quantity in tables, and for `sweep.plot`.
    pub name: &'static str,
    pub title: &'static str,
    /// The symbol of the quantity, with its unit.
    pub symbol: &'static str,
    /// The place of the quantity in the JSON of a summary. A `*` stands for the species.
    pointer: &'static str,
    applies: fn(&DomainKind) -> bool,
}

const fn quantity(
    name: &'static str,
    title: &'static str,
    symbol: &'static str,
    pointer: &'static str,
    applies: fn(&DomainKind) -> bool,
) -> Quantity {
    Quantity { name, title, symbol, pointer, applies }
}

fn at_wall(kind: &DomainKind) -> bool {
    kind.has_surface() && kind.walls() > 0
}

fn in_slit(kind: &DomainKind) -> bool {
    kind.is_slit()
}

/// The first that applies is plotted unless another is chosen.
static QUANTITIES: [Quantity; 22] = [
    quantity(
        "contact_angle",
        "Young's angle",
        "θ / °",
        "/contact_line/angle_degrees",
        DomainKind::is_contact_line,
    ),
    quantity(
        "excess_adsorption",
        "Excess adsorption: over the bulk, per wall",
        "Γ σ²",
        "/species/*/adsorption",
        at_wall,
    ),
    quantity(
        "absolute_adsorption",
        "Absolute adsorption: all particles per area",
        "N σ²/A",
        "/species/*/particles",
        in_slit,
    ),
    quantity("surface_tension", "Surface tension", "γ σ²/ε", "/surface_tension", DomainKind::has_surface),
    quantity("solvation_force", "Solvation force", "f σ³/ε", "/solvation_force", in_slit),
    quantity("contact_density", "Contact density", "n σ³", "/species/*/contact_density", |kind| {
        at_wall(kind) || (kind.is_test_particle() && kind.walls() > 0)
    }),
    quantity(
        "disjoining_minimum",
        "Minimum of Π",
        "Π σ³/ε",
        "/contact_line/disjoining_minimum",
        DomainKind::is_contact_line,
    ),
    quantity(
        "wall_strength",
        "Wall strength",
        "ε_w / ε",
        "/contact_line/wall_strength",
        DomainKind::is_contact_line,
    ),
    quantity("chemical_potential", "Chemical potential", "μ / ε", "/species/*/chemical_potential", |_| {
        true
    }),
    quantity("particles", "Particles", "N", "/species/*/particles", |kind| {
        (!kind.is_one_dimensional() && !kind.is_contact_line()) || kind.is_round_pore()
    }),
    quantity("free_energy", "Free energy", "F / ε", "/free_energy", |kind| {
        kind.holds_drops() || kind.is_round_pore()
    }),
    quantity("drop_area", "Area of the largest drop", "A / σ²", "/drops/0/area", DomainKind::holds_drops),
    quantity(
        "drop_radius",
        "Radius of the largest drop",
        "R / σ",
        "/drops/0/radius",
        DomainKind::holds_drops,
    ),
    quantity(
        "laplace_pressure",
        "Laplace pressure of the largest drop",
        "Δp σ³/ε",
        "/drops/0/laplace_pressure",
        DomainKind::holds_drops,
    ),
    quantity(
        "tension_over_radius",
        "γ/R of the largest drop",
        "Δp σ³/ε",
        "/drops/0/tension_over_radius",
        DomainKind::holds_drops,
    ),
    quantity(
        "drop_angle",
        "Angle of the largest drop",
        "θ / °",
        "/drops/0/contact_lines/0/angle_degrees",
        |kind| kind.holds_drops() && kind.walls() > 0,
    ),
    quantity("pressure", "Bulk pressure", "p σ³/ε", "/bulk/pressure", |_| true),
    quantity("liquid_density", "Liquid density", "n σ³", "/bulk/liquid_density", |kind| {
        kind.phases == Phases::Coexisting
    }),
    quantity("vapour_density", "Vapour density", "n σ³", "/bulk/vapour_density", |kind| {
        kind.phases == Phases::Coexisting
    }),
    quantity("sum_rule_error", "Contact theorem error", "relative error", "/sum_rule_error", |kind| {
        kind.is_planar_wall()
    }),
    quantity(
        "force_balance_error",
        "Force balance error",
        "relative error",
        "/contact_line/force_balance_error",
        DomainKind::is_contact_line,
    ),
    quantity("truncation_error", "Interpolation error", "relative error", "/truncation_error", |_| true),
];

/// The name of the chart that has the temperature against the densities of both phases.
pub(crate) const PHASE_DIAGRAM: &str = "phase_diagram";

/// Those of a reservoir that is given by its pressure, of a mixture at an interface, and of a free interface of PeTS. They come
/// after the others.
static OF_ISOTHERMS: [Quantity; 2] = [
    quantity(
        "isosteric_heat",
        "Isosteric heat",
        "q / ε",
        "/species/*/isosteric_heat",
        DomainKind::has_surface,
    ),
    quantity(
        "henry_coefficient",
        "Henry coefficient",
        "K_H in reduced units",
        "/species/*/henry_coefficient",
        |kind| kind.is_bounded() || kind.has_surface(),
    ),
];
static OF_MIXTURES: [Quantity; 1] =
    [quantity("enrichment", "Enrichment", "E", "/species/*/enrichment", |kind| {
        kind.phases == Phases::Coexisting
    })];
static OF_PETS: [Quantity; 1] =
    [quantity(PHASE_DIAGRAM, "Phase diagram", "n σ³", "/bulk/liquid_density", |kind| {
        kind.phases == Phases::Coexisting
    })];

/// Those of a critical nucleus. They come before the others.
static OF_NUCLEI: [Quantity; 9] = [
    quantity("barrier", "Barrier", "ΔΩ / ε", "/nucleus/barrier", |_| true),
    quantity("supersaturation", "Supersaturation", "Δμ / kT", "/nucleus/supersaturation", |_| true),
    quantity("classical_barrier", "Classical barrier", "ΔΩ / ε", "/nucleus/classical/barrier", |_| true),
    quantity("radius", "Radius of tension", "R / σ", "/nucleus/radius", |_| true),
    quantity("equimolar_radius", "Equimolar radius", "R / σ", "/nucleus/equimolar_radius", |_| true),
    quantity("classical_radius", "Classical radius", "R / σ", "/nucleus/classical/radius", |_| true),
    quantity("tension", "Tension of the nucleus", "γ σ²/ε", "/nucleus/tension", |_| true),
    quantity("excess_particles", "Excess particles", "ΔN", "/nucleus/excess_particles", |_| true),
    quantity(
        "pressure_difference",
        "Pressure difference",
        "Δp σ³/ε",
        "/nucleus/pressure_difference",
        |_| true,
    ),
];

/// Those that only a cell with solids has. They come before the others.
static OF_SOLIDS: [Quantity; 5] = [
    quantity(
        "excess_adsorption",
        "Excess adsorption: over the bulk, per area of surface",
        "Γ σ²",
        "/species/*/adsorption",
        DomainKind::is_cell,
    ),
    quantity(
        "force_y1",
        "Force on the first solid in y₁",
        "F₁ σ²/ε",
        "/solids/0/force/0",
        DomainKind::is_cell,
    ),
    quantity(
        "force_y2",
        "Force on the first solid in y₂",
        "F₂ σ²/ε",
        "/solids/0/force/1",
        DomainKind::is_cell,
    ),
    quantity(
        "drop_angle",
        "Angle of the largest drop",
        "θ / °",
        "/drops/0/contact_lines/0/angle_degrees",
        DomainKind::is_cell,
    ),
    quantity(
        "force_balance_error",
        "Force balance error",
        "relative error",
        "/sum_rule_error",
        DomainKind::is_cell,
    ),
];

/// The name of the angles against the capillary number, which have a chart of their own.
pub(crate) const DYNAMIC_ANGLE: &str = "advancing_angle";

fn has_lines(kind: &DomainKind) -> bool {
    kind.holds_drops() && kind.walls() > 0
}

/// Those of a sweep of steady flows, which has no others.
static OF_FLOWS: [Quantity; 11] = [
    quantity(DYNAMIC_ANGLE, "Angle against capillary number", "θ / °", "/advancing/angle_degrees", has_lines),
    quantity(
        "advancing_capillary_number",
        "Capillary number, advancing",
        "Ca",
        "/advancing/capillary_number",
        has_lines,
    ),
    quantity("receding_angle", "Receding angle", "θ / °", "/receding/angle_degrees", has_lines),
    quantity(
        "receding_capillary_number",
        "Capillary number, receding",
        "Ca",
        "/receding/capillary_number",
        has_lines,
    ),
    quantity("line_friction", "Friction of the advancing line", "friction", "/advancing/friction", has_lines),
    quantity("wall_force", "Force on the wall", "F₁", "/wall_force/0", |kind| kind.walls() > 0),
    quantity("upper_wall_force", "Force on the upper wall", "F₁", "/wall_force/1", |kind| kind.walls() > 1),
    quantity("speed", "Highest speed", "|v|", "/speed", |_| true),
    quantity(
        "force_y1",
        "Force on the first solid in y₁",
        "F₁ σ²/ε",
        "/solid_force/0/0",
        DomainKind::is_cell,
    ),
    quantity("time", "Time of the run", "t", "/time", |_| true),
    quantity("energy_error", "Energy error", "relative error", "/energy_error", |_| true),
];

/// The quantities that the domain of `scenario` has.
pub(crate) fn offered(scenario: &Scenario) -> impl Iterator<Item = &'static Quantity> + use<> {
    let kind = scenario.domain_kind().unwrap_or(DomainKind::WALL);
    let has_reservoir = scenario.species.iter().any(|species| species.has_reservoir());
    let of_solids = if scenario.solids.is_empty() { &[] } else { &OF_SOLIDS[usize::from(!has_reservoir)..] };
    let lists: [&[Quantity]; 2] = if scenario.sweeps_flow() {
        [&OF_FLOWS, &[]]
    } else if kind.is_nucleus() {
        [&OF_NUCLEI, &QUANTITIES]
    } else {
        [of_solids, &QUANTITIES]
    };
    let further: [(bool, &'static [Quantity]); 3] = [
        (scenario.species.iter().any(|species| species.is_given_by_pressure()), &OF_ISOTHERMS),
        (scenario.species.len() > 1, &OF_MIXTURES),
        (scenario.is_pets(), &OF_PETS),
    ];
    let further = further.into_iter().filter(|(applies, _)| *applies).map(|(_, list)| list);
    lists.into_iter().chain(further).flatten().filter(move |quantity| (quantity.applies)(kind))
}

/// The one that `sweep.plot` names.
pub(crate) fn chosen(scenario: &Scenario) -> Result<&'static Quantity> {
    let name = scenario.sweep.as_ref().and_then(|range| range.plot.as_deref());
    offered(scenario).find(|quantity| name.is_none_or(|name| quantity.name == name)).ok_or_else(|| {
        let name = name.unwrap_or_default();
        let known = offered(scenario).map(|quantity| quantity.name);
        Error::input("sweep.plot", format!("this domain has no `{name}`; {}", suggest(name, known)))
    })
}

impl Quantity {
    /// The number of curves or columns that it has for a mixture.
    pub fn count(&self, species: usize) -> usize {
        if self.pointer.contains('*') { species } else { 1 }
    }

    pub fn of(&self, summary: &Value, species: usize) -> Option<f64> {
        summary.pointer(&self.pointer.replace('*', &species.to_string()))?.as_f64()
    }
}

/// States as a table with a heading. Its columns follow from the scenario alone, so the tables of shards fit together.
pub(crate) fn table(scenario: &Scenario, states: &[Value]) -> Vec<Vec<String>> {
    let (key, count) = scenario.sweep.as_ref().map_or(("value", 0), |range| (&range.key, range.count));
    let species = scenario.species.len();
    let columns: Vec<(&Quantity, usize)> = offered(scenario)
        .flat_map(|quantity| (0..quantity.count(species)).map(move |k| (quantity, k)))
        .collect();
    let name = |(quantity, k): &(&Quantity, usize)| match quantity.count(species) {
        1 => quantity.name.to_owned(),
        _ => format!("{} of {}", quantity.name, scenario.species_name(*k)),
    };
    let heading = ["index", "count", key]
        .map(str::to_owned)
        .into_iter()
        .chain(columns.iter().map(name))
        .chain(["stable", "warning", "scenario"].map(str::to_owned));
    // It tells the shards of one sweep from those of another. The letter keeps spreadsheets from reading a number.
    let mut checksum = flate2::Crc::new();
    checksum.update(scenario.to_toml().as_bytes());
    let fingerprint = format!("s{:08x}", checksum.sum());
    let row = |state: &Value| {
        let numbers = columns.iter().map(|(quantity, k)| {
            quantity.of(state, *k).map(|number| format!("{number:?}")).unwrap_or_default()
        });
        let stable = state["stable"].as_bool().map(|stable| u8::from(stable).to_string()).unwrap_or_default();
        let warning = state["warnings"][0].as_str().unwrap_or_default().to_owned();
        [state["index"].to_string(), count.to_string(), state["value"].to_string()]
            .into_iter()
            .chain(numbers)
            .chain([stable, warning, fingerprint.clone()])
            .collect()
    };
    [heading.collect()].into_iter().chain(states.iter().map(row)).collect()
}
