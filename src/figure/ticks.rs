//! The marks of an axis, and their numbers.

use crate::base::text::shortest;

/// The least of 1, 2 and 5 times a power of ten that reaches `least`.
pub(crate) fn round_up(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|step| *step >= least).unwrap_or(10.0 * decade)
}

/// The distance between marks that are at least `least` apart. On an axis of logarithms it is whole decades.
pub(crate) fn step(least: f64, logarithmic: bool) -> f64 {
    if logarithmic { least.ceil().max(1.0) } else { round_up(least) }
}

/// The multiples of `step` in a range.
pub(crate) fn multiples([from, to]: [f64; 2], step: f64) -> Vec<f64> {
    let counts = (from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64;
    counts.take(200).map(|count| count as f64 * step).collect()
}

/// The number at a mark, with the digits that tell it from its neighbours.
pub(crate) fn label(place: f64, step: f64, logarithmic: bool) -> String {
    if logarithmic {
        return power_of_ten(place.round() as i64);
    }
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let text = if (decimals > 5 && place.abs() < 1e-4) || place.abs() >= 1e6 {
        with_powers_of_ten(&shortest(place, 3))
    } else {
        format!("{:.decimals$}", place + 0.0)
    };
    text.replace('-', "−")
}

/// `text` with each number such as `5.4e-5` written as 5.4×10⁻⁵.
pub(crate) fn with_powers_of_ten(text: &str) -> String {
    let rewrite = |word: &str| {
        let start = word.find(|c: char| c.is_alphanumeric())?;
        let end = word.rfind(|c: char| c.is_ascii_digit())? + 1;
        let (mantissa, exponent) = word.get(start..end)?.split_once('e')?;
        let (value, exponent): (f64, i64) = (mantissa.parse().ok()?, exponent.parse().ok()?);
        let number = match mantissa {
            _ if value == 0.0 => "0".to_owned(),
            _ if exponent == 0 => mantissa.to_owned(),
            "1" => power_of_ten(exponent),
            _ => format!("{mantissa}×{}", power_of_ten(exponent)),
        };
        Some(format!("{}{number}{}", &word[..start], &word[end..]))
    };
    text.split_inclusive(char::is_whitespace).map(|word| rewrite(word).unwrap_or(word.to_owned())).collect()
}

pub(crate) fn power_of_ten(exponent: i64) -> String {
    let raise = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}
