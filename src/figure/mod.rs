//! Figures as plain data. The window draws them, and `files` writes them as pictures and tables.

mod chart;
mod colour_map;
pub(crate) mod colour_scale;
mod column;
pub(crate) mod contour;
mod label;
mod page;
pub(crate) mod ticks;

pub(crate) use chart::{Chart, ChartMark, Series, SeriesStyle, Zoom};
pub(crate) use colour_map::{ColourBar, ColourMap, MapLines, Raster};
pub(crate) use column::{Column, ascii};
pub(crate) use label::{Label, ShownLabel};
pub(crate) use page::{Figure, FigurePage};

pub(crate) type Colour = [u8; 3];

/// The colours that follow show on light and dark grounds alike.
pub(crate) const ACCENT: Colour = [0x1e, 0x88, 0xd0];
pub(crate) const GREY: Colour = [0x88; 3];
pub(crate) const ORANGE: Colour = [255, 150, 90];
pub(crate) const GREEN: Colour = [0x2e, 0xa8, 0x5c];
pub(crate) const WHITE: Colour = [255; 3];
