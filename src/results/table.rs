//! The table of results, in the order of the report.
//!
//! A new result is a field of `Summary`, of `FrameSummary` or of one of their parts, and a row here with the path that it has in the JSON.

use super::Style::{Check, Decimals, FewerDecimals, Percent, Rough};
use super::Unit::{Amount, Count, Degrees, Of, OfKey, Pure, Relative, TotalEnergy, TotalForce, Uptake};
use super::row::{Row, row};
use crate::base::units::Dimension::*;
use crate::geometry::DomainKind;

pub(crate) struct Section {
    /// Its heading in the manual.
    #[cfg_attr(not(all(test, feature = "cli")), expect(dead_code, reason = "a test writes the manual"))]
    pub title: &'static str,
    /// The domains in which a sweep of equilibria has these results.
    pub swept_in: fn(&DomainKind) -> bool,
    pub rows: &'static [Row],
}

/// The keys of the results that the window shows in large type: the first three that apply.
#[cfg(feature = "gui")]
#[rustfmt::skip]
pub(crate) const HEADLINES: &[&str] = &[
    "nucleus.barrier_over_kt", "nucleus.radius", "nucleus.excess_particles",
    "advancing.angle_degrees", "receding.angle_degrees", "moving_lines.*.capillary_number",
    "drop_count", "drops.*.contact_lines.*.angle_degrees", "solids.*.contact_lines.*.angle_degrees",
    "contact_line.angle_degrees", "drops.*.young_angle_degrees", "solids.*.young_angle_degrees",
    "drops.*.laplace_pressure", "drops.*.tension_over_radius", "drops.*.area",
    "contact_line.apparent_angle_degrees", "contact_line.position", "contact_line.speed", "wall_force.*",
    "contact_line.wall_strength", "contact_line.disjoining_minimum", "solvation_force", "surface_tension",
    "species.*.enrichment", "species.*.isosteric_heat", "species.*.contact_density",
    "window.mass", "free_energy_change", "species.*.adsorption", "free_energy",
    "species.*.centre", "species.*.particles", "species.*.chemical_potential",
];

#[rustfmt::skip]
pub(crate) static SECTIONS: &[Section] = &[
    Section { title: "The solve", swept_in: |_| true, rows: &[
        row("residual", "Residual", OfKey("solver.tolerance"), "The largest absolute δΩ/δn, as the tolerance of the solver bounds it.").hidden(),
        row("iterations", "Iterations", Count, "The iterations that the solver took.").hidden(),
        row("points", "Points", Count, "The nodes in each direction that varies.").hidden(),
        row("seconds.total", "Seconds", Count, "From the parsed scenario to the finished summary.").hidden(),
        row("stability", "Stability", Pure, "This state is a saddle of the free energy, and not a minimum.").style(Check).derived(),
        row("error_estimate", "Estimated error", Relative,
            "A bound on the error of the density, relative to its peak, of the tension and of the adsorption: their change from a coarser grid.").unswept(),
    ]},
    Section { title: "A contact line", swept_in: DomainKind::is_contact_line, rows: &[
        row("contact_line.angle_degrees", "Young's angle θ", Degrees, "Through the liquid, from γ_lv cos θ = γ_wv − γ_wl.").style(FewerDecimals(4)),
        row("contact_line.measured_angle_degrees", "Measured angle", Degrees,
            "The slope that the interface really has, between 0.4 and 0.8 of the height of the pin.").unswept(),
        row("contact_line.force_balance_error", "Force balance error", Relative,
            "The relative error of −∫ Π dy₁ = γ_lv sin θ, which is exact for the functional."),
        row("contact_line.wall_strength", "Wall strength", OfKey("wall.strength"), "ε_w of the wall, as given or as found from the angle."),
        row("contact_line.gamma_lv", "Tension, liquid–vapour", Of(Tension), "γ_lv of the flat interface.").unswept(),
        row("contact_line.gamma_wl", "Tension, wall–liquid", Of(Tension), "γ_wl, with y₂ = 0 as the dividing plane.").unswept(),
        row("contact_line.gamma_wv", "Tension, wall–vapour", Of(Tension), "γ_wv, with y₂ = 0 as the dividing plane.").unswept(),
        row("contact_line.disjoining_minimum", "Minimum of Π", Of(Pressure), "The strongest pull on the wall."),
    ]},
    Section { title: "A critical nucleus", swept_in: DomainKind::is_nucleus, rows: &[
        row("nucleus.barrier_over_kt", "Barrier / kT", Pure,
            "The rate of nucleation falls as the exponential of this. It is per length for a cylinder.").derived(),
        row("nucleus.classical.barrier_over_kt", "Classical barrier / kT", Pure, "Of a sharp nucleus that has the tension of the flat interface.").derived(),
        row("nucleus.barrier", "Barrier", TotalEnergy, "ΔΩ = Ω + pV: the work of forming the nucleus."),
        row("nucleus.classical.barrier", "Classical barrier", TotalEnergy, "Of a sharp nucleus that has the tension of the flat interface.").hidden(),
        row("nucleus.radius", "Radius of tension", Of(Length), "At this radius Laplace's law is exact."),
        row("nucleus.equimolar_radius", "Equimolar radius", Of(Length), "Of a sharp nucleus with the same excess of particles."),
        row("nucleus.classical.radius", "Classical radius", Of(Length), "From Laplace's law with the tension of the flat interface."),
        row("nucleus.tension", "Tension of the nucleus", Of(Tension), "At the radius of tension."),
        row("nucleus.classical.tension", "Flat tension", Of(Tension), "Of the free interface.").unswept(),
        row("nucleus.excess_particles", "Excess particles", Amount, "Beyond those of the uniform fluid. It is minus the slope of the barrier in μ."),
        row("nucleus.pressure_difference", "Pressure difference", Of(Pressure), "Of the new phase at the same μ, less that of the fluid."),
        row("nucleus.supersaturation", "Supersaturation", Pure, "(μ − μ_coexistence)/k_BT."),
    ]},
    Section { title: "A whole run", swept_in: |_| false, rows: &[
        row("mass_error", "Mass error", Relative,
            "The largest gap between the window's change of mass and the flux through its edge, relative to its mass."),
        row("energy_error", "Energy error", Relative,
            "The largest gap between the work done and the energy stored or dissipated, relative to the energy that has changed its form."),
        row("dynamics.steps", "Steps", Count, "The time steps that were accepted.").hidden(),
        row("dynamics.rejected", "Rejected steps", Count, "The steps that failed, and were tried again shorter.").hidden(),
        row("dynamics.evaluations", "Evaluations", Count, "Of the equation of motion.").hidden(),
    ]},
    Section { title: "Motion, in a frame", swept_in: |_| false, rows: &[
        row("time", "Time", Of(Time), "Since the start of the run.").hidden(),
        row("contact_line.position", "Line position", Of(Length), "The y₁ of the interface within two diameters of the wall."),
        row("contact_line.speed", "Line speed", Of(Velocity), "Negative while the liquid advances."),
        row("contact_line.apparent_angle_degrees", "Apparent angle", Degrees, "The slope of the interface between three and six diameters from the wall."),
        row("advancing.angle_degrees", "Advancing angle", Degrees, "The apparent angle, through the liquid, of the line that advances fastest."),
        row("receding.angle_degrees", "Receding angle", Degrees, "The apparent angle, through the liquid, of the line that recedes fastest."),
        row("moving_lines.*.position", "Place of the line", Of(Length), "Its y₁ and y₂.").hidden(),
        row("moving_lines.*.angle_degrees", "Angle of the line", Degrees, "The apparent angle, through the liquid.").hidden(),
        row("moving_lines.*.velocity", "Velocity of the line", Of(Velocity), "Along y₁.").hidden(),
        row("moving_lines.*.advance", "Advance of the line", Of(Velocity), "Its speed V over the wall, positive while the liquid advances.").hidden(),
        row("moving_lines.*.capillary_number", "Capillary number", Pure,
            "Ca = η V/γ, with the viscosity of the liquid and the speed V of the line over its wall."),
        row("moving_lines.*.friction", "Line friction", Of(Viscosity), "γ (cos θ_Young − cos θ)/V of the line."),
        row("wall_force.*", "Force on the {}", TotalForce, "Of the fluid, along y₁: per area if planar, else per length along y₃."),
        row("velocities", "Velocity at a probe", Of(Velocity), "v₁ and v₂ of the centre of mass, at each probe.").hidden(),
        row("flow_error", "Flow error", Relative,
            "An estimate of the relative error of speeds and forces. It is highest while layers form, and falls as the square of the points.").style(Percent(1)),
        row("energy.work", "Work done", TotalEnergy, "Since t = 0: by the walls, the body force, changing potentials and edits.").derived(),
        row("energy.walls", "Work of the walls", TotalEnergy, "Since t = 0, as they slide.").hidden(),
        row("energy.force", "Work of the body force", TotalEnergy, "Since t = 0.").hidden(),
        row("energy.changes", "Work of changes", TotalEnergy, "Since t = 0: of potentials that change in time, and of edits.").hidden(),
        row("energy.viscosity", "Lost to viscosity", TotalEnergy, "Since t = 0."),
        row("energy.slip_and_friction", "Lost to slip and friction", TotalEnergy,
            "Since t = 0: at the walls, to the grip of solids and to the friction γ.").derived(),
        row("energy.slip", "Lost to slip", TotalEnergy, "Since t = 0: at the walls, and to the grip of solids.").hidden(),
        row("energy.friction", "Lost to friction", TotalEnergy, "Since t = 0, to the friction γ.").hidden(),
        row("energy.kinetic", "Kinetic energy", TotalEnergy, "The run began without any."),
        row("energy.free", "Gain of free energy", TotalEnergy, "Since t = 0.").hidden(),
    ]},
    Section { title: "A steady flow, in a sweep", swept_in: |_| false, rows: &[
        row("speed", "Highest speed", Of(Velocity), "Of the fluid anywhere.").hidden(),
        row("solid_force", "Force on a solid", TotalForce, "F₁ and F₂ of the fluid on each solid.").hidden(),
        row("viscosity_ratio", "Ratio of viscosities", Pure, "That of the vapour over that of the liquid.").hidden(),
    ]},
    Section { title: "Drops, bubbles and bridges", swept_in: DomainKind::holds_drops, rows: &[
        row("drop_count", "Number of drops", Count, "Drops, bubbles and bridges. The largest are listed.").derived(),
        row("drops.*.contact_lines.*.angle_degrees", "Fitted angle, {}", Degrees,
            "Through the liquid, where the circle that fits this side of the drop meets the wall."),
        row("drops.*.contact_lines.*.position", "Place of the contact", Of(Length), "Its y₁ and y₂.").hidden(),
        row("drops.*.contact_lines.*.young_angle_degrees", "Young's angle there", Degrees, "If the wall is even and steady.").hidden(),
        row("drops.*.young_angle_degrees", "Young's angle θ", Degrees, "From the three planar tensions. The angle of a large drop tends to it.").derived().shared(),
        row("drops.*.laplace_pressure", "Laplace pressure", Of(Pressure), "Inside less outside: of the two bulk phases at the chemical potential of its edge."),
        row("drops.*.tension_over_radius", "γ/R", Of(Pressure), "The flat tension over the radius of curvature. The Laplace pressure of a large drop tends to it."),
        row("drops.*.area", "Area", Of(Area), "Within the line on which the density is midway between liquid and vapour."),
        row("drops.*.radius", "Radius of curvature", Of(Length), "Of the fitted circle. It is negative for a hollow meniscus."),
        row("drops.*.fit_error", "Error of the circle", Of(Length), "The root mean square distance of the edge from the fitted circle.").hidden(),
        row("drops.*.centre", "Middle of {}", Of(Length), "The centre of its area: y₁, y₂.").style(Decimals(2)).unswept(),
    ]},
    Section { title: "Solids", swept_in: DomainKind::is_cell, rows: &[
        row("solids.*.contact_lines.*.angle_degrees", "Fitted angle {}", Degrees,
            "Through the liquid, where the circle that fits the interface meets the first layer at the solid. At a corner it is taken from the side under the liquid.").unswept(),
        row("solids.*.contact_lines.*.position", "Place of the contact", Of(Length), "Its y₁ and y₂.").hidden(),
        row("solids.*.contact_lines.*.young_angle_degrees", "Young's angle there", Degrees, "On a flat wall of the same matter.").hidden(),
        row("solids.*.young_angle_degrees", "Young's angle θ", Degrees, "On a flat wall of this matter.").unswept(),
        row("solids.*.strength", "Strength", OfKey("solid.0.strength"), "ε_w of this solid, as given or as found from its angle.").unswept(),
        row("solids.*.force.*", "Force in {}", TotalForce, "Of the fluid on this solid, per length along y₃.").style(Rough),
    ]},
    Section { title: "An equilibrium as a whole", swept_in: |_| true, rows: &[
        row("surface_tension", "Surface tension", Of(Tension), "The excess grand potential per area: per wall, or of the free interface."),
        row("solvation_force", "Solvation force", Of(Pressure), "The pressure on a wall of a slit, less that of the bulk."),
        row("free_energy", "Free energy", TotalEnergy, "F + ∫ n V in a bounded domain: per area in a slit, and per length in a cylinder."),
        row("sum_rule_error", "Contact theorem error", Relative, "The relative error of T n(0) = p + ∫ n V′ dy₂, which is exact for the functional."),
        row("solid_balance_error", "Force balance error", Relative,
            "The sum of all forces on the fluid, which should vanish, relative to T n over the surface of the solids.").derived(),
        row("truncation_error", "Interpolation error", Relative,
            "The error of the density, relative to its peak, from the last coefficients and a look between the nodes."),
    ]},
    Section { title: "A frame as a whole", swept_in: |_| false, rows: &[
        row("window.mass", "Mass in the window", Amount, "The particles of all species in the window."),
        row("window.mass_change", "Its change", Amount, "Since t = 0."),
        row("free_energy_change", "Free energy change", TotalEnergy, "Since t = 0."),
    ]},
    Section { title: "Each species", swept_in: |_| true, rows: &[
        row("species.*.contact_density", "Contact density", Of(Density), "The density where the species touches the wall."),
        row("species.*.adsorption", "Excess adsorption", Of(PerArea),
            "Γ = ∫ (n − n_bulk) dy₂ from y₂ = 0, per wall. At a round wall or a solid it is per area of the surface."),
        row("species.*.enrichment", "Enrichment", Pure, "The highest density in the interface, over the larger of those in the two phases."),
        row("species.*.liquid_density", "Liquid density", Of(Density), "At the bubble point of a mixture.").unswept(),
        row("species.*.vapour_density", "Vapour density", Of(Density), "At the bubble point of a mixture.").unswept(),
        row("species.*.henry_coefficient", "Henry coefficient", Uptake,
            "The slope of the isotherm at zero pressure: of the particles in a pore, and else of the adsorption."),
        row("species.*.isosteric_heat", "Isosteric heat", Of(Energy),
            "What one more particle gives off as it is adsorbed, from the shift of the isotherm with the temperature."),
        row("species.*.absolute_adsorption", "Absolute adsorption", Amount, "The integral of the density, per area.").derived(),
        row("species.*.particles", "Particles", Amount, "The integral of the density: per area in a planar domain."),
        row("species.*.chemical_potential", "Chemical potential", Of(Energy), "μ, with σ as the thermal wavelength."),
        row("species.*.centre", "Centre", Of(Length), "Of mass: y₁, y₂.").style(FewerDecimals(3)).unswept(),
    ]},
    Section { title: "The reservoir and the probes", swept_in: |_| true, rows: &[
        row("bulk.pressure", "Bulk pressure", Of(Pressure), "The pressure p of the reservoir."),
        row("bulk.liquid_density", "Liquid density", Of(Density), "Of the saturated liquid."),
        row("bulk.vapour_density", "Vapour density", Of(Density), "Of the saturated vapour."),
        row("bulk.critical_temperature", "Critical temperature", Of(Temperature), "Above it there is only one phase.").unswept(),
        row("bulk.critical_density", "Critical density", Of(Density), "Of a single species that condenses.").hidden(),
        row("probes.*", "Density at probe {}", Of(Density), "Of each species in turn.").unswept(),
        row("structure_factor.*", "S(k) at k = {}", Pure, "The structure factor of the reservoir, of all species together.").unswept(),
    ]},
    Section { title: "Sampling", swept_in: |_| false, rows: &[
        row("sampling.chains", "Chains", Count, "The independent simulations.").hidden(),
        row("sampling.burn_in", "Burn-in", Count, "The sweeps that were thrown away.").hidden(),
        row("sampling.sweeps", "Sweeps", Count, "The sweeps that were counted.").hidden(),
        row("sampling.bins.region", "Region of the bins", Of(Length), "The range of y₁ and the range of y₂.").hidden(),
        row("sampling.bins.counts", "Bins", Count, "In y₁ and in y₂.").hidden(),
        row("sampling.species.*.rms_difference", "Difference, rms", Pure, "Of sampling from DFT over the bins, relative to DFT, in the L² norm.").style(Percent(2)),
        row("sampling.species.*.statistical_error", "Statistical error", Pure, "The L² norm of the standard error, relative to DFT, from the scatter between chains.").style(Percent(2)),
        row("sampling.species.*.largest_difference", "Difference, largest", Pure, "In any bin, relative to the peak of the density.").style(Percent(2)),
        row("sampling.species.*.predicted", "Predicted density", Of(Density), "By bin, with y₁ running fastest.").hidden(),
        row("sampling.species.*.sampled", "Sampled density", Of(Density), "By bin, with y₁ running fastest.").hidden(),
        row("sampling.species.*.error", "Standard error", Of(Density), "Of the sampled density, by bin.").hidden(),
    ]},
];
