//! The numbers of a viscous flow: forces on walls, moving contact lines, and the energy budget.

use serde::{Deserialize, Serialize};

use super::contact_line::{MovingLine, degrees, radians};
use super::{DropContact, DropSummary};
use crate::base::algebra::max_abs;
use crate::dynamics::{EnergyTerms, FlowField, Frame};

/// The speed of a contact line is that of the density within about this many diameters of it.
const LINE_WIDTH: f64 = 1.5;
/// A line with a lower capillary number is at rest, and has no friction to speak of.
const AT_REST: f64 = 1e-4;
/// Fluid below this share of the peak density is too thin for its speed to matter.
const THIN: f64 = 5e-3;

/// A contact line on a flat wall, in a viscous flow.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowingLine {
    /// Where it is, as [y₁, y₂].
    pub position: [f64; 2],
    /// Its apparent angle through the liquid, in radians.
    #[serde(rename = "angle_degrees", serialize_with = "degrees", deserialize_with = "radians")]
    pub angle: f64,
    /// Its velocity along y₁.
    pub velocity: f64,
    /// Its speed over the wall: positive while the liquid advances, and negative while it recedes.
    pub advance: f64,
    /// That speed times the viscosity of the liquid, over the liquid–vapour tension.
    pub capillary_number: f64,
    /// γ (cos θ_Young − cos θ) over the speed, if the line moves over an even wall.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
}

impl FlowingLine {
    /// The line that advances fastest, and the one that recedes fastest.
    pub(crate) fn extremes(lines: &[Self]) -> [Option<&Self>; 2] {
        [1.0, -1.0].map(|sign| {
            let moving = lines.iter().filter(|line| sign * line.capillary_number > AT_REST);
            moving.max_by(|a, b| (sign * a.advance).total_cmp(&(sign * b.advance)))
        })
    }
}

/// The energy of a viscous run in a closed domain, since t = 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EnergyBudget {
    /// The work done on the fluid, and what it has dissipated.
    #[serde(flatten)]
    pub terms: EnergyTerms,
    /// Its kinetic energy. The run began without any.
    pub kinetic: f64,
    /// Its gain of free energy.
    pub free: f64,
}

impl EnergyBudget {
    pub(crate) fn of(frame: &Frame, free_energy_change: f64) -> Option<Self> {
        let terms = frame.record.as_ref()?.energies;
        Some(Self { terms, kinetic: frame.kinetic_energy(), free: free_energy_change })
    }

    /// The work that is neither stored nor dissipated. It is zero in exact arithmetic.
    pub fn gap(&self) -> f64 {
        self.terms.work() - self.terms.dissipated() - self.kinetic - self.free
    }

    /// The energy that has changed its form.
    pub(crate) fn turnover(&self) -> f64 {
        let Self { terms, kinetic, free } = *self;
        max_abs(&[terms.walls, terms.force, terms.dissipated(), kinetic, free - terms.changes])
    }
}

/// What is measured of a frame of a viscous run.
#[derive(Debug, Clone, Default)]
pub(crate) struct FlowDiagnostics {
    pub wall_forces: Vec<f64>,
    pub lines: Vec<FlowingLine>,
    pub kinetic_energy: f64,
    /// The highest speed of the fluid, and its highest ratio to the speed of sound.
    pub speed: f64,
    pub mach_number: f64,
}

impl FlowDiagnostics {
    pub fn of(frame: &Frame, drops: &[DropSummary]) -> Option<Self> {
        let problem = &frame.state.problem;
        problem.model.flow.viscosity.as_ref()?;
        let (density, flux) = frame.totals();
        let least = THIN * max_abs(&density);
        let fastest = |drift: [f64; 2]| {
            let square = |k: usize| {
                (flux[0][k] / density[k] - drift[0]).powi(2) + (flux[1][k] / density[k] - drift[1]).powi(2)
            };
            (0..density.len()).filter(|k| density[*k] > least).map(square).fold(0.0, f64::max).sqrt()
        };
        // No stable phase carries sound much more slowly than an ideal gas, so its √T stands for all. A motion of the whole makes no sound.
        let walls = &problem.model.flow.wall_velocities(frame.time)[..problem.model.domain.kind.walls()];
        let is_held = problem.model.has_walls_or_solids()
            || !problem.model.externals.iter().all(|external| external.others.is_empty());
        let drift = walls.iter().sum::<f64>() / walls.len().max(1) as f64;
        let of_whole = |d: usize| flux[d].iter().sum::<f64>() / density.iter().sum::<f64>().max(1e-300);
        let drift = if is_held { [drift, 0.0] } else { [0, 1].map(of_whole) };
        // The stress is needed only at flat walls.
        let field = (problem.model.domain.kind.walls() > 0).then(|| FlowField::of(frame)).flatten();
        Some(Self {
            wall_forces: field.as_ref().map_or(Vec::new(), |field| field.wall_forces(problem, frame.time)),
            lines: field.map(|field| flowing_lines(frame, &field, drops)).unwrap_or_default(),
            kinetic_energy: if frame.record.is_some() { frame.kinetic_energy() } else { 0.0 },
            speed: fastest([0.0; 2]),
            mach_number: fastest(drift) / problem.temperature().sqrt(),
        })
    }
}

/// The velocity along y₁ of the density about `place`, by least squares, and the sign of its slope there.
fn pattern_velocity(frame: &Frame, slopes: &[f64], place: [f64; 2]) -> (f64, f64) {
    let (grid, model) = (frame.state.problem.grid(0), &frame.state.problem.model);
    let (period, width) = (model.domain.size[0], LINE_WIDTH * model.fluid.interactions.diameters[0]);
    let (mut moved, mut squares, mut rise) = (0.0, 1e-300, 0.0);
    for ((([y1, y2], weight), slope), rate) in
        grid.coordinates().zip(grid.weights()).zip(slopes).zip(&frame.rate)
    {
        let along = (y1 - place[0] + 0.5 * period).rem_euclid(period) - 0.5 * period;
        let distance = (along * along + (y2 - place[1]).powi(2)) / (width * width);
        // Beyond four widths the Gaussian weight is 1e-7.
        if distance < 16.0 {
            let weight = weight * (-distance).exp() * slope;
            moved -= weight * rate;
            squares += weight * slope;
            rise += weight;
        }
    }
    (moved / squares, rise.signum())
}

fn flowing_lines(frame: &Frame, field: &FlowField, drops: &[DropSummary]) -> Vec<FlowingLine> {
    let (problem, model) = (&frame.state.problem, &frame.state.problem.model);
    let flat = model.capillarity;
    let tension = problem.tensions.map(|tensions| tensions.liquid_vapour).or(flat.map(|flat| flat.tension));
    let (Some(tension), Some(phases), Some(viscosity)) = (tension, model.coexistence, &model.flow.viscosity)
    else {
        return Vec::new();
    };
    let line = |position: [f64; 2], angle: f64, young: Option<f64>, (velocity, rise): (f64, f64)| {
        let side = usize::from(position[1] > 0.5 * model.domain.size[1]);
        let advance = rise * (model.flow.wall_velocities(frame.time)[side] - velocity);
        let capillary_number = viscosity.shear.at(phases.liquid) * advance / tension;
        let friction = young
            .filter(|_| capillary_number.abs() > AT_REST)
            .map(|young| tension * (young.cos() - angle.cos()) / advance);
        FlowingLine { position, angle, velocity, advance, capillary_number, friction }
    };
    if let Some(own) = MovingLine::of(frame) {
        let young =
            problem.tensions.map(|tensions| tensions.angle()).or(flat.and_then(|flat| flat.angles[0]));
        return vec![line([own.position, 0.0], own.apparent_angle, young, (own.speed, 1.0))];
    }
    if model.domain.kind.walls() == 0 || drops.is_empty() {
        return Vec::new();
    }
    let [slopes, _] = problem.grid(0).gradient(&field.density);
    let of_contact = |&DropContact { position, angle, young_angle, .. }: &DropContact| {
        line(position, angle, young_angle, pattern_velocity(frame, &slopes, position))
    };
    drops.iter().flat_map(|drop| &drop.contact_lines).map(of_contact).collect()
}

/// The velocity of the centre of mass at `point`. It is zero where there is next to no fluid.
pub(crate) fn velocity_at(frame: &Frame, point: [f64; 2]) -> [f64; 2] {
    let (problem, densities) = (&frame.state.problem, frame.state.densities_at(point));
    let total: f64 = densities.iter().sum();
    if total <= 1e-5 * max_abs(&frame.state.density) {
        return [0.0; 2];
    }
    if problem.grids.is_nested() && frame.record.is_some() {
        return frame.velocity_among_nodes(point);
    }
    let present = || (0..densities.len()).filter(|species| densities[*species] > 0.0);
    let flux = |species: usize, d: usize| {
        problem.grid(species).values_at(problem.part(&frame.flux, 2 * species + d), &[point])[0]
    };
    [0, 1].map(|d| present().map(|species| flux(species, d)).sum::<f64>() / total)
}
