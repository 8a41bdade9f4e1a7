//! The fields that can be shown: the density, and what follows from it.

#[cfg(feature = "cli")]
mod continuous;

#[cfg(feature = "cli")]
pub(crate) use continuous::{ContinuousField, density_field, flow_field};

use crate::base::units::Dimension;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum FieldKind {
    #[default]
    Density,
    /// By its place in [`CoreShape::plotted`](crate::physics::hard_core::CoreShape::plotted).
    Weighted(usize),
    Potential,
    ChemicalPotential,
    /// The density less that of a pinned result.
    Change,
    Flow(FlowQuantity),
}

/// A field of a viscous flow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FlowQuantity {
    Speed,
    Vorticity,
    Shear,
    Compression,
    Dissipation,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only figures and the window describe a field"))]
pub(crate) struct FieldDescription {
    pub field: FieldKind,
    /// The name of the field on the command line and in files.
    pub name: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
    pub symbol: &'static str,
    /// The dimension that it has in a fluid of spheres.
    pub dimension: Option<Dimension>,
}

pub(crate) static FIELDS: [FieldDescription; 13] = [
    FieldDescription {
        field: FieldKind::Density,
        name: "density",
        title: "Density",
        meaning: "The number of particle centres per volume.",
        symbol: "n",
        dimension: Some(Dimension::Density),
    },
    FieldDescription {
        field: FieldKind::Weighted(0),
        name: "n3",
        title: "Packing fraction n₃",
        meaning: "The share of space that hard cores fill. It must stay below one.",
        symbol: "n₃",
        dimension: None,
    },
    FieldDescription {
        field: FieldKind::Weighted(1),
        name: "n2",
        title: "Surface density n₂",
        meaning: "The surface of the hard cores per volume.",
        symbol: "n₂",
        dimension: Some(Dimension::PerLength),
    },
    FieldDescription {
        field: FieldKind::Weighted(2),
        name: "n2-across",
        title: "Vector n₂ in y₂",
        meaning: "A component of the vector weighted density, −∂n₃/∂y₂.",
        symbol: "n₂,₂",
        dimension: Some(Dimension::PerLength),
    },
    FieldDescription {
        field: FieldKind::Weighted(3),
        name: "n2-along",
        title: "Vector n₂ in y₁",
        meaning: "A component of the vector weighted density, −∂n₃/∂y₁.",
        symbol: "n₂,₁",
        dimension: Some(Dimension::PerLength),
    },
    FieldDescription {
        field: FieldKind::Potential,
        name: "potential",
        title: "External potential",
        meaning: "The walls' attraction, the wells and the typed potential together.",
        symbol: "V",
        dimension: Some(Dimension::Energy),
    },
    FieldDescription {
        field: FieldKind::ChemicalPotential,
        name: "chemical-potential",
        title: "Local chemical potential",
        meaning: "δF/δn + V. It is flat in equilibrium, and its slope drives the flow.",
        symbol: "μ",
        dimension: Some(Dimension::Energy),
    },
    FieldDescription {
        field: FieldKind::Change,
        name: "change",
        title: "Density − pinned",
        meaning: "The density less that of the pinned result.",
        symbol: "Δn",
        dimension: Some(Dimension::Density),
    },
    FieldDescription {
        field: FieldKind::Flow(FlowQuantity::Speed),
        name: "speed",
        title: "Speed",
        meaning: "|v| of the fluid as a whole.",
        symbol: "|v|",
        dimension: Some(Dimension::Velocity),
    },
    FieldDescription {
        field: FieldKind::Flow(FlowQuantity::Vorticity),
        name: "vorticity",
        title: "Vorticity",
        meaning: "∂v₂/∂y₁ − ∂v₁/∂y₂: positive where the fluid turns anticlockwise.",
        symbol: "ω",
        dimension: Some(Dimension::Rate),
    },
    FieldDescription {
        field: FieldKind::Flow(FlowQuantity::Shear),
        name: "shear",
        title: "Shear rate",
        meaning: "The difference of the two principal rates of strain.",
        symbol: "shear rate",
        dimension: Some(Dimension::Rate),
    },
    FieldDescription {
        field: FieldKind::Flow(FlowQuantity::Compression),
        name: "compression",
        title: "Compression",
        meaning: "−∇·v: positive where the fluid is being compressed.",
        symbol: "−∇·v",
        dimension: Some(Dimension::Rate),
    },
    FieldDescription {
        field: FieldKind::Flow(FlowQuantity::Dissipation),
        name: "dissipation",
        title: "Dissipation",
        meaning: "S : ∇v, the power that viscosity takes from a unit of volume.",
        symbol: "S : ∇v",
        dimension: Some(Dimension::PowerDensity),
    },
];

#[cfg(feature = "cli")]
impl FieldKind {
    pub fn description(self) -> &'static FieldDescription {
        FIELDS.iter().find(|description| description.field == self).unwrap_or(&FIELDS[0])
    }

    /// Whether there is one for each species, and not one for the mixture.
    pub fn is_per_species(self) -> bool {
        !matches!(self, Self::Weighted(_) | Self::Flow(_))
    }

    /// Whether it takes either sign, and is coloured about zero.
    pub fn is_signed(self) -> bool {
        use FlowQuantity::{Compression, Vorticity};
        matches!(self, Self::Weighted(2..) | Self::Change | Self::Flow(Vorticity | Compression))
    }
}
