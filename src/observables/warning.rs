//! Reasons to doubt a result. A warning is a variant of [`Warning`], with its sentence in [`Warning::message`].
//!
//! `observables/checks` raises those of a density and of an equilibrium, and `runs/checks.rs` those of a run.

use serde::{Deserialize, Serialize};

use crate::base::text::shortest;
use crate::base::units::Dimension::{
    self, Density, Energy, Force, Length, PerLength, Pressure, Tension, Time,
};
use crate::base::units::Units;
use crate::base::{Message, Quantity, Remedy, say};

/// What is in doubt. Its numbers are in reduced units, and its errors are relative.
///
/// A `species` is counted from zero. Where it is optional, it is `None` if the fluid has only one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Warning {
    /// A key of the scenario that is valid, but has no effect or is most likely a slip.
    IdleKey {
        key: String,
        problem: Message,
    },
    /// A warning from a saved run that holds only its sentence.
    Saved(String),

    // The user's table of data.
    /// The column of this name has no unit, though the scenario has real ones.
    ColumnWithoutUnit(String),
    /// A file has several blocks, and this one was taken unasked.
    FirstBlock(String),

    // The grid.
    CoarseGrid {
        direction: usize,
        error: f64,
        cure: GridCure,
    },
    BrokenSumRule {
        rule: SumRule,
        error: f64,
        cure: GridCure,
    },
    ToleranceMissed {
        wanted: f64,
        reached: Option<f64>,
    },

    // The potential, the reservoir and the start.
    /// A mixture lies between the pressures of its `dew` and `bubble` points. One whose liquids do not mix has no bubble point.
    SplittingReservoir {
        dew: f64,
        bubble: Option<f64>,
    },
    HeatNearPole,
    UnrepeatedPotential {
        species: Option<usize>,
        jump: SeamJump,
    },
    UnrepeatedStart {
        species: usize,
        jump: SeamJump,
    },
    SlowTail {
        species: Option<usize>,
        only_centre: bool,
    },
    /// `power` is that of the distance in the element of volume.
    InfiniteAdsorption {
        power: i32,
    },
    ShiftedBulk {
        species: Option<usize>,
        potential: f64,
        density: f64,
    },
    /// `key` sets the density `bulk` of the reservoir, and the run keeps the density `far`.
    UnreachedReservoir {
        key: String,
        bulk: f64,
        far: f64,
    },

    // An equilibrium.
    LayeringBulk,
    CrowdedCavity {
        exact: f64,
        found: f64,
    },
    /// The angles are in radians.
    PinnedLine {
        pin_height: f64,
        angle: f64,
        young: f64,
    },
    Saddle,
    FreezingAtSolid,
    FreezingLiquid,
    MetastableAmongSolids {
        wants_liquid: bool,
        particles: f64,
        gain: f64,
    },
    MetastableWhenClosed {
        gain: f64,
    },
    /// `densities` are those of each species in the middle of the lower state.
    Metastable {
        gain: f64,
        densities: Vec<f64>,
    },
    /// The lower state has a film that ends at the y₂ of `edge`. Each species has its `densities` in the film and beyond.
    MetastableFilm {
        gain: f64,
        thickness: f64,
        edge: f64,
        densities: Vec<[f64; 2]>,
    },
    DropBesideReservoir,
    TooFewForDrop {
        saturated: f64,
        mean: f64,
    },
    TooManyForBubble {
        saturated: f64,
        mean: f64,
    },
    DropBecameFilm,
    AnglesLeftOut {
        count: usize,
    },

    // A run.
    /// The error that ended it.
    BrokeOff(Message),
    Interrupted {
        time: f64,
    },
    Unfinished {
        time: f64,
    },
    MassImbalance {
        error: f64,
        grid_is_coarse: bool,
    },
    EnergyImbalance {
        error: f64,
    },
    NearlySonic {
        time: f64,
        mach_number: f64,
    },
    UnresolvedFlow {
        error: f64,
    },
    RingingSound {
        error: f64,
    },
    DampedVacuum {
        share: f64,
    },
    DampedOrdering,
    FlowOverJump,
    LostParticles {
        species: Option<usize>,
        change: f64,
    },

    // A sweep, which has its key `at` some value.
    CurveLost {
        at: Quantity,
    },
    /// `reason` is that of the first of the values.
    UnsolvedValues {
        count: usize,
        at: Quantity,
        reason: Message,
    },
    DoubtfulStates {
        count: usize,
        at: Quantity,
        first: Box<Warning>,
    },
    AtValue {
        at: Quantity,
        doubt: Box<Warning>,
    },
    FlowBrokeUp {
        time: f64,
    },
    FlowStillChanging {
        time: f64,
    },

    // A simulation of particles.
    StillDrifting,
}

impl Warning {
    /// What is in doubt, why, and what to change.
    pub fn message(&self) -> Message {
        match *self {
            Self::IdleKey { ref key, ref problem } => say!("‹{key}›: ", problem.clone()),
            Self::Saved(ref sentence) => sentence.into(),

            Self::ColumnWithoutUnit(ref name) => say!(
                "The column `{name}` names no unit, and is read in the units of σ and ε. Give its unit, or call it `reduced`."
            ),
            Self::FirstBlock(ref block) => say!(
                "The table has several blocks, and only {block} is compared. Choose one, as with --block."
            ),

            Self::SplittingReservoir { dew, bubble: Some(bubble) } => say!(
                "The reservoir would split into two phases, since it lies between its dew point at a pressure of ",
                Pressure.of(dew),
                " and its bubble point at ",
                Pressure.of(bubble),
                ". These results are for a metastable fluid. Keep the total pressure outside that range, or raise ‹fluid.temperature›."
            ),
            Self::SplittingReservoir { dew, bubble: None } => say!(
                "The reservoir would split into two phases, as it does at every pressure above its dew point at ",
                Pressure.of(dew),
                ". These results are for a metastable fluid. Lower the total pressure, or raise ‹fluid.temperature›."
            ),
            Self::HeatNearPole => say!(
                "The isosteric heat means little here. At a single wall it is that of the excess adsorption, and so has a pole where that \
                 stops rising with the pressure. Lower the pressure, or use a `slit`, whose heat is that of all its particles."
            ),

            Self::CoarseGrid { direction, error, cure } => say!(
                "The grid is too coarse in ",
                axis(direction),
                ": the density is uncertain by {error:.0e} of its peak. ",
                cure.message()
            ),
            Self::BrokenSumRule { rule, error, cure } => {
                let rule = match rule {
                    SumRule::ContactTheorem => "contact theorem",
                    SumRule::ForcesOnSolids => "balance of the forces on the solids",
                    SumRule::ForcesAtLine => "force balance",
                };
                say!("The grid is too coarse: the {rule} is off by {error:.0e}. ", cure.message())
            }
            Self::ToleranceMissed { wanted, reached } => {
                let reached = reached.map_or("no estimate".to_owned(), |reached| format!("{reached:.0e}"));
                say!(
                    "The finest grid that helped reached {reached}, and not {wanted:.0e}. Raise ‹grid.tolerance› to accept that."
                )
            }

            Self::UnrepeatedPotential { species, jump } => say!(
                "The potential",
                of_species(species),
                jump.message(Energy),
                "Write it with sines and cosines of the period, or use a well or a patch, which repeat by themselves."
            ),
            Self::UnrepeatedStart { species, jump } => say!(
                "‹species.{species}.initial_density›: this",
                jump.message(Density),
                "Keep its structure away from the edges, or use a drop."
            ),
            Self::SlowTail { species, only_centre } => {
                let what = if only_centre { "centre of mass" } else { "number of particles" };
                say!(
                    "The density",
                    of_species(species),
                    " falls off so slowly that the integral for its {what} may diverge. Let the potential rise faster far away."
                )
            }
            Self::InfiniteAdsorption { power } => {
                let bound = match power {
                    0 => "1/y2",
                    1 => "1/r²",
                    _ => "1/r³",
                };
                say!(
                    "The potential falls off so slowly that the adsorption and the tension are infinite, and so are left out. \
                     Let it fall faster than {bound}."
                )
            }
            Self::ShiftedBulk { species, potential, density } => say!(
                "The potential",
                of_species(species),
                " tends to ",
                Energy.of(potential),
                " far from the wall, where the density is then ",
                Density.of(density).digits(6),
                " and not the ‹bulk_density›. The adsorption and the tension count the excess over that. Let the potential tend to zero."
            ),
            Self::UnreachedReservoir { ref key, bulk, far } => say!(
                "‹{key}›: the reservoir lies at infinity, so its density of ",
                Density.of(bulk).digits(6),
                " never arrives. Far away the run keeps the ",
                Density.of(far).digits(6),
                " that it starts with. Change a potential instead."
            ),

            Self::LayeringBulk => say!(
                "In this functional the bulk fluid is unstable to layering, so no grid can converge on it. \
                 Raise the temperature or lower the density."
            ),
            Self::CrowdedCavity { exact, found } => {
                let [exact, found] = [exact, found].map(|number| shortest(number, 4));
                say!(
                    "This cavity has room for one particle, and at this chemical potential holds exactly {exact}. The functional gives \
                     {found}, as it is not made for so tight a space. Lower the density, or widen the cavity."
                )
            }
            Self::PinnedLine { pin_height, angle, young } => {
                let [angle, young] = [angle, young].map(f64::to_degrees);
                say!(
                    "The potential pulls the contact line along the wall, and only the pin at a height of ",
                    Length.of(pin_height),
                    " holds it. The interface really has an angle of {angle:.1}°, not Young's {young:.1}°, and the result changes \
                     with ‹domain.pin_height›."
                )
            }
            Self::Saddle => say!(
                "This state is unstable: it is a saddle of the free energy, and no way down from it converged. \
                 Give an ‹initial_density› that is nearer to a minimum."
            ),
            Self::FreezingAtSolid => say!(
                "This state is unstable, and no way down from it converged. The first layer at a solid that attracts strongly would \
                 freeze: weaken the solids, or raise the temperature."
            ),
            Self::FreezingLiquid => say!(
                "This state is unstable: in this functional so cold a liquid would break into layers. \
                 Raise the temperature, or lengthen the cutoff."
            ),
            Self::MetastableAmongSolids { wants_liquid, particles, gain } => {
                let (phase, start) =
                    if wants_liquid { ("liquid", "a [[drop]]") } else { ("vapour", "a [[drop]] of vapour") };
                say!(
                    "This state is metastable: with more {phase} between the solids, and ",
                    PerLength.of(particles).digits(3),
                    " particles, the grand potential is lower by ",
                    Force.of(gain).digits(3),
                    ". To reach it, start from {start} there."
                )
            }
            Self::MetastableWhenClosed { gain } => say!(
                "This state is metastable: with the particles gathered at one wall, the free energy per area is lower by ",
                Tension.of(gain).digits(3),
                ". An ‹initial_density› like that leads there."
            ),
            Self::Metastable { gain, ref densities } => {
                let densities = densities.iter().map(|density| say!(Density.of(*density).digits(3)));
                say!(
                    "This state is metastable: another has a grand potential per area that is lower by ",
                    Tension.of(gain).digits(3),
                    ". To reach it, start from ‹initial_density› = ",
                    densities.reduce(|list, next| say!(list, " and ", next)).unwrap_or_default(),
                    "."
                )
            }
            Self::MetastableFilm { gain, thickness, edge, ref densities } => {
                let formula = |[inside, outside]: &[f64; 2]| {
                    format!("\"{inside:.3e}*step({edge:.1} - y2) + {outside:.3e}*step(y2 - {edge:.1})\"")
                };
                say!(
                    "This state is metastable: with a film at the wall, of thickness ",
                    Length.of(thickness).digits(2),
                    ", the grand potential per area is lower by ",
                    Tension.of(gain).digits(3),
                    ". To reach it, start from ‹initial_density› = ",
                    densities.iter().map(formula).collect::<Vec<String>>().join(" and "),
                    "."
                )
            }
            Self::AnglesLeftOut { count } => say!(
                "The angle is left out at {count} of the contact lines: the circle that fits the interface misses or grazes the wall there. \
                 A larger drop, or a wider gap, gives it more room."
            ),
            Self::DropBesideReservoir => say!(
                "No drop is left: beside a reservoir it evaporates, or grows without end. \
                 Remove the ‹bulk_density›, so that the number of particles is fixed."
            ),
            Self::TooFewForDrop { saturated, mean } => say!(
                "There are too few particles for a drop, so the vapour is even. A small drop needs a vapour denser than the saturated ",
                Density.of(saturated).digits(3),
                ", and at a mean density of ",
                Density.of(mean).digits(3),
                " that vapour takes them all. Add particles, or make the domain smaller."
            ),
            Self::TooManyForBubble { saturated, mean } => say!(
                "There are too many particles for a bubble, so the liquid is even. A small bubble needs a liquid thinner than the saturated ",
                Density.of(saturated).digits(3),
                ", and at a mean density of ",
                Density.of(mean).digits(3),
                " that liquid fills the domain. Remove particles, or enlarge the bubble."
            ),
            Self::DropBecameFilm => say!(
                "No drop is left: the liquid reaches round the domain, as a film or a stripe. \
                 Make the period longer, the drop smaller or the wall weaker."
            ),

            Self::BrokeOff(ref reason) => reason.clone(),
            Self::Interrupted { time } => say!("interrupted at t = ", Time.of(time).digits(5)),
            Self::Unfinished { time } => {
                say!("the run has reached t = ", Time.of(time).digits(15), ", and not yet its end")
            }
            Self::MassImbalance { error, grid_is_coarse } => say!(
                "The mass balance is off by {error:.0e}. ",
                if grid_is_coarse { say!("That follows from the grid.") } else { finer_steps_or_grid() }
            ),
            Self::EnergyImbalance { error } => {
                say!("The energy budget is off by {error:.0e}. ", finer_steps_or_grid())
            }
            Self::NearlySonic { time, mach_number } => say!(
                "The flow nears the speed of sound: at t = ",
                Time.of(time).digits(3),
                " it reaches {mach_number:.1} times √T. A real fluid would heat up, which this model leaves out, and shocks may form. \
                 Drive it more gently."
            ),
            Self::UnresolvedFlow { error } => {
                let percent = 100.0 * error;
                say!(
                    "Speeds and forces are uncertain by {percent:.0} %, as the flow changes within a few nodes. \
                     Give finer ‹grid.points›, or raise the viscosity."
                )
            }
            Self::RingingSound { error } => say!(
                "The errors of the time steps add up to {error:.0e} of the motion, as sound rings for long. ",
                Remedy::ShorterSteps,
                "."
            ),
            Self::DampedVacuum { share } => {
                let percent = 100.0 * share;
                say!(
                    "Sound steepens at the edge of the vacuum until the grid cannot follow it, so {percent:.1} % of the particles got \
                     extra friction. Raise the friction, or drive the fluid more gently."
                )
            }
            Self::DampedOrdering => say!(
                "In this functional the first layer at so strong a wall is unstable or nearly so, and would order into stripes a diameter \
                 apart. The run damps such waves, and follows the smooth layer. A weaker wall or a higher temperature avoids this."
            ),
            Self::FlowOverJump => {
                say!(
                    "With inertia, the flow over a jump of the potential is not well defined. Smooth the step, as with tanh."
                )
            }
            Self::LostParticles { species, change } => say!(
                "The number of particles",
                of_species(species),
                " has changed by {change:.0e} of itself, as the grid does not follow them far out. Confine them more, or end the run sooner."
            ),

            Self::CurveLost { at } => say!("A curve could not be followed past ", at, "."),
            Self::UnsolvedValues { count, at, ref reason } => {
                say!("{count} of the values gave no solution. At ", at, ": ", reason.clone())
            }
            Self::DoubtfulStates { count, at, ref first } => {
                say!("{count} states are in doubt. At ", at, ": ", first.message())
            }
            Self::AtValue { at, ref doubt } => say!("At ", at, ": ", doubt.message()),
            Self::FlowBrokeUp { time } => say!(
                "There is no steady state: by t = ",
                Time.of(time).digits(3),
                " the liquid has broken, left a wall or coated it."
            ),
            Self::FlowStillChanging { time } => say!(
                "No steady state is reached by t = ",
                Time.of(time).digits(3),
                ". There may be none; to be sure, raise ‹dynamics.end›."
            ),

            Self::StillDrifting => {
                say!(
                    "The simulation had not settled: its density was still drifting. Raise ‹sampling.burn_in›."
                )
            }
        }
    }

    /// The sentence as files and the command line give it, in real `units` if there are any.
    pub fn text(&self, units: Option<Units>) -> String {
        self.message().for_file(units)
    }

    pub fn texts(warnings: &[Self], units: Option<Units>) -> Vec<String> {
        warnings.iter().map(|warning| warning.text(units)).collect()
    }

    /// Whether this says that the grid is too coarse.
    pub fn blames_grid(&self) -> bool {
        matches!(self, Self::CoarseGrid { .. } | Self::BrokenSumRule { .. })
    }
}

fn axis(direction: usize) -> &'static str {
    if direction == 0 { "y1" } else { "y2" }
}

fn of_species(species: Option<usize>) -> String {
    species.map_or(String::new(), |species| format!(" of species {}", species + 1))
}

fn finer_steps_or_grid() -> Message {
    say!(Remedy::ShorterSteps, ", or give finer ‹grid.points›.")
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum SumRule {
    ContactTheorem,
    ForcesOnSolids,
    ForcesAtLine,
}

/// What to do about a grid that is too coarse.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum GridCure {
    // The automatic grid is as fine as it may be, so the problem must give way.
    WeakenSolids,
    SmoothPeriodicPotential,
    SmoothPotential,
    DriveGently,
    EaseProblem,
    // A grid that was given is too coarse in one direction.
    AddJoint { direction: usize, place: f64 },
    FollowPotential,
    AddPoints,
    MatchMap,
    // A sum rule is off, which points to no direction.
    UseElements,
    AskForDigits,
    AutomaticGrid,
}

impl GridCure {
    fn message(self) -> Message {
        let at_limit = |advice: &str| say!("The automatic grid can grow no further. {advice}.");
        match self {
            Self::WeakenSolids => {
                at_limit("Weaken the solids or any well, raise the temperature, or make the cell smaller")
            }
            Self::SmoothPeriodicPotential => {
                at_limit("Make the potential smoother: a periodic direction cannot follow a jump or a kink")
            }
            Self::SmoothPotential => {
                at_limit("Make the potential smoother, and let any jump run parallel to an axis")
            }
            Self::DriveGently => at_limit("Drive the fluid more gently, or end the run sooner"),
            Self::EaseProblem => at_limit("Ease the problem, or give ‹grid.points› of your own"),
            Self::AddJoint { direction, place } => say!(
                "The potential jumps or kinks at ",
                axis(direction),
                " = ",
                Length.of(place).digits(6),
                ", where this grid has no joint. ",
                Remedy::AutomaticGrid,
                ", and it will get one."
            ),
            Self::FollowPotential => {
                say!(
                    Remedy::AddPoints,
                    " there, or ",
                    Remedy::AutomaticGrid,
                    ", so that the grid follows the potential."
                )
            }
            Self::AddPoints => say!(Remedy::AddPoints, " there."),
            Self::MatchMap => say!(Remedy::AddPoints, " there, or match ‹grid.map_length› to the structure."),
            Self::UseElements => say!(Remedy::AddPoints, ", or ", Remedy::UseElements, "."),
            Self::AskForDigits => say!(Remedy::AskForDigits, "."),
            Self::AutomaticGrid => say!(Remedy::AddPoints, ", or ", Remedy::AutomaticGrid, "."),
        }
    }
}

/// Where a function differs most between the two ends of a period, and by how much.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct SeamJump {
    pub direction: usize,
    pub period: f64,
    /// The other coordinate.
    pub place: f64,
    pub height: f64,
}

impl SeamJump {
    fn message(self, dimension: Dimension) -> Message {
        let [own, other] = [self.direction, usize::from(self.direction == 0)].map(axis);
        say!(
            " does not repeat with the period: it jumps by ",
            dimension.of(self.height).digits(3),
            " from {own} = ",
            Length.of(self.period).digits(6),
            " to {own} = 0, at {other} = ",
            Length.of(self.place).digits(3),
            ". "
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn a_warning_is_told_in_the_units_of_its_scenario() {
        let warning = Warning::CoarseGrid {
            direction: 1,
            error: 0.02,
            cure: GridCure::AddJoint { direction: 1, place: 2.0 },
        };
        let sentence = |place: &str| {
            format!(
                "The grid is too coarse in y2: the density is uncertain by 2e-2 of its peak. The potential jumps or kinks at y2 = {place}, \
                 where this grid has no joint. Leave out [grid], and it will get one."
            )
        };
        let units = Units { length: 3e-10, ..preset("argon-pore", &[]).units().unwrap() };
        assert_eq!([None, Some(units)].map(|units| warning.text(units)), ["2", "0.6 nm"].map(sentence));
        assert!(warning.message().remedies().eq([Remedy::AutomaticGrid]));
    }
}
