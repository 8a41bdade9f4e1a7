//! Every plot of a result, for the window and the command line alike.

pub(crate) mod annotations;
pub(crate) mod arrows;
mod colouring;
pub(crate) mod correlations;
mod disc;
pub(crate) mod drops;
mod exportable;
pub(crate) mod flow;
pub(crate) mod flow_charts;
pub(crate) mod grid;
pub(crate) mod history;
pub(crate) mod inspector;
pub(crate) mod maps;
pub(crate) mod overlay;
pub(crate) mod phases;
pub(crate) mod picture;
mod plot;
pub(crate) mod profiles;
mod references;
pub(crate) mod report;
pub(crate) mod sampling;
mod scene;
pub(crate) mod solids;
mod streamlines;
pub(crate) mod sweep;
pub(crate) mod sweep_table;

pub(crate) use exportable::Exportable;
pub(crate) use plot::Plot;
pub(crate) use scene::{Cut, DisplayOptions, Scene};
#[cfg(feature = "gui")]
pub(crate) use scene::{ProfileTarget, ReferenceFrame};

pub(crate) fn all() -> impl Iterator<Item = &'static Plot> {
    use profiles::{CONVERGENCE, DISJOINING, PROFILE, WEIGHTED};
    let single =
        [&PROFILE, &WEIGHTED, &DISJOINING, &CONVERGENCE, &flow_charts::CURRENT, &phases::PHASE_DIAGRAM];
    single
        .into_iter()
        .chain([&correlations::PAIR_CORRELATION, &correlations::STRUCTURE_FACTOR])
        .chain(&grid::DECAYS)
        .chain(&history::HISTORIES)
        .chain(&drops::DROP_HISTORIES)
        .chain(&flow_charts::FLOW_CHARTS)
        .chain(&sampling::PROFILES)
}

#[cfg(test)]
mod tests;
