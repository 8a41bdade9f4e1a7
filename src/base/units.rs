//! Real units. All physics is done in those of σ, ε and the mass of a particle, and these convert at the edges.

use super::text::suggest;

pub(crate) const BOLTZMANN: f64 = 1.380_649e-23;
pub(crate) const AVOGADRO: f64 = 6.022_140_76e23;
/// The atomic mass unit, in kg.
pub(crate) const DALTON: f64 = 1.660_539_068_92e-27;

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Dimension {
    Temperature,
    Energy,
    Length,
    Area,
    PerLength,
    PerArea,
    Density,
    Pressure,
    Tension,
    Force,
    Time,
    Rate,
    Velocity,
    Viscosity,
    Mass,
    Flux,
    PowerDensity,
    PerPressure,
    PerLengthAndPressure,
    PerAreaAndPressure,
}

/// Units, each with its size in SI.
type Sizes = &'static [(&'static str, f64)];

/// For each dimension: its name, and its units with their sizes in SI. The first is the one that is shown.
const UNITS: [(Dimension, &str, Sizes); 20] = [
    (Dimension::Temperature, "temperature", &[("K", 1.0), ("°C", 1.0)]),
    (
        Dimension::Energy,
        "energy",
        &[
            ("kJ/mol", 1e3 / AVOGADRO),
            ("J/mol", 1.0 / AVOGADRO),
            ("kcal/mol", 4184.0 / AVOGADRO),
            ("K", BOLTZMANN),
            ("eV", 1.602_176_634e-19),
            ("meV", 1.602_176_634e-22),
            ("J", 1.0),
        ],
    ),
    (Dimension::Length, "length", &[("nm", 1e-9), ("Å", 1e-10), ("pm", 1e-12), ("µm", 1e-6), ("m", 1.0)]),
    (Dimension::Area, "area", &[("nm²", 1e-18), ("Å²", 1e-20), ("m²", 1.0)]),
    (Dimension::PerLength, "inverse length", &[("nm⁻¹", 1e9), ("Å⁻¹", 1e10), ("m⁻¹", 1.0)]),
    (
        Dimension::PerArea,
        "amount per area",
        &[
            ("nm⁻²", 1e18),
            ("Å⁻²", 1e20),
            ("m⁻²", 1.0),
            ("µmol/m²", 1e-6 * AVOGADRO),
            ("mmol/m²", 1e-3 * AVOGADRO),
            ("mol/m²", AVOGADRO),
        ],
    ),
    (
        Dimension::Density,
        "density",
        &[
            ("nm⁻³", 1e27),
            ("Å⁻³", 1e30),
            ("m⁻³", 1.0),
            ("mol/L", 1e3 * AVOGADRO),
            ("mol/m³", AVOGADRO),
            ("kg/m³", 1.0),
            ("g/cm³", 1e3),
        ],
    ),
    (
        Dimension::Pressure,
        "pressure",
        &[
            ("bar", 1e5),
            ("mbar", 1e2),
            ("Pa", 1.0),
            ("kPa", 1e3),
            ("MPa", 1e6),
            ("GPa", 1e9),
            ("atm", 101_325.0),
            ("Torr", 101_325.0 / 760.0),
        ],
    ),
    (Dimension::Tension, "tension", &[("mN/m", 1e-3), ("N/m", 1.0), ("dyn/cm", 1e-3), ("mJ/m²", 1e-3)]),
    (Dimension::Force, "force", &[("pN", 1e-12), ("N", 1.0)]),
    (Dimension::Time, "time", &[("ps", 1e-12), ("fs", 1e-15), ("ns", 1e-9), ("s", 1.0)]),
    (Dimension::Rate, "rate", &[("ps⁻¹", 1e12), ("ns⁻¹", 1e9), ("s⁻¹", 1.0)]),
    (Dimension::Velocity, "velocity", &[("m/s", 1.0), ("nm/ps", 1e3), ("Å/ps", 1e2)]),
    (Dimension::Viscosity, "viscosity", &[("mPa s", 1e-3), ("µPa s", 1e-6), ("Pa s", 1.0), ("cP", 1e-3)]),
    (Dimension::Mass, "mass", &[("u", DALTON), ("g/mol", 1e-3 / AVOGADRO), ("kg", 1.0)]),
    (Dimension::Flux, "flux", &[("nm⁻² ps⁻¹", 1e30)]),
    (Dimension::PowerDensity, "power per volume", &[("bar/ps", 1e17)]),
    (Dimension::PerPressure, "amount per pressure", &[("1/bar", 1e-5)]),
    (Dimension::PerLengthAndPressure, "amount per length and pressure", &[("nm⁻¹/bar", 1e4)]),
    (Dimension::PerAreaAndPressure, "amount per area and pressure", &[("nm⁻²/bar", 1e13)]),
];

/// One spelling for all the ways in which a unit is typed.
fn plain(unit: &str) -> String {
    const SPELLINGS: [(&str, &str); 19] = [
        (" ", ""),
        ("^", ""),
        ("·", ""),
        ("*", ""),
        ("⁻", "-"),
        ("−", "-"),
        ("¹", "1"),
        ("²", "2"),
        ("³", "3"),
        ("µ", "u"),
        ("μ", "u"),
        ("Å", "A"),
        ("\u{212b}", "A"),
        ("angstrom", "A"),
        ("Angstrom", "A"),
        ("degC", "C"),
        ("°", ""),
        ("/l", "/L"),
        ("\u{a0}", ""),
    ];
    let unit = SPELLINGS.iter().fold(unit.to_owned(), |unit, (typed, ours)| unit.replace(typed, ours));
    let Some(inverted) = unit.strip_prefix("1/").or(unit.strip_prefix('/')) else { return unit };
    let base = inverted.trim_end_matches(char::is_numeric);
    format!("{base}-{}", if base == inverted { "1" } else { &inverted[base.len()..] })
}

/// The number and the unit of a text such as `90 K`, if it begins with a number and goes on.
pub(crate) fn split(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let number =
        |end: usize| text[..end].replace('−', "-").parse::<f64>().ok().filter(|value| value.is_finite());
    let ends = text.char_indices().map(|(end, _)| end).take(40).chain([text.len()]);
    let (value, end) = ends.filter_map(|end| Some((number(end)?, end))).last()?;
    (end < text.len()).then(|| (value, text[end..].trim()))
}

impl Dimension {
    fn row(self) -> (&'static str, Sizes) {
        let (_, name, units) = UNITS[self as usize];
        (name, units)
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// Its powers of length, energy and time. A temperature and a mass stand apart.
    pub fn powers(self) -> Option<[i32; 3]> {
        Some(match self {
            Self::Temperature | Self::Mass => return None,
            Self::Energy => [0, 1, 0],
            Self::Length => [1, 0, 0],
            Self::Area => [2, 0, 0],
            Self::PerLength => [-1, 0, 0],
            Self::PerArea => [-2, 0, 0],
            Self::Density => [-3, 0, 0],
            Self::Pressure => [-3, 1, 0],
            Self::Tension => [-2, 1, 0],
            Self::Force => [-1, 1, 0],
            Self::Time => [0, 0, 1],
            Self::Rate => [0, 0, -1],
            Self::Velocity => [1, 0, -1],
            Self::Viscosity => [-3, 1, 1],
            Self::Flux => [-2, 0, -1],
            Self::PowerDensity => [-3, 1, -1],
            Self::PerPressure => [3, -1, 0],
            Self::PerLengthAndPressure => [2, -1, 0],
            Self::PerAreaAndPressure => [1, -1, 0],
        })
    }

    /// The dimension of a `unit` that is known.
    pub fn of_unit(unit: &str) -> Option<Self> {
        UNITS
            .iter()
            .find(|(.., units)| units.iter().any(|(known, _)| plain(known) == plain(unit)))
            .map(|(dimension, ..)| *dimension)
    }

    /// The units that are read. Results are shown in the first.
    pub fn units(self) -> impl Iterator<Item = &'static str> {
        self.row().1.iter().map(|(unit, _)| *unit)
    }

    /// A `value` in a `unit` of this dimension, in SI. A density stays one of mass if its unit is.
    pub fn to_si(self, value: f64, unit: &str) -> Result<f64, String> {
        let (name, units) = self.row();
        match (units.iter().find(|(known, _)| plain(known) == plain(unit)), Self::of_unit(unit)) {
            (Some(("°C", _)), _) => Ok(value + 273.15),
            (Some((_, size)), _) => Ok(value * size),
            (None, Some(other)) => Err(format!(
                "`{unit}` is a unit of {}, and this is one of {name}; use {}",
                other.name(),
                self.units().collect::<Vec<&str>>().join(", ")
            )),
            (None, None) => Err(format!("unknown unit `{unit}`; {}", suggest(unit, self.units()))),
        }
    }
}

/// σ, ε and the mass of a substance, in SI.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Units {
    pub length: f64,
    pub energy: f64,
    pub mass: f64,
    /// Whether time is in σ √(m/ε). The unit of the overdamped model holds an unknown friction.
    pub has_time: bool,
}

impl Units {
    /// The size in SI of σ, ε and the unit of time, raised to these `powers`.
    fn product(self, [length, energy, time]: [i32; 3]) -> Option<f64> {
        (time == 0 || self.has_time).then(|| {
            self.length.powi(length + time)
                * self.energy.powi(energy)
                * (self.mass / self.energy).sqrt().powi(time)
        })
    }

    /// The size in SI of the reduced unit of a `dimension`.
    pub fn size(self, dimension: Dimension) -> Option<f64> {
        match dimension.powers() {
            Some(powers) => self.product(powers),
            None if dimension == Dimension::Mass => Some(self.mass),
            None => Some(self.energy / BOLTZMANN),
        }
    }

    /// The unit in which a `dimension` is shown, and the number of those in the reduced one.
    pub fn shown(self, dimension: Dimension) -> Option<(&'static str, f64)> {
        let (unit, size) = dimension.row().1[0];
        Some((unit, self.size(dimension)? / size))
    }

    /// What follows a number of this `dimension` as it is shown, with its space, and the factor that takes a reduced number there.
    /// Without real `units` or a dimension, those are nothing and one.
    pub fn suffix(units: Option<Self>, dimension: Option<Dimension>) -> (String, f64) {
        let shown = units.zip(dimension).and_then(|(units, dimension)| units.shown(dimension));
        shown.map_or((String::new(), 1.0), |(unit, factor)| (format!(" {unit}"), factor))
    }

    /// A `value` in a `unit`, in reduced units. A density may be one of mass only if it `is_own`: that of the substance whose
    /// units these are.
    pub fn reduced(
        self,
        (value, unit): (f64, &str),
        dimension: Dimension,
        is_own: bool,
    ) -> Result<f64, String> {
        let si = dimension.to_si(value, unit)?;
        let is_of_mass = dimension == Dimension::Density && unit.contains("g/");
        if is_of_mass && !is_own {
            return Err("only the first species may have a density of mass; use mol/L or nm⁻³".to_owned());
        }
        let message = "the unit of time of the overdamped model holds an unknown friction; give a plain number, or use the model \"inertial\"";
        Ok(si / self.size(dimension).ok_or(message)? / if is_of_mass { self.mass } else { 1.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_read_as_people_type_them() {
        assert!(UNITS.iter().enumerate().all(|(index, (dimension, ..))| *dimension as usize == index));
        for (text, dimension, si) in [
            ("90K", Dimension::Temperature, 90.0),
            ("−153.15 °C", Dimension::Temperature, 120.0),
            ("1e1 angstrom", Dimension::Length, 1e-9),
            ("2 eV", Dimension::Energy, 3.204_353_268e-19),
            ("3 /nm^3", Dimension::Density, 3e27),
            ("3 1/nm", Dimension::PerLength, 3e9),
            ("5 uPa·s", Dimension::Viscosity, 5e-6),
        ] {
            let (value, unit) = split(text).unwrap();
            assert!((dimension.to_si(value, unit).unwrap() / si - 1.0).abs() < 1e-14, "{text}");
        }
        assert_eq!([split("liquid"), split("1.5")], [None; 2]);
        assert!(Dimension::Pressure.to_si(1.0, "barr").unwrap_err().contains("did you mean `bar`"));
        assert!(Dimension::Pressure.to_si(1.0, "nm").unwrap_err().contains("a unit of length"));
    }
}
