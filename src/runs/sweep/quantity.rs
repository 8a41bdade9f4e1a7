//! The results that a sweep can plot and tabulate.
//!
//! The lists here give some results a name, a symbol and a place among the columns. Every other row of the table of results follows
//! them, under the last part of its key.

#[cfg(feature = "cli")]
use serde_json::Value;

use crate::base::text::suggest;
#[cfg(feature = "cli")]
use crate::base::units::Dimension;
use crate::base::{Error, Result};
use crate::geometry::{DomainKind, Phases};
use crate::results::{self, Row, Unit, table};
use crate::scenario::Scenario;

/// Whether a kind of domain has a quantity.
type Applies = fn(&DomainKind) -> bool;

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only charts and tables label a quantity"))]
pub(crate) struct Quantity {
    /// The name of the quantity in tables, and for `sweep.plot`.
    pub name: &'static str,
    /// Its dotted path in the JSON of a state. A `*` stands for each species, and in any other list for the first entry.
    key: &'static str,
    /// Its name on an axis, and the whole label in reduced units if that does not follow from the dimension.
    pub symbol: &'static str,
    pub written: Option<&'static str>,
    /// A title in place of the label of its row.
    title: Option<&'static str>,
    pub chart: ChartKind,
    applies: Applies,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ChartKind {
    Linear,
    Logarithmic,
    /// With a line at zero.
    Signed,
    /// The value of the key against the densities of both phases.
    PhaseDiagram,
    /// The angles against the capillary number.
    DynamicAngles,
}

const fn column(name: &'static str, key: &'static str, symbol: &'static str, applies: Applies) -> Quantity {
    Quantity { name, key, symbol, written: None, title: None, chart: ChartKind::Linear, applies }
}

const fn error(name: &'static str, key: &'static str, applies: Applies) -> Quantity {
    column(name, key, "relative error", applies).drawn(ChartKind::Logarithmic)
}

fn anywhere(_: &DomainKind) -> bool {
    true
}

fn at_wall(kind: &DomainKind) -> bool {
    kind.has_surface() && kind.walls() > 0
}

fn has_both_phases(kind: &DomainKind) -> bool {
    kind.phases == Phases::Coexisting
}

fn has_drops_on_walls(kind: &DomainKind) -> bool {
    kind.holds_drops() && kind.walls() > 0
}

#[rustfmt::skip]
const OF_NUCLEI: &[Quantity] = &[
    column("barrier", "nucleus.barrier", "ΔΩ", anywhere).written("ΔΩ / ε").drawn(ChartKind::Logarithmic),
    column("supersaturation", "nucleus.supersaturation", "Δμ / kT", anywhere),
    column("classical_barrier", "nucleus.classical.barrier", "ΔΩ", anywhere).written("ΔΩ / ε").drawn(ChartKind::Logarithmic),
    column("radius", "nucleus.radius", "R", anywhere),
    column("equimolar_radius", "nucleus.equimolar_radius", "R", anywhere),
    column("classical_radius", "nucleus.classical.radius", "R", anywhere),
    column("tension", "nucleus.tension", "γ", anywhere),
    column("excess_particles", "nucleus.excess_particles", "ΔN", anywhere).written("ΔN"),
    column("pressure_difference", "nucleus.pressure_difference", "Δp", anywhere),
];

const OF_SOLIDS_IN_A_RESERVOIR: &[Quantity] =
    &[column("excess_adsorption", "species.*.adsorption", "Γ", DomainKind::is_cell)
        .titled("Excess adsorption: over the bulk, per area of surface")];

#[rustfmt::skip]
const OF_SOLIDS: &[Quantity] = &[
    column("force_y1", "solids.0.force.0", "F₁", DomainKind::is_cell).titled("Force on the first solid in y₁"),
    column("force_y2", "solids.0.force.1", "F₂", DomainKind::is_cell).titled("Force on the first solid in y₂"),
    column("drop_angle", "drops.0.contact_lines.0.angle_degrees", "θ / °", DomainKind::is_cell).titled("Angle of the largest drop"),
    error("force_balance_error", "sum_rule_error", DomainKind::is_cell).titled("Force balance error"),
];

#[rustfmt::skip]
const OF_EQUILIBRIA: &[Quantity] = &[
    column("contact_angle", "contact_line.angle_degrees", "θ / °", DomainKind::is_contact_line).titled("Young's angle"),
    column("excess_adsorption", "species.*.adsorption", "Γ", at_wall).titled("Excess adsorption: over the bulk, per wall"),
    column("absolute_adsorption", "species.*.particles", "N/A", DomainKind::is_slit).written("N σ²/A")
        .titled("Absolute adsorption: all particles, of both walls"),
    column("surface_tension", "surface_tension", "γ", DomainKind::has_surface),
    column("solvation_force", "solvation_force", "f", DomainKind::is_slit).drawn(ChartKind::Signed),
    column("contact_density", "species.*.contact_density", "n", |kind| at_wall(kind) || (kind.is_test_particle() && kind.walls() > 0)),
    column("disjoining_minimum", "contact_line.disjoining_minimum", "Π", DomainKind::is_contact_line),
    column("wall_strength", "contact_line.wall_strength", "ε_w", DomainKind::is_contact_line).written("ε_w / ε"),
    column("chemical_potential", "species.*.chemical_potential", "μ", anywhere),
    column("particles", "species.*.particles", "N", |kind| (!kind.is_one_dimensional() && !kind.is_contact_line()) || kind.is_round_pore()).written("N"),
    column("free_energy", "free_energy", "F", |kind| kind.holds_drops() || kind.is_round_pore()).written("F / ε"),
    column("drop_area", "drops.0.area", "A", DomainKind::holds_drops).titled("Area of the largest drop"),
    column("drop_radius", "drops.0.radius", "R", DomainKind::holds_drops).titled("Radius of the largest drop"),
    column("laplace_pressure", "drops.0.laplace_pressure", "Δp", DomainKind::holds_drops).titled("Laplace pressure of the largest drop"),
    column("tension_over_radius", "drops.0.tension_over_radius", "Δp", DomainKind::holds_drops).titled("γ/R of the largest drop"),
    column("drop_angle", "drops.0.contact_lines.0.angle_degrees", "θ / °", has_drops_on_walls).titled("Angle of the largest drop"),
    column("pressure", "bulk.pressure", "p", anywhere),
    column("liquid_density", "bulk.liquid_density", "n", has_both_phases),
    column("vapour_density", "bulk.vapour_density", "n", has_both_phases),
    error("sum_rule_error", "sum_rule_error", DomainKind::is_planar_wall),
    error("force_balance_error", "contact_line.force_balance_error", DomainKind::is_contact_line),
    error("truncation_error", "truncation_error", anywhere),
];

#[rustfmt::skip]
const OF_FLOWS: &[Quantity] = &[
    column("advancing_angle", "advancing.angle_degrees", "θ / °", has_drops_on_walls).titled("Angle against capillary number").drawn(ChartKind::DynamicAngles),
    column("advancing_capillary_number", "advancing.capillary_number", "Ca", has_drops_on_walls).titled("Capillary number, advancing"),
    column("receding_angle", "receding.angle_degrees", "θ / °", has_drops_on_walls),
    column("receding_capillary_number", "receding.capillary_number", "Ca", has_drops_on_walls).titled("Capillary number, receding"),
    column("line_friction", "advancing.friction", "friction", has_drops_on_walls).titled("Friction of the advancing line"),
    column("wall_force", "wall_force.0", "F₁", |kind| kind.walls() > 0).written("F₁").titled("Force on the wall"),
    column("upper_wall_force", "wall_force.1", "F₁", |kind| kind.walls() > 1).written("F₁").titled("Force on the upper wall"),
    column("speed", "speed", "|v|", anywhere),
    column("force_y1", "solid_force.0.0", "F₁", DomainKind::is_cell).titled("Force on the first solid in y₁"),
    column("time", "time", "t", anywhere).titled("Time of the run"),
    error("energy_error", "energy_error", anywhere),
];

#[rustfmt::skip]
const OF_ISOTHERMS: &[Quantity] = &[
    column("isosteric_heat", "species.*.isosteric_heat", "q", DomainKind::has_surface),
    column("henry_coefficient", "species.*.henry_coefficient", "K_H", |kind| kind.is_bounded() || kind.has_surface()).written("K_H in reduced units"),
];

const OF_MIXTURES: &[Quantity] = &[column("enrichment", "species.*.enrichment", "E", has_both_phases)];

const OF_PETS: &[Quantity] = &[column("phase_diagram", "bulk.liquid_density", "n", has_both_phases)
    .titled("Phase diagram")
    .drawn(ChartKind::PhaseDiagram)];

/// The lists in the order of their columns, each with whether `scenario` has it.
fn lists(scenario: &Scenario, kind: &DomainKind) -> [(bool, &'static [Quantity]); 8] {
    let (flows, species) = (scenario.sweeps_flow(), &scenario.species);
    let has_solids = !flows && !scenario.solids.is_empty();
    [
        (flows, OF_FLOWS),
        (!flows && kind.is_nucleus(), OF_NUCLEI),
        (has_solids && species.iter().any(|species| species.has_reservoir()), OF_SOLIDS_IN_A_RESERVOIR),
        (has_solids, OF_SOLIDS),
        (!flows, OF_EQUILIBRIA),
        (species.iter().any(|species| species.is_given_by_pressure()), OF_ISOTHERMS),
        (species.len() > 1, OF_MIXTURES),
        (scenario.is_pets(), OF_PETS),
    ]
}

/// The column of a `row` that no list has. It takes its whole key as its name if the last part is taken.
fn unlisted(row: &'static Row, listed: &[&Quantity]) -> Quantity {
    let last = |row: &Row| row.key.rsplit('.').find(|part| *part != "*").unwrap_or(row.key);
    let is_taken = listed.iter().any(|other| other.name == last(row))
        || results::rows().any(|other| other.is_swept && other.key != row.key && last(other) == last(row));
    let chart = if row.unit == Unit::Relative { ChartKind::Logarithmic } else { ChartKind::Linear };
    column(if is_taken { row.key } else { last(row) }, row.key, row.label, anywhere).drawn(chart)
}

/// The quantities that a sweep of `scenario` has. The first is plotted unless another is chosen.
pub(crate) fn offered(scenario: &Scenario) -> Vec<Quantity> {
    static UNLISTED: std::sync::OnceLock<Vec<Quantity>> = std::sync::OnceLock::new();
    let kind = scenario.domain_kind().unwrap_or(DomainKind::WALL);
    let lists = lists(scenario, kind);
    let unlisted = UNLISTED.get_or_init(|| {
        let listed: Vec<&Quantity> = lists.iter().flat_map(|(_, list)| *list).collect();
        let keys: Vec<&str> = listed.iter().filter_map(|quantity| Some(quantity.row()?.key)).collect();
        let rows =
            table::SECTIONS.iter().flat_map(|section| section.rows.iter().map(move |row| (section, row)));
        rows.filter(|(_, row)| row.is_swept && !keys.contains(&row.key))
            .map(|(section, row)| Quantity { applies: section.swept_in, ..unlisted(row, &listed) })
            .collect()
    });
    let lists = lists.into_iter().chain([(!scenario.sweeps_flow(), &unlisted[..])]);
    let all = lists.filter(|(applies, _)| *applies).flat_map(|(_, list)| list);
    all.filter(|quantity| (quantity.applies)(kind)).copied().collect()
}

/// The one that `sweep.plot` names.
pub(crate) fn chosen(scenario: &Scenario) -> Result<Quantity> {
    let name = scenario.sweep.as_ref().and_then(|range| range.plot.as_deref());
    let offered = offered(scenario);
    offered.iter().copied().find(|quantity| name.is_none_or(|name| quantity.name == name)).ok_or_else(|| {
        let name = name.unwrap_or_default();
        let known = offered.iter().map(|quantity| quantity.name);
        Error::input("sweep.plot", format!("this domain has no `{name}`; {}", suggest(name, known)))
    })
}

impl Quantity {
    const fn written(self, label: &'static str) -> Self {
        Self { written: Some(label), ..self }
    }

    const fn titled(self, title: &'static str) -> Self {
        Self { title: Some(title), ..self }
    }

    const fn drawn(self, chart: ChartKind) -> Self {
        Self { chart, ..self }
    }

    pub fn row(&self) -> Option<&'static Row> {
        results::find(self.key)
    }

    #[cfg(feature = "cli")]
    pub fn title(&self) -> String {
        self.title.map(str::to_owned).or_else(|| self.row().map(Row::title)).unwrap_or_default()
    }

    #[cfg(feature = "cli")]
    pub fn dimension(&self, scenario: &Scenario) -> Option<Dimension> {
        self.row()?.unit.dimension(scenario.domain_kind().ok()?)
    }

    /// The number of curves or columns that it has for this many `species`.
    #[cfg(feature = "cli")]
    pub fn count(&self, species: usize) -> usize {
        if self.key.starts_with("species.*") { species } else { 1 }
    }

    /// Its value in the JSON of a `state`.
    #[cfg(feature = "cli")]
    pub fn of<'a>(&self, state: &'a Value, species: usize) -> Option<&'a Value> {
        results::at(state, &self.key.replace("species.*", &format!("species.{species}")).replace('*', "0"))
    }
}

#[cfg(feature = "cli")]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn every_column_has_a_row_and_a_name_of_its_own() {
        for name in Scenario::preset_names() {
            let offered = offered(&preset(name, &[]));
            for (index, quantity) in offered.iter().enumerate() {
                assert!(quantity.row().is_some(), "{}", quantity.key);
                let is_new = offered[..index].iter().all(|other| other.name != quantity.name);
                assert!(is_new, "{}", quantity.name);
            }
        }
    }

    #[test]
    fn a_row_that_no_list_names_makes_its_own_column() {
        let column = |path: &str| unlisted(results::find(path).unwrap(), &[]);
        let state =
            serde_json::json!({ "contact_line": { "gamma_lv": 0.3 }, "solids": [{ "strength": 0.8 }] });
        let tension = column("contact_line.gamma_lv");
        assert_eq!((tension.name, tension.of(&state, 0)), ("gamma_lv", Some(&0.3.into())));
        assert_eq!(tension.dimension(&preset("contact-line", &[])), Some(Dimension::Tension));
        assert_eq!(column("solids.0.strength").of(&state, 0), Some(&0.8.into()));
        assert_eq!(column("nucleus.classical.tension").name, "nucleus.classical.tension");
    }
}
