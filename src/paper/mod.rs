//! The figures of the paper, computed afresh, and the checks of its claims.

mod contact_line;
mod figure;
mod method;
mod mixtures;
mod shared;
pub(crate) mod verify;
mod walls;

pub(crate) use figure::{FigureParameter, PaperFigure};

/// The figures, in the order of the paper.
pub(crate) static PAPER_FIGURES: [&PaperFigure; 15] = [
    &method::MAP_ERROR,
    &method::GAUSSIANS,
    &method::GRIDS,
    &method::INTERSECTIONS,
    &method::QUADRATURE,
    &walls::HARD_WALL,
    &walls::PROFILES,
    &walls::SUM_RULE,
    &contact_line::FORCE_BALANCE,
    &mixtures::SOFT,
    &mixtures::DISKS,
    &mixtures::CONVERGENCE,
    &contact_line::MASS,
    &mixtures::SOFT_GRIDS,
    &mixtures::DISK_GRIDS,
];

#[cfg(test)]
mod tests;
