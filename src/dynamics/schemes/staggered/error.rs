//! An estimate of the relative error of the speeds and forces of a staggered flow.
//!
//! A slow flow errs by about as much as its dissipation does. Each part of the estimate is a cause of that error, of second order in the
//! spacing of the nodes, and is weighted by where the flow dissipates. Their sum has been compared with finer grids and with exact flows.

use super::StaggeredScheme;
use super::sheet::{ABOVE, HERE, RIGHT, TINY};
use crate::base::lanes::{Lanes, vectorised};

/// The error of a flow that has died away to this share of its highest speed is taken relative to that share.
const DIED_AWAY: f64 = 0.03;

/// Layers form and settle within this time after the start and after an edit.
const LAYERING_TIME: f64 = 10.0;

/// Sums over the faces, in the unit of the scheme.
struct Sums {
    /// The square of the viscous force over the stiffness, which is the dissipation that the curvature of the velocity hides.
    curved: f64,
    /// The power of the viscous force and of friction, alone and times the square of the relative step of ψ.
    powers: f64,
    steep: f64,
    /// The power of all friction, and that of the grip times its share in the damping of the face, which is large in a thin boundary layer.
    friction: f64,
    thin: f64,
    twice_kinetic: f64,
    /// The mass on the faces of either direction, and on the nodes.
    masses: [f64; 3],
}

impl StaggeredScheme {
    fn sums(&self) -> Sums {
        let (shape, whole, stages) = (self.shape, self.whole(), &self.stages);
        let ([curved, powers, steep, friction, thin, twice_kinetic, masses @ ..], []) =
            shape.each_row([], |row, []| {
                vectorised!(|simd| {
                    let [mut curved, mut powers, mut steep, mut friction, mut thin, mut kinetic] =
                        [Lanes::splat(simd, 0.0); 6];
                    let mut masses = [Lanes::splat(simd, 0.0); 3];
                    let (nodes, factors) =
                        (shape.around(&whole.nodes, row), shape.around(&self.walls.nodes, row));
                    for (d, onwards) in [RIGHT, ABOVE].into_iter().enumerate() {
                        let [faces, velocity, viscous, stiffness, drag, grip] = [
                            &whole.faces[d],
                            &whole.velocity[d],
                            &stages.viscous[d],
                            &stages.stiffness[d],
                            &stages.drag[d],
                            &self.walls.grip[d],
                        ]
                        .map(|sheet| shape.around(sheet, row));
                        for at in shape.places(simd) {
                            let (speed, force) = (
                                at.read(velocity, HERE) * at.counts(shape),
                                at.read(viscous, HERE) * at.counts(shape),
                            );
                            let (dragged, damping) = (
                                at.read(drag, HERE) * speed * speed,
                                at.read(stiffness, HERE) + at.read(drag, HERE) + TINY,
                            );
                            let (own, next) = (
                                at.read(nodes, HERE) / (at.read(factors, HERE) + TINY),
                                at.read(nodes, onwards) / (at.read(factors, onwards) + TINY),
                            );
                            let (power, rise) = (
                                (force * speed).abs() + dragged,
                                ((next - own) / (next + own + TINY)).where_positive(own.min(next)),
                            );
                            let gripped = at.read(faces, HERE) * at.read(grip, HERE);
                            curved = curved + force * (force / damping);
                            (powers, steep) = (powers + power, steep + power * rise * rise);
                            (friction, thin) =
                                (friction + dragged, thin + gripped * speed * speed * (gripped / damping));
                            kinetic = kinetic + at.read(faces, HERE) * speed * speed;
                            masses[d] = masses[d] + at.read(faces, HERE) * at.counts(shape);
                            masses[2] = masses[2] + at.read(nodes, HERE) * at.counts(shape) * 0.5;
                        }
                    }
                    (
                        [
                            curved.sum(),
                            powers.sum(),
                            steep.sum(),
                            friction.sum(),
                            thin.sum(),
                            kinetic.sum(),
                            masses[0].sum(),
                            masses[1].sum(),
                            masses[2].sum(),
                        ],
                        [],
                    )
                })
            });
        Sums { curved, powers, steep, friction, thin, twice_kinetic, masses }
    }

    /// Counts the present error of the flow with what it dissipates in this `time`, unless layers may still be forming.
    pub(super) fn count_lasting_error(&mut self, time: f64) {
        if self.time > self.problem.held_since.unwrap_or(0.0) + LAYERING_TIME {
            let ([weighted, counted], dissipated) =
                (self.errors.lasting_flow.unwrap_or_default(), time * self.record.powers.dissipated());
            self.errors.lasting_flow =
                Some([weighted + self.flow_error() * dissipated, counted + dissipated]);
        }
    }

    pub(super) fn flow_error(&self) -> f64 {
        let Sums { curved, powers, steep, friction, thin, twice_kinetic, masses: [along, across, mass] } =
            self.sums();
        let share = |part: f64, whole: f64| if whole > 0.0 { (part / whole).min(1.0) } else { 0.0 };
        let dissipation = self.stages.dissipation + friction;
        // The nodes miss the true mass of a wall's skin by about half of what they differ from the faces.
        let of_grid = share(curved + 0.5 * thin, dissipation)
            + share(steep, powers)
            + share(0.5 * (along - mass).abs().max((across - mass).abs()), mass);
        // A velocity that viscosity ties to the forces lags behind them by half a step.
        let damping = dissipation.max(0.0) / (twice_kinetic + f64::MIN_POSITIVE);
        let of_steps = 0.5 * self.last_step * self.pace.rate.min(damping);
        (of_grid + of_steps) * share(twice_kinetic.sqrt(), DIED_AWAY * self.pace.liveliest.sqrt())
    }
}
