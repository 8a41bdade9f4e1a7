//! An attraction of weighted densities, added as a new functional would add it.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::discrete::SilentObserver;
use crate::observables::sum_rules::contact_theorem_error;
use crate::physics::hard_core::HARD_CORES;
use crate::physics::weights::{Hessian, Weight, WeightedDensities};
use crate::physics::{ExcessTerm, Fluid, WeightedTerm};
use crate::testing::{assert_close, preset};

/// Φ = −½ a(T) n̄², where n̄ is the mean density in a ball of unit diameter, and a(T) = (32π/9)/Tᵖ.
#[derive(Debug)]
struct BallAttraction {
    power: i32,
}

impl BallAttraction {
    fn strength(&self, temperature: f64) -> f64 {
        32.0 * PI / 9.0 / temperature.powi(self.power)
    }
}

impl WeightedTerm for BallAttraction {
    fn weights(&self, _: usize) -> Vec<Weight> {
        let ball = (HARD_CORES[0].shape.weights)(0.5).swap_remove(0);
        vec![Weight { coefficients: WeightedDensities::ith(0, ball.integral.recip()), ..ball }]
    }

    fn has_same_weights(&self, _: usize, _: usize) -> bool {
        true
    }

    fn uniform(&self, _: usize, _: f64) -> WeightedDensities {
        WeightedDensities::ith(0, 1.0)
    }

    fn gradient(&self, weighted: &WeightedDensities, temperature: f64) -> (f64, WeightedDensities) {
        let slope = -self.strength(temperature) * weighted[0];
        (0.5 * slope * weighted[0], WeightedDensities::ith(0, slope))
    }

    fn hessian(&self, _: &WeightedDensities, temperature: f64) -> Hessian {
        Hessian::from_diagonal(&WeightedDensities::ith(0, -self.strength(temperature)))
    }
}

fn attracted(mut fluid: Fluid, power: i32) -> Fluid {
    fluid.terms.push(ExcessTerm::Weighted(Arc::new(BallAttraction { power })));
    fluid
}

#[test]
fn the_phase_diagram_follows_from_the_list_of_terms() {
    let mean_field = preset("interface", &[]).model().unwrap().fluid;
    let cores = preset("hard-wall", &["fluid.temperature=0.75"]).model().unwrap().fluid;
    // With a ∝ 1/T the bulk is that of the mean field, and with a ∝ 1/T² it is that at the square of T.
    let ours = attracted(cores.clone(), 1).coexistence().unwrap();
    let theirs = mean_field.coexistence().unwrap();
    assert_close(ours.liquid, theirs.liquid, 1e-11);
    let critical = attracted(cores, 2).critical_point().unwrap();
    assert_close(critical.temperature.powi(2), theirs.critical.temperature, 1e-11);
}

#[test]
fn a_new_term_keeps_the_contact_theorem_and_gibbss_equation() {
    let solve = |density: f64| {
        let changes = ["fluid.temperature=1.2", &format!("species.0.bulk_density={density}")];
        let mut model = preset("hard-wall", &changes).model().unwrap();
        model.fluid = attracted(model.fluid, 2);
        crate::solve::refine::resolved(&mut Default::default(), &model, &mut SilentObserver::default())
            .unwrap()
    };
    let [less, middle, more] = [0.3999, 0.4, 0.4001].map(solve);
    assert!(contact_theorem_error(&middle.state).unwrap() < 1e-8);
    let slope = (more.surface_tension().unwrap() - less.surface_tension().unwrap())
        / (more.chemical_potentials[0] - less.chemical_potentials[0]);
    assert_close(middle.adsorptions()[0].unwrap(), -slope, 1e-6);
}

#[cfg(feature = "cli")]
#[test]
fn an_evaluation_near_a_known_one_errs_in_proportion_to_the_change() {
    use crate::base::algebra::{add_scaled, max_abs};
    use crate::convolution::RoughTerms;
    for (name, grid) in
        [("contact-line-60", "grid.points=[32, 50]"), ("sessile-drop", "grid.points=[48, 60]")]
    {
        let state =
            crate::solve::Workspace::default().cold_state(&crate::testing::preset(name, &[grid])).unwrap();
        let excess = state.problem.excess(&Default::default()).unwrap();
        let density: Vec<f64> = state.density.iter().map(|n| 0.8 * n).collect();
        let exact = excess.potential(&density, 0.75).unwrap();
        for (terms, share) in [(RoughTerms::All, 1e-5), (RoughTerms::Leading, 3e-2)] {
            let known = excess.room_for_evaluation(terms);
            let mut first = excess.potential_near(&density, 0.75, &known).unwrap();
            add_scaled(&mut first, -1.0, &exact);
            assert!(max_abs(&first) < 1e-13);
            for size in [1e-2, 1e-6] {
                let moved: Vec<f64> = density.iter().map(|n| n + size * n * n).collect();
                let mut change = excess.potential(&moved, 0.75).unwrap();
                let mut error = excess.potential_near(&moved, 0.75, &known).unwrap();
                add_scaled(&mut error, -1.0, &change);
                add_scaled(&mut change, -1.0, &exact);
                assert!(
                    max_abs(&error) < share * max_abs(&change),
                    "{name} {size} {}",
                    max_abs(&error) / max_abs(&change)
                );
            }
        }
    }
}
