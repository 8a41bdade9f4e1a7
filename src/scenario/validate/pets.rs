//! The Lennard-Jones parameters of the species: typed, or those of their substances.

use super::{require, within};
use crate::base::algebra::Matrix;
use crate::base::text::shortest;
use crate::base::units::BOLTZMANN;
use crate::base::{Error, Result};
use crate::physics::LennardJones;
use crate::scenario::{Scenario, limits};

impl Scenario {
    /// σ and ε of a species, in the units of the scenario.
    pub(crate) fn diameter_and_energy(&self, index: usize) -> Result<[f64; 2]> {
        let (species, field) = (&self.species[index], |key: &str| format!("species.{index}.{key}"));
        let message =
            "only PeTS takes this; set fluid.functional = \"pets\", or give a [[pair]] its strength";
        require(species.energy.is_none() || self.is_pets(), &field("energy"), message)?;
        let mut found = [species.diameter, species.energy].map(|value| value.unwrap_or(1.0));
        if let Some(substance) = &species.substance {
            let own = substance.units(&field("substance"))?;
            for (key, value) in [("diameter", species.diameter), ("energy", species.energy)] {
                require(value.is_none(), &field(key), "the substance sets this; remove one of them")?;
            }
            require(
                index == 0 || self.is_pets(),
                &field("substance"),
                "a mixture of substances needs fluid.functional = \"pets\"",
            )?;
            let units = self.units().ok_or_else(|| {
                Error::input(
                    "species.0.substance",
                    "the first species gives the units; give it a substance too",
                )
            })?;
            found = [own.length / units.length, own.energy / units.energy];
        }
        Ok([
            within(&field("diameter"), found[0], limits::DIAMETER)?,
            within(&field("energy"), found[1], limits::ENERGY)?,
        ])
    }

    /// The parameters of PeTS, where each `[[pair]]` says how much two species attract less than their mean.
    pub(super) fn lennard_jones(&self) -> Result<LennardJones> {
        let mut entries: Vec<(Option<[usize; 2]>, f64)> = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            let field = |key: &str| format!("pair.{index}.{key}");
            require(
                pair.kind == "pets",
                &field("kind"),
                "PeTS has an attraction of its own; remove this [[pair]], or give it the kind \"pets\" and a `k`",
            )?;
            for key in pair.parameters.keys() {
                require(key == "k", &field(key), "unknown key; this kind takes only `k`")?;
                require(pair.number(key).is_some(), &field(key), "expected a number")?;
            }
            let members = self.members(index)?;
            let is_unlike = members.map_or(self.species.len() > 1, |[i, j]| i != j);
            require(
                is_unlike,
                &field("species"),
                "`k` is for two different species; to change one alone, set its `energy`",
            )?;
            require(
                entries.iter().all(|(other, _)| *other != members),
                &field("species"),
                "an earlier [[pair]] covers the same species; remove one",
            )?;
            entries
                .push((members, within(&field("k"), pair.number("k").unwrap_or(0.0), limits::UNLIKENESS)?));
        }
        let own = (0..self.species.len())
            .map(|index| self.diameter_and_energy(index))
            .collect::<Result<Vec<[f64; 2]>>>()?;
        let find = |members: Option<[usize; 2]>| {
            entries.iter().find(|(other, _)| *other == members).map(|(_, k)| *k)
        };
        let energy = |i: usize, j: usize| {
            if i == j {
                own[i][1]
            } else {
                (1.0 - find(Some([i.min(j), i.max(j)])).or(find(None)).unwrap_or(0.0))
                    * (own[i][1] * own[j][1]).sqrt()
            }
        };
        Ok(LennardJones {
            sigmas: own.iter().map(|[sigma, _]| *sigma).collect(),
            energies: Matrix::from_fn(own.len(), own.len(), energy),
        })
    }

    /// An `error` about the temperature, which goes on to give that and the `critical` one in kelvin if there is a substance.
    pub(super) fn with_kelvin(&self, error: Error, critical: impl FnOnce() -> Option<f64>) -> Error {
        match (error, self.units()) {
            (Error::Input { field, problem, .. }, Some(units)) if field == "fluid.temperature" => {
                let kelvin = |reduced: f64| shortest(reduced * units.energy / BOLTZMANN, 5);
                let critical = critical()
                    .map_or(String::new(), |value| format!(", and the critical one {} K", kelvin(value)));
                let own = kelvin(self.fluid.temperature);
                Error::input(
                    field,
                    format!("{problem}. A plain number is in ε/k: this temperature is {own} K{critical}"),
                )
            }
            (error, _) => error,
        }
    }

    /// A sentence for each way in which the model is not the substance that it names.
    pub(in crate::scenario) fn doubts_about_substances(&self) -> Vec<String> {
        let Some(units) = self.units() else { return Vec::new() };
        let edited = self
            .edits()
            .iter()
            .filter(|edit| edit.key == "fluid.temperature")
            .filter_map(|edit| edit.value.as_float());
        let coldest = edited.fold(self.fluid.temperature, f64::min) * units.energy / BOLTZMANN;
        let substances = || self.species.iter().filter_map(|species| species.substance.as_ref());
        let mut doubts: Vec<String> = substances().filter_map(|entry| entry.named()).filter(|known| coldest < known.triple_point - 1e-9).map(|known| {
format!("fluid.temperature: {} K is below the triple point of {}, {} K. Condensed, the real substance is solid there, which this functional cannot be.", shortest(coldest, 5), known.name, known.triple_point)
}).collect();
        doubts.dedup();
        if !self.is_pets() && substances().any(|entry| entry.named().is_some()) {
            doubts.push("species.0.substance: its σ and ε are fitted for PeTS, and here serve only as units; set fluid.functional = \"pets\"".to_owned());
        }
        if units.has_time
            && substances().filter_map(|entry| entry.units("").ok()).any(|own| own.mass != units.mass)
        {
            doubts.push("dynamics.model: all species move with the mass of the first, so the times of this mixture are not real; its equilibrium is".to_owned());
        }
        doubts
    }
}
