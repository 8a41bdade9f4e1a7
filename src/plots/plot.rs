//! A named way to make a chart of a scene.

use super::Scene;
use crate::figure::{Chart, Zoom};

pub(crate) struct Plot {
    /// The name of the plot on the command line.
    pub name: &'static str,
    pub title: &'static str,
    pub chart: fn(&Scene, &Zoom) -> Option<Chart>,
}

impl Plot {
    /// Its chart of `scene`, if there is one, for the units that the scenario asks for. A chart without a title gets this plot's.
    pub fn of(&self, scene: &Scene, zoom: &Zoom) -> Option<Chart> {
        let chart = (self.chart)(scene, zoom)?;
        let title = if chart.title.is_empty() { self.title.to_owned() } else { chart.title };
        Some(Chart { title, units: scene.units(), ..chart })
    }
}
