//! The changes that a warning or an error may advise, and that the window can make at a click.

/// A change to the scenario. `app/advice.rs` carries it out.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Remedy {
    UseElements,
    AutomaticGrid,
    AddPoints,
    AskForDigits,
    ShorterSteps,
    AutomaticMethod,
    MoreIterations,
    OpenClosedRoom,
}

/// How a remedy is put: as a clause for someone who edits a file, as one for someone at the window, and on its button.
#[cfg_attr(not(feature = "gui"), expect(dead_code, reason = "only the window has controls and buttons"))]
pub(crate) struct Wording {
    pub in_file: &'static str,
    pub in_window: &'static str,
    pub button: &'static str,
}

impl Remedy {
    pub fn wording(self) -> Wording {
        let [in_file, in_window, button] = match self {
            Self::UseElements => {
                ["use the layout \"elements\"", "use the layout of elements", "Use elements"]
            }
            Self::AutomaticGrid => {
                ["leave out [grid]", "let the grid be chosen automatically", "Choose the grid automatically"]
            }
            Self::AddPoints => ["add grid.points", "add points", "Add points"],
            Self::AskForDigits => {
                ["ask for more digits with grid.tolerance", "ask for digits under Grid", "Ask for digits"]
            }
            Self::ShorterSteps => ["lower dynamics.tolerance", "lower the step error", "Take shorter steps"],
            Self::AutomaticMethod => [
                "set solver.method = \"auto\"",
                "let the method be chosen automatically",
                "Choose the method automatically",
            ],
            Self::MoreIterations => {
                ["raise solver.max_iterations", "allow more iterations", "Allow more iterations"]
            }
            Self::OpenClosedRoom => {
                ["start from the preset `closed-room`", "start from the closed room", "Open the closed room"]
            }
        };
        Wording { in_file, in_window, button }
    }
}
