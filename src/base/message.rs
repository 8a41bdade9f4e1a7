//! What an error or a warning says, as data. Sentences are made from it, in one way for files and in another for the window.

use serde::{Deserialize, Serialize};

use super::Remedy;
use super::text::shortest;
use super::units::{Dimension, Units};

/// A sentence whose keys, quantities and remedies are still known as such. Write one with [`say!`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Message(Vec<Part>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Part {
    Words(String),
    /// A dotted key of the scenario.
    Key(String),
    Quantity(Quantity),
    Remedy(Remedy),
}

/// Joins words, quantities, remedies and other messages into a [`Message`].
///
/// A literal is filled in as by `format!`, and a key of the scenario stands in ‹angle quotes›:
/// `say!("{name} does not fit; raise ‹domain.width› above ", Length.of(least), ", or ", Remedy::AutomaticGrid)`.
macro_rules! say {
    (@part $words:literal) => { format!($words) };
    (@part $part:expr) => { $part };
    ($($part:expr),+ $(,)?) => { $crate::base::Message::default()$(.then($crate::base::say!(@part $part)))+ };
}
pub(crate) use say;

/// A reduced number with its dimension, so that it can be told in real units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Quantity {
    value: f64,
    dimension: Option<Dimension>,
    digits: usize,
}

impl Dimension {
    pub fn of(self, value: f64) -> Quantity {
        Quantity::new(value, Some(self))
    }
}

impl Quantity {
    pub fn new(value: f64, dimension: Option<Dimension>) -> Self {
        Self { value, dimension, digits: 4 }
    }

    /// Shows at most this many significant figures, in place of four.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    fn text(self, units: Option<Units>) -> String {
        let (unit, factor) = Units::suffix(units, self.dimension);
        format!("{}{unit}", shortest(factor * self.value, self.digits))
    }
}

impl Message {
    pub(crate) fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    #[cfg(any(test, feature = "gui"))]
    pub(crate) fn remedies(&self) -> impl Iterator<Item = Remedy> {
        self.0.iter().filter_map(|part| if let Part::Remedy(remedy) = part { Some(*remedy) } else { None })
    }

    /// The sentence for someone who edits a file, with quantities in real `units` if there are any.
    pub(crate) fn for_file(&self, units: Option<Units>) -> String {
        self.text(units, &|key, _| key.to_owned(), |remedy| remedy.wording().in_file)
    }

    /// The sentence for someone at the window, where `name` turns a key into the name of its control. That stands in quotes,
    /// unless the sentence begins with it.
    #[cfg(any(test, feature = "gui"))]
    pub(crate) fn for_window(&self, units: Option<Units>, name: &dyn Fn(&str) -> String) -> String {
        let name =
            |key: &str, is_first: bool| if is_first { name(key) } else { format!("“{}”", name(key)) };
        self.text(units, &name, |remedy| remedy.wording().in_window)
    }

    fn text(
        &self,
        units: Option<Units>,
        name: &dyn Fn(&str, bool) -> String,
        phrase: fn(Remedy) -> &'static str,
    ) -> String {
        self.0.iter().fold(String::new(), |text, part| {
            let is_first = text.is_empty();
            let begins_sentence = is_first || text.ends_with(". ");
            text + &match part {
                Part::Words(words) => words.clone(),
                Part::Key(key) => name(key, is_first),
                Part::Quantity(quantity) => quantity.text(units),
                Part::Remedy(remedy) if begins_sentence => super::text::capitalised(phrase(*remedy)),
                Part::Remedy(remedy) => phrase(*remedy).to_owned(),
            }
        })
    }
}

impl From<&str> for Message {
    fn from(mut text: &str) -> Self {
        let mut parts: Vec<Part> = Vec::new();
        while let Some((words, marked)) = text.split_once('‹')
            && let Some((key, rest)) = marked.split_once('›')
        {
            parts.extend([Part::Words(words.to_owned()), Part::Key(key.to_owned())]);
            text = rest;
        }
        parts.push(Part::Words(text.to_owned()));
        Self(parts)
    }
}

impl From<&String> for Message {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Quantity> for Message {
    fn from(quantity: Quantity) -> Self {
        Self(vec![Part::Quantity(quantity)])
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self(vec![Part::Remedy(remedy)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_message_is_worded_for_a_file_and_for_the_window() {
        let name = "The slit";
        let least = Dimension::Length.of(1.7);
        let message =
            say!("{name} is narrow. ", Remedy::AutomaticGrid, ", or raise ‹domain.width› to ", least);
        assert_eq!(
            message.for_file(None),
            "The slit is narrow. Leave out [grid], or raise domain.width to 1.7"
        );
        let units = Units { length: 3e-10, energy: 1e-21, mass: 1e-26, has_time: false };
        assert_eq!(
            message.for_window(Some(units), &|_| "Width".to_owned()),
            "The slit is narrow. Let the grid be chosen automatically, or raise “Width” to 0.51 nm"
        );
        assert!(message.remedies().eq([Remedy::AutomaticGrid]));
    }
}
