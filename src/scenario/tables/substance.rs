//! The real substance of a species, by its name or by its own parameters.

use serde::{Deserialize, Serialize};

use crate::base::text::suggest;
use crate::base::units::{self, Dimension, Units};
use crate::base::{Error, Result};
use crate::physics::substance::{SUBSTANCES, Substance};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a name such as \"argon\", or { sigma = \"3.4 Å\", epsilon = \"120 K\", mass = \"40 u\" }"
)]
pub(crate) enum SubstanceEntry {
    Named(String),
    Own { sigma: String, epsilon: String, mass: String },
}

impl SubstanceEntry {
    pub fn named(&self) -> Option<&'static Substance> {
        let Self::Named(name) = self else { return None };
        SUBSTANCES.iter().find(|known| {
            [known.name, known.symbol].iter().any(|word| word.eq_ignore_ascii_case(name.trim()))
        })
    }

    /// Its σ, ε and mass, where it stands at the key `field`.
    pub fn units(&self, field: &str) -> Result<Units> {
        let (sigma, epsilon, mass) = match self {
            Self::Own { sigma, epsilon, mass } => (sigma, epsilon, mass),
            Self::Named(name) => {
                let unknown = || {
                    Error::input(
                        field,
                        format!(
                            "unknown substance `{name}`; {}",
                            suggest(name, SUBSTANCES.iter().map(|known| known.name))
                        ),
                    )
                };
                return self.named().map(Substance::units).ok_or_else(unknown);
            }
        };
        let read = |key: &str, text: &str, dimension: Dimension, [least, most]: [f64; 2]| {
            let refuse = |message: String| Error::input(format!("{field}.{key}"), message);
            let example = dimension.units().next().unwrap_or_default();
            let (value, unit) = units::split(text)
                .ok_or_else(|| refuse(format!("give a number and its unit, such as {example}")))?;
            let si = dimension.to_si(value, unit).map_err(refuse)?;
            if (least..=most).contains(&si) {
                Ok(si)
            } else {
                Err(refuse(format!("{text} is out of range; check its sign and its unit")))
            }
        };
        Ok(Units {
            length: read("sigma", sigma, Dimension::Length, [1e-11, 1e-3])?,
            energy: read("epsilon", epsilon, Dimension::Energy, [1e-25, 1e-17])?,
            mass: read("mass", mass, Dimension::Mass, [1e-28, 1e-6])?,
            has_time: true,
        })
    }
}
