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
    },

    /// The calculation broke down for another reason.
    #[error("{0}")]
    Failed(String),

    /// The calculation was called off.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn input(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Input { field: field.into(), problem: problem.into() }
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
