//! Judges whether the grid has resolved a solution, and says what to change.

use super::Summary;
use crate::base::algebra::max_abs;
use crate::geometry::{Extent, Layout};
use crate::solve::State;

/// Errors above these earn a warning. The first is relative to the peak of the density.
const TRUNCATION: f64 = 1e-3;
const CONTACT_THEOREM: f64 = 1e-3;
const FORCE_BALANCE: f64 = 5e-3;

impl State {
    /// The error of interpolating the density in y₁ and y₂, relative to the peak of each species.
    pub(crate) fn truncation_error(&self) -> [f64; 2] {
        (0..self.setting.model.species()).fold([0.0; 2], |worst: [f64; 2], species| {
            let errors = self.setting.grid(species).truncation_error(self.of(species));
            let peak = max_abs(self.of(species)).max(f64::MIN_POSITIVE);
            [worst[0].max(errors[0] / peak), worst[1].max(errors[1] / peak)]
        })
    }

    pub(crate) fn worst_truncation(&self) -> f64 {
        max_abs(&self.truncation_error())
    }

    /// A sentence for each direction in which the grid is too coarse.
    pub(crate) fn resolution_warnings(&self) -> Vec<String> {
        let kind = self.setting.model.domain.kind;
        let directions = [("y1", kind.along), ("y2", kind.across)].into_iter().zip(self.truncation_error());
        let warning = |((name, extent), error): ((&str, Extent), f64)| {
            let stretch =
                if extent == Extent::Interval { "" } else { ", or match grid.map_length to the structure" };
            format!(
                "The grid is too coarse in {name}: the density is uncertain by {error:.0e} of its peak. Add grid.points there{stretch}."
            )
        };
        directions.filter(|(_, error)| *error > TRUNCATION).map(warning).collect()
    }
}

pub(super) fn warnings(state: &State, summary: &Summary) -> Vec<String> {
    let model = &state.setting.model;
    if model.layering_stiffness() < 0.0 {
        let sentence = "In this functional the bulk fluid is unstable to layering, so no grid can converge on it. \
                        Raise the temperature or lower the density.";
        return vec![sentence.to_owned()];
    }
    let mut warnings = state.resolution_warnings();
    if let Some(tolerance) =
        model.grid.tolerance.filter(|wanted| summary.error_estimate.is_none_or(|reached| reached > *wanted))
    {
        let reached =
            summary.error_estimate.map_or("no estimate".to_owned(), |reached| format!("{reached:.0e}"));
        warnings.push(format!("The finest grid that helped reached {reached}, and not {tolerance:.0e}. Raise grid.tolerance to accept that."));
    }
    let single = state.setting.resolution.layout == Layout::Single;
    let remedy = if single { "Add grid.points, or use the layout \"elements\"." } else { "Add grid.points." };
    if let Some(error) = summary.sum_rule_error.filter(|error| *error > CONTACT_THEOREM) {
        warnings.push(format!("The grid is too coarse: the contact theorem is off by {error:.0e}. {remedy}"));
    }
    if let Some(error) =
        summary.contact_line.map(|line| line.force_balance_error).filter(|e| *e > FORCE_BALANCE)
    {
        warnings.push(format!("The grid is too coarse: the force balance is off by {error:.0e}. {remedy}"));
    }
    warnings
}
