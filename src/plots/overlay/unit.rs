//! The unit of a column: finding it in a heading, and reading it as a product of powers of known symbols.

use crate::base::units::{AVOGADRO, BOLTZMANN, DALTON, Dimension, Units};

/// The powers of the metre, the kilogram, the second and the kelvin. A mole is a number, and has none.
type Powers = [i32; 4];

const NUMBER: Powers = [0; 4];
const LENGTH: Powers = [1, 0, 0, 0];
const VOLUME: Powers = [3, 0, 0, 0];
const MASS: Powers = [0, 1, 0, 0];
const TEMPERATURE: Powers = [0, 0, 0, 1];
const FORCE: Powers = [1, 1, -2, 0];
const ENERGY: Powers = [2, 1, -2, 0];
const PRESSURE: Powers = [-1, 1, -2, 0];

/// Symbols that may have a prefix, each with its spellings and its size in SI.
const PREFIXED: [(&[&str], f64, Powers); 14] = [
    (&["m"], 1.0, LENGTH),
    (&["g"], 1e-3, MASS),
    (&["s"], 1.0, [0, 0, 1, 0]),
    (&["K", "kelvin", "Kelvin"], 1.0, TEMPERATURE),
    (&["mol"], AVOGADRO, NUMBER),
    (&["L", "l"], 1e-3, VOLUME),
    (&["M"], 1e3 * AVOGADRO, [-3, 0, 0, 0]),
    (&["N"], 1.0, FORCE),
    (&["J"], 1.0, ENERGY),
    (&["cal"], 4.184, ENERGY),
    (&["eV"], 1.602_176_634e-19, ENERGY),
    (&["Pa"], 1.0, PRESSURE),
    (&["bar"], 1e5, PRESSURE),
    (&["Torr", "torr"], 101_325.0 / 760.0, PRESSURE),
];

const PLAIN: [(&[&str], f64, Powers); 10] = [
    (&["Å", "\u{212b}", "A", "Ang", "angstrom", "Angstrom", "angstroms", "Angstroms"], 1e-10, LENGTH),
    (&["cc"], 1e-6, VOLUME),
    (&["u", "amu", "Da"], DALTON, MASS),
    (&["dyn"], 1e-5, FORCE),
    (&["erg"], 1e-7, ENERGY),
    (&["atm"], 101_325.0, PRESSURE),
    (&["mmHg"], 133.322_387_415, PRESSURE),
    (&["psi", "psia"], 6_894.757_293_168, PRESSURE),
    (&["cP"], 1e-3, [-1, 1, -1, 0]),
    (&["#", "molecules", "atoms", "particles"], 1.0, NUMBER),
];

#[rustfmt::skip]
const PREFIXES: [(char, f64); 13] = [
    ('G', 1e9), ('M', 1e6), ('k', 1e3), ('h', 1e2), ('d', 1e-1), ('c', 1e-2), ('m', 1e-3),
    ('µ', 1e-6), ('μ', 1e-6), ('u', 1e-6), ('n', 1e-9), ('p', 1e-12), ('f', 1e-15),
];

/// The molecules in a cubic metre of ideal gas at 0 °C and 1 atm.
const LOSCHMIDT: f64 = 101_325.0 / (BOLTZMANN * 273.15);

/// Words that say that numbers are in the units of σ and ε, or have none.
const REDUCED_WORDS: [&str; 13] = [
    "reduced",
    "reduced units",
    "lj",
    "lj units",
    "dimensionless",
    "-",
    "1",
    "d",
    "tau",
    "τ",
    "°",
    "deg",
    "degrees",
];

/// What stands in the brackets of `n(z)` or `Density (l)`, and is no unit.
const ARGUMENTS: [&str; 14] = ["x", "y", "z", "r", "t", "k", "h", "T", "y1", "y2", "y₁", "y₂", "l", "v"];

/// What a heading, or the user, says of the unit of a column.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum ColumnUnit {
    Unstated,
    Reduced,
    Real(RealUnit),
    /// Something stands where a unit would, and is not understood.
    Unknown(String),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RealUnit {
    pub text: String,
    /// A value v is `size` · v + `zero` in SI.
    size: f64,
    zero: f64,
    powers: Powers,
    /// Whether a mass stands above the line, as in kg/m³, and whether one stands below it, as in mmol/g.
    masses: [bool; 2],
}

impl ColumnUnit {
    /// Reads a unit that stands alone.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let lower = text.to_lowercase();
        let is_thermal = ["kt", "kbt", "k_bt"].iter().any(|energy| lower.contains(energy));
        let has_scales = ["σ", "ε", "sigma", "eps"].iter().any(|scale| lower.contains(scale));
        match RealUnit::parse(text) {
            _ if REDUCED_WORDS.contains(&lower.as_str()) => Self::Reduced,
            Some(unit) => Self::Real(unit),
            None if has_scales && !is_thermal => Self::Reduced,
            None => Self::Unknown(text.to_owned()),
        }
    }

    /// The unit in a `heading` such as `z [nm]`, `Tension (l, N/m)`, `T/K` or `z_nm`, over numbers of this `dimension`.
    pub fn of_heading(heading: &str, dimension: Option<Dimension>) -> Self {
        let (name, groups) = outside_brackets(heading);
        // A phase may stand before the unit, and LAMMPS numbers its columns in brackets.
        let bracketed = groups.iter().rev().map(|group| group.rsplit(',').next().unwrap_or_default().trim());
        let bracketed = bracketed
            .filter(|text| !ARGUMENTS.contains(text) && !text.bytes().all(|byte| byte.is_ascii_digit()));
        let divisor = name.find('/').map(|slash| heading[slash + 1..].trim()).filter(|text| !text.is_empty());
        let divisor = divisor
            .map(|text| text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text));
        let stated: Vec<Self> = divisor.into_iter().chain(bracketed).map(Self::parse).collect();
        let understood = stated.iter().find(|unit| !matches!(unit, Self::Unknown(_)));
        let symbol = name.split('/').next().unwrap_or_default();
        // Without brackets or a slash, only a unit that fits tells that the last word is one.
        let ending = name.trim().rsplit_once([' ', '_', ',']).and_then(|(_, last)| RealUnit::parse(last));
        match understood.or(stated.first()) {
            _ if heading == "density/number" => Self::Unstated,
            _ if symbol.contains("σ²") || symbol.contains("σ³") => Self::Reduced,
            // The numbers of `γ × 10³ (N/m)` or `ln p (bar)` are not in the unit that follows.
            _ if is_transformed(symbol) => Self::Unknown(heading.to_owned()),
            Some(unit) => unit.clone(),
            None => ending
                .filter(|unit| dimension.is_some_and(|own| unit.fits(own)))
                .map_or(Self::Unstated, Self::Real),
        }
    }
}

/// `heading` with blanks in place of its brackets and what they hold, and the text in each outermost pair.
fn outside_brackets(heading: &str) -> (String, Vec<&str>) {
    let (mut name, mut groups) = (String::new(), Vec::<&str>::new());
    let (mut depth, mut start) = (0_usize, 0);
    for (place, letter) in heading.char_indices() {
        let is_inside = depth > 0 || ['(', '['].contains(&letter);
        match (letter, depth) {
            ('(' | '[', _) => (depth, start) = (depth + 1, if depth == 0 { place + 1 } else { start }),
            (')' | ']', 1..) => depth -= 1,
            _ => {}
        }
        groups.extend((is_inside && depth == 0).then(|| &heading[start..place]));
        if is_inside { name += &" ".repeat(letter.len_utf8()) } else { name.push(letter) }
    }
    groups.extend((depth > 0).then(|| &heading[start..]));
    (name, groups)
}

fn is_transformed(symbol: &str) -> bool {
    let first = symbol.split([' ', '_']).next().unwrap_or_default();
    let squeezed = with_plain_powers(symbol).replace(' ', "");
    ["ln", "log", "log10", "lg"].contains(&first)
        || ["10^", "*1e", "×1e", "*100", "×100"].iter().any(|factor| squeezed.contains(factor))
}

/// `text` with each raised number written after a caret.
fn with_plain_powers(text: &str) -> String {
    let raised =
        |letter: char| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|(own, _)| *own == letter);
    let (mut plain, mut was_raised) = (String::new(), false);
    for letter in
        text.replace("**", "^").replace(['−', '–'], "-").chars().filter(|letter| !"{}$".contains(*letter))
    {
        plain.extend((raised(letter).is_some() && !was_raised).then_some('^'));
        plain.push(raised(letter).map_or(letter, |(_, digit)| digit));
        was_raised = raised(letter).is_some();
    }
    plain
}

/// The size and the powers of one symbol, which may have a prefix.
fn symbol(word: &str) -> Option<(f64, Powers)> {
    let find = |table: &[(&[&str], f64, Powers)], word: &str| {
        table
            .iter()
            .find(|(spellings, ..)| spellings.contains(&word))
            .map(|(_, size, powers)| (*size, *powers))
    };
    let prefixed = |(prefix, factor): &(char, f64)| {
        find(&PREFIXED, word.strip_prefix(*prefix)?).map(|(size, powers)| (factor * size, powers))
    };
    find(&PLAIN, word).or_else(|| find(&PREFIXED, word)).or_else(|| PREFIXES.iter().find_map(prefixed))
}

/// The symbols of a factor such as `m^-3`, `kgm-3` or `10^3`, each with its exponent.
fn factor(text: &str) -> Option<Vec<((f64, Powers), i32)>> {
    if let Some(number) =
        text.strip_prefix("10^").map_or(text.parse().ok(), |power| Some(10f64.powi(power.parse().ok()?)))
    {
        return f64::is_normal(number).then(|| vec![((number, NUMBER), 1)]);
    }
    let word = text.trim_end_matches(|letter: char| letter.is_ascii_digit() || "^-+".contains(letter));
    let exponent = text[word.len()..].trim_start_matches('^');
    let exponent = if exponent.is_empty() { 1 } else { exponent.parse::<i8>().ok()?.into() };
    if let Some(own) = symbol(word) {
        return Some(vec![(own, exponent)]);
    }
    // Two symbols may be run together before a power, if they can be parted in only one way.
    let cuts = word.char_indices().skip(1).map(|(cut, _)| word.split_at(cut));
    let pairs: Vec<_> =
        cuts.filter_map(|(first, last)| Some(vec![(symbol(first)?, 1), (symbol(last)?, exponent)])).collect();
    let has_power = word.len() < text.len() || word.ends_with("Pas");
    <[_; 1]>::try_from(pairs).ok().filter(|_| has_power).map(|[only]| only)
}

impl RealUnit {
    /// All that follows a slash is below the line, as in J/mol K.
    fn parse(text: &str) -> Option<Self> {
        let mut unit =
            Self { text: text.to_owned(), size: 1.0, zero: 0.0, powers: NUMBER, masses: [false; 2] };
        if ["°C", "degC", "deg C", "℃", "C", "Celsius", "celsius"].contains(&text) {
            return Some(Self { zero: 273.15, powers: TEMPERATURE, ..unit });
        }
        let plain = with_plain_powers(text).replace("^(", "^");
        let mut factors: Vec<((f64, Powers), i32)> = Vec::new();
        for (place, part) in plain.split('/').enumerate() {
            for word in part.split(|letter: char| letter.is_whitespace() || "*·⋅×()".contains(letter)) {
                match word {
                    "" => {}
                    // A volume of gas at standard temperature and pressure stands for its molecules.
                    "STP" | "@STP" => factors.push(((LOSCHMIDT, [-3, 0, 0, 0]), 1)),
                    _ => factors.extend(
                        factor(word)?
                            .into_iter()
                            .map(|(own, power)| (own, if place == 0 { power } else { -power })),
                    ),
                }
            }
        }
        for ((size, powers), exponent) in &factors {
            unit.size *= size.powi(*exponent);
            unit.powers = std::array::from_fn(|base| unit.powers[base] + exponent * powers[base]);
            unit.masses[usize::from(*exponent < 0)] |= *powers == MASS;
        }
        (factors.iter().any(|((size, powers), _)| *powers != NUMBER || *size == AVOGADRO)
            && unit.size.is_normal())
        .then_some(unit)
    }

    /// How this can measure a `dimension`: whether its mass above the line is that of the particles, and whether its mass below
    /// the line is that of an adsorbent.
    fn reading(&self, dimension: Dimension) -> Option<[bool; 2]> {
        let wanted: Powers = match dimension.powers() {
            _ if dimension == Dimension::Energy && self.powers == TEMPERATURE => TEMPERATURE,
            Some([length, energy, time]) => [length + 2 * energy, energy, time - 2 * energy, 0],
            None if dimension == Dimension::Mass => MASS,
            None => TEMPERATURE,
        };
        let may_be = [self.masses[0] && wanted[1] == 0, self.masses[1] && dimension == Dimension::PerArea];
        let readings = [[false, false], [may_be[0], false], [false, may_be[1]], may_be];
        readings.into_iter().find(|reading| {
            let ([particles, adsorbent], [length, mass, time, temperature]) =
                (reading.map(i32::from), self.powers);
            [length - 2 * adsorbent, mass - particles + adsorbent, time, temperature] == wanted
        })
    }

    /// Whether it is an amount per mass of adsorbent.
    #[cfg(feature = "gui")]
    pub fn is_per_gram(&self) -> bool {
        self.reading(Dimension::PerArea).is_some_and(|[_, is_per_gram]| is_per_gram)
    }

    fn fits(&self, dimension: Dimension) -> bool {
        self.reading(dimension).is_some()
    }

    /// The factor and then the shift that take its values to reduced ones of a `dimension`. `mass` is that of one particle, in
    /// kg, and `specific_area` that of the adsorbent, in m²/g.
    pub fn reduction(
        &self,
        dimension: Dimension,
        units: Units,
        mass: Option<f64>,
        specific_area: Option<f64>,
    ) -> Result<[f64; 2], String> {
        let text = &self.text;
        let [is_weighed, is_per_gram] = self.reading(dimension).ok_or_else(|| {
            let example = dimension.units().next().unwrap_or_default();
            format!(
                "`{text}` is no unit of {}, as {example} is; choose other columns, or give their units",
                dimension.name()
            )
        })?;
        let message = "the overdamped model has no real unit of time; use the model \"inertial\", or call the column `reduced`";
        let mut size = units.size(dimension).ok_or(message)?;
        if dimension == Dimension::Energy && self.powers == TEMPERATURE {
            size /= BOLTZMANN;
        }
        if is_weighed {
            size *= mass.ok_or_else(|| {
                format!("`{text}` needs the mass of a particle; give this species a substance")
            })?;
        }
        if is_per_gram {
            let message = || {
                format!(
                    "an amount in `{text}` is per gram of adsorbent; give its specific area in m²/g, as with --specific-area"
                )
            };
            size *= 1e3 * specific_area.ok_or_else(message)?;
        }
        Ok([self.size / size, self.zero / size])
    }
}

#[cfg(test)]
mod tests {
    use Dimension::*;

    use super::*;
    use crate::testing::assert_close;

    /// With these, a reduced number is one in SI.
    const SI: Units = Units { length: 1.0, energy: 1.0, mass: 1.0, has_time: true };

    #[test]
    fn units_are_found_and_read_as_tables_write_them() {
        let mass = 40.0 * DALTON;
        for (heading, dimension, si) in [
            ("z [nm]", Length, 1e-9),
            ("z_nm", Length, 1e-9),
            ("z in Å", Length, 1e-10),
            ("Surf. Tension (l, N/m)", Tension, 1.0),
            ("γ / (mN/m)", Tension, 1e-3),
            ("gamma/mN m-1", Tension, 1e-3),
            ("γ/10^-3 N m⁻¹", Tension, 1e-3),
            ("T/K", Temperature, BOLTZMANN),
            ("Density (v, mol/l)", Density, 1e3 * AVOGADRO),
            ("rho(z) [mol dm**-3]", Density, 1e3 * AVOGADRO),
            ("n(z) / nm^{-3}", Density, 1e27),
            ("n (1/Å³)", Density, 1e30),
            ("Density [g/mL] (liquid)", Density, 1e3 / mass),
            ("rho/kgm-3", Density, 1.0 / mass),
            ("q (kJ mol−1)", Energy, 1e3 / AVOGADRO),
            ("η (µPa*s)", Viscosity, 1e-6),
            ("uptake (mmol/g)", PerArea, 1e-3 * AVOGADRO / 500.0),
            ("V (cm³(STP)/g)", PerArea, AVOGADRO / 22_413.97 / 500.0),
            ("uptake (mg/g)", PerArea, 1e-6 / mass / 500.0),
        ] {
            let ColumnUnit::Real(unit) = ColumnUnit::of_heading(heading, Some(dimension)) else {
                panic!("{heading}")
            };
            assert_close(unit.reduction(dimension, SI, Some(mass), Some(500.0)).unwrap()[0] / si, 1.0, 1e-6);
        }
    }

    #[test]
    fn what_is_no_unit_is_told_from_a_unit_that_is_not_understood() {
        let of = |heading| ColumnUnit::of_heading(heading, Some(Density));
        for heading in ["n", "g(r)", "rho_m", "c_rdf[2]", "density/number", "Density (l)"] {
            assert_eq!(of(heading), ColumnUnit::Unstated, "{heading}");
        }
        for heading in ["n σ³", "n [1/σ³]", "z/sigma", "N σ²/A", "n (reduced)"] {
            assert_eq!(of(heading), ColumnUnit::Reduced, "{heading}");
        }
        for heading in [
            "n (lb/ft3)",
            "n/n_bulk",
            "density/mass",
            "p (kT/σ³)",
            "n × 10³ (mol/L)",
            "ln n (mol/L)",
            "n (mol/",
        ] {
            assert!(!matches!(of(heading), ColumnUnit::Unstated | ColumnUnit::Reduced), "{heading}");
            assert!(!matches!(of(heading), ColumnUnit::Real(unit) if unit.fits(Density)), "{heading}");
        }
    }

    #[test]
    fn an_amount_per_gram_asks_for_the_specific_area() {
        let unit = RealUnit::parse("mmol/g").unwrap();
        assert!(unit.reduction(PerArea, SI, None, None).unwrap_err().contains("specific area"));
        assert!(unit.reduction(Density, SI, None, Some(1.0)).unwrap_err().contains("no unit of density"));
    }
}
