//! The lines of a report for a flow, a nucleus, drops, solids, probes and species.

use super::builder::{ReportBuilder, ResultUnit};
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::observables::{DropSummary, EnergyBudget, FlowingLine, SolidSummary, SpeciesSummary};
use crate::runs::evolution::FrameSummary;
use crate::scenario::Scenario;
use crate::scenario::tables::Phase;

/// The ending of a label that says which species it is about, if there are several.
pub(super) fn owner(scenario: &Scenario, species: usize) -> String {
    if scenario.species.len() > 1 { format!(", {}", scenario.species_name(species)) } else { String::new() }
}

impl ReportBuilder {
    pub fn flow(&mut self, frame: &FrameSummary) {
        let [advancing, receding] = FlowingLine::extremes(&frame.moving_lines);
        for (label, line) in [("Advancing angle", advancing), ("Receding angle", receding)] {
            if let Some(line) = line {
                self.text(
                    label,
                    format!("{:.1}°", line.angle.to_degrees()),
                    "The apparent angle, through the liquid, of the fastest such line.",
                );
            }
        }
        let line = advancing.or(receding);
        self.number(
            "Capillary number",
            ResultUnit::Reduced,
            line.map(|line| line.capillary_number),
            "Ca = η V/γ, with the viscosity of the liquid and the speed V of that line over its wall.",
        );
        self.number(
            "Line friction",
            ResultUnit::Of(Dimension::Viscosity),
            line.and_then(|line| line.friction),
            "γ (cos θ_Young − cos θ)/V of that line.",
        );
        for (force, label) in frame.wall_force.iter().zip(["Force on the wall", "Force on the upper wall"]) {
            self.number(
                label,
                ResultUnit::ForceOnWall,
                Some(*force),
                "Of the fluid, along y₁: per area if planar, else per length along y₃.",
            );
        }
        if let Some(error) = frame.flow_error {
            let meaning = "An estimate of the relative error of speeds and forces. It is highest while layers form, and falls as the square of grid.points.";
            self.worded("Flow error", error, format!("{:.1} %", 100.0 * error), meaning);
        }
        let Some(EnergyBudget { terms, kinetic, .. }) = frame.energy else { return };
        for (label, unit, value, meaning) in [
            (
                "Work done",
                ResultUnit::TotalEnergy,
                terms.work(),
                "Since t = 0: by the walls, the body force, changing potentials and edits.",
            ),
            ("Lost to viscosity", ResultUnit::TotalEnergy, terms.viscosity, "Since t = 0, in ε."),
            (
                "Lost to slip and friction",
                ResultUnit::TotalEnergy,
                terms.slip + terms.friction,
                "Since t = 0: at the walls, to the grip of solids and to the friction γ.",
            ),
            ("Kinetic energy", ResultUnit::TotalEnergy, kinetic, "In ε."),
        ] {
            self.number(label, unit, Some(value), meaning);
        }
    }

    pub fn nucleus(&mut self, nucleus: &crate::observables::Nucleus, temperature: f64) {
        let classical = nucleus.classical;
        for (label, unit, value, meaning) in [
            (
                "Barrier / kT",
                ResultUnit::Reduced,
                Some(nucleus.barrier / temperature),
                "The rate of nucleation falls as the exponential of this. It is per length for a cylinder.",
            ),
            (
                "Classical barrier / kT",
                ResultUnit::Reduced,
                classical.map(|theory| theory.barrier / temperature),
                "Of a sharp nucleus that has the tension of the flat interface.",
            ),
            (
                "Barrier",
                ResultUnit::TotalEnergy,
                Some(nucleus.barrier),
                "ΔΩ = Ω + pV, in ε: the work of forming the nucleus.",
            ),
            (
                "Radius of tension",
                ResultUnit::Of(Dimension::Length),
                Some(nucleus.radius),
                "At this radius, in σ, Laplace's law is exact.",
            ),
            (
                "Equimolar radius",
                ResultUnit::Of(Dimension::Length),
                nucleus.equimolar_radius,
                "Of a sharp nucleus with the same excess of particles.",
            ),
            (
                "Classical radius",
                ResultUnit::Of(Dimension::Length),
                classical.map(|theory| theory.radius),
                "From Laplace's law with the tension of the flat interface.",
            ),
            (
                "Tension of the nucleus",
                ResultUnit::Of(Dimension::Tension),
                Some(nucleus.tension),
                "At the radius of tension, in ε/σ².",
            ),
            (
                "Flat tension",
                ResultUnit::Of(Dimension::Tension),
                classical.map(|theory| theory.tension),
                "Of the free interface, in ε/σ².",
            ),
            (
                "Excess particles",
                ResultUnit::Amount,
                Some(nucleus.excess_particles),
                "Beyond those of the uniform fluid. It is minus the slope of the barrier in μ.",
            ),
            (
                "Pressure difference",
                ResultUnit::Of(Dimension::Pressure),
                Some(nucleus.pressure_difference),
                "Of the new phase at the same μ, less that of the fluid, in ε/σ³.",
            ),
            ("Supersaturation", ResultUnit::Reduced, nucleus.supersaturation, "(μ − μ_coexistence)/k_BT."),
        ] {
            self.number(label, unit, value, meaning);
        }
    }

    /// The largest drops. Those that are not round have no radius and no angles.
    pub fn drops(&mut self, drops: &[DropSummary], with_angles: bool) {
        const LISTED: usize = 6;
        if drops.len() > 1 {
            self.worded(
                "Number of drops",
                drops.len() as f64,
                drops.len().to_string(),
                "Drops, bubbles and bridges. The largest are listed.",
            );
        }
        for (index, drop) in drops.iter().enumerate().take(LISTED) {
            let kind = if drop.phase == Phase::Liquid { "drop" } else { "bubble" };
            let owner = if drops.len() > 1 { format!(", {kind} {}", index + 1) } else { String::new() };
            let lines = if drop.is_round() && with_angles { &drop.contact_lines[..] } else { &[] };
            for line in lines {
                let side = if line.position[0] < drop.centre[0] { "left" } else { "right" };
                let wall = if line.position[1] > drop.centre[1] { "upper " } else { "" };
                let meaning =
                    "Through the liquid, where the circle that fits this side of the drop meets the wall.";
                self.degrees(&format!("Fitted angle, {wall}{side}{owner}"), line.angle, meaning);
            }
            if let Some(young) = lines.first().and_then(|line| line.young_angle).filter(|_| index == 0) {
                self.degrees(
                    "Young's angle θ",
                    young,
                    "From the three planar tensions. The angle of a large drop tends to it.",
                );
            }
            let round = |value: Option<f64>| value.filter(|_| drop.is_round());
            for (label, unit, value, meaning) in [
                (
                    "Laplace pressure",
                    ResultUnit::Of(Dimension::Pressure),
                    drop.laplace_pressure,
                    "Inside less outside, in ε/σ³: of the two bulk phases at the chemical potential of its edge.",
                ),
                (
                    "γ/R",
                    ResultUnit::Of(Dimension::Pressure),
                    round(drop.tension_over_radius),
                    "The flat tension over the radius of curvature. The Laplace pressure of a large drop tends to it.",
                ),
                (
                    "Area",
                    ResultUnit::Of(Dimension::Area),
                    Some(drop.area),
                    "Within the line on which the density is midway between liquid and vapour, in σ².",
                ),
                (
                    "Radius of curvature",
                    ResultUnit::Of(Dimension::Length),
                    round(drop.radius),
                    "Of the fitted circle, in σ. It is negative for a hollow meniscus.",
                ),
            ] {
                self.number(&format!("{label}{owner}"), unit, value, meaning);
            }

            self.text(
                &format!(
                    "Middle of {kind}{}",
                    if drops.len() > 1 { format!(" {}", index + 1) } else { String::new() }
                ),
                self.point(drop.centre, 2),
                "The centre of its area: y₁, y₂.",
            );
        }
    }

    /// The angles at the first few solids, and the forces on them.
    pub fn solids(&mut self, solids: &[SolidSummary]) {
        const LISTED: usize = 12;
        for (index, solid) in solids.iter().enumerate().take(LISTED) {
            let owner = if solids.len() > 1 { format!(", solid {}", index + 1) } else { String::new() };
            for (line, number) in solid.contact_lines.iter().take(LISTED).zip(1..) {
                let meaning = if line.at_corner {
                    "The line stands at a corner. The angle is taken through the liquid, from the side under it."
                } else {
                    "Through the liquid, where the circle that fits the interface meets the first layer at the solid."
                };
                self.degrees(&format!("Fitted angle {number}{owner}"), line.angle, meaning);
            }
            if let Some(young) = solid.young_angle {
                self.degrees(&format!("Young's angle θ{owner}"), young, "On a flat wall of this matter.");
            }
            self.number(
                &format!("Strength{owner}"),
                ResultUnit::Reduced,
                Some(solid.strength),
                "ε_w of this solid, as given or as found from its angle.",
            );
            for (force, direction) in solid.force.into_iter().flatten().zip(["y₁", "y₂"]) {
                let meaning = "Of the fluid on this solid, in ε/σ for each σ along y₃.";
                let unit = ResultUnit::Of(Dimension::Tension);
                self.rounded(
                    &format!("Force in {direction}{owner}"),
                    unit,
                    force,
                    self.digits.min(4),
                    meaning,
                );
            }
        }
    }

    pub fn probes(&mut self, probes: &[Vec<f64>]) {
        let (unit, factor) = self.suffix(ResultUnit::Of(Dimension::Density));
        for (index, densities) in probes.iter().enumerate() {
            let values: Vec<String> =
                densities.iter().map(|density| significant(factor * density, self.digits)).collect();
            self.text(
                &format!("Density at probe {}", index + 1),
                values.join(", ") + &unit,
                "By species, at measure.probes.",
            );
        }
    }

    pub fn species(&mut self, all: &[SpeciesSummary], scenario: &Scenario) {
        for (index, species) in all.iter().enumerate() {
            let owner = owner(scenario, index);
            let is_planar = scenario.domain_kind().is_ok_and(|kind| kind.is_planar());
            let amount =
                if species.adsorption.is_some() && is_planar { "Absolute adsorption" } else { "Particles" };
            for (label, unit, value, meaning) in [
                (
                    "Contact density",
                    ResultUnit::Of(Dimension::Density),
                    species.contact_density,
                    "The density where the species touches the wall.",
                ),
                (
                    "Excess adsorption",
                    ResultUnit::Of(Dimension::PerArea),
                    species.adsorption,
                    "Γ = ∫ (n − n_bulk) dy₂ from y₂ = 0, per wall. At a round wall or a solid it is per area of the surface.",
                ),
                (
                    "Enrichment",
                    ResultUnit::Reduced,
                    species.enrichment,
                    "The highest density in the interface, over the larger of those in the two phases.",
                ),
                (
                    "Liquid density",
                    ResultUnit::Of(Dimension::Density),
                    species.liquid_density,
                    "At the bubble point.",
                ),
                (
                    "Vapour density",
                    ResultUnit::Of(Dimension::Density),
                    species.vapour_density,
                    "At the bubble point.",
                ),
                (
                    "Henry coefficient",
                    ResultUnit::AmountPerPressure,
                    species.henry_coefficient,
                    "The slope of the isotherm at zero pressure: of the particles in a pore, and else of the adsorption.",
                ),
                (
                    "Isosteric heat",
                    ResultUnit::Of(Dimension::Energy),
                    species.isosteric_heat,
                    "What one more particle gives off as it is adsorbed, from the shift of the isotherm with the temperature.",
                ),
                (
                    amount,
                    ResultUnit::Amount,
                    species.particles,
                    "The integral of the density: per area in a planar domain.",
                ),
                (
                    "Chemical potential",
                    ResultUnit::Of(Dimension::Energy),
                    species.chemical_potential,
                    "μ, in ε, with σ as the thermal wavelength.",
                ),
            ] {
                self.number(&format!("{label}{owner}"), unit, value, meaning);
            }
            if let Some(centre) = species.centre {
                self.text(&format!("Centre{owner}"), self.point(centre, self.digits - 3), "Of mass: y₁, y₂.");
            }
        }
    }
}
