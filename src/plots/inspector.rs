//! The quadrature of one convolution: its support, the cut by the walls, and the points of each shape.

use super::picture::circle;
use crate::convolution::{Kernel, intersection};
use crate::figure::{Chart, GREY, Label, Series, SeriesStyle};
use crate::geometry::Region;
use crate::scenario::colour::palette;
use crate::spectral::QuadratureRule;

/// An endless support is shown out to this distance.
const FAR: f64 = 5.0;

/// `kernel` about `centre`, in a fluid that fills `ends`, with M = `points`.
pub(crate) fn chart(
    title: &str,
    kernel: &dyn Kernel,
    centre: [f64; 2],
    ends: Region,
    points: usize,
) -> Chart {
    let edges: Vec<f64> = kernel.supports().iter().map(|support| support.radii()[1]).collect();
    let reach = 1.1 * edges.iter().map(|edge| if edge.is_finite() { *edge } else { FAR }).fold(0.0, f64::max);
    let mut chart = Chart { equal: true, ..Chart::new(title, Label::plane()) };
    let seen = centre.map(|y| [y - reach, y + reach]);
    for (axis, range) in chart.axes.iter_mut().zip(seen) {
        axis.fixed = Some(range);
    }
    for radius in edges.into_iter().filter(|edge| edge.is_finite()) {
        chart.series.push(Series::new("", GREY, SeriesStyle::Faint(1.0), circle(centre, radius, 97)));
    }
    for (direction, wall) in (0..2)
        .flat_map(|d| ends[d].map(|end| (d, end)))
        .filter(|(d, end)| (end - centre[*d]).abs() < 3.0 * reach)
    {
        let point = |far: f64| [0, 1].map(|d| if d == direction { wall } else { centre[d] + far * reach });
        chart.series.push(Series::new("", GREY, SeriesStyle::Line, [point(-4.0), point(4.0)]));
    }
    let rule = QuadratureRule::chebyshev(points);
    let dots = |(index, shape): (usize, crate::convolution::shapes::QuadratureShape)| {
        let places = shape.nodes(&rule).into_iter().map(|([a, b], _)| [centre[0] + a, centre[1] + b]);
        Series::new(shape.name(), palette(index % 7), SeriesStyle::Markers(1.5), places)
    };
    chart.with(intersection(kernel, centre, ends).into_iter().enumerate().map(dots))
}
