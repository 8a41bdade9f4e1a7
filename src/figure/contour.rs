//! The contour lines of values on an even mesh.

use ::contour::ContourBuilder;

use crate::base::algebra::Matrix;
use crate::geometry::Region;

/// The lines on which `values`, on an even mesh over `region`, pass `level`.
pub(crate) fn trace(values: &Matrix, region: Region, level: f64) -> Vec<Vec<[f64; 2]>> {
    let cells = [values.nrows(), values.ncols()];
    let traced = ContourBuilder::new(cells[0], cells[1], true).lines(values.as_slice(), &[level]);
    // The tracer puts sample k at k + ½, and closes each ring round the outside of the mesh.
    let locate = |place: [f64; 2]| {
        let shares = [0, 1].map(|d| (place[d] - 0.5) / (cells[d] - 1) as f64);
        let inside = shares.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share));
        inside.then(|| [0, 1].map(|d| region[d][0] + shares[d] * (region[d][1] - region[d][0])))
    };
    let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
    for ring in traced.iter().flatten().flat_map(|line| &line.geometry().0) {
        let points: Vec<Option<[f64; 2]>> = ring.0.iter().map(|point| locate([point.x, point.y])).collect();
        let runs = points.split(Option::is_none).filter(|run| run.len() > 1);
        lines.extend(runs.map(|run| run.iter().flatten().copied().collect()));
    }
    lines
}
