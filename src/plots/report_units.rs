//! The lines of a report in real units.

use super::report::ReportLine;
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::geometry::DomainKind;
use crate::scenario::Scenario;

/// The dimension of the result whose label begins as `label` does.
fn dimension(label: &str, kind: &DomainKind) -> Option<Dimension> {
    // Amounts are per length in each direction in which the domain is endless and uniform.
    let per = if kind.is_one_dimensional() { (2 - kind.across.measure.power) as usize } else { 1 };
    let beginnings: [(&[&str], Option<Dimension>); 13] = [
        (&["Barrier / kT", "Classical barrier / kT"], None),
        (&["Critical temperature"], Some(Dimension::Temperature)),
        (&["Chemical potential", "Isosteric heat"], Some(Dimension::Energy)),
        (&["Radius of", "Equimolar radius", "Classical radius", "Line position"], Some(Dimension::Length)),
        (&["Area"], Some(Dimension::Area)),
        (&["Contact density", "Liquid density", "Vapour density"], Some(Dimension::Density)),
        (
            &[
                "Bulk pressure",
                "Minimum of Π",
                "Solvation force",
                "Laplace pressure",
                "γ/R",
                "Pressure difference",
            ],
            Some(Dimension::Pressure),
        ),
        (&["Tension", "Surface tension", "Flat tension", "Force in"], Some(Dimension::Tension)),
        (&["Force on the"], Some(if per == 2 { Dimension::Pressure } else { Dimension::Tension })),
        (&["Excess adsorption"], Some(Dimension::PerArea)),
        (
            &["Absolute adsorption", "Particles", "Excess particles", "Mass in the window", "Its change"],
            [None, Some(Dimension::PerLength), Some(Dimension::PerArea)][per],
        ),
        (
            &["Free energy", "Barrier", "Work done", "Lost to", "Kinetic energy"],
            Some([Dimension::Energy, Dimension::Force, Dimension::Tension][per]),
        ),
        (&["Line speed"], Some(Dimension::Velocity)),
    ];
    beginnings.into_iter().find(|(words, _)| words.iter().any(|beginning| label.starts_with(beginning)))?.1
}

/// `lines` in the units that `scenario` asks for, to this many `digits`.
pub(super) fn converted(mut lines: Vec<ReportLine>, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let Some((units, kind)) = scenario.shown_units().zip(scenario.domain_kind().ok()) else { return lines };
    for line in &mut lines {
        let shown = if line.label.starts_with("Henry") {
            let amount = if kind.is_bounded() { "Particles" } else { "Excess adsorption" };
            let (unit, factor) =
                dimension(amount, kind).and_then(|dimension| units.shown(dimension)).unwrap_or(("1", 1.0));
            units
                .shown(Dimension::Pressure)
                .map(|(pressure, size)| (format!("{unit}/{pressure}"), factor / size))
        } else {
            dimension(&line.label, kind)
                .and_then(|dimension| units.shown(dimension))
                .map(|(unit, factor)| (unit.to_owned(), factor))
        };
        if let Some((number, (unit, factor))) = line.number.as_mut().zip(shown) {
            *number *= factor;
            line.value = format!("{} {unit}", significant(*number, digits));
        } else if line.label.starts_with("Centre") || line.label.starts_with("Middle of") {
            line.value += " σ";
        }
    }
    lines
}
