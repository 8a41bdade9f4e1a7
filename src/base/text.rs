//! Wording shared by error messages.

/// A remedy for an unknown name: the nearest known one if any is near, else the whole list.
pub(crate) fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |name: &str| strsim::jaro_winkler(&unknown.to_lowercase(), &name.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        None => "remove it".to_owned(),
        Some(nearest) if likeness(nearest) > 0.75 => format!("did you mean `{nearest}`?"),
        Some(_) => format!("use one of `{}`", known.join("`, `")),
    }
}

/// `text` with its first letter in upper case.
pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `text` with its first letter in lower case.
pub(crate) fn uncapitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

/// `value` to `digits` significant figures, with an exponent only where plain digits would be long.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let magnitude = value.abs().log10().floor();
    if value == 0.0 || !value.is_finite() {
        format!("{}", value + 0.0)
    } else if (-4.0..7.0).contains(&magnitude) {
        let decimals = (digits as f64 - 1.0 - magnitude).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// `value` to at most `digits` significant figures, without trailing zeros.
pub(crate) fn shortest(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let number =
        if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
    format!("{number}{exponent}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_name_is_offered_and_a_far_one_gets_the_list() {
        assert_eq!(suggest("temprature", ["hard_core", "temperature"]), "did you mean `temperature`?");
        assert_eq!(suggest("zzz", ["a", "b"]), "use one of `a`, `b`");
    }

    #[test]
    fn figures_are_counted_from_the_first_digit() {
        assert_eq!(significant(0.027856, 3), "0.0279");
        assert_eq!(significant(-123.456, 4), "-123.5");
        assert_eq!(significant(2.5e-9, 2), "2.5e-9");
        assert_eq!(significant(-0.0, 2), "0");
        assert_eq!([1e-10, 0.25, 100.0].map(|value| shortest(value, 4)), ["1e-10", "0.25", "100"]);
    }
}
