//! Digits on request: refines the grid, guided by the decay of the coefficients, until the solution stands still.

use super::equilibrium::Role;
use super::{Equilibrium, Observer, Stage, State, Workspace, resolution};
use crate::base::algebra::{Matrix, columns, max_abs, owned, view};
use crate::base::{Cancel, Error, Result};
use crate::geometry::{Elements, Extent, Layout, Resolution};
use crate::scenario::Model;
use crate::scenario::tables::Solver;
use crate::spectral::{Axis, Element, Strain, level};

const MOST_ROUNDS: usize = 12;
/// Every part of an axis grows by this much at least, so that the change of the solution shows the error of each.
const LEAST_GROWTH: f64 = 1.2;
const MOST_PLANAR: f64 = 2000.0;
const MOST_PER_AXIS: f64 = 300.0;
/// In 2D, over all species. A solve then takes some ten seconds.
const MOST_NODES: f64 = 32_000.0;
/// Below this, coefficients are the noise of the iteration.
const NOISE: f64 = 3e-13;
/// Rounding moves the tension of a free interface by up to this from one good grid to another.
const INTERFACE_NOISE: f64 = 5e-10;

/// Counts the iterations of all rounds as one run.
struct Onwards<'a> {
    observer: &'a mut dyn Observer,
    before: usize,
}

impl Observer for Onwards<'_> {
    fn cancel(&self) -> &Cancel {
        self.observer.cancel()
    }

    fn stage(&mut self, stage: Stage) {
        self.observer.stage(stage);
    }

    fn first_guess(&mut self, state: &dyn Fn() -> State) {
        self.observer.first_guess(state);
    }

    fn iterate(&mut self, iteration: usize, residual: f64, state: &dyn Fn() -> State) -> Result<()> {
        self.observer.iterate(self.before + iteration, residual, state)
    }
}

impl Workspace {
    /// The solution on the first grid whose estimated error is below `tolerance`, or on the best that could be had.
    ///
    /// The estimate is the change from the grid before, which has fewer points in every part. While refining gains
    /// a factor of two or more, that exceeds the error of the finer one.
    pub(super) fn adapt(
        &mut self,
        model: &Model,
        tolerance: f64,
        observer: &mut dyn Observer,
    ) -> Result<Equilibrium> {
        let mut model = model.clone();
        model.solver.tolerance = model.solver.tolerance.min((1e-3 * tolerance).max(1e-12));
        model.solver.rank_tolerance.get_or_insert((10.0 * tolerance).clamp(1e-9, Solver::RANK_TOLERANCE));
        let mut resolution = resolution::choose(&model, 0.0);
        let share = if model.domain.kind.is_planar() && tolerance < 1e-6 { 1.0 } else { 0.7 };
        resolution.points = resolution.points.map(|count| (share * count as f64).ceil() as usize | 1);

        let (mut onwards, mut best) = (Onwards { observer, before: 0 }, None::<Equilibrium>);
        let (mut last, mut idle) = (None::<Equilibrium>, 0);
        for _ in 0..MOST_ROUNDS {
            let setting = self.setting(&model.on(&resolution), &mut onwards)?;
            let mut found = match self.converge(setting, Role::Main, &mut onwards) {
                Err(Error::NotConverged { .. }) if best.is_some() => break,
                // A dense fluid may not let the residual fall as far as the tolerance would like.
                Err(Error::NotConverged { residual, .. }) if residual < 1e-9 => {
                    model.solver.tolerance = 3.0 * residual;
                    continue;
                }
                other => other?,
            };
            onwards.before += found.iterations;
            let next = refined(&found.state, tolerance);
            if let Some(coarser) = &last {
                let estimate =
                    change(coarser, &found).max(30.0 * found.residual / found.state.setting.temperature());
                found.error_estimate = Some(estimate);
                let record = best.as_ref().and_then(|best| best.error_estimate).unwrap_or(f64::INFINITY);
                idle = if estimate < 0.5 * record { 0 } else { idle + 1 };
                best = if estimate < record { Some(found.clone()) } else { best };
                if estimate <= tolerance || idle >= 2 {
                    break;
                }
            }
            last = Some(found);
            let Some(next) = next else { break };
            resolution = next;
        }
        let found = best
            .or(last)
            .ok_or_else(|| Error::Failed("no grid gave a solution; raise grid.tolerance".into()))?;
        Ok(Equilibrium { iterations: onwards.before, ..found })
    }
}

impl State {
    /// The axis of the least resolved species in one direction, and its density relative to its peak, with the nodes
    /// of that axis as rows. Nothing if nothing varies in that direction.
    pub(crate) fn roughest_lines(&self, direction: usize) -> Option<(&Axis, Matrix)> {
        let of = |species: usize| {
            let (grid, density) = (self.setting.grid(species), self.of(species));
            let field = columns(density, grid.along.len());
            let lines =
                owned(if direction == 0 { field } else { field.transpose() }) / max_abs(density).max(1e-300);
            (grid.axes()[direction].truncation_error(view(&lines)), grid.axes()[direction], lines)
        };
        let roughest = (0..self.setting.model.species()).map(of).max_by(|a, b| a.0.total_cmp(&b.0));
        roughest.map(|(_, axis, lines)| (axis, lines)).filter(|(axis, _)| !axis.is_uniform())
    }
}

/// The largest change of the density, relative to its peak, and of the tension.
fn change(coarse: &Equilibrium, fine: &Equilibrium) -> f64 {
    let (setting, temperature) = (&fine.state.setting, fine.state.setting.temperature());
    // Above its pin, a contact line is prescribed.
    let ceiling = setting.resolution.ceiling.unwrap_or(f64::INFINITY);
    let of_species = |species: usize| {
        let (grid, density) = (setting.grid(species), fine.state.of(species));
        let (points, values): (Vec<[f64; 2]>, Vec<f64>) =
            grid.points().zip(density).filter(|(point, _)| point[1] <= ceiling).unzip();
        let before = coarse.state.setting.grid(species).values_at(coarse.state.of(species), &points);
        max_abs(&before.iter().zip(values).map(|(before, now)| before - now).collect::<Vec<f64>>())
            / max_abs(density).max(1e-300)
    };
    let mut worst = (0..setting.model.species()).map(of_species).fold(0.0, f64::max);
    if setting.model.has_tension() {
        let [before, now] = [coarse, fine].map(Equilibrium::surface_tension);
        worst = worst.max(if setting.model.domain.kind.walls() == 0 { INTERFACE_NOISE } else { 0.0 });
        worst = worst.max(
            (before - now).abs()
                / now.abs().max(0.1 * temperature * max_abs(&fine.state.density)).max(1e-300),
        );
    }
    worst
}

/// How much an element with this spectrum must grow for its last coefficients to reach `target`.
fn growth(spectrum: &[f64], target: f64) -> f64 {
    let (last, halfway) = (level(spectrum, spectrum.len()), level(spectrum, spectrum.len() / 2));
    // The second half of the degrees won this many digits.
    let digits = (halfway / last).log10().max(0.5);
    (1.0 + 0.5 * (last / target.max(NOISE)).log10() / digits).clamp(LEAST_GROWTH, 1.7)
}

/// The next grid, or nothing if that would be too large.
fn refined(state: &State, tolerance: f64) -> Option<Resolution> {
    let (setting, kind) = (&state.setting, state.setting.model.domain.kind);
    let mut next = setting.resolution;
    let mut counts = next.points.map(|count| count as f64);
    for (direction, count) in counts.iter_mut().enumerate().skip(usize::from(kind.is_planar())) {
        let (axis, lines) = state.roughest_lines(direction)?;
        let spectra = axis.spectra(view(&lines));
        let is_free = |(element, _): &(&Element, &Vec<f64>)| {
            next.ceiling.is_none_or(|pin| direction == 0 || element.map.ends()[0] < pin)
        };
        let (tails, layers): (Vec<_>, Vec<_>) = axis
            .elements()
            .iter()
            .zip(&spectra)
            .filter(is_free)
            .partition(|(element, _)| element.map.scale().is_some());
        // The estimate lags one round behind, so aim below the tolerance.
        let grown = |part: &[(&Element, &Vec<f64>)]| {
            let most = part
                .iter()
                .map(|(_, spectrum)| growth(spectrum, 0.1 * tolerance))
                .fold(LEAST_GROWTH, f64::max);
            most * part.iter().map(|(element, _)| element.rule.len()).sum::<usize>() as f64
        };
        let (in_tails, mut in_layers) = (grown(&tails), grown(&layers));
        let strain = tails
            .first()
            .filter(|(_, spectrum)| level(spectrum, spectrum.len()) > NOISE)
            .map(|(tail, _)| tail.strain(view(&lines)));
        let has_joints = direction == 1 && next.layout == Layout::Elements && kind.walls() > 0;
        next.map_length[direction] *= match strain {
            Some(Strain::Outer) => 1.5,
            Some(Strain::Inner) if !has_joints => 0.75,
            _ => 1.0,
        };
        if has_joints {
            // Kinks grow weaker with the distance from the wall. Take in more of them, above all where the tail feels them.
            let joints =
                next.elements.map_or(layers.len().div_ceil(kind.walls()), |elements| elements.joints);
            let more = if strain == Some(Strain::Inner) { 2 + joints / 2 } else { 1 + joints / 6 };
            let room = if kind.across == Extent::Interval && tails.is_empty() { 0.3 } else { 0.8 };
            in_layers *= 1.0
                + room * (more * kind.walls()) as f64 / layers.len().max(1) as f64
                    * f64::from(!layers.is_empty());
            next.elements =
                Some(Elements { joints: joints + more, tail_share: in_tails / (in_tails + in_layers) });
        }
        *count = (in_tails + in_layers).max(LEAST_GROWTH * *count);
    }
    let (old, most) = (
        setting.resolution.points.map(|count| count as f64),
        if kind.is_planar() { MOST_PLANAR } else { MOST_PER_AXIS },
    );
    let excess = (counts[0] * counts[1] * setting.model.species() as f64 / MOST_NODES).max(1.0).sqrt();
    let counts = counts.map(|count| (count / excess).min(most - 1.0));
    // An odd number keeps a node in the middle, where a free interface is held.
    next.points = counts.map(|count| count as usize | 1);
    (usize::from(kind.is_planar())..2).all(|d| counts[d] > 1.12 * old[d]).then_some(next)
}
