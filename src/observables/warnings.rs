//! Judges a result, and says what is in doubt, why, and what to change.

use super::Summary;
use crate::base::algebra::max_abs;
use crate::base::text::shortest;
use crate::discrete::State;
use crate::equilibrium::Equilibrium;
use crate::geometry::{Layout, Phases};
use crate::scenario::Amount;

/// Errors above these earn a warning. The first is relative to the peak of the density.
const TRUNCATION: f64 = 1e-3;
/// The explicit steps of a viscous flow among solids claim 2 %, and have grids to match.
const TRUNCATION_IN_A_FLOW: f64 = 1e-2;
const CONTACT_THEOREM: f64 = 1e-3;
const FORCE_BALANCE: f64 = 5e-3;
const SOLID_BALANCE: f64 = 3e-4;
/// A potential that turns the interface by more than this, in degrees, is held against by the pin.
const TURNED: f64 = 0.2;
/// The share of an integral that its outermost nodes may carry.
const OUTERMOST: f64 = 3e-4;

impl State {
    /// The last Chebyshev coefficients of the density in y₁ and y₂, relative to the peak of each species.
    pub(crate) fn truncation_error(&self) -> [f64; 2] {
        (0..self.problem.model.species()).fold([0.0; 2], |worst: [f64; 2], species| {
            let errors = self.problem.grid(species).truncation_error(self.density_of(species));
            let peak = max_abs(self.density_of(species)).max(f64::MIN_POSITIVE);
            [worst[0].max(errors[0] / peak), worst[1].max(errors[1] / peak)]
        })
    }
}

/// What to do about a grid that is too coarse in one direction.
fn grid_remedy(state: &State, direction: usize, time: f64) -> String {
    let model = &state.problem.model;
    let has_structure = model.externals.iter().any(|external| !external.has_only_walls());
    let is_open = model.domain.kind.directions()[direction].is_open();
    if model.has_automatic_grid() {
        let advice = if state.problem.grids.is_nested() {
            "Weaken the solids or any well, raise the temperature, or make the cell smaller"
        } else if has_structure && model.domain.kind.directions()[direction].is_periodic() {
            "Make the potential smoother: a periodic direction cannot follow a jump or a kink"
        } else if has_structure {
            "Make the potential smoother, and let any jump run parallel to an axis"
        } else if model.moves {
            "Drive the fluid more gently, or end the run sooner"
        } else {
            "Ease the problem, or give grid.points of your own"
        };
        return format!("The automatic grid can grow no further. {advice}.");
    }
    match state
        .break_without_joint(time)
        .filter(|(direction, _)| !model.domain.kind.directions()[*direction].is_periodic())
    {
        Some((direction, place)) => format!(
            "The potential jumps or kinks at y{} = {}, where this grid has no joint. Leave out [grid], and it will get one.",
            direction + 1,
            shortest(place, 6)
        ),
        None if has_structure => {
            "Add grid.points there, or leave out [grid], so that the grid follows the potential.".to_owned()
        }
        None if !is_open => "Add grid.points there.".to_owned(),
        None => "Add grid.points there, or match grid.map_length to the structure.".to_owned(),
    }
}

/// A sentence for each direction in which the grid is too coarse, given its `errors`.
pub(crate) fn grid_warnings(state: &State, errors: [f64; 2], time: f64) -> Vec<String> {
    let warning = |(direction, error): (usize, f64)| {
        let remedy = grid_remedy(state, direction, time);
        format!(
            "The grid is too coarse in y{}: the density is uncertain by {error:.0e} of its peak. {remedy}",
            direction + 1
        )
    };
    let allowed = if state.problem.model.flows_among_solids() { TRUNCATION_IN_A_FLOW } else { TRUNCATION };
    errors.into_iter().enumerate().filter(|(_, error)| *error > allowed).map(warning).collect()
}

/// The ending of a sentence that names a species, if there are several.
pub(super) fn of_species(state: &State, species: usize) -> String {
    if state.problem.model.species() > 1 { format!(" of species {}", species + 1) } else { String::new() }
}

/// A sentence for each species whose number of particles, or whose centre, hangs on the outermost nodes.
pub(crate) fn slow_tails(state: &State) -> Vec<String> {
    if state.problem.model.domain.kind.is_bounded() {
        return Vec::new();
    }
    let warning = |species: usize| {
        let grid = state.problem.grid(species);
        let density = state.density_of(species);
        let total = grid.total(density).filter(|total| *total > 0.0)?;
        let is_outermost = |direction: usize, y: f64| {
            let nodes = grid.axes()[direction].nodes();
            nodes.array_windows().any(|[a, b]| (*b == y && a.is_infinite()) || (*a == y && b.is_infinite()))
        };
        let (mut mass, mut moment): (f64, f64) = (0.0, 0.0);
        for ((point, n), weight) in grid.coordinates().zip(density).zip(grid.weights_without_noise(density)) {
            if weight > 0.0 && *n > 1e-30 && (is_outermost(0, point[0]) || is_outermost(1, point[1])) {
                mass += weight * n / total;
                moment += weight * n / total * point[0].hypot(point[1]);
            }
        }
        let what = if mass > OUTERMOST {
            "number of particles"
        } else if moment > 30.0 * OUTERMOST && !grid.is_one_dimensional() {
            "centre of mass"
        } else {
            return None;
        };
        Some(format!(
            "The density{} falls off so slowly that the integral for its {what} may diverge. Let the potential rise faster far away.",
            of_species(state, species)
        ))
    };
    (0..state.problem.model.species()).filter_map(warning).collect()
}

/// A sentence for each species of which a run from `first` to `last` has not kept the finite number.
/// In between, `painted` particles were added.
pub(crate) fn lost_particles(first: &State, last: &State, painted: f64) -> Vec<String> {
    let warning = |species: usize| {
        let [before, after] =
            [first, last].map(|state| state.problem.grid(species).total(state.density_of(species)));
        let change = (after? - before? - painted).abs() / before?.max(before? + painted);
        (change > TRUNCATION).then(|| {
            format!(
                "The number of particles{} has changed by {change:.0e} of itself, as the grid does not follow them far out. Confine them more, or end the run sooner.",
                of_species(last, species)
            )
        })
    };
    (0..first.problem.model.species()).filter_map(warning).collect()
}

/// A sentence for each species whose reservoir a run that starts with `first` can never come to.
pub(crate) fn unreached_reservoir(first: &State) -> Vec<String> {
    let model = &first.problem.model;
    let warning = |(species, far): (usize, f64)| {
        let Amount::Bulk(bulk) = model.amounts[species] else { return None };
        let differs = !model.domain.kind.is_bounded() && (far - bulk).abs() > 1e-6 * far.max(bulk);
        differs.then(|| {
            let (far, bulk) = (shortest(far, 6), shortest(bulk, 6));
            let cause = if model.domain.kind.phases == Phases::Coexisting { "fluid.temperature".to_owned() } else { format!("species.{species}.bulk_density") };
            format!("{cause}: the reservoir lies at infinity, so its density of {bulk} never arrives. Far away the run keeps the {far} that it starts with. Change a potential instead.")
        })
    };
    // A uniform shift of one potential moves the far density of every species.
    let is_shifted = |species: usize| {
        first
            .problem
            .grid(species)
            .points()
            .last()
            .is_some_and(|corner| model.externals[species].value(corner, 0.0).abs() >= 1e-9)
    };
    if (0..model.species()).any(is_shifted) {
        return Vec::new();
    }
    first.far_densities().into_iter().enumerate().filter_map(warning).collect()
}

/// What is amiss with the integrals from a wall or a centre out to the bulk.
fn far_field_warnings(state: &State) -> Vec<String> {
    let model = &state.problem.model;
    if !model.domain.kind.ends_in_bulk() {
        return Vec::new();
    } else if state.tail_corrections().is_none() {
        let bound = ["1/y2", "1/r²", "1/r³"][model.domain.kind.across.measure.power as usize];
        return vec![format!(
            "The potential falls off so slowly that the adsorption and the tension are infinite, and so are left out. Let it fall faster than {bound}."
        )];
    }
    let warning = |(species, far): (usize, f64)| {
        let limit = model.externals[species].value([0.0, f64::INFINITY], 0.0);
        (far > 0.0 && limit.abs() > 1e-9).then(|| {
            format!(
                "The potential{} tends to {} far from the wall, where the density is then {} and not the bulk_density. \
                 The adsorption and the tension count the excess over that. Let the potential tend to zero.",
                of_species(state, species),
                shortest(limit, 4),
                shortest(far, 6)
            )
        })
    };
    state.far_densities().into_iter().enumerate().filter_map(warning).collect()
}

/// A sentence if a cavity has room for only one particle, so that its number is known exactly, and the functional misses that.
fn crowded_cavity(state: &State) -> Option<String> {
    let (problem, model) = (&state.problem, &state.problem.model);
    let grid = problem.grid(0);
    let is_cavity = model.domain.kind.is_round_pore()
        && model.dimension() as i32 == model.domain.kind.across.measure.power + 1;
    let holds_one =
        model.fluid.interactions.radii().first().is_some_and(|radius| grid.across.ends()[1] <= *radius);
    let [Amount::Bulk(bulk)] = model.amounts[..] else { return None };
    if !is_cavity || !holds_one {
        return None;
    }
    let mu = model.fluid.chemical_potentials(&[bulk])[0];
    let odds = grid.integrate(
        &problem.potential.iter().map(|v| ((mu - v) / problem.temperature()).exp()).collect::<Vec<f64>>(),
    );
    let (exact, found) = (odds / (1.0 + odds), grid.integrate(&state.density));
    ((found - exact).abs() > 0.01 * exact).then(|| {
format!("This cavity has room for one particle, and at this chemical potential holds exactly {}. The functional gives {}, as it is not made for so tight a space. Lower the density, or widen the cavity.", shortest(exact, 4), shortest(found, 4))
})
}

/// What is amiss with the kind of stationary point that was found.
fn stability_warning(equilibrium: &Equilibrium) -> Option<String> {
    let model = &equilibrium.state.problem.model;
    if equilibrium.stable == Some(false) && !model.solver.keep_unstable && !model.domain.kind.is_nucleus() {
        if model.solids().is_some() {
            return Some("This state is unstable, and no way down from it converged. The first layer at a solid that attracts strongly would freeze: weaken the solids, or raise the temperature.".to_owned());
        }
        let sentence = "This state is unstable: it is a saddle of the free energy, and no way down from it converged. \
                        Give an initial_density that is nearer to a minimum.";
        return equilibrium.freezing_liquid().or(Some(sentence.to_owned()));
    }
    let lower = equilibrium.lower_state.as_ref()?;
    if let Some(other) = lower.state.as_ref().filter(|_| model.solids().is_some() && model.species() == 1) {
        let [own, other] =
            [&equilibrium.state, other].map(|state| state.problem.grid(0).integrate(state.density_of(0)));
        let (phase, start) =
            if other > own { ("liquid", "a [[drop]]") } else { ("vapour", "a [[drop]] of vapour") };
        return Some(format!(
            "This state is metastable: with more {phase} between the solids, and {} particles, the grand potential is lower by {}. To reach it, start from {start} there.",
            shortest(other, 3),
            shortest(lower.gain * model.domain.size[0], 3)
        ));
    }
    let middle: Vec<String> = lower.middle.iter().map(|density| shortest(*density, 3)).collect();
    let gain = shortest(lower.gain, 3);
    let is_closed = model.amounts.iter().any(|amount| matches!(amount, Amount::Particles(_)));
    Some(if is_closed {
        format!(
            "This state is metastable: with the particles gathered at one wall, the free energy per area is lower by {gain}. An initial_density like that leads there."
        )
    } else {
        format!(
            "This state is metastable: another has a grand potential per area that is lower by {gain}. To reach it, start from initial_density = {}.",
            middle.join(" and ")
        )
    })
}

/// The warnings of an equilibrium, the most basic first.
pub(crate) fn warnings(equilibrium: &Equilibrium, summary: &Summary) -> Vec<String> {
    let state = &equilibrium.state;
    let model = &equilibrium.state.problem.model;
    if model.least_inverse_structure_factor() < 0.0 {
        let sentence = "In this functional the bulk fluid is unstable to layering, so no grid can converge on it. \
                        Raise the temperature or lower the density.";
        return [sentence.to_owned()].into_iter().chain(model.ineffective_keys.iter().cloned()).collect();
    }
    let mut warnings = state.unrepeated_potentials(0.0);
    warnings.extend(grid_warnings(state, equilibrium.grid_errors(), 0.0));
    if let Some(tolerance) =
        model.grid.tolerance.filter(|wanted| summary.error_estimate.is_none_or(|reached| reached > *wanted))
    {
        let reached =
            summary.error_estimate.map_or("no estimate".to_owned(), |reached| format!("{reached:.0e}"));
        warnings.push(format!("The finest grid that helped reached {reached}, and not {tolerance:.0e}. Raise grid.tolerance to accept that."));
    }
    let remedy = match (state.problem.resolution.layout, model.has_automatic_grid()) {
        (Layout::Single, _) => "Add grid.points, or use the layout \"elements\".",
        (_, true) => "Ask for more digits with grid.tolerance.",
        (_, false) => "Add grid.points, or leave out [grid].",
    };
    let allowed = match model.flows_among_solids() {
        true => TRUNCATION_IN_A_FLOW,
        false if summary.solids.is_empty() || model.moves => CONTACT_THEOREM,
        false => SOLID_BALANCE,
    };
    if let Some(error) = summary.sum_rule_error.filter(|error| *error > allowed) {
        let rule =
            if summary.solids.is_empty() { "contact theorem" } else { "balance of the forces on the solids" };
        warnings.push(format!("The grid is too coarse: the {rule} is off by {error:.0e}. {remedy}"));
    }
    if let Some(line) = summary.contact_line {
        let turned = equilibrium
            .held_angle()
            .map(f64::to_degrees)
            .filter(|held| (held - line.angle.to_degrees()).abs() > TURNED);
        if let Some(held) = turned {
            warnings.push(format!(
                "The potential pulls the contact line along the wall, and only the pin at a height of {} holds it. The interface \
                 really has an angle of {:.1}°, not Young's {:.1}°, and the result changes with domain.pin_height.",
                shortest(state.problem.resolution.pin_height.unwrap_or(0.0), 4),
                line.measured_angle.map_or(held, f64::to_degrees),
                line.angle.to_degrees(),
            ));
        }
        if line.force_balance_error > FORCE_BALANCE {
            let error = line.force_balance_error;
            warnings
                .push(format!("The grid is too coarse: the force balance is off by {error:.0e}. {remedy}"));
        }
    }
    if summary.drops.is_empty() && summary.solids.iter().all(|solid| solid.contact_lines.is_empty()) {
        warnings.extend(equilibrium.lost_drop());
    }
    warnings.extend(stability_warning(equilibrium));
    warnings.extend(crowded_cavity(state));
    warnings.extend(far_field_warnings(state));
    warnings.extend(slow_tails(state));
    warnings.extend(model.ineffective_keys.iter().cloned());
    warnings
}
