//! The Lennard-Jones parameters of the species: typed, or those of their substances.

use crate::base::algebra::Matrix;
use crate::base::{Error, Result};
use crate::physics::LennardJones;
use crate::scenario::Scenario;
use crate::scenario::refusal::{in_range, require};
use crate::scenario::tables::PairTable;

/// σ and ε of a species, in the units of the scenario.
pub(crate) fn diameter_and_energy(scenario: &Scenario, index: usize) -> Result<[f64; 2]> {
    let (species, field) = (&scenario.species[index], |key: &str| format!("species.{index}.{key}"));
    let message = "only PeTS takes this; set ‹fluid.functional› = \"pets\", or give a [[pair]] its strength";
    require(species.energy.is_none() || scenario.is_pets(), &field("energy"), message)?;
    let mut found = [species.diameter(), species.energy()];
    if let Some(substance) = &species.substance {
        let own = substance.units(&field("substance"))?;
        let message = "a mixture of substances needs ‹fluid.functional› = \"pets\"";
        require(index == 0 || scenario.is_pets(), &field("substance"), message)?;
        let units = scenario.units().ok_or_else(|| {
            Error::input("species.0.substance", "the first species gives the units; give it a substance too")
        })?;
        found = [own.length / units.length, own.energy / units.energy];
    }
    Ok([in_range(&field("diameter"), found[0])?, in_range(&field("energy"), found[1])?])
}

/// The parameters of PeTS, where each `[[pair]]` says how much two species attract less than their mean.
pub(super) fn lennard_jones(scenario: &Scenario) -> Result<LennardJones> {
    let mut entries: Vec<(Option<[usize; 2]>, f64)> = Vec::new();
    for (index, pair) in scenario.pairs.iter().enumerate() {
        let field = |key: &str| format!("pair.{index}.{key}");
        let message =
            "PeTS has an attraction of its own; remove this [[pair]], or give it the kind \"pets\" and a `k`";
        require(pair.kind == PairTable::PETS, &field("kind"), message)?;
        for key in pair.parameters.keys() {
            require(key == "k", &field(key), "unknown key; this kind takes only `k`")?;
            require(pair.number(key).is_some(), &field(key), "expected a number")?;
        }
        let members = scenario.members(index)?;
        let is_unlike = members.map_or(scenario.species.len() > 1, |[i, j]| i != j);
        let message = "`k` is for two different species; to change one alone, set its ‹energy›";
        require(is_unlike, &field("species"), message)?;
        let message = "an earlier [[pair]] covers the same species; remove one";
        require(entries.iter().all(|(other, _)| *other != members), &field("species"), message)?;
        entries.push((members, pair.number("k").unwrap_or(0.0)));
    }
    let own = (0..scenario.species.len())
        .map(|index| diameter_and_energy(scenario, index))
        .collect::<Result<Vec<[f64; 2]>>>()?;
    let find =
        |members: Option<[usize; 2]>| entries.iter().find(|(other, _)| *other == members).map(|(_, k)| *k);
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
