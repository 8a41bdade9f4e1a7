//! Slice sampling of a fixed number of particles in two dimensions.
//!
//! Each update moves one particle along one coordinate, by stepping out and shrinking, and each trial costs
//! O(N). R. M. Neal, Ann. Stat. 31, 705 (2003).

use rand::RngExt;
use rand::rngs::StdRng;

use super::{Bins, Chain, MAX_PARTICLES};
use crate::base::{Cancel, Error, Result};
use crate::physics::ExternalPotential;
use crate::physics::pair::PairEnergy;
use crate::scenario::{Amount, Model};

/// Neal's limit m on the steps out.
const MOST_STEPS: usize = 4;

struct SliceSpecies {
    /// Zero without a hard core.
    radius: f64,
    /// The ranges of y₁ and y₂ that its centre can reach.
    room: [[f64; 2]; 2],
    external: ExternalPotential,
    /// The pair potential of this species with each species.
    pairs: Vec<Option<Box<dyn PairEnergy>>>,
}

pub(super) struct SliceChain {
    temperature: f64,
    kinds: Vec<SliceSpecies>,
    /// The species and the position of each particle.
    particles: Vec<(usize, [f64; 2])>,
    /// The size of the region of interest.
    extent: f64,
}

impl SliceChain {
    pub fn new(model: &Model, bins: &Bins, random: &mut StdRng) -> Result<Self> {
        let interactions = &model.fluid.interactions;
        let kind = |species: usize| {
            let radius = interactions.hard_core.map(|_| 0.5 * interactions.diameters[species]);
            let [along, across] = model.domain.bounds();
            let pair = |other: usize| {
                interactions.pairs.iter().find(|(link, _)| *link == [species.min(other), species.max(other)])
            };
            SliceSpecies {
                radius: radius.unwrap_or(0.0),
                room: [along, radius.map_or(across, |radius| model.domain.reach(radius))],
                external: model.externals[species].clone(),
                pairs: (0..model.species())
                    .map(|other| pair(other).map(|(_, potential)| potential.profile()))
                    .collect(),
            }
        };
        let extent = bins.region.iter().map(|[from, to]| to - from).fold(0.0, f64::max);
        let kinds = (0..model.species()).map(kind).collect();
        let mut chain = Self { temperature: model.fluid.temperature, kinds, particles: Vec::new(), extent };
        for (species, amount) in model.amounts.iter().enumerate() {
            let Amount::Particles(number) = *amount else { continue };
            let refuse = |message: &str| Error::input(format!("species.{species}.particles"), message);
            if number.fract() != 0.0 || chain.particles.len() as f64 + number > MAX_PARTICLES / 10.0 {
                let message = "sampling needs whole numbers of particles, 2000 at most in all; change this";
                return Err(refuse(message));
            }
            for _ in 0..number as usize {
                chain
                    .place(species, bins, random)
                    .ok_or_else(|| refuse("there is no room to place them all; use fewer"))?;
            }
        }
        Ok(chain)
    }

    /// Adds a particle at random where it fits, looking ever further from the middle.
    fn place(&mut self, species: usize, bins: &Bins, random: &mut StdRng) -> Option<()> {
        let trial = |attempt: i32| {
            let widening = 1.0 + f64::from(attempt) / 100.0;
            bins.region
                .map(|[from, to]| 0.5 * (from + to) + widening * (to - from) * (random.random::<f64>() - 0.5))
        };
        let point = (0..5000)
            .map(trial)
            .find(|point| self.energy(self.particles.len(), species, *point).is_finite())?;
        self.particles.push((species, point));
        Some(())
    }

    /// The energy over T that particle `index` would have at `point`.
    fn energy(&self, index: usize, species: usize, point: [f64; 2]) -> f64 {
        let kind = &self.kinds[species];
        if point.iter().zip(kind.room).any(|(y, [from, to])| *y < from || *y > to) {
            return f64::INFINITY;
        }
        let mut energy = 0.0;
        for (_, (other, place)) in self.particles.iter().enumerate().filter(|(other, _)| *other != index) {
            let squared = (point[0] - place[0]).powi(2) + (point[1] - place[1]).powi(2);
            if squared < (kind.radius + self.kinds[*other].radius).powi(2) {
                return f64::INFINITY;
            }
            energy += kind.pairs[*other].as_ref().map_or(0.0, |pair| pair.energy(squared.sqrt()));
        }
        (energy + kind.external.value(point, 0.0)) / self.temperature
    }

    /// Moves a particle whose energy is `energy`, and returns its new energy.
    fn update(&mut self, index: usize, direction: usize, energy: f64, random: &mut StdRng) -> f64 {
        let (species, start) = self.particles[index];
        let moved = |shift: f64| [0, 1].map(|d| if d == direction { start[d] + shift } else { start[d] });
        let energy_at = |shift: f64| self.energy(index, species, moved(shift));
        let level = energy - (1.0 - random.random::<f64>()).ln();
        // Widths of all scales: short ones rattle in a cage, and long ones hop between wells.
        let width = 2.0 * self.extent * 16f64.powf(-random.random::<f64>());
        let mut left = -width * random.random::<f64>();
        let mut right = left + width;
        let steps_left = random.random_range(0..MOST_STEPS);
        left -= width
            * (0..steps_left).take_while(|step| energy_at(left - width * *step as f64) <= level).count()
                as f64;
        let steps_right = MOST_STEPS - 1 - steps_left;
        right += width
            * (0..steps_right).take_while(|step| energy_at(right + width * *step as f64) <= level).count()
                as f64;
        // The interval closes in on the start, which is inside the slice.
        while right - left > 1e-12 {
            let shift = left + (right - left) * random.random::<f64>();
            let trial = energy_at(shift);
            if trial <= level {
                self.particles[index].1 = moved(shift);
                return trial;
            }
            (left, right) = if shift < 0.0 { (shift, right) } else { (left, shift) };
        }
        energy
    }
}

impl Chain for SliceChain {
    fn sweep(&mut self, random: &mut StdRng, cancel: &Cancel) -> Result<()> {
        for index in 0..self.particles.len() {
            cancel.check()?;
            let (species, point) = self.particles[index];
            (0..2).fold(self.energy(index, species, point), |energy, direction| {
                self.update(index, direction, energy, random)
            });
        }
        Ok(())
    }

    fn observe(&self, count: &mut dyn FnMut(usize, [f64; 2], f64)) {
        for (species, point) in &self.particles {
            count(*species, *point, 1.0);
        }
    }
}
