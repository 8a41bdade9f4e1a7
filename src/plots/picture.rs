//! What a picture of a density shows: its first region, its colours, its contours and the reach of its grid.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::base::algebra::evenly;
use crate::discrete::State;
use crate::figure::colour_scale::ColourScale;
use crate::figure::contour::trace;
use crate::geometry::region::{Region, clip};
use crate::observables::field::density_field;
use crate::observables::structure::Peaks;
use crate::observables::{peaks, region_of_structure};
use crate::runs::trajectory::{RecordedFrame, Trajectory};
use crate::scenario::Model;
use crate::scenario::tables::WellTable;

/// Linear colours reach this far above the density of a liquid or a dense bulk, so that its weaker layers still show.
const ABOVE_BULK: f64 = 1.15;
/// At a wall the colours reach at least this far above it, so that they hold still while the first layer comes and goes.
const FIRST_LAYER: f64 = 1.6;

/// The colours for a species with these peaks. They are linear over the densities clear of the walls.
fn density_scale(model: &Model, species: usize, Peaks { highest, interior }: Peaks) -> ColourScale {
    let bulk = model.bulk_densities();
    let at_wall = model.has_walls_or_solids();
    if let Some(phases) = model.coexistence.filter(|_| model.domain.kind.is_periodic()) {
        // The colours of the two phases then stay put while drops come and go.
        let knee = ABOVE_BULK * phases.liquid;
        let peak = highest.max(if at_wall { FIRST_LAYER * phases.liquid } else { knee });
        ColourScale { floor: 0.0, knee, peak }
    } else if at_wall && bulk[species] > 0.0 && model.fluid.packing(&bulk) > 0.1 {
        // The colour of the bulk then stays put while the peak comes and goes.
        let peak = highest.max(FIRST_LAYER * bulk[species]);
        ColourScale { floor: 0.0, knee: ABOVE_BULK * bulk[species], peak }
    } else if at_wall && interior.is_normal() && highest > 1.5 * interior {
        ColourScale { floor: 0.0, knee: interior, peak: highest }
    } else {
        ColourScale::linear(highest)
    }
}

/// The grid lines that enclose half the points of an unbounded interval.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MapLengthLine {
    pub direction: usize,
    /// They lie at the map length from here: beyond it, and if `two_sided` before it too.
    pub origin: f64,
    pub length: f64,
    pub two_sided: bool,
}

pub(crate) fn colour_scale(state: &State, species: usize) -> ColourScale {
    density_scale(&state.problem.model, species, peaks(state, species))
}

pub(crate) fn map_length_lines(state: &State) -> impl Iterator<Item = MapLengthLine> {
    let axes = state.problem.grid(0).axes().into_iter().enumerate().filter(|(_, axis)| !axis.is_uniform());
    // A whole line that has been cut into elements has no single map length, and neither has an axis that begins at a centre.
    axes.filter(|(_, axis)| !axis.is_cut_line() && axis.direction().ends[0] != crate::spectral::End::Centre)
        .filter_map(|(direction, axis)| {
            let (origin, length) = axis.elements().iter().find_map(|element| element.map.scale())?;
            Some(MapLengthLine { direction, origin, length, two_sided: axis.direction().walls() == 0 })
        })
}

/// The densities of the contours: between vapour and liquid at 5, 50 and 95 % (about drops at 20, 50 and 80 %), or else
/// at fractions of the highest density clear of the walls.
pub(crate) fn contour_levels(state: &State, species: usize) -> [f64; 3] {
    let model = &state.problem.model;
    if let Some(phases) = &model.bubble_point {
        return [0.05, 0.5, 0.95]
            .map(|share| phases.vapour[species] + share * (phases.liquid[species] - phases.vapour[species]));
    }
    match model.coexistence.filter(|_| model.shows_both_phases()) {
        Some(phases) => {
            let edge = if model.domain.kind.is_periodic() { 0.2 } else { 0.05 };
            [edge, 0.5, 1.0 - edge].map(|share| phases.vapour + share * (phases.liquid - phases.vapour))
        }
        None => [0.15, 0.45, 0.8].map(|share| share * colour_scale(state, species).knee),
    }
}

/// The lines in `region` on which a species has each of `levels`, traced on a mesh of `cells`.
pub(crate) fn contours(
    state: &State,
    species: usize,
    levels: &[f64],
    region: Region,
    cells: [usize; 2],
) -> Vec<Vec<[f64; 2]>> {
    let grid = state.problem.grid(species);
    let Some(region) = clip(region, grid.extent()) else { return Vec::new() };
    let values = density_field(state, species).mesh(region, cells.map(|count| count.max(2)));
    levels.iter().filter(|level| **level > 0.0).flat_map(|level| trace(&values, region, *level)).collect()
}

/// `count` points round a circle, of which the last closes it.
pub(crate) fn circle([x, y]: [f64; 2], radius: f64, count: usize) -> Vec<[f64; 2]> {
    evenly(0.0, TAU, count)
        .into_iter()
        .map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()])
        .collect()
}

/// The region to show at first: that of the structure, and any wells that lie outside it.
pub(crate) fn home(state: &State, wells: &[WellTable]) -> Region {
    let mut home = region_of_structure(state);
    let model = &state.problem.model;
    for well in wells {
        let ranges = home.iter_mut().zip(well.centre).zip(model.domain.bounds());
        for ((range, centre), [from, to]) in ranges.skip(model.domain.kind.varying().start) {
            if (from..=to).contains(&centre) && !(range[0]..=range[1]).contains(&centre) {
                let margin = 3.0 * well.width;
                *range = [range[0].min(centre - margin), range[1].max(centre + margin)];
            }
        }
    }
    home
}

/// The frame that needs the widest range of colours, and sets them for all.
pub(super) fn widest_range_frame(run: &Trajectory) -> &Arc<RecordedFrame> {
    let range = |recorded: &RecordedFrame| -> f64 {
        let model = &recorded.problem.model;
        let peaks = recorded.diagnostics.peaks.iter().enumerate();
        let scales = peaks.map(|(species, peaks)| density_scale(model, species, *peaks));
        scales.map(|scale| scale.knee + 0.1 * scale.peak).sum()
    };
    let ranges = run.frames.iter().map(|recorded| (range(recorded), recorded));
    ranges.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(&run.frames[0], |(_, recorded)| recorded)
}
