//! Parts of a scenario that are valid, but have no effect.

use std::collections::BTreeSet;

use super::Scenario;
use super::plan::leaves;
use super::tables::{DropTable, DynamicsTable, Operators, StartKind};

/// This many widths from its centre, a well has less than 1e-15 of its depth.
const WELL_REACH: f64 = 6.0;

impl Scenario {
    /// A sentence for each, as it is most likely a slip.
    pub(crate) fn ineffective_keys(&self) -> Vec<String> {
        let mut found =
            [self.unused_parameters(), self.wells_out_of_reach(), self.drops_out_of_reach()].concat();
        found.extend(self.keys_that_need_viscosity());
        found.extend(self.attraction_without_matter());
        found.extend(self.doubts_about_substances());
        found.extend(self.ignored_solver_key().map(str::to_owned));
        match &self.dynamics {
            Some(dynamics) => found.extend(self.ineffective_keys_of_run(dynamics)),
            None => {
                let given =
                    [("times", !self.measure.times.is_empty()), ("window", self.measure.window.is_some())];
                let keys = given.into_iter().filter(|(_, is_given)| *is_given);
                found.extend(
                    keys.map(|(key, _)| format!("measure.{key}: nothing moves; add a [dynamics] table")),
                );
            }
        }
        found
    }

    /// The matter of a hard sphere or cylinder begins one unit behind its radius.
    fn attraction_without_matter(&self) -> Option<String> {
        let domain = self.checked_domain().ok()?;
        let has_strength = self.wall.contact_angle.is_some()
            || self
                .wall
                .strength
                .as_ref()
                .is_some_and(|strength| *strength != super::tables::Expression::Number(0.0));
        let is_empty = domain.kind.has_radius()
            && !domain.kind.is_round_pore()
            && domain.gaps[0].is_none()
            && domain.size[1] <= 1.0;
        (has_strength && is_empty).then(|| "wall.strength: the matter of a hard wall begins one unit behind it, so at this radius there is none to attract; raise domain.radius, set wall.kind = \"solid\", or type a potential".to_owned())
    }

    fn unused_parameters(&self) -> Vec<String> {
        let later = self
            .edits()
            .iter()
            .map(|edit| edit.value.to_string())
            .chain(self.dynamics.iter().map(|run| run.before.to_string()));
        let texts: Vec<String> = self.formulas().map(str::to_owned).chain(later).collect();
        let is_used = |name: &str| {
            texts
                .iter()
                .any(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name))
        };
        let edited = self.edits().iter().filter_map(|edit| edit.key.strip_prefix("parameters."));
        let names: BTreeSet<&str> = self.parameters.keys().map(String::as_str).chain(edited).collect();
        names
            .into_iter()
            .filter(|name| !is_used(name))
            .map(|name| format!("parameters.{name}: no formula uses this; check its spelling"))
            .collect()
    }

    fn wells_out_of_reach(&self) -> Vec<String> {
        let Ok(domain) = self.checked_domain() else { return Vec::new() };
        let is_moved = self.edits().iter().any(|edit| edit.key.starts_with("well"));
        let mut found: Vec<String> = Vec::new();
        if !is_moved {
            for (index, well) in self.wells.iter().enumerate() {
                // Small particles come up to half a unit closer to the wall.
                let reach = WELL_REACH * well.width + 0.5;
                let mut directions =
                    well.centre.into_iter().zip(domain.extent()).skip(domain.kind.varying().start);
                if directions.any(|(centre, [from, to])| centre < from - reach || centre > to + reach) {
                    found.push(format!("well.{index}.centre: the well lies outside the domain, where nothing feels it; move it inside"));
                }
            }
        }
        found
    }

    fn drops_out_of_reach(&self) -> Vec<String> {
        let Ok(domain) = self.checked_domain() else { return Vec::new() };
        let [from, to] = domain.extent()[1];
        let is_outside = |(_, drop): &(usize, &DropTable)| {
            drop.path.is_empty() && (drop.centre[1] + drop.radius < from || drop.centre[1] - drop.radius > to)
        };
        let outside = self.drops.iter().enumerate().filter(is_outside);
        outside
            .map(|(index, _)| format!("drop.{index}.centre: the drop lies wholly inside a wall; move it out"))
            .collect()
    }

    /// The keys that act through the viscosity, in a run that has none.
    fn keys_that_need_viscosity(&self) -> Vec<String> {
        if self.dynamics.as_ref().is_none_or(DynamicsTable::is_viscous) {
            return Vec::new();
        }
        let mut keys: Vec<String> = Vec::new();
        for scenario in [self, &self.after_edits(self.edits().len())] {
            let upper = scenario.wall.upper.as_deref().map(|upper| ("wall.upper", upper));
            for (place, wall) in upper.into_iter().chain([("wall", &scenario.wall)]) {
                let given = [
                    ("velocity", wall.velocity.is_some()),
                    ("slip_length", wall.slip_length.is_some()),
                    ("grip", wall.grip.is_some()),
                ];
                keys.extend(
                    given
                        .into_iter()
                        .filter(|(_, is_given)| *is_given)
                        .map(|(key, _)| format!("{place}.{key}")),
                );
            }
            keys.extend(
                scenario
                    .solids
                    .iter()
                    .position(|solid| solid.grip.is_some())
                    .map(|index| format!("solid.{index}.grip")),
            );
        }
        let keys: BTreeSet<String> = keys.into_iter().collect();
        keys.iter().map(|key| format!("{key}: this does nothing without viscosity; give the inertial model a dynamics.viscosity, or remove it")).collect()
    }

    fn ignored_solver_key(&self) -> Option<&'static str> {
        match self.solver.operators {
            Operators::Factored => self
                .solver
                .quadrature_points
                .map(|_| "solver.quadrature_points: only dense operators use this; set solver.operators = \"dense\", or remove it"),
            Operators::Dense => self.solver.rank_tolerance.map(|_| "solver.rank_tolerance: only factored operators use this; remove it"),
        }
    }

    fn ineffective_keys_of_run(&self, dynamics: &DynamicsTable) -> Vec<String> {
        let start = self.start_kind();
        let mut found = Vec::<String>::new();
        if dynamics.edits.iter().any(|edit| edit.time > dynamics.end) {
            found
                .push("dynamics.edit: some come after the end, and never act; raise dynamics.end".to_owned());
        }
        if dynamics.seed.is_some() && dynamics.noise.is_none() {
            found.push("dynamics.seed: only noise uses this; add dynamics.noise, or remove it".to_owned());
        }
        if dynamics.start.is_none() && start == StartKind::Typed && !dynamics.before.is_empty() {
            let message =
                "the run starts from the initial_density; remove that, or set dynamics.start = \"quench\"";
            found.push(format!("dynamics.before: {message}"));
        }
        if start == StartKind::Quench && self.domain_kind().is_ok_and(|kind| kind.is_bounded()) {
            for (key, _) in leaves(&dynamics.before) {
                let species =
                    key.strip_prefix("species.").and_then(|rest| rest.strip_suffix(".bulk_density"));
                let species = species.and_then(|index| self.species.get(index.parse::<usize>().ok()?));
                if species.is_some_and(|species| species.bulk_density.is_some()) {
                    found.push(format!(
                        "{key}: a closed domain keeps the particles that it starts with, so the change of this has no \
                         effect; change a potential instead"
                    ));
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::testing::preset;

    #[test]
    fn slips_are_named_and_the_presets_have_none() {
        for name in Scenario::preset_names() {
            assert_eq!(preset(name, &[]).ineffective_keys(), [""; 0], "{name}");
        }
        let edit = "dynamics={ end = 1, edit = [{ time = 2, key = 'parameters.depht', value = 1 }] }";
        let found = preset("hard-wall", &["parameters.depth=1", "species.0.potential=depth*exp(-y2)", edit])
            .ineffective_keys();
        assert!(
            found.len() == 2
                && found[0].starts_with("parameters.depht")
                && found[1].starts_with("dynamics.edit")
        );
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
            assert!(found.len() == 1 && found[0].starts_with(key), "{key}: {found:?}");
        }
    }
}
