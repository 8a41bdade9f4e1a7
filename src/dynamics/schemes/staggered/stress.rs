//! The leap of the velocity under viscosity and friction, by Runge–Kutta–Legendre stages of first order.
//!
//! With s stages, a leap of the length Δt is stable for all rates of damping up to (s² + s)/Δt (Meyer, Balsara and Aslam, J. Comput.
//! Phys. 257, 594 (2014)). All other forces are frozen meanwhile. The stages work on the change of the velocity, so that their
//! rounding errors are small beside that change.

use pulp::Simd;

use super::sheet::{Around, FaceSheets, HERE, Place, SheetShape, TINY, turned};
use super::species::Matter;
use super::viscosity::Viscosities;
use super::walls::Walls;
use crate::base::lanes::{Lanes, vectorised};

/// The stages could follow rates that are higher by this factor than any that occur.
const MARGIN: f64 = 1.1;

/// The stages follow the damping of all fluid outside the walls' skin that has this share of the peak density or more.
/// A lighter face is given more inertia instead, which leaves a steady flow as it is.
const LIGHT: f32 = 0.01;

/// This share of that extra inertia is offset by the force that the last leap's acceleration would take. With all of it offset,
/// the light faces would ring.
const OFFSET: f32 = 0.95;

/// The rows of the viscosities.
#[derive(Clone, Copy)]
struct StressRows<'a> {
    stretching: Around<'a>,
    dilation: Around<'a>,
    corners: Around<'a>,
    inverse_steps: [f32; 2],
}

impl<'a> StressRows<'a> {
    #[inline(always)]
    fn new(shape: SheetShape, viscosities: &'a Viscosities, row: usize) -> Self {
        Self {
            stretching: shape.around(&viscosities.stretching, row),
            dilation: shape.around(&viscosities.dilation, row),
            corners: shape.around(&viscosities.corners, row),
            inverse_steps: shape.inverse_steps,
        }
    }

    /// S_DD on the node at an offset.
    #[inline(always)]
    fn normal<const D: usize, S: Simd>(
        self,
        at: Place<S>,
        velocity: [Around<'_>; 2],
        [i, j]: [isize; 2],
    ) -> Lanes<S> {
        let strains = [
            (at.read(velocity[0], [i, j]) - at.read(velocity[0], [i - 1, j])) * self.inverse_steps[0],
            (at.read(velocity[1], [i, j]) - at.read(velocity[1], [i, j - 1])) * self.inverse_steps[1],
        ];
        at.read(self.stretching, [i, j]).mul_add(strains[D], at.read(self.dilation, [i, j]) * strains[1 - D])
    }

    /// S₁₂ on the corner at an offset.
    #[inline(always)]
    fn mixed<S: Simd>(self, at: Place<S>, [along, across]: [Around<'_>; 2], [i, j]: [isize; 2]) -> Lanes<S> {
        let turning = (at.read(across, [i + 1, j]) - at.read(across, [i, j])) * self.inverse_steps[0];
        at.read(self.corners, [i, j])
            * (at.read(along, [i, j + 1]) - at.read(along, [i, j]))
                .mul_add(at.splat(self.inverse_steps[1]), turning)
    }

    /// ∇·S on the faces of the direction D, added to some `other` forces.
    #[inline(always)]
    fn force<const D: usize, S: Simd>(
        self,
        at: Place<S>,
        velocity: [Around<'_>; 2],
        other: Lanes<S>,
    ) -> Lanes<S> {
        let normal =
            self.normal::<D, S>(at, velocity, turned::<D>(1, 0)) - self.normal::<D, S>(at, velocity, HERE);
        let mixed = self.mixed(at, velocity, HERE) - self.mixed(at, velocity, turned::<D>(0, -1));
        normal.mul_add(
            at.splat(self.inverse_steps[D]),
            mixed.mul_add(at.splat(self.inverse_steps[1 - D]), other),
        )
    }

    /// The highest rate at which viscosity damps a motion of those faces, times their density.
    ///
    /// The lowest of the four shear viscosities about a face counts as for the shortest wave of a uniform fluid. What the others have
    /// beyond it counts by Gershgorin's bound, which is half as high again but holds however steeply they vary.
    #[inline(always)]
    fn stiffness<const D: usize, S: Simd>(self, at: Place<S>) -> Lanes<S> {
        let ([own, other], next) = ([self.inverse_steps[D], self.inverse_steps[1 - D]], turned::<D>(1, 0));
        let nodes = [
            (at.read(self.stretching, HERE) - at.read(self.dilation, HERE)) * 0.5,
            (at.read(self.stretching, next) - at.read(self.dilation, next)) * 0.5,
        ];
        let bulk = at.read(self.stretching, HERE) + at.read(self.stretching, next)
            - (nodes[0] + nodes[1]) * (4.0 / 3.0);
        let corners = [at.read(self.corners, HERE), at.read(self.corners, turned::<D>(0, -1))];
        let lowest = nodes[0].min(nodes[1]).min(corners[0].min(corners[1]));
        ((nodes[0] + nodes[1] + corners[0] + corners[1] + bulk) * 2.0 - lowest * (8.0 / 3.0))
            * (own * own + other * other)
    }
}

pub(super) struct Stages {
    shape: SheetShape,
    /// The whole force on each face at the start of the leap, and its viscous part.
    push: FaceSheets,
    pub viscous: FaceSheets,
    /// The density times the highest rate of viscous damping, and times the friction.
    pub stiffness: FaceSheets,
    pub drag: FaceSheets,
    /// The length of the first stage over the inertia of each face, and the change of velocity in that stage.
    mobility: FaceSheets,
    first: FaceSheets,
    /// The change of the velocity after the newest stage and after the one before.
    pub change: FaceSheets,
    earlier: FaceSheets,
    /// The change in the last leap that was accepted, and the inverse of its span.
    last_change: (FaceSheets, f32),
    /// The highest rate of damping that the stages must follow.
    rate: f64,
    /// Σ S : ∇v in the middle of the last step, in the unit of [`Matter`].
    pub dissipation: f64,
}

impl Stages {
    pub fn new(shape: SheetShape) -> Self {
        let [push, viscous, stiffness, drag, mobility, first, change, earlier, last] =
            [(); 9].map(|()| shape.zeros());
        Self {
            shape,
            push,
            viscous,
            stiffness,
            drag,
            mobility,
            first,
            change,
            earlier,
            last_change: (last, 0.0),
            rate: 0.0,
            dissipation: 0.0,
        }
    }

    /// The number of stages that a leap of this `span` takes. A single stage would not damp the shortest waves.
    pub fn count(&self, span: f64) -> usize {
        ((0.5 * ((1.0 + 4.0 * MARGIN * self.rate * span).sqrt() - 1.0)).ceil() as usize).max(2)
    }

    /// The longest leap that this many stages can take.
    pub fn longest_span(&self, stages: usize) -> f64 {
        (stages * stages + stages) as f64 / (MARGIN * self.rate)
    }

    /// Finds the forces on `matter` from which the next leap starts.
    pub fn find_forces(&mut self, walls: &Walls, matter: &Matter, viscosities: &Viscosities, friction: f64) {
        let shape = self.shape;
        let Self { push: [p1, p2], viscous: [f1, f2], stiffness: [s1, s2], drag: [d1, d2], .. } = self;
        let ([power], [rate]) =
            shape.each_row([p1, f1, s1, d1, p2, f2, s2, d2], |row, [p1, f1, s1, d1, p2, f2, s2, d2]| {
                vectorised!(|simd| {
                    let (stress, velocity) =
                        (StressRows::new(shape, viscosities, row), shape.around_both(&matter.velocity, row));
                    for at in shape.places(simd) {
                        at.write(f1, stress.force::<0, _>(at, velocity, at.splat(0.0)));
                        at.write(f2, stress.force::<1, _>(at, velocity, at.splat(0.0)));
                        at.write(s1, stress.stiffness::<0, _>(at));
                        at.write(s2, stress.stiffness::<1, _>(at));
                    }
                    let [mut power, mut rate] = [Lanes::splat(simd, 0.0); 2];
                    for (d, [push, viscous, stiffness, drag]) in
                        [[&mut *p1, &mut *f1, &mut *s1, &mut *d1], [&mut *p2, &mut *f2, &mut *s2, &mut *d2]]
                            .into_iter()
                            .enumerate()
                    {
                        let [faces, acceleration, grip, factors] =
                            [&matter.faces[d], &matter.acceleration[d], &walls.grip[d], &walls.faces[d]]
                                .map(|sheet| shape.around(sheet, row));
                        for at in shape.places(simd) {
                            let (n, speed) = (at.read(faces, HERE), at.read(velocity[d], HERE));
                            let resistance = n * (at.read(grip, HERE) + friction as f32);
                            at.write(drag, resistance);
                            at.write(
                                push,
                                n * at.read(acceleration, HERE) - resistance * speed + at.own(viscous),
                            );
                            power = power - at.own(viscous) * speed * at.counts(shape);
                            let openness = at.read(factors, HERE).min(at.splat(1.0));
                            rate = rate.max(at.own(stiffness) * openness / (n.max(openness * LIGHT) + TINY));
                        }
                    }
                    ([power.sum()], [rate.largest()])
                })
            });
        (self.dissipation, self.rate) = (power, rate + friction);
    }

    /// Finds the [`Self::change`] of the velocity of `matter` in a leap of this `span`.
    pub fn leap(&mut self, matter: &Matter, viscosities: &Viscosities, span: f64) {
        let stages = self.count(span);
        self.first_stage(matter, (2.0 * span / (stages * stages + stages) as f64) as f32);
        for stage in 2..=stages {
            self.next_stage(viscosities, stage);
        }
    }

    fn first_stage(&mut self, matter: &Matter, length: f32) {
        let shape = self.shape;
        let Self {
            mobility: [m1, m2],
            first: [f1, f2],
            change: [c1, c2],
            earlier: [e1, e2],
            push,
            stiffness,
            drag,
            last_change: (last, inverse_span),
            ..
        } = self;
        shape.each_row([m1, f1, c1, e1, m2, f2, c2, e2], |row, mut rows| {
            for (d, [mobility, first, change, earlier]) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate()
            {
                vectorised!(|simd| {
                    let [faces, push, stiffness, drag, last] =
                        [&matter.faces[d], &push[d], &stiffness[d], &drag[d], &last[d]]
                            .map(|sheet| shape.around(sheet, row));
                    for at in shape.places(simd) {
                        let n = at.read(faces, HERE);
                        let inertia = n.max(
                            (at.read(stiffness, HERE) + at.read(drag, HERE)) * (0.5 * MARGIN as f32 * length),
                        );
                        let own = (at.splat(length) / (inertia + TINY)).where_positive(n);
                        let gained = own
                            * (at.read(push, HERE)
                                + (inertia - n) * at.read(last, HERE) * (OFFSET * *inverse_span));
                        at.write(mobility, own);
                        at.write(first, gained);
                        at.write(change, gained);
                        at.write(earlier, at.splat(0.0));
                    }
                });
            }
        });
    }

    /// Legendre's recurrence, which writes the new stage over the one before the last.
    fn next_stage(&mut self, viscosities: &Viscosities, stage: usize) {
        let (shape, weight) = (self.shape, (2 * stage - 1) as f32 / stage as f32);
        let Self { earlier: [along, across], change, first, mobility, drag, .. } = self;
        shape.each_row([along, across], |row, [along, across]| {
            vectorised!(|simd| {
                let stress = StressRows::new(shape, viscosities, row);
                let (change, first) = (shape.around_both(change, row), shape.around_both(first, row));
                let (mobility, drag) = (shape.around_both(mobility, row), shape.around_both(drag, row));
                let (newest, older) = (Lanes::splat(simd, weight), Lanes::splat(simd, 1.0 - weight));
                for at in shape.places(simd) {
                    let own = [at.read(change[0], HERE), at.read(change[1], HERE)];
                    let forces = [
                        stress.force::<0, _>(at, change, at.splat(0.0) - at.read(drag[0], HERE) * own[0]),
                        stress.force::<1, _>(at, change, at.splat(0.0) - at.read(drag[1], HERE) * own[1]),
                    ];
                    for (d, earlier) in [&mut *along, &mut *across].into_iter().enumerate() {
                        let known =
                            (own[d] + at.read(first[d], HERE)).mul_add(newest, at.own(earlier) * older);
                        at.write(earlier, (at.read(mobility[d], HERE) * newest).mul_add(forces[d], known));
                    }
                }
            })
        });
        std::mem::swap(&mut self.change, &mut self.earlier);
    }

    /// Remembers the leap that was tried, which had this `span`.
    pub fn accept(&mut self, span: f64) {
        std::mem::swap(&mut self.last_change.0, &mut self.change);
        self.last_change.1 = span.recip() as f32;
    }
}
