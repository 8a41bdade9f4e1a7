//! Recursive descent over the characters of a formula.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "²" | "³" ] [ ("^" | "**") signed ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
//! ```
//!
//! A power binds tighter than a sign, so `-x^2` is −(x²).

use std::collections::BTreeMap;
use std::f64::consts::{E, PI};
use std::fmt;

use super::tree::{ExpressionNode, FUNCTIONS, Operation, Variable};
use crate::base::text::suggest;

/// These two bound the depth of the tree, and so of every recursion over it.
const MAX_LENGTH: usize = 4000;
const MAX_NESTING: usize = 64;

const BUILT_IN: [(&str, ExpressionNode); 8] = [
    ("y1", ExpressionNode::Variable(Variable::Y1)),
    ("y2", ExpressionNode::Variable(Variable::Y2)),
    ("x", ExpressionNode::Variable(Variable::Y1)),
    ("y", ExpressionNode::Variable(Variable::Y2)),
    ("t", ExpressionNode::Variable(Variable::Time)),
    ("pi", ExpressionNode::Number(PI)),
    ("π", ExpressionNode::Number(PI)),
    ("e", ExpressionNode::Number(E)),
];

type Parsed = Result<ExpressionNode, ParseError>;

/// What is wrong with a formula, and where.
#[derive(Debug, Clone)]
pub(crate) struct ParseError {
    /// Counted in characters from zero.
    pub position: usize,
    pub message: String,
    /// The name that a new parameter would supply.
    #[cfg_attr(not(any(test, feature = "gui")), expect(dead_code, reason = "only the window offers one"))]
    pub unknown: Option<String>,
    excerpt: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "at character {}, {}\n{}", self.position + 1, self.message, self.excerpt)
    }
}

/// Whether a parameter may be called `name`.
pub(crate) fn is_free_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && BUILT_IN.iter().all(|(taken, _)| *taken != name)
        && FUNCTIONS.iter().all(|(taken, ..)| *taken != name)
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit()
}

/// The variables that a formula may use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Variables {
    PlaceAndTime,
    /// Place and time, and `r` for y₂ unless a parameter has that name.
    RadiusAndTime,
    /// The name `n` takes the place of the first variable, and there is no other.
    Density,
}

pub(super) fn parse(text: &str, parameters: &BTreeMap<String, f64>, variables: Variables) -> Parsed {
    let plain = |character: char| match character {
        '−' | '–' => '-',
        '×' | '·' | '⋅' => '*',
        '÷' => '/',
        '₁' => '1',
        '₂' => '2',
        other if other.is_whitespace() => ' ',
        other => other,
    };
    let text: Vec<char> = text.chars().take(MAX_LENGTH + 1).map(plain).collect();
    let mut parser = Parser { text, position: 0, nesting: 0, parameters, variables };
    if parser.text.len() > MAX_LENGTH {
        let message = format!("the formula is too long; keep to {MAX_LENGTH} characters");
        return Err(parser.error(MAX_LENGTH, message));
    }
    let node = parser.sum()?;
    match parser.peek() {
        None => Ok(node),
        Some(')') => Err(parser.error(parser.position, "this `)` closes nothing; remove it")),
        Some(_) => Err(parser.missing_operator()),
    }
}

struct Parser<'a> {
    text: Vec<char>,
    position: usize,
    nesting: usize,
    parameters: &'a BTreeMap<String, f64>,
    variables: Variables,
}

impl Parser<'_> {
    fn error(&self, position: usize, message: impl Into<String>) -> ParseError {
        let start = position.saturating_sub(24);
        let shown: String = self.text.iter().skip(start).take(36).collect();
        let excerpt = format!("  {shown}\n  {}^", " ".repeat(position - start));
        ParseError { position, message: message.into(), unknown: None, excerpt }
    }

    fn missing_operator(&self) -> ParseError {
        let message = match self.text[self.position] {
            ',' => "a comma only separates arguments; write decimals with a point".to_owned(),
            next if continues_name(next) || next == '(' => {
                "an operator is missing; write `*` to multiply".into()
            }
            next => format!("`{next}` has no meaning here; use + - * / or ^"),
        };
        self.error(self.position, message)
    }

    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(|character| character == ' ');
        self.text.get(self.position).copied()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.text[self.position..].iter().take_while(|c| wanted(**c)).collect();
        self.position += taken.chars().count();
        taken
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.peek();
        let found = self.text[self.position..].iter().copied().take(symbol.len()).eq(symbol.chars());
        if found {
            self.position += symbol.len();
        }
        found
    }

    /// Operands joined from the left by either of two operators.
    fn chain(&mut self, operators: [(&str, Operation); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut node = operand(self)?;
        while let Some((_, operation)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            node = ExpressionNode::apply(*operation, vec![node, operand(self)?]);
        }
        Ok(node)
    }

    fn sum(&mut self) -> Parsed {
        self.chain([("+", Operation::Add), ("-", Operation::Subtract)], |parser| {
            parser.chain([("*", Operation::Multiply), ("/", Operation::Divide)], Self::signed)
        })
    }

    fn signed(&mut self) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("the nesting is too deep; keep to {MAX_NESTING} levels");
            return Err(self.error(self.position, message));
        }
        let node = if self.take("-") {
            ExpressionNode::apply(Operation::Negate, vec![self.signed()?])
        } else if self.take("+") {
            self.signed()?
        } else {
            let mut base = self.atom()?;
            if let Some(raised @ ('²' | '³')) = self.peek() {
                self.position += 1;
                let exponent = ExpressionNode::Number(if raised == '²' { 2.0 } else { 3.0 });
                base = ExpressionNode::apply(Operation::Power, vec![base, exponent]);
            }
            let raised = self.take("^") || self.take("**");
            if raised { ExpressionNode::apply(Operation::Power, vec![base, self.signed()?]) } else { base }
        };
        self.nesting -= 1;
        Ok(node)
    }

    fn atom(&mut self) -> Parsed {
        let next = self.peek();
        let start = self.position;
        match next {
            Some('(') => {
                self.position += 1;
                let node = self.sum()?;
                self.close(start).map(|()| node)
            }
            Some(first) if first.is_ascii_digit() || first == '.' => self.number(),
            Some(first) if starts_name(first) => {
                let name = self.take_while(continues_name);
                if self.peek() == Some('(') { self.call(&name, start) } else { self.symbol(name, start) }
            }
            Some(other) => Err(self.error(start, format!("expected a number, a name or `(`, not `{other}`"))),
            None => Err(self.error(start, "the formula ends too soon; add a number or a name")),
        }
    }

    fn close(&mut self, opened: usize) -> Result<(), ParseError> {
        match self.peek() {
            None => Err(self.error(opened, "this `(` is never closed; add `)`")),
            Some(_) if self.take(")") => Ok(()),
            Some(_) => Err(self.missing_operator()),
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.position;
        self.take_while(|character| character.is_ascii_digit() || character == '.');
        self.position += match self.text[self.position..] {
            ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
            ['e' | 'E', '0'..='9', ..] => 1,
            _ => 0,
        };
        self.take_while(|character| character.is_ascii_digit());
        let text: String = self.text[start..self.position].iter().collect();
        text.parse()
            .map(ExpressionNode::Number)
            .map_err(|_| self.error(start, format!("`{text}` is not a number")))
    }

    fn symbol(&self, name: String, start: usize) -> Parsed {
        if self.variables == Variables::RadiusAndTime && name == "r" && !self.parameters.contains_key("r") {
            return Ok(ExpressionNode::Variable(Variable::Y2));
        } else if self.variables == Variables::Density && name == "n" {
            return Ok(ExpressionNode::Variable(Variable::Y1));
        }
        match self.usual_symbol(name, start)? {
            ExpressionNode::Variable(_) if self.variables == Variables::Density => {
                Err(self.error(start, "this formula is one of the density alone; use `n` and parameters"))
            }
            node => Ok(node),
        }
    }

    fn usual_symbol(&self, name: String, start: usize) -> Parsed {
        if let Some((_, node)) = BUILT_IN.into_iter().find(|(known, _)| *known == name) {
            return Ok(node);
        }
        if let Some(value) = self.parameters.get(&name) {
            return Ok(ExpressionNode::Number(*value));
        }
        // A lone capital is more likely meant for something else, as T is for the temperature.
        let in_other_case =
            |(known, _): &(&str, ExpressionNode)| known.len() > 1 && known.eq_ignore_ascii_case(&name);
        if let Some((_, node)) = BUILT_IN.into_iter().find(in_other_case) {
            return Ok(node);
        }
        if !is_free_name(&name) {
            return Err(self.error(start, format!("`{name}` is a function; write `{name}(…)`")));
        }
        let own: &[&str] = match self.variables {
            Variables::PlaceAndTime => &["y1", "y2", "t", "pi"],
            Variables::RadiusAndTime => &["r", "t", "pi"],
            Variables::Density => &["n", "pi"],
        };
        let known = own.iter().copied().chain(self.parameters.keys().map(String::as_str));
        let message =
            format!("unknown symbol `{name}`: define it under [parameters], or {}", suggest(&name, known));
        Err(ParseError { unknown: Some(name), ..self.error(start, message) })
    }

    fn call(&mut self, name: &str, start: usize) -> Parsed {
        let Some(&(_, operation, arity)) =
            FUNCTIONS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name))
        else {
            if !is_free_name(name) || self.parameters.contains_key(name) {
                return Err(self.missing_operator());
            }
            let remedy = suggest(name, FUNCTIONS.map(|(known, ..)| known));
            return Err(self.error(start, format!("unknown function `{name}`; {remedy}")));
        };
        let opened = self.position;
        self.position += 1;
        let mut operands = vec![self.sum()?];
        while self.take(",") {
            if operands.len() == 2 && matches!(operation, Operation::Min | Operation::Max) {
                operands = vec![ExpressionNode::apply(operation, operands)];
            }
            operands.push(self.sum()?);
        }
        self.close(opened)?;
        if operands.len() != arity {
            let wanted = if arity == 1 { "one argument" } else { "two arguments" };
            return Err(self.error(start, format!("`{name}` takes {wanted}")));
        }
        Ok(ExpressionNode::apply(operation, operands))
    }
}
