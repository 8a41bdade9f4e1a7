#[cfg(feature = "gui")]
use super::Remedy;
use super::units::Units;
use super::{Message, say};

/// Why there is no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario cannot be solved as written.
    #[error("{field}: {problem}")]
    #[non_exhaustive]
    Input {
        /// The dotted key at fault, such as `fluid.temperature`, or the name of a file.
        field: String,
        /// What is wrong, and what to change.
        problem: String,
        #[doc(hidden)]
        message: Message,
    },

    /// The iteration stopped above its tolerance.
    #[error("not converged: the residual is {residual:.1e} after {iterations} iterations. {advice}")]
    #[non_exhaustive]
    NotConverged {
        /// The smallest residual that was reached.
        residual: f64,
        /// The iterations spent.
        iterations: usize,
        /// What to try.
        advice: String,
        #[doc(hidden)]
        message: Message,
    },

    /// The calculation broke down for another reason.
    #[error("{0}")]
    Failed(String),

    /// A failure with keys, quantities or remedies. It leaves the library as [`Error::Failed`].
    #[doc(hidden)]
    #[error("{}", .0.for_file(None))]
    BrokeDown(Message),

    /// The calculation was called off.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn input(field: impl Into<String>, message: impl Into<Message>) -> Self {
        let message = message.into();
        Self::Input { field: field.into(), problem: message.for_file(None), message }
    }

    pub(crate) fn not_converged(residual: f64, iterations: usize, advice: impl Into<Message>) -> Self {
        let message = advice.into();
        Self::NotConverged { residual, iterations, advice: message.for_file(None), message }
    }

    /// This error as it leaves the library, with its quantities in real `units` if there are any.
    pub(crate) fn in_units(mut self, units: Option<Units>) -> Self {
        match &mut self {
            Self::Input { problem: text, message, .. } | Self::NotConverged { advice: text, message, .. } => {
                *text = message.for_file(units);
            }
            Self::BrokeDown(message) => return Self::Failed(message.for_file(units)),
            Self::Failed(_) | Self::Cancelled => {}
        }
        self
    }

    /// The whole sentence, to be worded for the window or taken into another message.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::Input { field, message, .. } => say!("‹{field}›: ", message.clone()),
            Self::NotConverged { residual, iterations, message, .. } => say!(
                "not converged: the residual is {residual:.1e} after {iterations} iterations. ",
                message.clone()
            ),
            Self::BrokeDown(message) => message.clone(),
            Self::Failed(_) | Self::Cancelled => self.to_string().into(),
        }
    }

    /// The changes that may help.
    #[cfg(feature = "gui")]
    pub(crate) fn remedies(&self) -> Vec<Remedy> {
        match self {
            Self::Input { message, .. } | Self::BrokeDown(message) => message.remedies().collect(),
            Self::NotConverged { message, .. } => {
                message.remedies().chain([Remedy::AutomaticMethod, Remedy::MoreIterations]).collect()
            }
            Self::Failed(_) | Self::Cancelled => Vec::new(),
        }
    }

    /// The scenario key at fault, if the input was to blame.
    pub fn field(&self) -> Option<&str> {
        match self {
            Self::Input { field, .. } => Some(field),
            _ => None,
        }
    }
}

/// The result of anything that can fail in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;
