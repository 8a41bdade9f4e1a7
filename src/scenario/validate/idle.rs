//! Parts of a scenario that are valid, but have no effect.

use std::collections::BTreeSet;

use super::domain::checked_domain;
use crate::base::Message;
use crate::base::text::shortest;
use crate::base::units::BOLTZMANN;
use crate::geometry::Domain;
use crate::scenario::keys::{Need, Table, leaves, settings};
use crate::scenario::tables::{DynamicsTable, Expression, StartKind, WallKind};
use crate::scenario::{IdleKey, Scenario};

/// This many widths from its centre, a well has less than 1e-15 of its depth.
const WELL_REACH: f64 = 6.0;

fn idle(key: impl Into<String>, problem: impl Into<Message>) -> IdleKey {
    IdleKey { key: key.into(), problem: problem.into() }
}

pub(crate) fn ineffective_keys(scenario: &Scenario) -> Vec<IdleKey> {
    let mut found = unused_parameters(scenario);
    if let Ok(domain) = checked_domain(scenario) {
        found.extend(out_of_reach(scenario, &domain));
        found.extend(attraction_without_matter(scenario, &domain));
    }
    found.extend(doubts_about_substances(scenario));
    let later = (!scenario.edits().is_empty()).then(|| scenario.after_edits(scenario.edits().len()));
    for own in later.iter().chain([scenario]).flat_map(unmet_needs) {
        found.extend((!found.contains(&own)).then_some(own));
    }
    found.extend(scenario.dynamics.iter().flat_map(|dynamics| of_run(scenario, dynamics)));
    found
}

/// The keys that are given without what their rows say that they need.
fn unmet_needs(scenario: &Scenario) -> Vec<IdleKey> {
    let Ok(tree) = toml::Value::try_from(scenario.unedited()) else { return Vec::new() };
    let given = settings("", Scenario::keys(), &tree).into_iter().filter(|setting| setting.given.is_some());
    let problem = |need: Need| match need {
        _ if scenario.meets(need) => None,
        Need::Dynamics => Some("nothing moves; add a [dynamics] table"),
        // The equilibrium of a flow's scenario may be asked for too.
        Need::Viscosity if scenario.dynamics.is_none() => None,
        Need::Viscosity => Some(
            "this does nothing without viscosity; give the inertial model a ‹dynamics.viscosity›, or remove it",
        ),
        Need::Noise => Some("only noise uses this; add ‹dynamics.noise›, or remove it"),
        Need::DenseOperators => {
            Some("only dense operators use this; set ‹solver.operators› = \"dense\", or remove it")
        }
        Need::FactoredOperators => Some("only factored operators use this; remove it"),
    };
    let mut found: Vec<_> =
        given.filter_map(|setting| Some((problem(setting.key.need?)?, setting))).collect();
    // One solid stands for all.
    found.dedup_by(|(_, later), (_, first)| std::ptr::eq(later.key, first.key));
    found.into_iter().map(|(problem, setting)| idle(setting.field, problem)).collect()
}

/// The matter of a hard sphere or cylinder begins one diameter behind its radius.
fn attraction_without_matter(scenario: &Scenario, domain: &Domain) -> Option<IdleKey> {
    let wall = &scenario.wall;
    let has_strength = wall.contact_angle.is_some()
        || wall.strength.as_ref().is_some_and(|own| *own != Expression::Number(0.0));
    let is_empty = domain.kind.has_radius()
        && !domain.kind.is_round_pore()
        && wall.kinds()[0] == WallKind::Hard
        && domain.size[1] <= 1.0;
    let problem = "the matter of a hard wall begins one unit behind it, so at this radius there is none to attract; raise \
                   ‹domain.radius›, set ‹wall.kind› = \"solid\", or type a potential";
    (has_strength && is_empty).then(|| idle("wall.strength", problem))
}

fn unused_parameters(scenario: &Scenario) -> Vec<IdleKey> {
    let edits = scenario.edits().iter().map(|edit| edit.value.to_string());
    let quench = scenario.dynamics.iter().map(|run| run.before.to_string());
    let texts: Vec<String> = scenario.formulas().map(str::to_owned).chain(edits).chain(quench).collect();
    let words: BTreeSet<&str> =
        texts.iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let edited = scenario.edits().iter().filter_map(|edit| edit.key.strip_prefix("parameters."));
    let names: BTreeSet<&str> = scenario.parameters.keys().map(String::as_str).chain(edited).collect();
    names
        .difference(&words)
        .map(|name| idle(format!("parameters.{name}"), "no formula uses this; check its spelling"))
        .collect()
}

/// The wells and the drops that lie where there is no fluid.
fn out_of_reach(scenario: &Scenario, domain: &Domain) -> Vec<IdleKey> {
    let is_moved = scenario.edits().iter().any(|edit| edit.key.starts_with("well"));
    let mut found: Vec<IdleKey> = Vec::new();
    for (index, well) in scenario.wells.iter().enumerate().filter(|_| !is_moved) {
        // Small particles come up to half a unit closer to the wall.
        let reach = WELL_REACH * well.width + 0.5;
        let mut directions = well.centre.into_iter().zip(domain.extent()).skip(domain.kind.varying().start);
        if directions.any(|(centre, [from, to])| centre < from - reach || centre > to + reach) {
            let problem = "the well lies outside the domain, where nothing feels it; move it inside";
            found.push(idle(format!("well.{index}.centre"), problem));
        }
    }
    let [from, to] = domain.extent()[1];
    for (index, drop) in scenario.drops.iter().enumerate().filter(|(_, drop)| drop.path.is_empty()) {
        if drop.centre[1] + drop.radius < from || drop.centre[1] - drop.radius > to {
            let problem = "the drop lies wholly inside a wall; move it out";
            found.push(idle(format!("drop.{index}.centre"), problem));
        }
    }
    found
}

/// Each way in which the model is not the substance that it names.
fn doubts_about_substances(scenario: &Scenario) -> Vec<IdleKey> {
    let Some(units) = scenario.units() else { return Vec::new() };
    let edits = scenario.edits().iter().filter(|edit| edit.key == "fluid.temperature");
    let edited = edits.filter_map(|edit| edit.value.as_float());
    let coldest = edited.fold(scenario.fluid.temperature, f64::min) * units.energy / BOLTZMANN;
    let substances = || scenario.species.iter().filter_map(|species| species.substance.as_ref());
    let mut doubts: Vec<IdleKey> = Vec::new();
    for known in
        substances().filter_map(|entry| entry.named()).filter(|known| coldest < known.triple_point - 1e-9)
    {
        let (kelvin, name, triple) = (shortest(coldest, 5), known.name, known.triple_point);
        let problem = format!(
            "{kelvin} K is below the triple point of {name}, {triple} K. Condensed, the real substance is solid there, \
             which this functional cannot be."
        );
        doubts.push(idle("fluid.temperature", problem));
    }
    doubts.dedup();
    if !scenario.is_pets() && substances().any(|entry| entry.named().is_some()) {
        let problem = "its σ and ε are fitted for PeTS, and here serve only as units; set ‹fluid.functional› = \"pets\"";
        doubts.push(idle("species.0.substance", problem));
    }
    if units.has_time
        && substances().filter_map(|entry| entry.units("").ok()).any(|own| own.mass != units.mass)
    {
        let problem = "all species move with the mass of the first, so the times of this mixture are not real; its equilibrium is";
        doubts.push(idle("dynamics.model", problem));
    }
    doubts
}

fn of_run(scenario: &Scenario, dynamics: &DynamicsTable) -> Vec<IdleKey> {
    let start = scenario.start_kind();
    let mut found = Vec::<IdleKey>::new();
    if dynamics.edits.iter().any(|edit| edit.time > dynamics.end) {
        found.push(idle("dynamics.edit", "some come after the end, and never act; raise ‹dynamics.end›"));
    }
    if dynamics.start.is_none() && start == StartKind::Typed && !dynamics.before.is_empty() {
        let problem =
            "the run starts from the ‹initial_density›; remove that, or set ‹dynamics.start› = \"quench\"";
        found.push(idle("dynamics.before", problem));
    }
    if start == StartKind::Quench && scenario.domain_kind().is_ok_and(|kind| kind.is_bounded()) {
        let has_density = |index: &usize| scenario.species[*index].bulk_density.is_some();
        let densities = (0..scenario.species.len())
            .filter(has_density)
            .map(|index| format!("species.{index}.bulk_density"));
        let problem = "a closed domain keeps the particles that it starts with, so the change of this has no effect; change a \
                       potential instead";
        let changed = leaves(&dynamics.before);
        found.extend(
            densities.filter(|key| changed.iter().any(|(own, _)| own == key)).map(|key| idle(key, problem)),
        );
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::testing::preset;

    #[test]
    fn slips_are_named_and_the_presets_have_none() {
        for name in Scenario::preset_names() {
            assert_eq!(preset(name, &[]).ineffective_keys(), [], "{name}");
        }
        let edit = "dynamics={ end = 1, edit = [{ time = 2, key = 'parameters.depht', value = 1 }] }";
        let found = preset("hard-wall", &["parameters.depth=1", "species.0.potential=depth*exp(-y2)", edit])
            .ineffective_keys();
        assert!(found.len() == 2);
        assert!(found[0].key.starts_with("parameters.depht"));
        assert!(found[1].key.starts_with("dynamics.edit"));
    }

    #[test]
    fn each_key_that_cannot_act_is_named() {
        let quench = "dynamics={ end = 1, before = { 'species.0.bulk_density' = 0.2 } }";
        let cases: [(&str, &[&str]); 6] = [
            ("well.0.centre", &["well=[{ centre = [0, -9] }]"]),
            ("measure.window", &["measure.window=[[0, 1], [0, 1]]"]),
            ("solver.quadrature_points", &["solver.quadrature_points=30"]),
            ("solver.rank_tolerance", &["solver.operators=dense", "solver.rank_tolerance=1e-6"]),
            ("dynamics.before", &[quench, "species.0.initial_density=0.1"]),
            ("species.0.bulk_density", &[quench, "domain={ kind = 'slit', width = 4 }"]),
        ];
        for (key, changes) in cases {
            let found = preset("hard-wall", changes).ineffective_keys();
            assert!(found.len() == 1 && found[0].key.starts_with(key), "{key}: {found:?}");
        }
    }
}
