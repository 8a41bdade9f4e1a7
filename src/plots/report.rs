//! A summary as labelled lines, for the terminal and the window alike.

use super::overlay::DataFit;
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::observables::SolidSummary;
use crate::observables::{DropSummary, SpeciesSummary, Summary};
use crate::observables::{EnergyBudget, FlowingLine};
use crate::runs::comparison::SamplingComparison;
use crate::runs::evolution::FrameSummary;
use crate::scenario::Scenario;
use crate::scenario::tables::Phase;

/// One result in words.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ReportLine {
    pub label: String,
    pub value: String,
    pub meaning: &'static str,
    /// The result, if it is one number.
    pub number: Option<f64>,
    /// Present if this line is itself an error of the numerics, and not a result.
    pub error: Option<f64>,
}

/// The lines, the most telling first, with results to `digits` figures.
pub(crate) fn lines(summary: &Summary, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let mut report = ReportBuilder { lines: Vec::new(), digits };
    let meaning = "A bound on the error of the density, relative to its peak, of the tension and of the adsorption: their change from a coarser grid.";
    if summary.stable == Some(false) && summary.nucleus.is_none() {
        report.text(
            "Stability",
            "unstable".to_owned(),
            "This state is a saddle of the free energy, and not a minimum.",
        );
    }
    report.error("Estimated error", summary.error_estimate, meaning);
    if let Some(line) = summary.contact_line {
        let degrees = format!("{:.*}°", digits.saturating_sub(4).max(1), line.angle.to_degrees());
        report.worded(
            "Young's angle θ",
            line.angle.to_degrees(),
            degrees,
            "Through the liquid, from γ_lv cos θ = γ_wv − γ_wl.",
        );
        if let Some(measured) = line.measured_angle.map(f64::to_degrees) {
            let meaning =
                "The slope that the interface really has, between 0.4 and 0.8 of the height of the pin.";
            report.worded("Measured angle", measured, format!("{measured:.1}°"), meaning);
        }
        let meaning = "The relative error of −∫ Π dy₁ = γ_lv sin θ, which is exact for the functional.";
        report.error("Force balance error", Some(line.force_balance_error), meaning);
        report.number("Wall strength", Some(line.wall_strength), "The strength of the 9-3 potential, in ε.");
        report.number("Tension, liquid–vapour", Some(line.gamma_lv), "γ_lv, in ε/σ².");
        report.number(
            "Tension, wall–liquid",
            Some(line.gamma_wl),
            "γ_wl, in ε/σ², with y₂ = 0 as the dividing plane.",
        );
        report.number(
            "Tension, wall–vapour",
            Some(line.gamma_wv),
            "γ_wv, in ε/σ², with y₂ = 0 as the dividing plane.",
        );
        report.number(
            "Minimum of Π",
            Some(line.disjoining_minimum),
            "The strongest pull on the wall, in ε/σ³.",
        );
    }
    summary.nucleus.iter().for_each(|nucleus| report.nucleus(nucleus, scenario.fluid.temperature));
    report.drops(&summary.drops, summary.solids.is_empty());
    report.solids(&summary.solids);
    report.number(
        "Surface tension",
        summary.surface_tension,
        "The excess grand potential per area and wall, in ε/σ².",
    );
    report.number(
        "Solvation force",
        summary.solvation_force,
        "The pressure on a wall, less that of the bulk, in ε/σ³.",
    );
    report.number(
        "Free energy",
        summary.free_energy,
        "F + ∫ n V, in ε: per area in a slit, and per length in a cylinder.",
    );
    let meaning = "The relative error of T n(0) = p + ∫ n V′ dy₂, which is exact for the functional.";
    if summary.solids.is_empty() {
        report.error("Contact theorem error", summary.sum_rule_error, meaning);
    } else {
        let meaning = "The sum of all forces on the fluid, which should vanish, relative to T n over the surface of the solids.";
        report.error("Force balance error", summary.sum_rule_error, meaning);
    }
    let meaning = "The error of the density, relative to its peak, from the last coefficients and a look between the nodes.";
    report.error("Interpolation error", Some(summary.truncation_error), meaning);
    report.species(&summary.species, scenario);
    if let Some(bulk) = summary.bulk {
        report.number("Bulk pressure", Some(bulk.pressure), "The pressure p of the reservoir.");
        report.number("Liquid density", bulk.liquid_density, "Of the saturated liquid.");
        report.number("Vapour density", bulk.vapour_density, "Of the saturated vapour.");
        report.number("Critical temperature", bulk.critical_temperature, "Above it there is only one phase.");
    }
    report.probes(&summary.probes, scenario);
    for (wavenumber, factor) in scenario.measure.wavenumbers.iter().zip(&summary.structure_factor) {
        report.number(
            &format!("S(k) at k = {wavenumber}"),
            Some(*factor),
            "The structure factor of the reservoir, of all species together.",
        );
    }
    super::report_units::converted(report.lines, scenario, digits)
}

/// A time of a run of `scenario`, with its unit if that is a real one.
pub(crate) fn time(time: f64, scenario: &Scenario) -> String {
    let real = scenario.shown_units().and_then(|units| units.shown(Dimension::Time));
    real.map_or(significant(time, 4), |(unit, factor)| format!("{} {unit}", significant(factor * time, 4)))
}

/// The labels of the results that matter most, in that order.
const HEADLINES: [&str; 30] = [
    "Barrier / kT",
    "Radius of tension",
    "Excess particles",
    "Advancing angle",
    "Receding angle",
    "Capillary number",
    "Number of drops",
    "Fitted angle",
    "Young's angle θ",
    "Laplace pressure",
    "γ/R",
    "Area",
    "Apparent angle",
    "Line position",
    "Line speed",
    "Force on the wall",
    "Wall strength",
    "Minimum of Π",
    "Solvation force",
    "Surface tension",
    "Enrichment",
    "Isosteric heat",
    "Contact density",
    "Mass in the window",
    "Free energy change",
    "Excess adsorption",
    "Free energy",
    "Centre",
    "Particles",
    "Chemical potential",
];

/// The two or three of `lines` that matter most.
pub(crate) fn headlines(lines: &[ReportLine]) -> Vec<&ReportLine> {
    let first = |label: &&str| {
        let mut alike = lines.iter().filter(|line| line.label.starts_with(*label));
        // The species that gathers in the interface is the one of interest.
        if *label == "Enrichment" {
            alike.max_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)))
        } else {
            alike.next()
        }
    };
    let mut chosen: Vec<&ReportLine> = Vec::new();
    for line in HEADLINES.iter().filter_map(first) {
        if chosen.len() < 3 && !chosen.contains(&line) {
            chosen.push(line);
        }
    }
    chosen
}

/// The lines for one time of a run.
pub(crate) fn frame_lines(frame: &FrameSummary, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let mut report = ReportBuilder { lines: Vec::new(), digits };
    if let Some(line) = frame.contact_line {
        report.number(
            "Line position",
            Some(line.position),
            "The y₁ of the interface within two diameters of the wall.",
        );
        report.number("Line speed", Some(line.speed), "Negative while the liquid advances.");
        let meaning = "The slope of the interface between three and six diameters from the wall.";
        report.text("Apparent angle", format!("{:.1}°", line.apparent_angle.to_degrees()), meaning);
    }
    report.flow(frame);
    report.drops(&frame.drops, frame.solids.is_empty());
    report.solids(&frame.solids);
    if scenario.shows_window() {
        report.number(
            "Mass in the window",
            Some(frame.window.mass),
            "The particles of all species in measure.window.",
        );
        report.number("Its change", Some(frame.window.mass_change), "Since t = 0.");
    }
    report.number("Free energy change", Some(frame.free_energy_change), "Since t = 0, in ε.");
    report.species(&frame.species, scenario);
    report.probes(&frame.probes, scenario);
    super::report_units::converted(report.lines, scenario, digits)
}

impl ReportBuilder {
    fn flow(&mut self, frame: &FrameSummary) {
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
            line.map(|line| line.capillary_number),
            "Ca = η V/γ, with the viscosity of the liquid and the speed V of that line over its wall.",
        );
        self.number(
            "Line friction",
            line.and_then(|line| line.friction),
            "γ (cos θ_Young − cos θ)/V of that line.",
        );
        for (force, label) in frame.wall_force.iter().zip(["Force on the wall", "Force on the upper wall"]) {
            self.number(
                label,
                Some(*force),
                "Of the fluid, along y₁: per area if planar, else per length along y₃.",
            );
        }
        let Some(EnergyBudget { terms, kinetic, .. }) = frame.energy else { return };
        for (label, value, meaning) in [
            (
                "Work done",
                terms.work(),
                "Since t = 0: by the walls, the body force, changing potentials and edits.",
            ),
            ("Lost to viscosity", terms.viscosity, "Since t = 0, in ε."),
            (
                "Lost to slip and friction",
                terms.slip + terms.friction,
                "Since t = 0: at the walls, to the grip of solids and to the friction γ.",
            ),
            ("Kinetic energy", kinetic, "In ε."),
        ] {
            self.number(label, Some(value), meaning);
        }
    }
}

/// The lines for the mass error of a run, and for the error of its energy budget if it keeps one.
pub(crate) fn balance_lines(error: f64, energy_error: Option<f64>) -> Vec<ReportLine> {
    let mut report = ReportBuilder { lines: Vec::new(), digits: 2 };
    let meaning = "The largest gap between the window's change of mass and the flux through its edge, relative to its mass.";
    report.error("Mass error", Some(error), meaning);
    let meaning = "The largest gap between the work done and the energy stored or dissipated, relative to the energy that has changed its form.";
    report.error("Energy error", energy_error, meaning);
    report.lines
}

/// The lines for the user's table of data, if one is `present`.
pub(crate) fn fit_lines(fit: Option<DataFit>, present: bool) -> Vec<ReportLine> {
    let mut report = ReportBuilder { lines: Vec::new(), digits: 4 };
    let meaning = "The root mean square of the profile less the data, over the points that lie in the fluid.";
    if let Some(fit) = &fit {
        report.worded("Data: rms difference", fit.rms, significant(fit.rms, 4) + &fit.unit, meaning);
    }
    let count = fit.map_or("none".to_owned(), |fit| {
        format!("{} of {}", fit.compared, fit.compared + fit.outside + fit.gaps)
    });
    if present {
        report.text(
            "Data: points compared",
            count,
            "Rows with an empty cell are left out, and so are points inside a wall.",
        );
    }
    report.lines
}

impl SamplingComparison {
    pub fn lines(&self, scenario: &Scenario) -> Vec<ReportLine> {
        let mut report = ReportBuilder { lines: Vec::new(), digits: 3 };
        if self.sweeps > 0 {
            for (index, species) in self.species.iter().enumerate() {
                let owner = owner(scenario, index);
                for (label, share, meaning) in [
                    (
                        "Difference, rms",
                        species.rms_difference,
                        "Of sampling from DFT over the bins, relative to DFT, in the L² norm.",
                    ),
                    (
                        "Statistical error",
                        species.statistical_error,
                        "The same norm of the standard error, from the scatter between chains.",
                    ),
                    (
                        "Difference, largest",
                        species.largest_difference,
                        "In any bin, relative to the peak of the density.",
                    ),
                ] {
                    report.text(&format!("{label}{owner}"), format!("{:.2} %", 100.0 * share), meaning);
                }
            }
        }
        report.lines
    }
}

/// The ending of a label that says which species it is about, if there are several.
fn owner(scenario: &Scenario, species: usize) -> String {
    if scenario.species.len() > 1 { format!(", {}", scenario.species_name(species)) } else { String::new() }
}

struct ReportBuilder {
    pub lines: Vec<ReportLine>,
    pub digits: usize,
}

impl ReportBuilder {
    pub fn text(&mut self, label: &str, value: String, meaning: &'static str) {
        self.lines.push(ReportLine { label: label.to_owned(), value, meaning, number: None, error: None });
    }

    pub fn number(&mut self, label: &str, value: Option<f64>, meaning: &'static str) {
        if let Some(value) = value {
            self.worded(label, value, significant(value, self.digits), meaning);
        }
    }

    fn worded(&mut self, label: &str, number: f64, value: String, meaning: &'static str) {
        self.lines.push(ReportLine {
            label: label.to_owned(),
            value,
            meaning,
            number: Some(number),
            error: None,
        });
    }

    pub fn error(&mut self, label: &str, error: Option<f64>, meaning: &'static str) {
        if let Some(value) = error {
            self.lines.push(ReportLine {
                label: label.to_owned(),
                value: format!("{value:.1e}"),
                meaning,
                number: None,
                error,
            });
        }
    }

    fn nucleus(&mut self, nucleus: &crate::observables::Nucleus, temperature: f64) {
        let classical = nucleus.classical;
        for (label, value, meaning) in [
            (
                "Barrier / kT",
                Some(nucleus.barrier / temperature),
                "The rate of nucleation falls as the exponential of this. It is per length for a cylinder.",
            ),
            (
                "Classical barrier / kT",
                classical.map(|theory| theory.barrier / temperature),
                "Of a sharp nucleus that has the tension of the flat interface.",
            ),
            ("Barrier", Some(nucleus.barrier), "ΔΩ = Ω + pV, in ε: the work of forming the nucleus."),
            ("Radius of tension", Some(nucleus.radius), "At this radius, in σ, Laplace's law is exact."),
            (
                "Equimolar radius",
                nucleus.equimolar_radius,
                "Of a sharp nucleus with the same excess of particles.",
            ),
            (
                "Classical radius",
                classical.map(|theory| theory.radius),
                "From Laplace's law with the tension of the flat interface.",
            ),
            ("Tension of the nucleus", Some(nucleus.tension), "At the radius of tension, in ε/σ²."),
            ("Flat tension", classical.map(|theory| theory.tension), "Of the free interface, in ε/σ²."),
            (
                "Excess particles",
                Some(nucleus.excess_particles),
                "Beyond those of the uniform fluid. It is minus the slope of the barrier in μ.",
            ),
            (
                "Pressure difference",
                Some(nucleus.pressure_difference),
                "Of the new phase at the same μ, less that of the fluid, in ε/σ³.",
            ),
            ("Supersaturation", nucleus.supersaturation, "(μ − μ_coexistence)/k_BT."),
        ] {
            self.number(label, value, meaning);
        }
    }

    /// The largest drops. Those that are not round have no radius and no angles.
    fn drops(&mut self, drops: &[DropSummary], with_angles: bool) {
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
            for (label, value, meaning) in [
                (
                    "Laplace pressure",
                    drop.laplace_pressure,
                    "Inside less outside, in ε/σ³: of the two bulk phases at the chemical potential of its edge.",
                ),
                (
                    "γ/R",
                    round(drop.tension_over_radius),
                    "The flat tension over the radius of curvature. The Laplace pressure of a large drop tends to it.",
                ),
                (
                    "Area",
                    Some(drop.area),
                    "Within the line on which the density is midway between liquid and vapour, in σ².",
                ),
                (
                    "Radius of curvature",
                    round(drop.radius),
                    "Of the fitted circle, in σ. It is negative for a hollow meniscus.",
                ),
            ] {
                self.number(&format!("{label}{owner}"), value, meaning);
            }
            let [y1, y2] = drop.centre;
            self.text(
                &format!(
                    "Middle of {kind}{}",
                    if drops.len() > 1 { format!(" {}", index + 1) } else { String::new() }
                ),
                format!("{y1:.2}, {y2:.2}"),
                "The centre of its area: y₁, y₂.",
            );
        }
    }

    /// The angles at the first few solids, and the forces on them.
    fn solids(&mut self, solids: &[SolidSummary]) {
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
                Some(solid.strength),
                "ε_w of this solid, as given or as found from its angle.",
            );
            for (force, direction) in solid.force.into_iter().flatten().zip(["y₁", "y₂"]) {
                let meaning = "Of the fluid on this solid, in ε/σ for each σ along y₃.";
                self.worded(
                    &format!("Force in {direction}{owner}"),
                    force,
                    significant(force, self.digits.min(4)),
                    meaning,
                );
            }
        }
    }

    fn degrees(&mut self, label: &str, radians: f64, meaning: &'static str) {
        self.worded(label, radians.to_degrees(), format!("{:.1}°", radians.to_degrees()), meaning);
    }

    fn probes(&mut self, probes: &[Vec<f64>], scenario: &Scenario) {
        let (unit, factor) =
            scenario.shown_units().and_then(|units| units.shown(Dimension::Density)).unwrap_or(("", 1.0));
        for (index, densities) in probes.iter().enumerate() {
            let values: Vec<String> =
                densities.iter().map(|density| significant(factor * density, self.digits)).collect();
            self.text(
                &format!("Density at probe {}", index + 1),
                format!("{} {unit}", values.join(", ")).trim_end().to_owned(),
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
            for (label, value, meaning) in [
                (
                    "Contact density",
                    species.contact_density,
                    "The density where the species touches the wall.",
                ),
                (
                    "Excess adsorption",
                    species.adsorption,
                    "Γ = ∫ (n − n_bulk) dy₂ from y₂ = 0, per wall. At a round wall or a solid it is per area of the surface.",
                ),
                (
                    "Enrichment",
                    species.enrichment,
                    "The highest density in the interface, over the larger of those in the two phases.",
                ),
                ("Liquid density", species.liquid_density, "At the bubble point."),
                ("Vapour density", species.vapour_density, "At the bubble point."),
                (
                    "Henry coefficient",
                    species.henry_coefficient,
                    "The slope of the isotherm at zero pressure: of the particles in a pore, and else of the adsorption.",
                ),
                (
                    "Isosteric heat",
                    species.isosteric_heat,
                    "What one more particle gives off as it is adsorbed, from the shift of the isotherm with the temperature.",
                ),
                (amount, species.particles, "The integral of the density: per area in a planar domain."),
                (
                    "Chemical potential",
                    species.chemical_potential,
                    "μ, in ε, with σ as the thermal wavelength.",
                ),
            ] {
                self.number(&format!("{label}{owner}"), value, meaning);
            }
            if let Some([y1, y2]) = species.centre {
                let decimals = self.digits - 3;
                self.text(
                    &format!("Centre{owner}"),
                    format!("{y1:.decimals$}, {y2:.decimals$}"),
                    "Of mass: y₁, y₂.",
                );
            }
        }
    }
}
