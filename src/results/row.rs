//! One row of the table of results.

use crate::base::units::Dimension;
use crate::geometry::DomainKind;
use crate::scenario::dimension_of;

#[derive(Debug, PartialEq)]
pub(crate) struct Row {
    /// The dotted path in the JSON of an equilibrium or of a frame. A `*` stands for each entry of a list.
    pub key: &'static str,
    /// A `{}` stands for the name of the entry of the innermost list. The report adds the names of other entries at the end.
    pub label: &'static str,
    pub unit: Unit,
    pub help: &'static str,
    pub style: Style,
    /// Whether a sweep of equilibria has a column for it, even if its list of columns does not name it.
    pub is_swept: bool,
    /// Whether the JSON lacks it, and the report works it out from other results.
    pub is_derived: bool,
    /// Whether it holds for all entries of its list, so that its label names none.
    pub is_shared: bool,
}

/// What a result is measured in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Of(Dimension),
    /// That of the scenario's key which it reports. It is left out of `si` if the key takes no unit.
    OfKey(&'static str),
    Pure,
    Degrees,
    /// A relative error of the numerics. It is left out of `si`.
    Relative,
    /// A count or a computing time. It is left out of `si`.
    Count,
    /// Particles. This and the next two are per length in each direction in which the domain is endless and uniform.
    Amount,
    TotalEnergy,
    TotalForce,
    /// The particles in a pore, or else the adsorption, for each unit of pressure.
    Uptake,
}

/// How the report writes a result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// To as many figures as the report was asked for.
    Figures,
    /// To at most four figures.
    Rough,
    Decimals(usize),
    /// With this many decimals fewer than the report has figures, and at least one.
    FewerDecimals(usize),
    /// As a percentage with this many decimals.
    Percent(usize),
    /// Among the checks that vouch for the other results.
    Check,
    /// Not at all.
    Hidden,
}

pub(super) const fn row(key: &'static str, label: &'static str, unit: Unit, help: &'static str) -> Row {
    let style = match unit {
        Unit::Degrees => Style::Decimals(1),
        Unit::Count => Style::Decimals(0),
        Unit::Relative => Style::Check,
        _ => Style::Figures,
    };
    Row { key, label, unit, help, style, is_swept: true, is_derived: false, is_shared: false }
}

impl Row {
    pub(super) const fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    pub(super) const fn unswept(self) -> Self {
        Self { is_swept: false, ..self }
    }

    /// In the JSON, but not in the report or in sweeps.
    pub(super) const fn hidden(self) -> Self {
        self.style(Style::Hidden).unswept()
    }

    pub(super) const fn derived(self) -> Self {
        Self { is_derived: true, ..self.unswept() }
    }

    pub(super) const fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    /// The label where no one entry of a list is meant.
    pub fn title(&self) -> String {
        self.label.replace("{}", "…")
    }
}

impl Unit {
    pub fn dimension(self, kind: &DomainKind) -> Option<Dimension> {
        use Dimension::*;
        let endless = kind.endless_directions();
        match self {
            Self::Of(dimension) => Some(dimension),
            Self::OfKey(key) => dimension_of(key),
            Self::Pure | Self::Degrees | Self::Relative | Self::Count => None,
            Self::Amount => [None, Some(PerLength), Some(PerArea)][endless],
            Self::TotalEnergy => Some([Energy, Force, Tension][endless]),
            Self::TotalForce => Some([Force, Tension, Pressure][endless]),
            Self::Uptake if !kind.is_bounded() => Some(PerAreaAndPressure),
            Self::Uptake => Some([PerPressure, PerLengthAndPressure, PerAreaAndPressure][endless]),
        }
    }
}
