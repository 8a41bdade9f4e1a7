//! A summary as labelled lines, for the terminal and the window alike.

mod builder;
mod sections;

pub(crate) use builder::ReportLine;
use builder::{ReportBuilder, ResultUnit};
use sections::owner;

use super::overlay::DataFit;
use crate::base::text::significant;
use crate::base::units::{Dimension, Units};
use crate::observables::Summary;
use crate::runs::comparison::SamplingComparison;
use crate::runs::evolution::FrameSummary;
use crate::scenario::Scenario;

/// The lines, the most telling first, with results to `digits` figures.
pub(crate) fn lines(summary: &Summary, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let mut report = ReportBuilder::of(scenario, digits);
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
        report.number(
            "Wall strength",
            ResultUnit::Reduced,
            Some(line.wall_strength),
            "The strength of the 9-3 potential, in ε.",
        );
        report.number(
            "Tension, liquid–vapour",
            ResultUnit::Of(Dimension::Tension),
            Some(line.gamma_lv),
            "γ_lv, in ε/σ².",
        );
        report.number(
            "Tension, wall–liquid",
            ResultUnit::Of(Dimension::Tension),
            Some(line.gamma_wl),
            "γ_wl, in ε/σ², with y₂ = 0 as the dividing plane.",
        );
        report.number(
            "Tension, wall–vapour",
            ResultUnit::Of(Dimension::Tension),
            Some(line.gamma_wv),
            "γ_wv, in ε/σ², with y₂ = 0 as the dividing plane.",
        );
        report.number(
            "Minimum of Π",
            ResultUnit::Of(Dimension::Pressure),
            Some(line.disjoining_minimum),
            "The strongest pull on the wall, in ε/σ³.",
        );
    }
    summary.nucleus.iter().for_each(|nucleus| report.nucleus(nucleus, scenario.fluid.temperature));
    report.drops(&summary.drops, summary.solids.is_empty());
    report.solids(&summary.solids);
    report.number(
        "Surface tension",
        ResultUnit::Of(Dimension::Tension),
        summary.surface_tension,
        "The excess grand potential per area and wall, in ε/σ².",
    );
    report.number(
        "Solvation force",
        ResultUnit::Of(Dimension::Pressure),
        summary.solvation_force,
        "The pressure on a wall, less that of the bulk, in ε/σ³.",
    );
    report.number(
        "Free energy",
        ResultUnit::TotalEnergy,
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
        report.number(
            "Bulk pressure",
            ResultUnit::Of(Dimension::Pressure),
            Some(bulk.pressure),
            "The pressure p of the reservoir.",
        );
        report.number(
            "Liquid density",
            ResultUnit::Of(Dimension::Density),
            bulk.liquid_density,
            "Of the saturated liquid.",
        );
        report.number(
            "Vapour density",
            ResultUnit::Of(Dimension::Density),
            bulk.vapour_density,
            "Of the saturated vapour.",
        );
        report.number(
            "Critical temperature",
            ResultUnit::Of(Dimension::Temperature),
            bulk.critical_temperature,
            "Above it there is only one phase.",
        );
    }
    report.probes(&summary.probes);
    for (wavenumber, factor) in scenario.measure.wavenumbers.iter().zip(&summary.structure_factor) {
        report.number(
            &format!("S(k) at k = {wavenumber}"),
            ResultUnit::Reduced,
            Some(*factor),
            "The structure factor of the reservoir, of all species together.",
        );
    }
    report.lines
}

/// A time of a run of `scenario`, with its unit if that is a real one.
pub(crate) fn time(time: f64, scenario: &Scenario) -> String {
    let (unit, factor) = Units::suffix(scenario.shown_units(), Some(Dimension::Time));
    significant(factor * time, 4) + &unit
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
    let mut report = ReportBuilder::of(scenario, digits);
    if let Some(line) = frame.contact_line {
        report.number(
            "Line position",
            ResultUnit::Of(Dimension::Length),
            Some(line.position),
            "The y₁ of the interface within two diameters of the wall.",
        );
        report.number(
            "Line speed",
            ResultUnit::Of(Dimension::Velocity),
            Some(line.speed),
            "Negative while the liquid advances.",
        );
        let meaning = "The slope of the interface between three and six diameters from the wall.";
        report.text("Apparent angle", format!("{:.1}°", line.apparent_angle.to_degrees()), meaning);
    }
    report.flow(frame);
    report.drops(&frame.drops, frame.solids.is_empty());
    report.solids(&frame.solids);
    if scenario.shows_window() {
        report.number(
            "Mass in the window",
            ResultUnit::Amount,
            Some(frame.window.mass),
            "The particles of all species in measure.window.",
        );
        report.number("Its change", ResultUnit::Amount, Some(frame.window.mass_change), "Since t = 0.");
    }
    report.number(
        "Free energy change",
        ResultUnit::TotalEnergy,
        Some(frame.free_energy_change),
        "Since t = 0, in ε.",
    );
    report.species(&frame.species, scenario);
    report.probes(&frame.probes);
    report.lines
}

/// The lines for the mass error of a run, and for the error of its energy budget if it keeps one.
pub(crate) fn balance_lines(error: f64, energy_error: Option<f64>) -> Vec<ReportLine> {
    let mut report = ReportBuilder::new(2);
    let meaning = "The largest gap between the window's change of mass and the flux through its edge, relative to its mass.";
    report.error("Mass error", Some(error), meaning);
    let meaning = "The largest gap between the work done and the energy stored or dissipated, relative to the energy that has changed its form.";
    report.error("Energy error", energy_error, meaning);
    report.lines
}

/// The lines for the user's table of data, if one is `present`.
pub(crate) fn fit_lines(fit: Option<DataFit>, present: bool) -> Vec<ReportLine> {
    let mut report = ReportBuilder::new(4);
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
        let mut report = ReportBuilder::new(3);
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
