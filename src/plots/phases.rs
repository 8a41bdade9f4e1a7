//! The phase diagram of a single species that condenses.

use super::{Plot, Scene};
use crate::base::algebra::evenly;
use crate::base::units::Dimension;
use crate::figure::{ACCENT, Chart, GREY, Label, Series, SeriesStyle, Zoom};
use crate::geometry::Phases;
use crate::physics::{Fluid, Interactions};
use crate::scenario::Model;
use crate::scenario::colour::palette;

pub(crate) static PHASE_DIAGRAM: Plot = Plot { name: "phase-diagram", title: "Phase diagram", chart };

/// The diagram reaches down to this share of the critical temperature.
const COLDEST: f64 = 0.55;

fn chart(scene: &Scene, _: &Zoom) -> Option<Chart> {
    let model = &scene.solution.state.problem.model;
    Some(diagram(&model.fluid.interactions)?.with([state(model)]))
}

/// The binodal, the spinodal and the critical point. It takes a tenth of a second.
pub(crate) fn diagram(interactions: &Interactions) -> Option<Chart> {
    let critical = Fluid::new(1.0, interactions.clone()).critical_point()?;
    // The curves are parabolas at the top, so the temperatures crowd there.
    let temperatures = evenly(1.0, 0.03, 26)
        .into_iter()
        .map(|root| critical.temperature * (1.0 - (1.0 - COLDEST) * root * root));
    let fluids: Vec<Fluid> =
        temperatures.map(|temperature| Fluid::new(temperature, interactions.clone())).collect();
    let top = [critical.density, critical.temperature];
    let curve =
        |name: &str, colour: [u8; 3], style: SeriesStyle, densities: fn(&Fluid) -> Option<[f64; 2]>| {
            let rows: Vec<([f64; 2], f64)> =
                fluids.iter().filter_map(|fluid| Some((densities(fluid)?, fluid.temperature))).collect();
            let side = |side: usize| {
                rows.iter().map(move |(densities, temperature)| [densities[side], *temperature])
            };
            Series::new(name, colour, style, side(0).chain([top]).chain(side(1).rev()))
        };
    let binodal = curve("binodal", ACCENT, SeriesStyle::Line, |fluid| {
        fluid.coexistence().map(|phases| [phases.vapour, phases.liquid])
    });
    let densest = binodal.points.last()?[0];
    let labels = [
        Label::new("bulk density n", Dimension::Density),
        Label::new("T", Dimension::Temperature).written("kT / ε"),
    ];
    let chart = Chart::new(PHASE_DIAGRAM.title, labels).including(0, [-0.03 * densest, 1.08 * densest]);
    let spinodal = curve("spinodal", GREY, SeriesStyle::Dashed, Fluid::spinodal);
    let point = Series::new("critical point", palette(2), SeriesStyle::Markers(3.5), [top]);
    let chart = chart.including(1, [1.2 * critical.temperature]).with([binodal, spinodal, point]);
    Some(chart.with(super::references::binodal(interactions)))
}

/// Where the reservoir lies in the diagram: at both ends of a tie line if both phases are present.
pub(crate) fn state(model: &Model) -> Series {
    let both = if model.domain.kind.phases == Phases::Coexisting { model.coexistence } else { None };
    let densities = both.map_or(model.bulk_densities(), |phases| vec![phases.vapour, phases.liquid]);
    let points = densities.into_iter().map(|density| [density, model.fluid.temperature]);
    Series::new("this state", palette(1), SeriesStyle::Markers(5.0), points)
}
