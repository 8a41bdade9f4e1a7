//! Something on show, in a form that can be drawn again at any size and time.

use super::{Plot, Scene, maps, sampling};
use crate::figure::{Figure, FigurePage, Zoom};
use crate::geometry::Region;

#[derive(Clone)]
pub(crate) enum Exportable {
    Plot(Scene, &'static Plot, Zoom),
    Maps(Scene, Region),
    SamplingMaps(Scene, Option<Region>),
    /// Figures that belong to no one density.
    Sheet(FigurePage),
}

impl Exportable {
    pub fn scene(&self) -> Option<&Scene> {
        match self {
            Self::Plot(scene, ..) | Self::Maps(scene, _) | Self::SamplingMaps(scene, _) => Some(scene),
            Self::Sheet(_) => None,
        }
    }

    #[cfg(feature = "gui")]
    pub fn name(&self) -> String {
        match self {
            Self::Plot(_, plot, _) => plot.title.to_owned(),
            Self::Maps(scene, _) => format!("Map: {}", scene.field().description().title),
            Self::SamplingMaps(..) => "Maps of DFT and sampling".to_owned(),
            Self::Sheet(page) => {
                if let [figure] = &page.figures[..] { figure.title() } else { &page.title }.to_owned()
            }
        }
    }

    /// The part of the plane whose values are exported. That is the one in view, but a closed direction is there once and whole
    /// unless the view was moved in on a part of it.
    pub fn region(&self) -> Option<Region> {
        let (scene, home) = (self.scene()?, self.scene()?.home());
        let view = if let Self::Maps(_, region) | Self::SamplingMaps(_, Some(region)) = self {
            *region
        } else {
            home
        };
        let domain = scene.solution.state.problem.model.domain;
        Some([0, 1].map(|d| match (domain.periods()[d], view[d]) {
            (Some(period), [from, to]) if view[d] == home[d] || to - from >= period => [0.0, period],
            _ => view[d],
        }))
    }

    /// This figure without the periodic images that a map shows round its domain.
    pub fn without_margin(&self) -> Self {
        match (self, self.region()) {
            (Self::Maps(scene, _), Some(region)) => Self::Maps(scene.clone(), region),
            _ => self.clone(),
        }
    }

    /// This figure at another time of its run.
    pub fn at(&self, time: f64) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Plot(scene, ..) => *scene = scene.at(time),
            Self::Maps(scene, region) => {
                // The view follows a moving line.
                let middle = |scene: &Scene| scene.home()[0].iter().sum::<f64>() / 2.0;
                let before = middle(scene);
                *scene = scene.at(time);
                region[0] = region[0].map(|y1| y1 + middle(scene) - before);
            }
            _ => {}
        }
        moved
    }

    /// This figure with a vertical axis that holds its curves at all of `times`.
    pub fn with_fixed_range(&self, times: &[f64]) -> Self {
        let mut steady = self.clone();
        if let Self::Plot(scene, plot, zoom @ Zoom { ranges: [_, None], .. }) = &mut steady {
            let charts = times.iter().filter_map(|time| (plot.chart)(&scene.at(*time), zoom));
            let ranges = charts.map(|chart| chart.range(1).map(|place| chart.axes[1].value(place)));
            zoom.ranges[1] = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        }
        steady
    }

    /// The page to export. Its maps have this many pixels on their longer side.
    pub fn page(&self, pixels: usize) -> FigurePage {
        let (scene, figures): (&Scene, Vec<Figure>) = match self {
            Self::Sheet(page) => return page.clone().converted(),
            Self::Plot(scene, plot, zoom) => {
                let chart = plot.of(scene, &Zoom { ranges: zoom.ranges, ..Zoom::default() });
                (scene, chart.map(|chart| Figure::Chart(chart.zoomed(zoom))).into_iter().collect())
            }
            Self::Maps(scene, region) => {
                let sides = region.map(|[from, to]| to - from);
                let pixels = sides.map(|side| (pixels as f64 * side / sides[0].max(sides[1])) as usize);
                (scene, maps::maps_on_paper(scene, *region, pixels).into_iter().map(Figure::Map).collect())
            }
            Self::SamplingMaps(scene, region) => {
                (scene, sampling::sampling_maps(scene, *region).into_iter().map(Figure::Map).collect())
            }
        };
        FigurePage { title: scene.title(), figures, warnings: scene.warnings() }.converted()
    }
}
