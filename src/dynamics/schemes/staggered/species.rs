//! One species in a flow: its density on the nodes, and its velocity on the faces between them.
//!
//! The density falls steeply at a solid, but its ratio ψ = n/B to the solid's Boltzmann factor is smooth. So the density on a face or a
//! corner is B at that place times the harmonic mean of ψ. With the plain mean, nodes at a wall would run empty.

use std::ops::Range;

use pulp::Simd;

use super::sheet::{
    ABOVE, Around, BELOW, FaceSheets, HERE, LEFT, Place, RIGHT, Sheet, SheetShape, TINY, turned,
};
use super::skin::{FieldGap, SkinChange};
use super::walls::Walls;
use crate::base::bands::{Tally, in_bands};
use crate::base::lanes::{Lanes, vectorised};
use crate::base::simd;
use crate::discrete::vacuum::{self, NO_FORCE};

/// The friction that brings a vacuum to rest.
const VACUUM_FRICTION: f32 = 2.0;

/// The kinematic viscosity of a jump of the velocity between neighbouring faces, over that jump and their distance.
const SHOCK_VISCOSITY: f32 = 0.25;

/// A fluid as the viscous stress sees it: one species, or all of them together. Densities are in units of the peak of the whole.
pub(super) struct Matter {
    pub nodes: Sheet,
    pub faces: FaceSheets,
    pub corners: Sheet,
    /// The velocity in the middle of the last step.
    pub velocity: FaceSheets,
    /// The rate of change of the velocity, but for viscosity and friction.
    pub acceleration: FaceSheets,
}

impl Matter {
    pub fn new(shape: SheetShape, velocity: FaceSheets) -> Self {
        let [nodes, corners] = shape.zeros();
        Self { nodes, faces: shape.zeros(), corners, velocity, acceleration: shape.zeros() }
    }
}

pub(super) struct Species {
    shape: SheetShape,
    /// The peak of its density when the scheme began, and that of the whole fluid.
    peak: f64,
    unit: f64,
    pub matter: Matter,
    /// The chemical potential as the sum of two sheets, whose differences have the digits of double precision.
    pub level: [Sheet; 2],
    /// The peak of the density over its smooth part ψ, which is large in a vacuum.
    pub rarity: Sheet,
    /// The densities on the faces one step ago.
    earlier_faces: FaceSheets,
    /// The velocity at the end of the last step, by extrapolation.
    pub present_velocity: FaceSheets,
    /// The velocity and the flux in the middle of the step that is being tried.
    next_velocity: FaceSheets,
    flux: FaceSheets,
    skin_changes: Vec<SkinChange>,
    skin_gaps: Vec<FieldGap>,
    /// ∫ flux dt through each face since the scheme began, laid out as two densities.
    pub carried: Vec<f64>,
}

/// The times of one leap of the velocity.
#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// The step of the density, and the one before it, which is zero if the velocity is known at the start of this one.
    pub step: f64,
    pub last_step: f64,
}

impl Leap {
    /// The time from the middle of the last step to the middle of this one.
    pub fn span(self) -> f64 {
        0.5 * (self.step + self.last_step)
    }
}

/// Sums over the faces in the middle of a step, with densities in the unit of [`Matter`].
#[derive(Clone, Copy, Default)]
pub(super) struct Movement {
    /// Σ n v in each direction, Σ n v², and that sum with the grip as a weight.
    pub momentum: [f64; 2],
    pub twice_kinetic: f64,
    pub gripped: f64,
    /// Σ n δv² for the change δv in this leap.
    pub changed: f64,
    /// The most nodes that the fluid passes in a unit of time.
    pub pace: f64,
}

impl Tally for Movement {
    fn merge(self, other: Self) -> Self {
        Self {
            momentum: [0, 1].map(|d| self.momentum[d] + other.momentum[d]),
            twice_kinetic: self.twice_kinetic + other.twice_kinetic,
            gripped: self.gripped + other.gripped,
            changed: self.changed + other.changed,
            pace: self.pace.max(other.pace),
        }
    }
}

/// The rows from which the acceleration on the faces follows.
#[derive(Clone, Copy)]
struct Drive<'a> {
    level: [Around<'a>; 2],
    rarity: Around<'a>,
    velocity: [Around<'a>; 2],
    inverse_steps: [f32; 2],
}

impl Drive<'_> {
    /// The change of a component of the velocity over one node `onwards`, times the `speed` that carries it there.
    ///
    /// Von Neumann's and Richtmyer's viscosity goes with it, which is in proportion to that change. It is of second order in a smooth
    /// flow, and keeps a shock in a near vacuum from breaking the run.
    #[inline(always)]
    fn carried<S: Simd>(
        self,
        at: Place<S>,
        component: Around<'_>,
        speed: Lanes<S>,
        onwards: [isize; 2],
    ) -> Lanes<S> {
        let ahead = at.read(component, onwards) - at.read(component, HERE);
        let behind = at.read(component, HERE) - at.read(component, [-onwards[0], -onwards[1]]);
        speed * (ahead + behind) * 0.5 - (ahead * ahead.abs() - behind * behind.abs()) * SHOCK_VISCOSITY
    }

    /// g − ∇μ − v·∇v on the faces of the direction D.
    #[inline(always)]
    fn acceleration<const D: usize, S: Simd>(self, at: Place<S>, force: f32) -> Lanes<S> {
        let (next, own, other) = (turned::<D>(1, 0), self.velocity[D], self.velocity[1 - D]);
        let [high, low] = self.level;
        let rise = (at.read(high, next) - at.read(high, HERE)) + (at.read(low, next) - at.read(low, HERE));
        let sideways = at.read(other, HERE)
            + at.read(other, next)
            + at.read(other, turned::<D>(0, -1))
            + at.read(other, turned::<D>(1, -1));
        let carried = self.carried(at, own, at.read(own, HERE), next) * self.inverse_steps[D]
            + self.carried(at, own, sideways * 0.25, turned::<D>(0, 1)) * self.inverse_steps[1 - D];
        let thinness = (at.read(self.rarity, HERE) + at.read(self.rarity, next)) * (0.5 * NO_FORCE);
        // A floor keeps the square from underflowing, which is slow on some processors.
        let thinness = thinness.max(at.splat(1e-10));
        let fullness = at.splat(1.0) / (thinness * thinness + 1.0);
        fullness * (at.splat(force) - rise * self.inverse_steps[D]) - carried
            + (fullness - 1.0) * at.read(own, HERE) * VACUUM_FRICTION
    }
}

impl Species {
    pub fn new(shape: SheetShape, [peak, unit]: [f64; 2], velocity: FaceSheets) -> Self {
        let [rarity] = shape.zeros();
        Self {
            shape,
            peak,
            unit,
            level: shape.zeros(),
            rarity,
            earlier_faces: shape.zeros(),
            present_velocity: velocity.clone(),
            next_velocity: shape.zeros(),
            flux: shape.zeros(),
            skin_changes: Vec::new(),
            skin_gaps: Vec::new(),
            carried: vec![0.0; 2 * shape.mesh.len()],
            matter: Matter::new(shape, velocity),
        }
    }

    /// Finds μ = T ln n + V + δF_ex/δn and ψ on the nodes. The logarithm is taken in double precision, so a faint motion keeps its digits.
    pub fn find_levels(
        &mut self,
        walls: &Walls,
        [density, potential, excess]: [&[f64]; 3],
        temperature: f64,
    ) {
        let (shape, count) = (self.shape, self.shape.mesh.counts[0]);
        let inverse_peak = if self.peak > 0.0 { self.peak.recip() } else { 0.0 };
        walls.skin.follow(|node| (potential[node] + excess[node]) / temperature, &mut self.skin_gaps);
        let [high, low] = &mut self.level;
        shape.each_row([high, low, &mut self.rarity], |row, [high, low, rarity]| {
            simd::widest(
                #[inline(always)]
                || {
                    let [density, potential, excess] =
                        [density, potential, excess].map(|field| &field[row * count..][..count]);
                    let (high, low, rarity) =
                        (&mut high[1..][..count], &mut low[1..][..count], &mut rarity[1..][..count]);
                    let factors = shape.row(&walls.nodes, row);
                    for k in 0..count {
                        let factor = f64::from(factors[k]);
                        let share =
                            (density[k] * inverse_peak).max(vacuum::ROUNDING * factor + f64::from(TINY));
                        let level = temperature * simd::ln(share) + potential[k] + excess[k];
                        high[k] = level as f32;
                        low[k] = (level - f64::from(level as f32)) as f32;
                        rarity[k] = factors[k] / share as f32 + TINY;
                    }
                },
            )
        });
    }

    /// Finds the densities and the acceleration from those levels, under a body `force`.
    pub fn find_matter(&mut self, walls: &Walls, force: [f64; 2]) {
        let (shape, share) = (self.shape, (self.peak / self.unit) as f32);
        let Matter { nodes, faces: [along, across], corners, acceleration: [first, second], .. } =
            &mut self.matter;
        let (level, rarity, velocity) = (&self.level, &self.rarity, &self.present_velocity);
        shape.each_row(
            [nodes, along, across, corners, first, second],
            |row, [nodes, along, across, corners, first, second]| {
                vectorised!(|simd| {
                    let rarity = shape.around(rarity, row);
                    let (on_nodes, on_faces, on_corners) = (
                        shape.around(&walls.nodes, row),
                        shape.around_both(&walls.faces, row),
                        shape.around(&walls.corners, row),
                    );
                    for at in shape.places(simd) {
                        let [own, right, above] =
                            [at.read(rarity, HERE), at.read(rarity, RIGHT), at.read(rarity, ABOVE)];
                        at.write(nodes, at.read(on_nodes, HERE) / own * share);
                        at.write(along, at.read(on_faces[0], HERE) / (own + right) * (2.0 * share));
                        at.write(across, at.read(on_faces[1], HERE) / (own + above) * (2.0 * share));
                        at.write(
                            corners,
                            at.read(on_corners, HERE) / (own + right + above + at.read(rarity, [1, 1]))
                                * (4.0 * share),
                        );
                    }
                    let drive = Drive {
                        level: shape.around_both(level, row),
                        rarity,
                        velocity: shape.around_both(velocity, row),
                        inverse_steps: shape.inverse_steps,
                    };
                    for at in shape.places(simd) {
                        at.write(first, drive.acceleration::<0, _>(at, force[0] as f32));
                        at.write(second, drive.acceleration::<1, _>(at, force[1] as f32));
                    }
                })
            },
        );
    }

    /// Finds the velocity and the flux in the middle of the step, given the `change` of the velocity of the whole fluid. In a mixture,
    /// whose mean is `whole`, each species also moves against that, held only by the grip and the `friction`.
    pub fn leap(
        &mut self,
        walls: &Walls,
        leap: Leap,
        change: &FaceSheets,
        whole: Option<&Matter>,
        friction: f64,
    ) -> Movement {
        let (shape, span, friction) = (self.shape, leap.span() as f32, friction as f32);
        let onwards = (0.5 * leap.step / leap.span()) as f32;
        let extrapolation =
            if leap.last_step > 0.0 { (0.5 * leap.step / leap.last_step).min(1.0) as f32 } else { 0.0 };
        let (own, earlier) = (&self.matter, &self.earlier_faces);
        let ([next_along, next_across], [now_along, now_across], [flux_along, flux_across]) =
            (&mut self.next_velocity, &mut self.present_velocity, &mut self.flux);
        shape.each_row(
            [next_along, now_along, flux_along, next_across, now_across, flux_across],
            |row, mut rows| {
                let mut found = Movement::default();
                for (d, [next, present, flux]) in rows.as_chunks_mut::<3>().0.iter_mut().enumerate() {
                    vectorised!(|simd| {
                        let [velocity, acceleration, faces, earlier, grip, change] = [
                            &own.velocity[d],
                            &own.acceleration[d],
                            &own.faces[d],
                            &earlier[d],
                            &walls.grip[d],
                            &change[d],
                        ]
                        .map(|sheet| shape.around(sheet, row));
                        let whole = whole.map(|whole| {
                            [&whole.velocity[d], &whole.acceleration[d]].map(|sheet| shape.around(sheet, row))
                        });
                        let [mut momentum, mut kinetic, mut gripped, mut changed, mut fastest] =
                            [Lanes::splat(simd, 0.0); 5];
                        for at in shape.places(simd) {
                            let (before, n, mut change) =
                                (at.read(velocity, HERE), at.read(faces, HERE), at.read(change, HERE));
                            if let Some([mean, mean_acceleration]) = whole {
                                let damping = (at.read(grip, HERE) + friction) * span;
                                let push = (at.read(acceleration, HERE) - at.read(mean_acceleration, HERE))
                                    * span
                                    - damping * (before - at.read(mean, HERE));
                                // The factor stands for (1 − e⁻ˣ)/x. It is right to first order, and for a large x.
                                change = change
                                    + push * (damping * 0.5 + 1.0) / (damping * (damping * 0.5 + 1.0) + 1.0);
                            }
                            let change = change.where_positive(n);
                            let after = before.where_positive(n) + change;
                            let carried =
                                (n + (n - at.read(earlier, HERE)) * extrapolation).max(n * 0.5) * after;
                            at.write(next, after);
                            at.write(present, after + change * onwards);
                            at.write(flux, carried);
                            let counted = carried * at.counts(shape);
                            (momentum, kinetic) = (momentum + counted, kinetic + counted * after);
                            gripped = gripped + counted * after * at.read(grip, HERE);
                            changed = changed + n * change * change * at.counts(shape);
                            fastest = fastest.max(after.abs());
                        }
                        found.momentum[d] = momentum.sum();
                        found.twice_kinetic += kinetic.sum();
                        found.gripped += gripped.sum();
                        found.changed += changed.sum();
                        found.pace += fastest.largest() * f64::from(shape.inverse_steps[d]);
                    });
                }
                found
            },
        )
    }

    /// Writes the density after that flux has flowed for a `step` into `next`, and returns its largest relative change.
    pub fn flow(&mut self, walls: &Walls, step: f64, density: &[f64], next: &mut [f64]) -> f64 {
        let (shape, [count, heights]) = (self.shape, self.shape.mesh.counts);
        let shares = shape.mesh.steps.map(|spacing| step * self.unit / spacing);
        let least = (1e3 * vacuum::ROUNDING * self.peak / self.unit) as f32 + TINY;
        let ([], [change]) =
            in_bands(0..heights, count, &mut *next, &|rows: Range<usize>, next: &mut [f64]| {
                vectorised!(|simd| {
                    let mut largest = Lanes::splat(simd, 0.0);
                    for (row, next) in rows.clone().zip(next.chunks_mut(count)) {
                        let ([along, across], nodes) =
                            (shape.around_both(&self.flux, row), shape.around(&self.matter.nodes, row));
                        let faces = shape.around_both(&self.matter.faces, row);
                        for at in shape.places(simd) {
                            let outflow = (at.read(along, HERE) - at.read(along, LEFT))
                                * shape.inverse_steps[0]
                                + (at.read(across, HERE) - at.read(across, BELOW)) * shape.inverse_steps[1];
                            let about = at.read(faces[0], HERE)
                                + at.read(faces[0], LEFT)
                                + at.read(faces[1], HERE)
                                + at.read(faces[1], BELOW);
                            largest =
                                largest.max(outflow.abs() / (at.read(nodes, HERE).max(about * 0.25) + least));
                        }
                        // Each flux is taken from one node and given to the next in double precision, which keeps the mass to rounding.
                        let [right, left, top, bottom] =
                            [(along, HERE), (along, LEFT), (across, HERE), (across, BELOW)]
                                .map(|(rows, offset)| rows.values(offset, count));
                        let (density, next) = (&density[row * count..][..count], &mut next[..count]);
                        for k in 0..count {
                            let outflow = shares[0] * (f64::from(right[k]) - f64::from(left[k]))
                                + shares[1] * (f64::from(top[k]) - f64::from(bottom[k]));
                            next[k] = (density[k] - outflow).max(0.0);
                        }
                    }
                    ([], [largest.largest()])
                })
            });
        walls.skin.flow(
            &self.flux,
            (shares, vacuum::ROUNDING * self.peak),
            &self.skin_gaps,
            density,
            next,
            &mut self.skin_changes,
        );
        step * change
    }

    /// See [`Skin::taken_energy`](super::skin::Skin::taken_energy). It is that of the step from `density` that was tried.
    pub fn energy_taken_by_skin(&self, walls: &Walls, density: &[f64]) -> f64 {
        walls.skin.taken_energy(density, &self.skin_gaps, &self.skin_changes)
    }

    /// Makes the `step` that was tried the last one.
    pub fn accept(&mut self, walls: &Walls, step: f64) {
        walls.skin.add_passed(self.shape.mesh, &self.skin_changes, &mut self.carried);
        self.skin_gaps.iter_mut().for_each(|gap| gap.drift = 0.0);
        std::mem::swap(&mut self.matter.velocity, &mut self.next_velocity);
        std::mem::swap(&mut self.matter.faces, &mut self.earlier_faces);
        let (shape, [count, heights], scale, flux) =
            (self.shape, self.shape.mesh.counts, step * self.unit, &self.flux);
        let (along, across) = self.carried.split_at_mut(shape.mesh.len());
        in_bands(0..heights, count, [along, across], &|rows: Range<usize>, carried: [&mut [f64]; 2]| {
            simd::widest(
                #[inline(always)]
                || {
                    for (carried, flux) in carried.into_iter().zip(flux) {
                        for (row, sums) in rows.clone().zip(carried.chunks_mut(count)) {
                            sums.iter_mut()
                                .zip(shape.row(flux, row))
                                .for_each(|(sum, flux)| *sum += scale * f64::from(*flux));
                        }
                    }
                },
            )
        });
    }

    /// See [`Skin::settle`](super::skin::Skin::settle).
    pub fn settle_skin(&mut self, walls: &Walls, density: &mut [f64], field: impl Fn(usize) -> f64) -> f64 {
        self.skin_gaps.clear();
        let gained = walls.skin.settle(density, field, &mut self.skin_changes);
        walls.skin.add_passed(self.shape.mesh, &self.skin_changes, &mut self.carried);
        gained
    }

    /// Takes the velocity at the end of the last step as the one to leap from, as after a sudden change.
    pub fn synchronise(&mut self) {
        self.matter.velocity.clone_from(&self.present_velocity);
    }
}

/// Writes the total densities of all `species` into `whole`, with their mean velocity and acceleration.
pub(super) fn mix(species: &[Species], whole: &mut Matter) {
    let shape = species[0].shape;
    let Matter { nodes, faces: [n1, n2], corners, velocity: [v1, v2], acceleration: [a1, a2] } = whole;
    shape.each_row(
        [nodes, corners, n1, v1, a1, n2, v2, a2],
        |row, [nodes, corners, n1, v1, a1, n2, v2, a2]| {
            vectorised!(|simd| {
                let matters = || species.iter().map(|species| &species.matter);
                for at in shape.places(simd) {
                    let [mut on_nodes, mut on_corners] = [at.splat(0.0); 2];
                    for own in matters() {
                        on_nodes = on_nodes + at.read(shape.around(&own.nodes, row), HERE);
                        on_corners = on_corners + at.read(shape.around(&own.corners, row), HERE);
                    }
                    at.write(nodes, on_nodes);
                    at.write(corners, on_corners);
                }
                for (d, [faces, velocity, acceleration]) in
                    [[&mut *n1, &mut *v1, &mut *a1], [&mut *n2, &mut *v2, &mut *a2]].into_iter().enumerate()
                {
                    for at in shape.places(simd) {
                        let [mut mass, mut momentum, mut force] = [at.splat(0.0); 3];
                        for own in matters() {
                            let n = at.read(shape.around(&own.faces[d], row), HERE);
                            mass = mass + n;
                            momentum = momentum + n * at.read(shape.around(&own.velocity[d], row), HERE);
                            force = force + n * at.read(shape.around(&own.acceleration[d], row), HERE);
                        }
                        at.write(faces, mass);
                        at.write(velocity, momentum / (mass + TINY));
                        at.write(acceleration, force / (mass + TINY));
                    }
                }
            })
        },
    );
}
