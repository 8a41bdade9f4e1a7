//! The decay of the Chebyshev or Fourier coefficients of a density, and what it says about the grid.

use crate::base::algebra::{Matrix, as_faer, columns, max_abs, owned};
use crate::discrete::State;
use crate::geometry::Layout;
use crate::spectral::{Axis, Element, ErrorLocation, level};

/// Coefficients below this are the noise of rounding and of the iteration.
const NOISE: f64 = 1e-11;
/// Below this, a picture and most results have all the digits that anyone needs.
const AMPLE: f64 = 1e-7;

/// The coefficients in one direction.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CoefficientDecay {
    /// For each element, its ends and its coefficients by degree: the largest over all grid lines and species,
    /// relative to the peak of the density.
    pub elements: Vec<([f64; 2], Vec<f64>)>,
    /// In a periodic direction the coefficients are the amplitudes of the modes, and this is the step in wavenumber.
    pub wavenumber_step: Option<f64>,
    pub advice: String,
    /// The change of the grid that the advice comes to.
    pub change: Option<GridChange>,
}

/// A change of the grid in one direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum GridChange {
    Points(f64),
    /// A factor on the map length.
    Stretch(f64),
    Elements,
}

/// The axis of the least resolved species in one direction, and its density relative to its peak, with the nodes
/// of that axis as rows. Nothing if nothing varies in that direction.
fn least_resolved_lines(state: &State, direction: usize) -> Option<(&Axis, Matrix)> {
    if state.problem.grids.is_nested() {
        // Among solids the points are those of the field, and the density has as many more as it needs.
        let (grid, excess) =
            (state.problem.field_grid(0), state.problem.excess(&crate::base::Cancel::default()).ok()?);
        let fields = crate::discretisations::nested::grids::scaled_excess_potential(state, &excess);
        let each = fields.chunks(grid.len()).map(|field| columns(field, grid.along.len()));
        let lines: Vec<f64> = each
            .flat_map(|field| Vec::from(owned(if direction == 0 { field } else { field.transpose() }).data))
            .collect();
        let axis = grid.axes()[direction];
        return (!lines.is_empty())
            .then(|| (axis, Matrix::from_vec(axis.len(), lines.len() / axis.len(), lines)));
    }
    let of = |species: usize| {
        let grid = state.problem.grid(species);
        let density = state.density_of(species);
        let field = columns(density, grid.along.len());
        let lines =
            owned(if direction == 0 { field } else { field.transpose() }) / max_abs(density).max(1e-300);
        (grid.axes()[direction].truncation_error(as_faer(&lines)), grid.axes()[direction], lines)
    };
    let least_resolved = (0..state.problem.model.species()).map(of).max_by(|a, b| a.0.total_cmp(&b.0));
    least_resolved.map(|(_, axis, lines)| (axis, lines)).filter(|(axis, _)| !axis.is_uniform())
}

/// The decay in one direction, unless nothing varies there.
pub(crate) fn coefficient_decay(state: &State, direction: usize) -> Option<CoefficientDecay> {
    let (axis, lines) = least_resolved_lines(state, direction)?;
    let spectra = axis.spectra(as_faer(&lines));
    let last = |element: &usize| level(&spectra[*element], spectra[*element].len());
    let least_resolved = (0..spectra.len()).max_by(|a, b| last(a).total_cmp(&last(b)))?;
    let (advice, change) =
        advise(state, direction, &axis.elements()[least_resolved], &spectra[least_resolved], &lines);
    let ends = axis.elements().iter().map(|element| element.map.ends());
    let spectra = axis.fourier().map_or(spectra, |fourier| vec![fourier.amplitudes(lines.data.into())]);
    let wavenumber_step = axis.fourier().map(|fourier| fourier.wavenumbers()[1]);
    Some(CoefficientDecay { elements: ends.zip(spectra).collect(), wavenumber_step, advice, change })
}

fn advise(
    state: &State,
    direction: usize,
    element: &Element,
    spectrum: &[f64],
    lines: &Matrix,
) -> (String, Option<GridChange>) {
    let (index, count) = (["₁", "₂"][direction], spectrum.len());
    let last = level(spectrum, count);
    let halfway = level(spectrum, count / 2);
    if last < NOISE {
        let words = format!("Resolved to rounding error. Fewer points N{index} would do, and be quicker.");
        return (words, None);
    }
    let verdict = format!("Resolved to {last:.0e} of the peak.");
    if last < AMPLE {
        return (format!("{verdict} That is ample for most purposes."), None);
    }
    let model = &state.problem.model;
    let kinked =
        direction == 1 && model.domain.kind.walls() > 0 && !model.fluid.interactions.radii().is_empty();
    let error_location = element.map.scale().map(|_| element.error_location(as_faer(lines)));
    let points = state.problem.resolution.points[direction] as f64;
    let (remedy, change) = if error_location == Some(ErrorLocation::Outer) {
        let words = format!("What is missed lies far out, where the points are sparse: raise L{index}.");
        (words, GridChange::Stretch(1.5))
    } else if error_location == Some(ErrorLocation::Inner) {
        let words = format!("What is missed lies close in, and the far points are wasted: lower L{index}.");
        (words, GridChange::Stretch(0.7))
    } else if kinked && state.problem.resolution.layout == Layout::Single {
        let words =
            "The profile has kinks, so one interval converges slowly. The layout Elements has joints there.";
        (words.to_owned(), GridChange::Elements)
    } else if halfway < 10.0 * last {
        let words = format!(
            "The coefficients fall slowly, as they do at a kink or a step. More points N{index} help a little."
        );
        (words, GridChange::Points((1.5 * points).ceil()))
    } else {
        // The second half of the degrees won this many digits.
        let points = ((1.0 + 0.5 / (halfway / last).log10()) * points).ceil();
        let words = format!("The coefficients fall steadily: N{index} = {points} should win another digit.");
        (words, GridChange::Points(points))
    };
    (format!("{verdict} {remedy}"), Some(change))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::observables::truncation_error;
    use crate::testing::preset;

    fn advice(name: &str, changes: &[&str]) -> String {
        coefficient_decay(&crate::solve(&preset(name, changes)).unwrap().state, 1).unwrap().advice
    }

    #[test]
    fn the_advice_names_what_is_wrong_with_the_grid() {
        for (name, changes, words) in [
            ("interface", ["grid.points=41", "grid.map_length=0.4"], "raise L₂"),
            ("interface", ["grid.points=61", "grid.map_length=20"], "lower L₂"),
            ("hard-wall-paper-grid", ["grid.points=60", "grid.map_length=0.3"], "raise L₂"),
            ("hard-wall-paper-grid", ["grid.points=200", "grid.map_length=2"], "layout Elements"),
            ("wall-vapour", ["fluid.hard_core=rosenfeld", "grid.points=400"], "Resolved to"),
        ] {
            let advice = advice(name, &changes);
            assert!(advice.contains(words), "{name} {changes:?}: {advice}");
        }
    }

    #[test]
    fn the_points_that_are_advised_win_about_a_digit() {
        let solve = |points: &str| {
            let changes =
                ["fluid.hard_core=none", "species.0.potential=2*sin(3*y2)", &format!("grid.points={points}")];
            crate::solve(&preset("slit", &changes)).unwrap().state
        };
        let coarse = solve("40");
        let advice = coefficient_decay(&coarse, 1).unwrap().advice;
        let points = advice.split("N₂ = ").nth(1).expect(&advice).split(' ').next().unwrap();
        let gain = truncation_error(&coarse)[1] / truncation_error(&solve(points))[1];
        assert!((4.0..50.0).contains(&gain) && coefficient_decay(&coarse, 0).is_none(), "{advice}: {gain}");
    }
}
