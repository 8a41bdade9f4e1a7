//! What a picture says in words and guide lines: the phases, the wall, the angle and the potential.

use super::{Cut, Scene, drops, solids};
use crate::base::algebra::{evenly, max_abs};
use crate::base::say;
use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::figure::contour::trace;
use crate::figure::ticks::round_up;
use crate::figure::{Chart, ChartMark, ColourMap, GREY, MapLines, Series, SeriesStyle, WHITE, Zoom};
use crate::geometry::Region;
use crate::observables::centre_of_mass;
use crate::observables::field::{FieldKind, density_field};
use crate::scenario::tables::Phase;

/// The colour of the external potential.
const POTENTIAL: [u8; 3] = [0xe0, 0x5a, 0xa8];
/// Young's angle is given beside the measured one if they differ by more than this, in degrees.
const SAME_ANGLE: f64 = 0.25;
/// The contour lines of the potential, in k_BT and of either sign.
const LEVELS: [f64; 4] = [0.25, 1.0, 2.0, 4.0];

/// The straight line that the interface follows above a contact line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InterfaceLine {
    /// The y₁ at which it meets y₂ = 0.
    pub foot: f64,
    /// Its angle through the liquid, and Young's if that is known, in radians.
    pub angle: f64,
    pub young: Option<f64>,
}

impl InterfaceLine {
    /// The point at a `distance` from the foot, in the direction of `angle`.
    pub fn point(self, angle: f64, distance: f64) -> [f64; 2] {
        [self.foot + distance * angle.cos(), distance * angle.sin()]
    }
}

/// The interface of a contact line, as it was measured. An iterate has none.
pub(crate) fn interface_line(scene: &Scene) -> Option<InterfaceLine> {
    let state = &scene.solution.state;
    let pin = state.problem.resolution.pin_height?;
    let diameter = state.problem.model.fluid.interactions.diameters[0];
    let heights = match &scene.solution.frame {
        Some(_) => [3.0 * diameter, 6.0 * diameter],
        None => scene.solution.summary.as_ref().map(|_| [0.4 * pin, 0.8 * pin])?,
    };
    let [low, high] =
        heights.map(|height| crate::integrals::interface_at(state, [height - diameter, height + diameter]));
    let angle = (heights[1] - heights[0]).atan2(high? - low?);
    let young = state.problem.tensions.map(|tensions| tensions.angle());
    Some(InterfaceLine { foot: low? - heights[0] / angle.tan(), angle, young })
}

/// The name of the phase that has this density, if the fluid is below its critical point.
fn phase(scene: &Scene, density: f64) -> Option<&'static str> {
    let model = &scene.solution.state.problem.model;
    if let Some(phases) = &model.bubble_point {
        let is_liquid = (density - phases.liquid[0]).abs() < (density - phases.vapour[0]).abs();
        return density.is_finite().then_some(if is_liquid { "liquid" } else { "vapour" });
    }
    let of_start = scene.trajectory.as_ref().and_then(|run| run.equilibrium.as_deref());
    let bulk = scene.solution.summary.as_ref().or(of_start).and_then(|summary| summary.bulk);
    let critical = model
        .coexistence
        .map(|phases| (phases.critical.temperature, phases.critical.density))
        .or_else(|| bulk?.critical_temperature.zip(bulk?.critical_density));
    let (_, critical) = critical.filter(|(temperature, _)| model.fluid.temperature < *temperature)?;
    density.is_finite().then_some(if density > critical { "liquid" } else { "vapour" })
}

/// The middle and the name of each long stretch of one phase, along a line of even `samples` of the density.
fn phases_along(scene: &Scene, samples: &[[f64; 2]]) -> Vec<(f64, &'static str)> {
    // The mean over a diameter evens out the layers at a wall.
    let mean = |place: f64| {
        let near = samples.iter().filter(|[x, n]| (x - place).abs() < 0.5 && n.is_finite());
        near.clone().map(|[_, n]| n).sum::<f64>() / near.count() as f64
    };
    let named: Vec<(f64, Option<&str>)> =
        samples.iter().map(|[x, n]| (*x, phase(scene, if n.is_finite() { mean(*x) } else { *n }))).collect();
    let stretches = named.chunk_by(|a, b| a.1 == b.1).filter(|stretch| 7 * stretch.len() > named.len());
    stretches.filter_map(|stretch| Some((stretch[stretch.len() / 2].0, stretch[0].1?))).collect()
}

pub(super) fn annotate_map(scene: &Scene, map: &mut ColourMap, species: usize) {
    let [[left, right], [bottom, top]] = map.region;
    let model = &scene.solution.state.problem.model;
    let [floor, ceiling] = model.surfaces()[1];
    for [from, to] in [[bottom, floor], [ceiling, top]] {
        if to - from > 0.03 * (top - bottom).min(right - left) {
            map.notes.push(([left + 0.12 * (right - left), 0.5 * (from + to)], "wall".to_owned()));
        }
    }
    let density = density_field(&scene.solution.state, 0);
    let mut named = Vec::<&str>::new();
    if let Some(drop) =
        scene.solution.drop_shapes().first().map(|shape| &shape.summary).filter(|drop| drop.is_round())
    {
        // The name of the largest drop keeps clear of the handle in its middle.
        named.push(if drop.phase == Phase::Liquid { "liquid" } else { "vapour" });
        map.notes.push(([drop.centre[0], drop.centre[1] + 0.045 * (right - left)], named[0].to_owned()));
    }
    // A wedge of either phase is widest at the top or at the bottom of the view.
    for share in [0.74, 0.45, 0.15].into_iter().filter(|_| top > floor && bottom < ceiling) {
        let y2 = bottom.max(floor) + share * (top.min(ceiling) - bottom.max(floor));
        let points: Vec<[f64; 2]> = evenly(left, right, 60).into_iter().map(|y1| [y1, y2]).collect();
        let samples: Vec<[f64; 2]> = points
            .iter()
            .zip(density.at(&points))
            .map(|(y, n)| [y[0], if solids::is_at_solid(scene, *y) { f64::NAN } else { n }])
            .collect();
        let known = named.clone();
        for (y1, phase) in
            phases_along(scene, &samples).into_iter().filter(|(_, phase)| !known.contains(phase))
        {
            // In a periodic domain the same phase comes again and again.
            if model.domain.kind.is_periodic() && named.contains(&phase) {
                continue;
            }
            map.notes.push(([y1, y2], phase.to_owned()));
            named.push(phase);
        }
    }
    drops::draw_periods_and_drops(scene, map);
    solids::annotate_solids(scene, map);
    if let Some(line) = interface_line(scene) {
        // In a run the angle is taken nearer the wall, where even an interface at rest is bent.
        draw_angle(map, line, if scene.solution.frame.is_some() { "θ near wall" } else { "θ" });
    }
    if scene.choices.potential && scene.field() != FieldKind::Potential {
        draw_potential(scene, map, species);
    }
}

fn draw_potential(scene: &Scene, map: &mut ColourMap, species: usize) {
    let filled: Option<Region> = map.raster.as_ref().map(|raster| raster.region);
    let Some((region, potential)) = filled.zip(scene.surface(FieldKind::Potential, species)) else {
        return;
    };
    let temperature = scene.solution.state.problem.temperature();
    let values = potential.mesh(region, [160; 2]).map(|value| (value / temperature).clamp(-1e3, 1e3));
    for sign in [1.0, -1.0] {
        let lines = LEVELS.iter().flat_map(|level| trace(&values, region, sign * level)).collect();
        map.strokes.push(MapLines { dashed: sign < 0.0, width: 1.4, ..MapLines::new(lines, POTENTIAL, 1.0) });
    }
    let separator = if map.caption.is_empty() { "" } else { " · " };
    map.caption = format!("pink: |V|/kT = ¼, 1, 2, 4, dashed if V < 0{separator}{}", map.caption);
}

pub(super) fn annotate_profile(scene: &Scene, chart: &mut Chart, zoom: &Zoom) {
    let state = &scene.solution.state;
    let [from, to] = zoom.ranges[0].unwrap_or(scene.home()[1]);
    if scene.solution.is_one_dimensional() {
        let [floor, ceiling] = state.problem.model.surfaces()[1];
        let solid = [[from, floor], [ceiling, to]].into_iter().filter(|[a, b]| b - a > 0.03 * (to - from));
        let name = if state.problem.model.domain.kind.is_test_particle() { "core" } else { "wall" };
        chart.notes.extend(solid.map(|[a, b]| (0.5 * (a + b), name.to_owned())));
        let samples = scene.curve(&density_field(state, 0), &Zoom { samples: 120, ..*zoom });
        let phases = phases_along(scene, &samples).into_iter().map(|(y2, phase)| (y2, phase.to_owned()));
        chart.notes.extend(phases);
        let is_cloud = scene.solution.frame.is_some()
            && state.problem.model.domain.kind.is_planar()
            && !state.problem.model.bulk_densities().iter().any(|n| *n > 0.0);
        if is_cloud && let Some([_, centre]) = centre_of_mass(state, 0) {
            chart.marks.push(ChartMark::Upright(centre, GREY));
            chart.notes.push((centre, "centre of mass".to_owned()));
        }
    }
    let whole = if let Cut::Line(_) = scene.cut() { [0.0, scene.cut().length()] } else { [from, to] };
    solids::shade_solids(scene, chart, zoom.ranges[0].unwrap_or(whole));
    if matches!(scene.cut(), Cut::Upright(_)) {
        for target in &scene.targets {
            let heights = [-0.012, 0.012].map(|share| target.height + share * (to - from));
            chart.marks.push(ChartMark::Target([heights, target.range]));
            let when = target.time.map(|time| {
                say!("target at t = ", Dimension::Time.of(time).digits(3)).for_file(scene.units())
            });
            chart.notes.extend(when.map(|words| (target.height, words)));
        }
    }
    if scene.choices.potential && scene.field() == FieldKind::Density {
        add_potentials(scene, chart, zoom);
    }
}

/// The potential on each species, in a round unit that fits it to the axis of the density.
fn add_potentials(scene: &Scene, chart: &mut Chart, zoom: &Zoom) {
    let state = &scene.solution.state;
    let surfaces =
        (0..scene.solution.species()).filter_map(|species| scene.surface(FieldKind::Potential, species));
    let mut curves: Vec<Vec<[f64; 2]>> = surfaces.map(|surface| scene.curve(&surface, zoom)).collect();
    let are_alike = curves.iter().all(|curve| *curve == curves[0]);
    curves.truncate(if are_alike { 1 } else { curves.len() });
    // Next to no particles climb a barrier of 6 kT, so a higher potential may leave the plot.
    let highest = 6.0 * state.problem.temperature();
    let values = || curves.iter().flatten().map(|[_, value]| *value).filter(|value| value.is_finite());
    let reach = values().map(|value| value.min(highest).abs()).fold(0.0, f64::max);
    let peak = chart.axes[1].include.iter().copied().fold(max_abs(&state.density), f64::max);
    if reach < 1e-9 || peak <= 0.0 {
        return;
    }
    let (energy, energy_factor) = Units::suffix(scene.units(), Some(Dimension::Energy));
    let ratio = energy_factor / chart.axes[1].label.shown(scene.units()).factor;
    let shown_unit = round_up(ratio * reach / peak);
    let (unit, energy) = (shown_unit / ratio, if energy.is_empty() { " ε" } else { &energy });
    for (species, curve) in curves.iter().enumerate() {
        let own_name = scene.solution.scenario.species_name(species);
        let owner = if are_alike { String::new() } else { format!(" on {own_name}") };
        let name = format!("potential{owner}, V / {}{energy}", shortest(shown_unit, 2));
        let points =
            curve.iter().map(|[x, value]| [*x, if *value <= peak * unit { value / unit } else { f64::NAN }]);
        let colour = if are_alike { POTENTIAL } else { scene.colour(species) };
        chart.series.push(Series::new(&name, colour, SeriesStyle::Dashed, points));
    }
}

/// The tangent to the interface, the arc from the wall to it, and the value of the angle.
fn draw_angle(map: &mut ColourMap, line: InterfaceLine, name: &str) {
    let [[left, right], [bottom, top]] = map.region;
    let radius = 0.3 * (top - bottom).min(right - left);
    let ray = |angle: f64| vec![line.point(angle, 0.0), line.point(angle, 1.6 * radius)];
    let arc = evenly(0.0, line.angle, 40).into_iter().map(|angle| line.point(angle, radius)).collect();
    let lines = vec![arc, ray(line.angle)];
    map.strokes.push(MapLines { width: 4.0, ..MapLines::new(lines.clone(), [0; 3], 0.45) });
    map.strokes.push(MapLines { width: 2.0, ..MapLines::new(lines, WHITE, 1.0) });
    let [y1, y2] = line.point((0.5 * line.angle).min(0.8), radius);
    let place = [y1 + (0.39 + 0.035 * name.chars().count() as f64) * radius, y2];
    let mut notes = vec![(place, format!("{name} = {:.1}°", line.angle.to_degrees()))];
    if let Some(young) = line.young.filter(|young| (young - line.angle).to_degrees().abs() > SAME_ANGLE) {
        map.strokes.push(MapLines { dashed: true, ..MapLines::new(vec![ray(young)], WHITE, 1.0) });
        notes[0].0[1] += 0.07 * (top - bottom);
        notes.push(([y1 + 0.5 * radius, y2], format!("Young {:.1}°", young.to_degrees())));
    }
    map.notes.extend(notes.into_iter().filter(|_| (left..right).contains(&y1)));
}
