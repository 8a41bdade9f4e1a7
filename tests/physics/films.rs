//! Films at a single wall, and sweeps that must stay on their branch: against single solves and Gibbs's adsorption equation.

use meniscus::{Scenario, Solver, Summary};

use super::periodic::{of, solved};
use super::{assert_close, assert_warns};

const WALL: &[&str] = &["domain={ kind = 'wall' }", "pair=[{ kind = 'barker-henderson', cutoff = inf }]"];
const PREWETTING: &[&str] =
    &["fluid.temperature=0.91", "wall.strength=1.25", "species=[{ relative_pressure = 0.999 }]"];

fn adsorption(summary: &Summary) -> f64 {
    summary.species[0].adsorption.unwrap()
}

/// The reference is the crossing of the two tensions, which an independent solver confirms.
#[test]
fn prewetting_is_found_whether_or_not_the_thin_film_turns() {
    // In the third range no value that is asked for has a thick film, and in the last the turns are slight beside the range.
    for (from, to, count) in [(0.9, 0.9995, 5), (0.9995, 0.99, 2), (0.95, 1.001, 2), (0.5, 0.99999, 2)] {
        let sweep = Solver::new()
            .sweep(&of(&[WALL, PREWETTING]), "species.0.relative_pressure", from, to, count)
            .unwrap();
        let [[one, other]] = &sweep.transitions[..] else { panic!("{from}: {:?}", sweep.warnings) };
        assert_close(one.value, 0.99774, 5e-5);
        assert_close(one.summary.surface_tension, other.summary.surface_tension.unwrap(), 1e-8);
        assert!(sweep.warnings.len() == usize::from(to > 1.0), "{from}: {:?}", sweep.warnings);
    }
}

#[test]
fn a_thin_film_past_prewetting_says_how_to_reach_the_thick_one() {
    let thin = solved(&[WALL, PREWETTING]);
    assert_warns(&thin.warnings, "with a film at the wall");
    let start = format!("species.0.initial_density='{}'", thin.warnings[0].split('"').nth(1).unwrap());
    let thick = solved(&[WALL, PREWETTING, &[&start]]);
    assert!(thick.warnings.is_empty() && thick.surface_tension < thin.surface_tension, "{thick:?}");
    assert!(adsorption(&thick) > 2.0 * adsorption(&thin));
    // Below the transition the same start stays on the thick branch, and is told of the thin one.
    let below = "species.0.relative_pressure=0.9974";
    assert_warns(&solved(&[WALL, PREWETTING, &[&start, below]]).warnings, "metastable");
    assert_eq!(solved(&[WALL, PREWETTING, &[below]]).warnings, [""; 0]);
}

/// Films of a fixed amount in a wide slit have the same two turning points.
#[test]
fn an_isotherm_through_saturation_turns_twice_and_keeps_its_thick_films() {
    let wall =
        of(&[WALL, &["fluid.temperature=0.75", "wall.strength=1.375", "species=[{ bulk_density = 0.02 }]"]]);
    let sweep = Solver::new().sweep(&wall, "species.0.bulk_density", 0.02, 0.05, 21).unwrap();
    assert_eq!(sweep.spinodals.len(), 2, "{:?}", sweep.warnings);
    let amounts: Vec<f64> = sweep.states.iter().map(|state| adsorption(&state.summary)).collect();
    assert!(amounts.is_sorted_by(|thinner, thicker| thinner < thicker), "{amounts:?}");
    assert!(matches!(&sweep.warnings[..], [only] if only.contains("without end")), "{:?}", sweep.warnings);
}

#[test]
fn a_micropore_is_followed_over_seven_decades_and_agrees_with_single_solves() {
    let pore = Scenario::from_toml(
        "fluid = { functional = 'pets', temperature = '87.3 K' }\n\
         species = [{ substance = 'argon', relative_pressure = 0.1 }]\n\
         domain = { kind = 'slit', width = '0.8 nm' }\n\
         wall = { kind = 'steele' }",
    )
    .unwrap();
    let sweep = Solver::new().sweep(&pore, "species.0.relative_pressure", 1e-7, 0.99, 3).unwrap();
    assert_eq!((sweep.states.len(), &sweep.warnings[..]), (3, &[][..]));
    for state in &sweep.states {
        let alone = meniscus::solve(&pore.clone().with("species.0.relative_pressure", state.value).unwrap());
        assert_close(adsorption(&state.summary) / adsorption(&alone.unwrap().summary()), 1.0, 1e-6);
    }
}
