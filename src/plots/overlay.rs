//! The user's own data, laid over a profile.

use std::sync::Arc;

use crate::figure::Column;

/// Two columns of a table, as points of a profile.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DataOverlay {
    pub name: String,
    /// The columns of the table. There are at least two, of equal length.
    pub table: Arc<Vec<Column>>,
    /// The indices of the column of positions and of the column of values.
    pub columns: [usize; 2],
    /// Added to each position.
    pub offset: f64,
    /// The species that it is compared with.
    pub species: usize,
}

/// How far the data lie from a profile.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DataFit {
    pub rms: f64,
    pub compared: usize,
    /// The points at which the profile has no value, as inside a wall.
    pub outside: usize,
    /// The rows that lack one of the two cells.
    pub gaps: usize,
}

impl DataOverlay {
    pub fn new(name: &str, table: Vec<Column>) -> Self {
        Self { name: name.to_owned(), table: Arc::new(table), columns: [0, 1], offset: 0.0, species: 0 }
    }

    /// The rows that have both cells.
    pub fn points(&self) -> Vec<[f64; 2]> {
        let [positions, values] = self.columns.map(|column| &self.table[column].values);
        let points = positions.iter().zip(values).map(|(position, value)| [position + self.offset, *value]);
        points.filter(|point| point.iter().all(|x| x.is_finite())).collect()
    }

    /// `profile` gives its values at positions. Nothing if it has none at any of ours.
    pub fn fit(&self, profile: impl FnOnce(&[f64]) -> Vec<f64>) -> Option<DataFit> {
        let (positions, values): (Vec<f64>, Vec<f64>) =
            self.points().into_iter().map(<(f64, f64)>::from).unzip();
        let gaps = profile(&positions).into_iter().zip(&values).map(|(ours, theirs)| ours - theirs);
        let gaps: Vec<f64> = gaps.filter(|gap| gap.is_finite()).collect();
        let compared = gaps.len();
        (compared > 0).then(|| DataFit {
            rms: gaps.iter().fold(0.0, |sum: f64, gap| sum.hypot(gap / (compared as f64).sqrt())),
            compared,
            outside: values.len() - compared,
            gaps: self.table[0].values.len() - values.len(),
        })
    }
}

impl std::fmt::Display for DataFit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "rms difference {} over {} points",
            crate::base::text::significant(self.rms, 4),
            self.compared
        )?;
        let left_out = [(self.outside, "lie outside the fluid"), (self.gaps, "have an empty cell")];
        left_out
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .try_for_each(|(count, why)| write!(out, "; {count} more {why}"))
    }
}
