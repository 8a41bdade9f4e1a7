use std::f64::consts::PI;

use proptest::prelude::*;

use super::*;
use crate::testing::{assert_close, seeded};

const INF: f64 = f64::INFINITY;

fn parse(text: &str) -> Result<Formula, ParseError> {
    Formula::parse(text, &BTreeMap::from([("depth".to_owned(), 3.0)]))
}

fn value(text: &str, point: [f64; 2]) -> f64 {
    parse(text).unwrap().value(point, 0.5)
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("-x^2", -4.0),
        ("-2**2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("(-y)^(1+2)", -27.0),
        ("1 - 2 - 3", -4.0),
        ("12/2/3*2", 4.0),
        ("depth*t + 1e-1 + .4E+1", 5.6),
        ("min(y1, y2, 1) + max(y1, y2)", 4.0),
        ("2 × π − 1", 2.0 * PI - 1.0),
        ("y1^y2", 8.0),
    ] {
        assert_close(value(text, [2.0, 3.0]), expected, 1e-13);
    }
}

#[test]
fn limits_replace_nan() {
    for (text, point, expected) in [
        ("y2^2*exp(-y2)", [0.0, INF], 0.0),
        ("y1*y2*exp(-y1^2 - y2^2)", [-INF, INF], 0.0),
        ("y1*y2", [0.0, INF], 0.0),
        ("y2/(1 + y2)", [0.0, INF], 1.0),
        ("exp(y1)/(1 + exp(y1))", [INF, 0.0], 1.0),
        ("exp(y1)/(1 + exp(y1))", [900.0, 0.0], 1.0),
        ("sin(y1)/y1", [0.0, 1.0], 1.0),
        ("sin(y1)/y1", [INF, 1.0], 0.0),
        ("(1 - cos(y1))/y1^2", [0.0, 1.0], 0.5),
        ("y2*log(y2)", [0.0, 0.0], 0.0),
    ] {
        assert_close(value(text, point), expected, 1e-6);
    }
    assert_eq!(value("y1^2 - y1", [INF, 0.0]), INF);
    assert_eq!(value("y1 - y1^2", [INF, 0.0]), -INF);
    assert_eq!(value("y2^-12 - y2^-6", [0.0, 0.0]), INF);
    for text in ["sin(y1)", "cos(2*y1)", "sqrt(-y1)", "min(1, log(-y1))"] {
        assert!(value(text, [INF, 0.0]).is_nan(), "{text}");
    }
}

#[test]
fn errors_point_at_the_character() {
    for (text, position, words) in [
        ("2*dept", 2, "unknown symbol `dept`"),
        ("2*dept", 2, "did you mean `depth`"),
        ("exq(y1)", 0, "did you mean `exp`"),
        ("2y1", 1, "write `*`"),
        ("depth(1)", 5, "write `*`"),
        ("1 + (2*y1", 4, "never closed"),
        ("1)", 1, "closes nothing"),
        ("1 +", 3, "ends too soon"),
        ("0,5", 1, "with a point"),
        ("1.2.3", 0, "not a number"),
        ("min(1)", 0, "two arguments"),
        ("sin", 0, "is a function"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!(error.position, position, "{text}");
        assert!(error.message.contains(words), "{text}: {error}");
    }
    let error = parse("1 + k").unwrap_err();
    assert_eq!(error.unknown.as_deref(), Some("k"));
    assert!(error.to_string().ends_with("\n  1 + k\n      ^"));
}

#[test]
fn size_is_limited_before_the_stack_is() {
    assert!(parse(&"(".repeat(3000)).unwrap_err().message.contains("too deep"));
    assert!(parse(&"x+".repeat(3000)).unwrap_err().message.contains("too long"));
    let longest = parse(&format!("{}x", "x+".repeat(1999))).unwrap();
    assert_eq!(longest.derivative(Variable::Y1, [1.0, 0.0], 0.0), 2000.0);
}

#[test]
fn pasted_signs_and_capitals_mean_the_same() {
    let [pasted, plain] = ["−2×π·EXP(−y₂²)÷Y1³ + Pi", "-2*pi*exp(-y2^2)/y1^3 + pi"]
        .map(|text| parse(text).unwrap().value([0.7, 0.3], 0.0));
    assert_eq!(pasted, plain);
    assert_eq!(parse("T").unwrap_err().unknown.as_deref(), Some("T"));
}

proptest! {
    #![proptest_config(seeded(200))]

#[cfg(feature = "gui")]
    #[test]
    fn derivatives_match_finite_differences(y1 in 0.1..0.9f64, y2 in 0.1..0.9f64) {
        for (name, _, arity) in FUNCTIONS {
            let second = if arity == 2 { ", 2 - y2" } else { "" };
            let formula = parse(&format!("{name}(y1*y2{second})/(1 + t*y2^2.5)")).unwrap();
            let difference = (formula.value([y1, y2 + 1e-6], 0.5) - formula.value([y1, y2 - 1e-6], 0.5)) / 2e-6;
            prop_assert!((formula.derivative(Variable::Y2, [y1, y2], 0.5) - difference).abs() < 1e-7, "{}", name);
        }
    }

    #[test]
    fn any_text_parses_or_points_inside_itself(text in "[-+*/^(),. 0-9a-fxyπ²−]{0,24}") {
        if let Err(error) = parse(&text) {
            prop_assert!(error.position <= text.chars().count());
        }
    }
}
