//! The length of the explicit steps, which follows the flow and the stiffest layer.

use super::species::{Leap, Movement};
use crate::geometry::CellMesh;

/// A step times the highest frequency of sound stays below this. Undamped leapfrog allows 2, and the stages lower that to about 1.4.
const SOUND: f64 = 1.25;
/// A viscosity ν makes longer steps stable, up to about 0.6 ν/c². The step stays below this share of ν/c².
const VISCOUS: f64 = 0.4;
/// A viscous step is at most this many times that of sound, as nothing damps a layer that swings against its wall as a whole.
const MOST_GAIN: f64 = 3.0;
/// The fluid passes no more than this many nodes in a step.
const COURANT: f64 = 0.35;
/// A step aims to change no density by more than the first of these shares, and fails at the second.
const AIMED_CHANGE: f64 = 0.15;
pub(super) const FAILED_CHANGE: f64 = 0.6;
/// A step is at most this much longer than the one before.
const GROWTH: f64 = 1.1;
/// After a failure the steps are kept shorter, and win back this factor each.
const RECOVERY: f64 = 1.002;
/// The time in which the quickest motions of a liquid, those of its layers, take place.
const QUICKEST: f64 = 0.5;
/// A fluid that is slower than this is at rest.
const AT_REST: f64 = 1e-7;

pub(super) struct Pace {
    /// The share of the highest speed so far by which a step may change the velocity. Half of it is the error that steps leave.
    accuracy: f64,
    /// Accuracy asks for no shorter step than this.
    least: f64,
    /// The highest Σ n v² so far.
    pub liveliest: f64,
    /// The step that is stable, and the one that the last failure still allows.
    stable: f64,
    ceiling: f64,
    /// The length that the next step may have.
    pub next: f64,
    /// The relative rate at which the velocity changed in the last step.
    pub rate: f64,
}

/// What limits a stable step.
pub(super) struct Stiffness {
    pub temperature: f64,
    /// The most that the excess free energy adds to c² and to ω².
    pub excess: [f64; 2],
    /// The lowest kinematic viscosity that damps sound, and the friction.
    pub viscosity: f64,
    pub friction: f64,
}

impl Pace {
    /// For steps with the error `tolerance` up to the time `end`, in a fluid with this `mass`, as a sum over the nodes.
    pub fn new(tolerance: f64, end: f64, mass: f64) -> Self {
        let accuracy = 2.0 * tolerance.sqrt();
        let least = accuracy * QUICKEST.min(end);
        Self {
            accuracy,
            least,
            liveliest: mass * AT_REST * AT_REST + f64::MIN_POSITIVE,
            stable: least,
            ceiling: f64::INFINITY,
            next: least,
            rate: 0.0,
        }
    }

    /// Begins with short steps again, after a sudden change.
    pub fn restart(&mut self) {
        self.next = self.next.min(self.least);
    }

    pub fn limit_by(
        &mut self,
        mesh: CellMesh,
        Stiffness { temperature, excess, viscosity, friction }: Stiffness,
    ) {
        // The shortest wave of an ideal gas, with 15 % more for the light nodes at a wall.
        let square = 4.0 * mesh.steps.iter().map(|step| step.powi(-2)).sum::<f64>();
        let of_sound = SOUND / (1.15 * temperature * square + excess[1]).sqrt();
        let damped = VISCOUS * (viscosity + friction / square) / (temperature + excess[0]);
        self.stable = damped.clamp(of_sound, MOST_GAIN * of_sound);
        self.next = self.next.min(self.stable);
    }

    /// Chooses the next step after a `leap` with this `movement`, and this largest relative `change` of a density.
    pub fn follow(&mut self, leap: Leap, movement: Movement, change: f64) {
        self.liveliest = self.liveliest.max(movement.twice_kinetic);
        self.rate = (movement.changed / self.liveliest).sqrt() / leap.span();
        self.ceiling *= RECOVERY;
        let limits = [
            GROWTH * self.next,
            (self.accuracy / self.rate).max(self.least),
            COURANT / movement.pace,
            leap.step * AIMED_CHANGE / change,
            self.ceiling,
        ];
        self.next = limits.into_iter().fold(self.stable, f64::min);
    }

    /// Shortens the steps after one of this length has failed.
    pub fn fail(&mut self, step: f64) {
        self.ceiling = (0.7 * step).max(0.3 * self.least);
        self.next = 0.4 * step;
    }
}
