//! How a problem is solved, and what is reported: `[grid]`, `[solver]`, `[measure]` and `[sampling]`.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{PerAxis, is_default};
use crate::base::units::Dimension::{Length, PerLength, Time};
use crate::convolution::OperatorKind;
use crate::geometry::{DomainKind, Layout};
use crate::scenario::keys::SliderRange::{Logarithmic, Whole};
use crate::scenario::keys::{Need, Shape, key, shapes, table};

table! {
    #[serde(default, expecting = "a [grid] table")]
    pub(crate) struct GridTable {
        /// How the axis across the wall is divided.
        #[serde(skip_serializing_if = "is_default")]
        layout: Layout => key("Layout").choices([
            ["elements", "Elements", "Joints where the profile has kinks, at whole diameters from the wall. Far more accurate."],
            ["single", "Single interval", "One Chebyshev interval, as in the paper."],
        ]);
        /// The number of collocation points in each direction.
        ///
        /// A planar domain takes up to 2000, and a 2D one 300. A periodic direction takes 4096, and the direction across it 800.
        #[serde(serialize_with = "whole_numbers", skip_serializing_if = "Option::is_none")]
        points: Option<PerAxis> => key("Points").whole().within(8.0..=4096.0).narrowed(GridTable::allowed_points)
            .automatic("by the problem").slider(Whole(10.0..=160.0))
            .slider_in(|kind| kind.is_one_dimensional() || kind.is_periodic(), Whole(10.0..=500.0));
        /// Half of the points of an unbounded interval lie within this length of its start, or of its middle if both ends are open.
        ///
        /// See [tuning the grid](grid.md).
        map_length: Option<PerAxis> => key("Map length").of(Length).within(0.05..=1000.0).automatic("by the problem")
            .slider(Logarithmic(0.5..=20.0));
        /// The grid is refined until the density, relative to its peak, and the tension are this accurate.
        ///
        /// It takes the place of `points` and `map_length`. See [digits on request](grid.md#digits-on-request).
        tolerance: Option<f64> => key("Largest error").within(1e-12..=0.1).replaces(&["points", "map_length"])
            .slider(Logarithmic(1e-6..=1e-2)).slider_in(DomainKind::is_one_dimensional, Logarithmic(1e-10..=1e-2));
    }
}

impl GridTable {
    /// The tolerance that the window sets when digits are first asked for. They come more cheaply in a planar domain.
    #[cfg(feature = "gui")]
    pub fn first_tolerance(is_planar: bool) -> f64 {
        if is_planar { 1e-6 } else { 1e-3 }
    }

    /// The numbers of points that one direction of a domain may have.
    pub fn allowed_points(kind: &DomainKind, direction: usize) -> RangeInclusive<f64> {
        match kind.directions()[direction] {
            own if own.is_periodic() => 8.0..=4096.0,
            _ if kind.is_one_dimensional() => 8.0..=2000.0,
            _ if kind.is_periodic() => 8.0..=800.0,
            _ => 8.0..=300.0,
        }
    }
}

/// Writes counts without a decimal point, unless they have a fraction for validation to refuse.
fn whole_numbers<S: serde::Serializer>(points: &Option<PerAxis>, out: S) -> Result<S::Ok, S::Error> {
    match points {
        Some(PerAxis::One(count)) if count.fract() == 0.0 => (*count as i64).serialize(out),
        Some(PerAxis::Two(counts)) if counts.iter().all(|count| count.fract() == 0.0) => {
            counts.map(|count| count as i64).serialize(out)
        }
        other => other.serialize(out),
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    #[default]
    Auto,
    Anderson,
    Newton,
    Picard,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Operators {
    #[default]
    Factored,
    Dense,
}

table! {
    #[derive(Copy)]
    #[serde(default, expecting = "a [solver] table")]
    pub(crate) struct SolverTable {
        /// The iteration that solves δΩ/δn = 0.
        method: Method => key("Method").control().choices([
            ["auto", "Automatic", "Anderson mixing, with slower and safer methods if that fails."],
            ["anderson", "Anderson", "Extrapolates from the recent steps."],
            ["newton", "Newton", "Few steps, each of which solves a linear system."],
            ["picard", "Picard", "Damped fixed-point steps on the paper's schedule: simple, and slow."],
        ]);
        /// The largest |δΩ/δn|, in ε, that counts as converged.
        tolerance: f64 = 1e-10 => key("Tolerance").within(1e-13..=1e-2).slider(Logarithmic(1e-12..=1e-4)).control();
        /// The most iterations that may be spent. Without it, a method stops when it makes no more headway.
        max_iterations: Option<usize> => key("Iterations").within(1.0..=f64::INFINITY).slider(Whole(1.0..=2000.0)).control();
        /// How the convolutions are built and applied.
        ///
        /// The dense ones are the [paper's matrices](numerics.md#dense-operators).
        #[serde(skip_serializing_if = "is_default")]
        operators: Operators => key("Operators").choices([
            ["factored", "Factored", "Short sums of Kronecker products: small and fast."],
            ["dense", "Dense, as in the paper", "Full matrices, built row by row. Keep to some 50 × 50 points."],
        ]);
        /// The points M in each direction of a quadrature shape of dense operators. The paper has 20 + N/4 for the hard cores,
        /// and 20 + N/2 for the attraction.
        quadrature_points: Option<usize> => key("Points M").within(4.0..=400.0).automatic("the paper's")
            .needs(Need::DenseOperators).slider(Whole(6.0..=80.0));
        /// Terms of a factored operator are dropped below this share of its norm.
        rank_tolerance: Option<f64> => key("Rank cut").within(1e-13..=1e-2).needs(Need::FactoredOperators)
            .automatic("1e-5, or 1e-8 if the attraction reaches far").slider(Logarithmic(1e-10..=1e-3)).control();
        /// Shows a saddle of the free energy if the iteration finds one, and does not go downhill from it.
        #[serde(skip_serializing_if = "is_default")]
        keep_unstable: bool => key("Keep an unstable state").control();
    }
}

impl SolverTable {
    pub const RANK_TOLERANCE: f64 = 1e-5;

    pub fn operator_kind(&self) -> OperatorKind {
        match self.operators {
            Operators::Factored => {
                OperatorKind::Factored { tolerance: self.rank_tolerance.unwrap_or(Self::RANK_TOLERANCE) }
            }
            Operators::Dense => OperatorKind::Dense { points: self.quadrature_points },
        }
    }
}

table! {
    #[serde(default, expecting = "a [measure] table")]
    pub(crate) struct MeasureTable {
        /// Points at which to report the density.
        ///
        /// Each is y₂ alone in a planar domain, and else a pair.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        probes: Vec<PerAxis> => key("Probes").of(Length).at_most(10_000);
        /// Ascending times at which a run reports.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        times: Vec<f64> => key("Report times").of(Time).at_most(10_000).automatic("the end").needs(Need::Dynamics);
        /// The window in which a run counts mass.
        ///
        /// Write `[[y1 from, to], [y2 from, to]]`. A planar domain ignores the first range.
        window: Option<[[f64; 2]; 2]> => key("Window").of(Length).needs(Need::Dynamics);
        /// Wavenumbers k at which to report the structure factor of the reservoir.
        ///
        /// See [structure](curved.md#structure).
        #[serde(skip_serializing_if = "Vec::is_empty")]
        wavenumbers: Vec<f64> => key("Wavenumbers").of(PerLength).within(0.0..=50.0).at_most(10_000);
        /// The units of plots, tables and messages.
        units: Option<ShownUnits> => key("Real units").words(["real", "reduced"]).automatic("real, if there is a substance");
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ShownUnits {
    Real,
    Reduced,
}

table! {
    #[derive(Copy)]
    #[serde(default, expecting = "a [sampling] table")]
    pub(crate) struct SamplingTable {
        /// The same seed gives the same histogram.
        ///
        /// With `chains`, it fixes the result on any number of threads.
        seed: u32 = 1 => key("Seed").within(0.0..=u32::MAX.into()).slider(Whole(1.0..=100.0)).control();
        /// The sweeps of all chains together. A sweep moves each particle about once, and four times as many halve the error.
        sweeps: usize = 100_000 => key("Sweeps").within(1.0..=1e10).slider(Logarithmic(1e3..=5e6)).control();
        /// The sweeps that each chain takes before it starts to count.
        burn_in: Option<usize> => key("Burn-in").within(0.0..=1e9).automatic("60, or 400 for spheres").slider(Whole(0.0..=2000.0));
        /// The number of independent Markov chains, whose spread gives the error.
        chains: Option<usize> => key("Chains").within(2.0..=256.0).automatic("16, or the number of cores if that is more");
        /// The bins of the histogram in each direction, over the region that is first shown.
        ///
        /// A 2D domain takes up to 200.
        bins: Option<usize> => key("Bins").within(2.0..=2000.0).automatic("50 a side, or 0.05 wide if planar")
            .narrowed(|kind, _| 2.0..=if kind.is_one_dimensional() { 2000.0 } else { 200.0 }).slider(Whole(10.0..=200.0));
    }
}

shapes! { Shape::Text => Layout, Method, Operators, ShownUnits; }
