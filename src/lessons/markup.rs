//! The little of LaTeX that a lesson needs to show a formula.

use std::iter::Peekable;
use std::str::Chars;

use crate::base::text::suggest;

const MAX_DEPTH: usize = 12;
const MAX_LENGTH: usize = 1000;

const SYMBOLS: [(&str, char); 40] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("varepsilon", 'ε'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Pi", 'Π'),
    ("Phi", 'Φ'),
    ("Omega", 'Ω'),
    ("partial", '∂'),
    ("nabla", '∇'),
    ("infty", '∞'),
    ("cdot", '·'),
    ("times", '×'),
    ("ast", '∗'),
    ("approx", '≈'),
    ("propto", '∝'),
    ("to", '→'),
    ("leftarrow", '←'),
    ("ell", 'ℓ'),
    ("le", '≤'),
    ("ge", '≥'),
];
const FUNCTIONS: [&str; 7] = ["exp", "ln", "log", "sin", "cos", "tanh", "max"];
const OPERATORS: &str = "=+−<>·×∗≈∝→←≤≥";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Markup {
    /// A letter, which is set slanted.
    Letter(char),
    Upright(String),
    /// An operator has room on either side, unless it is a sign.
    Operator(char),
    Integral,
    Sum,
    /// A gap, in units of the size of the font.
    Space(f32),
    Row(Vec<Markup>),
    Fraction(Box<[Markup; 2]>),
    Root(Box<Markup>),
    /// A base, its subscript and its superscript, of which either may be an empty row.
    Scripts(Box<[Markup; 3]>),
}

impl Markup {
    const NOTHING: Self = Self::Row(Vec::new());

    /// The error says what is wrong.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("this is too long; keep to {MAX_LENGTH} characters"));
        }
        row(&mut text.chars().peekable(), 0, false)
    }
}

type MarkupReader<'a> = Peekable<Chars<'a>>;

fn row(source: &mut MarkupReader<'_>, depth: usize, braced: bool) -> Result<Markup, String> {
    let mut items: Vec<Markup> = Vec::new();
    loop {
        while source.next_if(|c| c.is_whitespace()).is_some() {}
        match source.next_if(|c| "}_^".contains(*c)) {
            Some('}') if braced => return Ok(Markup::Row(items)),
            Some('}') => return Err("a } has no { before it".to_owned()),
            Some(mark) => {
                let mut parts = match items.pop() {
                    Some(Markup::Scripts(parts)) => parts,
                    base => Box::new([base.unwrap_or(Markup::NOTHING), Markup::NOTHING, Markup::NOTHING]),
                };
                parts[if mark == '_' { 1 } else { 2 }] = item(source, depth + 1)?;
                items.push(Markup::Scripts(parts));
            }
            None if source.peek().is_some() => items.push(item(source, depth + 1)?),
            None if braced => return Err("a { is never closed".to_owned()),
            None => return Ok(Markup::Row(items)),
        }
    }
}

fn item(source: &mut MarkupReader<'_>, depth: usize) -> Result<Markup, String> {
    if depth > MAX_DEPTH {
        return Err(format!("this is nested more than {MAX_DEPTH} deep"));
    }
    while source.next_if(|c| c.is_whitespace()).is_some() {}
    match source.next().ok_or("this ends too soon")? {
        '{' => row(source, depth, true),
        '\\' => command(source, depth),
        '-' => Ok(Markup::Operator('−')),
        symbol => Ok(single(symbol)),
    }
}

fn single(symbol: char) -> Markup {
    match symbol {
        _ if OPERATORS.contains(symbol) => Markup::Operator(symbol),
        _ if symbol.is_ascii_alphabetic() || (symbol.is_lowercase() && symbol.is_alphabetic()) => {
            Markup::Letter(symbol)
        }
        _ => Markup::Upright(symbol.into()),
    }
}

fn command(source: &mut MarkupReader<'_>, depth: usize) -> Result<Markup, String> {
    let name: String = std::iter::from_fn(|| source.next_if(char::is_ascii_alphabetic)).collect();
    Ok(match name.as_str() {
        "" => match source.next().ok_or("this ends too soon")? {
            ',' | ';' | ' ' => Markup::Space(0.2),
            symbol => Markup::Upright(symbol.into()),
        },
        "frac" => Markup::Fraction(Box::new([item(source, depth + 1)?, item(source, depth + 1)?])),
        "sqrt" => Markup::Root(Box::new(item(source, depth + 1)?)),
        "text" | "mathrm" => {
            source.next_if_eq(&'{').ok_or_else(|| format!("\\{name} needs its words in braces"))?;
            Markup::Upright(source.by_ref().take_while(|c| *c != '}').collect())
        }
        "int" => Markup::Integral,
        "sum" => Markup::Sum,
        "quad" => Markup::Space(1.0),
        "left" | "right" => Markup::NOTHING,
        _ if FUNCTIONS.contains(&name.as_str()) => {
            Markup::Row(vec![Markup::Space(0.15), Markup::Upright(name), Markup::Space(0.15)])
        }
        _ => {
            let others = ["frac", "sqrt", "text", "int", "sum"];
            let known = SYMBOLS.iter().map(|(known, _)| *known).chain(FUNCTIONS).chain(others);
            let symbol = SYMBOLS.iter().find(|(known, _)| *known == name);
            single(symbol.ok_or_else(|| format!("unknown command \\{name}; {}", suggest(&name, known)))?.1)
        }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Markup::{self, *};
    use crate::testing::seeded;

    #[test]
    fn scripts_attach_to_their_base_in_either_order() {
        let scripts = Scripts(Box::new([Letter('γ'), Upright("lv".into()), Upright("2".into())]));
        let expected = Row(vec![Operator('−'), Fraction(Box::new([Row(vec![scripts]), Letter('T')]))]);
        for text in [r"-\frac{\gamma_\text{lv}^2}T", r"- \frac {γ^2_\mathrm{lv}} T"] {
            assert_eq!(Markup::parse(text).unwrap(), expected);
        }
    }

    #[test]
    fn faults_are_named() {
        for (text, words) in [
            (r"\lamda", "did you mean `lambda`"),
            ("{a", "never closed"),
            ("a^", "ends too soon"),
            (&"{".repeat(99), "nested"),
        ] {
            assert!(Markup::parse(text).unwrap_err().contains(words), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1000))]
        #[test]
        fn whatever_parses_still_does_in_braces(text in r"(\\frac|\\sqrt|\\pi|[{}_^a2 -]){0,10}") {
            if Markup::parse(&text).is_ok() && !text.contains('}') {
                let braced = format!("{{{text}}}");
                prop_assert!(Markup::parse(&braced).is_ok());
            }
        }
    }
}
