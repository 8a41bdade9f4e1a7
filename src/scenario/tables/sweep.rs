//! A range of one numeric key, to solve along: `[sweep]`.

use crate::scenario::keys::SliderRange::Whole;
use crate::scenario::keys::{key, table};

table! {
    #[serde(expecting = "a [sweep] table")]
    pub(crate) struct SweepRange {
        /// The number to vary. The text view takes any key of the scenario.
        ///
        /// It may change the equilibrium, as `domain.width` or `parameters.depth` do, or a [steady flow](viscous-flow.md#angle-against-speed).
        key: String => key("Vary").dotted().required();
        /// The first value.
        from: f64 => key("From").within(-1e9..=1e9).required();
        /// The last value.
        to: f64 => key("To").within(-1e9..=1e9).required();
        /// The number of evenly spaced values to solve at. A curve that is followed takes steps of its own between them.
        count: usize => key("Values").within(2.0..=100_000.0).required().slider(Whole(2.0..=100.0)).control();
        /// The quantity to draw, named as in the heading of the table.
        plot: Option<String> => key("Plot");
    }
}
