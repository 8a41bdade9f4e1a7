//! One row of the table of keys, and the words that a row is written in.

use std::ops::RangeInclusive;

use toml::Value;

use crate::base::units::Dimension;
use crate::geometry::DomainKind;

/// The form that the value of a key has.
#[derive(Default)]
pub(crate) enum Shape {
    Number,
    Count,
    Switch,
    #[default]
    Text,
    /// A number, or a formula in quotes.
    Formula,
    DottedKey,
    /// A value for another key, which has a row of its own.
    Any,
    /// Words, each with its label and its meaning.
    Choice(Vec<[&'static str; 3]>),
    Pair(Box<Shape>),
    List(Box<Shape>),
    /// A table whose keys are the user's own.
    Named(Box<Shape>),
    Either(Box<[Shape; 2]>),
    Table(fn() -> &'static [Key]),
}

impl Shape {
    /// Whether this, or a form that it is made of, passes a `test`.
    pub fn has(&self, test: fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    /// The rows of the table, or of the tables in the list. Other values have none.
    pub fn keys(&self) -> &'static [Key] {
        match self {
            Self::Table(keys) => keys(),
            _ => self.parts().last().map_or(&[], Self::keys),
        }
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Pair(part) | Self::List(part) | Self::Named(part) => std::slice::from_ref(part),
            Self::Either(parts) => &parts[..],
            _ => &[],
        }
    }
}

/// How a slider runs over its typical range. Any value can still be typed.
#[derive(Clone, PartialEq)]
pub(crate) enum SliderRange {
    Linear(RangeInclusive<f64>),
    Logarithmic(RangeInclusive<f64>),
    Whole(RangeInclusive<f64>),
}

/// What a key acts on. That decides what a sweep of it computes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Equilibrium,
    /// How well the equilibrium is found, or what is reported of it. A sweep has no branches to follow.
    Numerics,
    /// It drives or resists a flow, so a sweep is one of steady flows.
    Flow,
    /// The course of a run, a sweep or a simulation. It cannot be swept.
    Task,
}

/// What a run must build anew when a key is edited on its way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RunEdit {
    /// The potentials, the flow and the drops.
    Surroundings,
    /// The fluid and the grid too.
    Everything,
}

/// What a key needs in order to have any effect.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    Dynamics,
    Viscosity,
    Noise,
    DenseOperators,
    FactoredOperators,
}

#[cfg(feature = "gui")]
impl Need {
    pub const ALL: [Self; 5] =
        [Self::Dynamics, Self::Viscosity, Self::Noise, Self::DenseOperators, Self::FactoredOperators];
}

type DomainTest = fn(&DomainKind) -> bool;

/// The range of a key in one direction of a domain.
type RangeInDomain = fn(&DomainKind, usize) -> RangeInclusive<f64>;

/// A row. [`key`] begins one, and each method adds one fact.
#[derive(Default)]
pub(crate) struct Key {
    pub name: &'static str,
    /// The name of its control.
    pub label: &'static str,
    /// What it means, for the window and the schema.
    pub help: String,
    /// What the manual adds for those who write files.
    pub note: String,
    pub shape: Shape,
    pub dimension: Option<Dimension>,
    pub default: Option<Value>,
    /// The default in words, if it depends on the problem.
    pub automatic: Option<&'static str>,
    pub is_required: bool,
    pub is_whole: bool,
    pub range: Option<RangeInclusive<f64>>,
    pub range_in_domain: Option<RangeInDomain>,
    /// What to say outside the range, in place of its bounds.
    pub range_advice: Option<&'static str>,
    pub most_entries: Option<usize>,
    pub domains: Option<DomainTest>,
    /// What to say in the other domains, in place of asking to remove the key.
    pub refusal: Option<&'static str>,
    /// The `kind` that its table must have.
    pub kind: Option<&'static str>,
    pub replaces: &'static [&'static str],
    pub need: Option<Need>,
    pub effect: Option<Effect>,
    pub run_edit: Option<RunEdit>,
    /// The ranges of its slider, each with the domains that it is for. The last that fits is taken.
    pub sliders: Vec<(DomainTest, SliderRange)>,
    #[cfg(feature = "gui")]
    pub has_control: bool,
}

/// Begins the row of a key whose control has this `label`.
pub(crate) fn key(label: &'static str) -> Key {
    Key { label, ..Key::default() }
}

impl Key {
    /// Its numbers may be typed with a unit, and are shown in real units.
    pub fn of(self, dimension: Dimension) -> Self {
        Self { dimension: Some(dimension), ..self }
    }

    /// Each of its numbers is refused outside this range.
    pub fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { range: Some(range), ..self }
    }

    /// The refusal of a number outside its range, where the bounds have a meaning of their own.
    pub fn advising(self, advice: &'static str) -> Self {
        Self { range_advice: Some(advice), ..self }
    }

    /// Narrows the range, by the domain and the direction.
    pub fn narrowed(self, range: RangeInDomain) -> Self {
        Self { range_in_domain: Some(range), ..self }
    }

    /// It counts, though its type could hold a fraction.
    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// A longer list is refused.
    pub fn at_most(self, entries: usize) -> Self {
        Self { most_entries: Some(entries), ..self }
    }

    /// Its value is one of these: each a word, its label and its meaning.
    pub fn choices(self, choices: impl IntoIterator<Item = [&'static str; 3]>) -> Self {
        Self { shape: Shape::Choice(choices.into_iter().collect()), ..self }
    }

    /// Its value is one of these words, which no list in the window offers.
    pub fn words(self, words: impl IntoIterator<Item = &'static str>) -> Self {
        self.choices(words.into_iter().map(|word| [word, word, ""]))
    }

    /// Its value is the dotted name of another key.
    pub fn dotted(self) -> Self {
        Self { shape: Shape::DottedKey, ..self }
    }

    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Leaving it out means the same as this `value`.
    pub fn blank(self, value: impl Into<Value>) -> Self {
        Self { default: Some(value.into()), ..self }
    }

    /// The program chooses its value if it is left out, as these `words` tell the manual.
    pub fn automatic(self, words: &'static str) -> Self {
        Self { automatic: Some(words), ..self }
    }

    /// Other domains refuse it, hide its control, and drop it when the window moves to them.
    pub fn only_in(self, domains: DomainTest) -> Self {
        Self { domains: Some(domains), ..self }
    }

    pub fn refusal(self, sentence: &'static str) -> Self {
        Self { refusal: Some(sentence), ..self }
    }

    /// It cannot be given together with these keys of its table, and setting either removes the other.
    pub fn replaces(self, names: &'static [&'static str]) -> Self {
        Self { replaces: names, ..self }
    }

    /// Without this, the key is reported as idle and its control is hidden.
    pub fn needs(self, need: Need) -> Self {
        Self { need: Some(need), ..self }
    }

    /// Without this a key acts as its table does, and a table acts on the equilibrium.
    pub fn acts_on(self, effect: Effect) -> Self {
        Self { effect: Some(effect), ..self }
    }

    /// A run may change it, and any key within it.
    pub fn during_run(self, edit: RunEdit) -> Self {
        Self { run_edit: Some(edit), ..self }
    }

    pub fn slider(self, range: SliderRange) -> Self {
        self.slider_in(|_| true, range)
    }

    /// The slider has another range in these `domains`.
    pub fn slider_in(mut self, domains: DomainTest, range: SliderRange) -> Self {
        self.sliders.push((domains, range));
        self
    }

    /// The window adds a control for it to the section of its table.
    pub fn control(self) -> Self {
        Self {
            #[cfg(feature = "gui")]
            has_control: true,
            ..self
        }
    }

    /// Completes the row from the field that it stands beside: its `name`, the lines of its comment, its type and its default.
    pub fn beside(
        mut self,
        name: &'static str,
        comment: &[&str],
        shape: Shape,
        default: Option<Value>,
    ) -> Self {
        let mut paragraphs =
            comment.split(|line| line.is_empty()).map(|lines| lines.concat().trim().to_owned());
        (self.help, self.note) =
            (paragraphs.next().unwrap_or_default(), paragraphs.next().unwrap_or_default());
        self.is_whole |= matches!(shape, Shape::Count);
        let shape = if matches!(self.shape, Shape::Text) { shape } else { self.shape };
        Self { name, shape, default: self.default.or(default), ..self }
    }

    pub fn applies_in(&self, kind: &DomainKind) -> bool {
        self.domains.is_none_or(|applies| applies(kind))
    }

    /// Whether it and `other`, of the same table, cannot both be given.
    pub fn excludes(&self, other: &Self) -> bool {
        self.replaces.contains(&other.name) || other.replaces.contains(&self.name)
    }
}
