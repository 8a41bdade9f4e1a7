//! The barrier and the size of a critical nucleus, beside classical nucleation theory.

use serde::{Deserialize, Serialize};

use crate::equilibrium::Equilibrium;

/// The critical drop or bubble of a metastable fluid. The energies and numbers of a cylinder are per length.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Nucleus {
    /// The work of forming it, ΔΩ = Ω + pV, in ε.
    pub barrier: f64,
    /// The particles of all species beyond those of the uniform fluid. A bubble has a negative number.
    pub excess_particles: f64,
    /// The radius of the surface of tension, at which Laplace's law is exact.
    pub radius: f64,
    /// The tension at that radius.
    pub tension: f64,
    /// The radius of a sharp nucleus that has the same excess of particles, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub equimolar_radius: Option<f64>,
    /// The pressure of the new phase at the same chemical potentials, less that of the fluid.
    pub pressure_difference: f64,
    /// (μ − μ_coexistence)/k_BT of a single species. It is negative for a bubble.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supersaturation: Option<f64>,
    /// What classical nucleation theory gives for a single species.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub classical: Option<ClassicalNucleus>,
}

/// A sharp nucleus with the tension of the flat interface, under the same difference of pressure.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClassicalNucleus {
    /// 16πγ³/(3Δp²) for a sphere, and πγ²/Δp for a cylinder.
    pub barrier: f64,
    /// 2γ/Δp for a sphere, and γ/Δp for a cylinder.
    pub radius: f64,
    /// The tension γ of the flat interface.
    pub tension: f64,
}

impl Nucleus {
    /// `excesses` are the excess particles of each species.
    pub(super) fn of(equilibrium: &Equilibrium, excesses: &[Option<f64>]) -> Option<Self> {
        let model = &equilibrium.state.problem.model;
        let (phases, measure) = (model.metastability.as_ref()?, model.domain.kind.across.measure);
        let (pressure_difference, curvatures) = (phases.pressure_difference, f64::from(measure.power));
        let radius_of = |volume: f64| (volume / measure.volume(1.0)).powf((curvatures + 1.0).recip());
        let (barrier, excess_particles) =
            (equilibrium.excess_grand_potential(), excesses.iter().flatten().sum::<f64>());
        let radius = radius_of(curvatures * barrier / pressure_difference);
        let classical = model.capillarity.map(|flat| {
            let radius = curvatures * flat.tension / pressure_difference;
            let barrier = measure.volume(radius) * pressure_difference / curvatures;
            ClassicalNucleus { barrier, radius, tension: flat.tension }
        });
        let potential =
            |density: f64| model.fluid.chemical_potentials(&[density])[0] / model.fluid.temperature;
        Some(Self {
            barrier,
            excess_particles,
            radius,
            tension: radius * pressure_difference / curvatures,
            equimolar_radius: Some(radius_of(excess_particles / phases.contrast().iter().sum::<f64>()))
                .filter(|radius| radius.is_finite()),
            pressure_difference,
            supersaturation: model
                .coexistence
                .map(|saturated| potential(phases.outside[0]) - potential(saturated.vapour)),
            classical,
        })
    }
}
