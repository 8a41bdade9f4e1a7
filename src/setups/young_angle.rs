//! Young's angle from three planar solutions, and the wall strength that gives an angle.

use std::sync::Arc;

use super::discretise;
use super::interface::interface_problem;
use crate::base::{Cancel, Error, Result};
use crate::discrete::{SilentObserver, Tensions};
use crate::discretisations::{GridChoice, default_resolution};
use crate::equilibrium::{Cache, Equilibrium, SolutionRole, converge};
use crate::formula::Variable;
use crate::geometry::{Domain, DomainKind, Grids, Resolution};
use crate::physics::{ExternalPotential, Material, Wall};
use crate::scenario::tables::CONTACT_ANGLES;
use crate::scenario::tables::{GridTable, Method, SolverTable};
use crate::scenario::{Amount, GAP_BARRIER, Model};

/// Either phase at a wall of one strength.
pub(crate) struct WallSolutions {
    pub strength: f64,
    pub liquid: Equilibrium,
    pub vapour: Equilibrium,
    pub tensions: Tensions,
}

/// A wall solution that does not converge is growing an endless film of the other phase.
enum Wetting {
    Partial(Box<WallSolutions>),
    Wets,
    Dries,
}

impl Wetting {
    fn cosine(&self) -> f64 {
        match self {
            Self::Partial(solutions) => solutions.tensions.cosine(),
            Self::Wets => f64::INFINITY,
            Self::Dries => f64::NEG_INFINITY,
        }
    }
}

/// Solves the planar problems of one fluid.
pub(crate) struct PlanarSolver<'a> {
    cache: &'a mut Cache,
    observer: SilentObserver,
    /// The wall, without its strength or its phase.
    wall: Model,
    phases: crate::physics::TwoPhases,
    grids: (Resolution, Arc<Grids>),
    pub interface: Equilibrium,
    pub tension: f64,
    is_rough: bool,
}

impl<'a> PlanarSolver<'a> {
    /// `across` gives the axes across the wall, if they must match those of a 2D grid.
    pub fn new(
        cache: &'a mut Cache,
        model: &Model,
        across: Option<(Resolution, Arc<Grids>)>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let phases = model.phases().ok_or_else(|| Error::Failed("Young's angle needs coexistence".into()))?;
        // The grid of a cell with solids has fewer digits than even a rough planar one.
        let is_rough = model.solids().is_some() && model.grid.tolerance.is_none();
        let tolerance = if is_rough { 1e-7 } else { model.solver.tolerance.min(model.planar_tolerance) };
        let planar = |kind: &'static DomainKind| {
            let mut planar = Model {
                domain: Domain {
                    gaps: [
                        model.domain.gaps[0]
                            .filter(|_| model.domain.kind.is_contact_line() && kind.walls() > 0),
                        None,
                    ],
                    ..Domain::unbounded(kind)
                },
                amounts: phases.liquid.iter().copied().map(Amount::Bulk).collect(),
                grid: GridTable::default(),
                solver: SolverTable { tolerance, method: Method::Auto, max_iterations: None, ..model.solver },
                ..model.clone()
            };
            planar.clear_start();
            // Only a contact line keeps its potential, of which its far ends are the planar problems.
            if !model.domain.kind.is_contact_line() || kind.walls() == 0 {
                let walls = vec![Wall::floor(0.0); kind.walls()];
                let bare = ExternalPotential {
                    walls,
                    solids: None,
                    others: Vec::new(),
                    fixed_y1: None,
                    periods: [None; 2],
                };
                planar.externals = vec![bare; model.species()];
            }
            planar
        };
        let (free, mut wall) = (planar(DomainKind::INTERFACE), planar(DomainKind::WALL));
        // Give up early on a film that grows without end.
        wall.solver.max_iterations = Some(1500);
        let mut observer = SilentObserver(cancel.clone());
        let free = interface_problem(free, &GridChoice::Default, cancel)?;
        let interface = converge(cache, free, SolutionRole::Interface, &mut observer)?;
        let grids = across.map_or_else(|| GridChoice::Default.lay_out(&wall, 0.0, cancel), Ok)?;
        Ok(Self {
            cache,
            observer,
            wall,
            phases,
            grids,
            tension: interface.excess_grand_potential(),
            is_rough,
            interface,
        })
    }

    /// Turns to an even wall that is hard, or else of solid matter with this `repulsion`.
    pub fn use_wall(&mut self, repulsion: Option<f64>) -> Result<()> {
        if repulsion != self.wall.externals[0].walls[0].repulsion {
            // The grid is fitted to a wall that the liquid wets in part, and reaches near enough for one that it wets completely.
            let usual = self.wall.fluid.temperature * repulsion.unwrap_or(1.0).powf(0.25);
            let barrier = GAP_BARRIER[0] * self.wall.fluid.temperature;
            self.wall.domain.gaps[0] = repulsion
                .map(|repulsion| Material { strength: 2.0 * usual, repulsion }.empty_distance(barrier));
            self.wall
                .externals
                .iter_mut()
                .for_each(|external| external.walls[0] = Wall { repulsion, ..Wall::floor(usual) });
            let mut resolution = default_resolution(&self.wall, 0.0);
            if self.is_rough {
                resolution.points[1] /= 2;
                self.wall.grid.tolerance = Some(1e-3);
            }
            self.grids = GridChoice::Resolution(resolution).lay_out(&self.wall, 0.0, &self.observer.0)?;
        }
        Ok(())
    }

    /// Young's angle at a wall of this `strength`, in radians. It is 0 or π if a phase wets the wall completely.
    pub fn angle_for(&mut self, strength: f64) -> Result<f64> {
        // A wall that does not attract is dry.
        if strength <= 0.0 {
            return Ok(std::f64::consts::PI);
        }
        let (wall, gap) = (&self.wall.externals[0].walls[0], self.wall.domain.gaps[0]);
        let is_far_past_wetting = wall.repulsion.zip(gap).is_some_and(|(repulsion, gap)| {
            Material { strength, repulsion }.flat_potential(gap).0
                < GAP_BARRIER[1] * self.wall.fluid.temperature
        });
        Ok(if is_far_past_wetting { 0.0 } else { self.wetting(strength)?.cosine().clamp(-1.0, 1.0).acos() })
    }

    /// The strength that gives an `angle`, which was asked for at the key `field`.
    pub fn strength_for(&mut self, angle: f64, field: &str) -> Result<f64> {
        match self.at_angle(angle) {
            Err(Error::Input { message, .. }) => Err(Error::input(field, message)),
            other => Ok(other?.strength),
        }
    }

    /// Whether the strength is a formula in y₁, which gives each phase its own.
    fn has_typed_pattern(&self) -> bool {
        self.wall.externals[0].walls[0].strength.uses(Variable::Y1)
    }

    fn wall_phase(&mut self, strength: f64, role: SolutionRole) -> Result<Option<Equilibrium>> {
        let (density, end) = if role == SolutionRole::WallLiquid {
            (&self.phases.liquid, 1.0)
        } else {
            (&self.phases.vapour, -1.0)
        };
        let mut model = self.wall.clone();
        model.amounts = density.iter().copied().map(Amount::Bulk).collect();
        if !self.has_typed_pattern() {
            model.set_wall_strength(0, strength);
        }
        model.externals.iter_mut().for_each(|external| external.fixed_y1 = Some(end * f64::INFINITY));
        let resolution = Resolution { shear: 0.0, ..self.grids.0 };
        match converge(
            self.cache,
            discretise(model, resolution, self.grids.1.clone())?,
            role,
            &mut self.observer,
        ) {
            Err(Error::NotConverged { .. }) => Ok(None),
            other => other.map(Some),
        }
    }

    fn wetting(&mut self, strength: f64) -> Result<Wetting> {
        let wetting = match self.wall_phase(strength, SolutionRole::WallVapour)? {
            None => Wetting::Wets,
            Some(vapour) => match self.wall_phase(strength, SolutionRole::WallLiquid)? {
                None => Wetting::Dries,
                Some(liquid) => {
                    let wall_liquid = liquid.excess_grand_potential();
                    let wall_vapour = vapour.excess_grand_potential();
                    let tensions = Tensions { liquid_vapour: self.tension, wall_liquid, wall_vapour };
                    Wetting::Partial(Box::new(WallSolutions { strength, liquid, vapour, tensions }))
                }
            },
        };
        if wetting.cosine().abs() > 0.97 {
            // A thick film must not become the start of a later solve, which might never shed it.
            self.cache.forget_walls();
        }
        Ok(wetting)
    }

    /// The three tensions at a wall of this `strength`, if the liquid wets it in part.
    pub fn tensions(&mut self, strength: f64) -> Result<Option<Tensions>> {
        Ok(match self.wetting(strength)? {
            Wetting::Partial(solutions) => Some(solutions.tensions),
            Wetting::Wets | Wetting::Dries => None,
        })
    }

    /// Both phases at a wall of the given strength, or an error if they make no usable angle.
    pub fn at_strength(&mut self, strength: f64) -> Result<WallSolutions> {
        let wetting = self.wetting(strength)?;
        let cosine = wetting.cosine();
        let degrees = cosine.clamp(-1.0, 1.0).acos().to_degrees();
        let reason = match wetting {
            Wetting::Partial(solutions) if CONTACT_ANGLES.contains(&degrees) => return Ok(*solutions),
            _ if cosine > 0.9999 => {
                "the liquid wets the wall completely, so there is no contact line".to_owned()
            }
            _ if cosine < -0.9999 || strength <= 0.0 => {
                "the wall dries completely, so there is no contact line".to_owned()
            }
            _ => format!("Young's angle is {degrees:.1}°, too flat a wedge to resolve"),
        };
        if self.has_typed_pattern() {
            return Err(Error::input(
                "wall.strength",
                format!(
                    "with the strengths at its far ends, {reason}; bring them nearer to each other and to 90°"
                ),
            ));
        }
        let mut strength_at = |cosine: f64| match self.search(cosine, 1e-3) {
            Ok(solutions) => Ok(format!("{:.2}", solutions.strength)),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(_) => Ok("an unknown limit".to_owned()),
        };
        let cos_30 = 0.75f64.sqrt();
        let obtuse = strength_at(-cos_30)?;
        let acute = strength_at(cos_30)?;
        let wets = strength_at(0.999)?;
        self.cache.forget_walls();
        let range =
            format!("Strengths between 0 and {wets} give an angle; use {obtuse} to {acute} for 150° to 30°");
        Err(Error::input("wall.strength", format!("at {strength} {reason}. {range}")))
    }

    /// Both phases at the wall whose Young angle is `angle`, in radians.
    pub fn at_angle(&mut self, angle: f64) -> Result<WallSolutions> {
        let accuracy = 10.0 * self.wall.planar_tolerance;
        let solutions = self.search(angle.cos(), accuracy)?;
        self.cache.last_strength = Some(solutions.strength);
        Ok(solutions)
    }

    /// Newton's method on the strength, within a bracket. The slope is exact: ∂γ/∂ε = ∫ n ∂V/∂ε.
    fn search(&mut self, cosine: f64, accuracy: f64) -> Result<WallSolutions> {
        let scale = self.wall.fluid.temperature / (1.0 - self.wall.distance_from_critical());
        let (mut weak, mut strong) = (0.0, f64::INFINITY);
        let mut strength = self.cache.last_strength.unwrap_or(0.6 * scale);
        for _ in 0..40 {
            let wetting = self.wetting(strength)?;
            let miss = wetting.cosine() - cosine;
            (weak, strong) = if miss < 0.0 { (strength, strong) } else { (weak, strength) };
            let mut next = f64::NAN;
            if let Wetting::Partial(solutions) = wetting {
                if miss.abs() < accuracy {
                    return Ok(*solutions);
                }
                let slope = (wall_energy(&solutions.vapour) - wall_energy(&solutions.liquid)) / self.tension;
                next = strength - (miss / slope).clamp(-0.25 * scale, 0.25 * scale);
            }
            if strong - weak < 0.1 * accuracy {
                break;
            }
            strength =
                if next > weak && next < strong { next } else { 0.5 * (weak + strong.min(weak + scale)) };
        }
        Err(Error::input("wall.contact_angle", "no wall strength gives this angle; choose one nearer to 90°"))
    }
}

/// ∫ n ∂V/∂ε dy₂, where ε is the strength of the wall.
fn wall_energy(side: &Equilibrium) -> f64 {
    let problem = &side.state.problem;
    let of = |species: usize| {
        let (grid, wall) = (problem.grid(species), &problem.model.externals[species].walls[0]);
        let energy = grid
            .across
            .nodes()
            .iter()
            .zip(side.state.density_of(species))
            .map(|(y2, n)| n * wall.attraction(*y2).0);
        grid.integrate(&energy.collect::<Vec<f64>>())
    };
    (0..problem.model.species()).map(of).sum()
}
