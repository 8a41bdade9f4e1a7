//! What the solids are to a flow: their Boltzmann factor B = exp(−V/T) and their grip, each at the very place where it is needed.
//!
//! A face has the mean of B along its length. A flow along a flat wall then has no divergence, however the wall is slanted, and the
//! faces hold the true mass and friction of its skin wherever it lies between the nodes.

use rayon::prelude::*;

use super::sheet::{FaceSheets, Sheet, SheetShape};
use super::skin::Skin;
use crate::base::simd;
use crate::discrete::DiscreteProblem;
use crate::discrete::vacuum::IMPASSABLE;
use crate::geometry::CellMesh;
use crate::physics::flow::capped_friction;
use crate::physics::{Material, SolidMatter, Solids};

/// B on a corner is at most this many times that of its emptiest face. On a face it is at most as many times that of the nodes which
/// bear it, which matters only in a pore that is narrower than a step.
pub(super) const STEEPEST: f64 = 3.0;

/// Gauss's three points along a face, in steps from its middle, and their weights.
const ALONG_FACE: [(f64, f64); 3] =
    [(0.0, 4.0 / 9.0), (-0.387_298_334_620_741_7, 5.0 / 18.0), (0.387_298_334_620_741_7, 5.0 / 18.0)];

/// Where B is lower than this, a viscosity that does not vanish with the density fades, so that no stress passes through a solid.
/// About this share of the grip acts deeper in the wall.
const FADING: f64 = 0.01;

/// The deepest well, in k_BT, whose Boltzmann factor single precision can hold beside the smallest.
const DEEPEST: f64 = 30.0;

/// A face on which a solid has a weaker grip than this does not count towards its drag.
const LOOSE: f64 = 1e-7;

/// A face that a solid holds: its direction, its place in a sheet, and the solid's part of the friction there.
pub(super) type Hold = (usize, usize, f64);

pub(super) struct Walls {
    /// B on the nodes, the faces and the corners. It is zero where they are closed.
    pub nodes: Sheet,
    pub faces: FaceSheets,
    pub corners: Sheet,
    /// The share of the viscosity at zero density that is taken away, on the nodes and the corners.
    pub fading: [Sheet; 2],
    /// The friction of the solids on a particle.
    pub grip: FaceSheets,
    /// For each solid, the faces that it holds.
    pub holds: Vec<Vec<Hold>>,
    pub skin: Skin,
}

/// The coordinates of the nodes, shifted by these shares of a step.
fn shifted(mesh: CellMesh, shifts: [f64; 2]) -> [Vec<f64>; 2] {
    [0, 1].map(|d| (0..mesh.counts[d]).map(|k| (k as f64 + shifts[d]) * mesh.steps[d]).collect())
}

/// The coordinates of the points that lie this many steps `along` the faces of a `direction` from their middles.
fn on_faces(mesh: CellMesh, direction: usize, along: f64) -> [Vec<f64>; 2] {
    shifted(mesh, if direction == 0 { [0.5, along] } else { [along, 0.5] })
}

fn boltzmann_factors(potential: &[f64], temperature: f64) -> Vec<f64> {
    let factor = |v: &f64| {
        if *v > IMPASSABLE * temperature { 0.0 } else { simd::exp((-v / temperature).min(DEEPEST)) }
    };
    potential.iter().map(factor).collect()
}

/// Lowers `values` to [`STEEPEST`] times the `bounds` at their place and `by` steps further in a `direction`.
fn cap(mesh: CellMesh, values: &mut [f64], bounds: &[f64], direction: usize, by: isize) {
    for ((value, own), other) in values.iter_mut().zip(bounds).zip(mesh.shifted(bounds, direction, by)) {
        *value = value.min(STEEPEST * own.min(other));
    }
}

/// The mean of B along each face of a `direction`, and the mean friction of the fluid on it. The potential of `gripping` is the grip
/// times the repulsion of the `solids`.
fn face_means(
    mesh: CellMesh,
    direction: usize,
    [solids, gripping]: [&Solids; 2],
    temperature: f64,
) -> [Vec<f64>; 2] {
    let (mut factors, mut frictions) = (vec![0.0; mesh.len()], vec![0.0; mesh.len()]);
    for (along, weight) in ALONG_FACE {
        let [y1, y2] = on_faces(mesh, direction, along);
        let here = boltzmann_factors(&solids.values([&y1, &y2]), temperature)
            .into_iter()
            .zip(gripping.values([&y1, &y2]));
        for ((factor, friction), (own, product)) in factors.iter_mut().zip(&mut frictions).zip(here) {
            *factor += weight * own;
            *friction += weight * own * capped_friction(product.max(0.0));
        }
    }
    frictions.iter_mut().zip(&factors).for_each(|(friction, factor)| *friction /= factor + f64::MIN_POSITIVE);
    [factors, frictions]
}

/// The faces that each of the `gripping` solids holds. It has its share of the `grip` on each by its potential in the face's middle.
fn holds(shape: SheetShape, gripping: &Solids, grip: &[Vec<f64>; 2]) -> Vec<Vec<Hold>> {
    let middles = [0, 1].map(|d| on_faces(shape.mesh, d, 0.0));
    let gripped = || {
        (0..2).flat_map(|d| (0..shape.mesh.len()).map(move |k| (d, k))).filter(|(d, k)| grip[*d][*k] > LOOSE)
    };
    if gripping.matter.len() == 1 {
        return vec![gripped().map(|(d, k)| (d, shape.index(k), grip[d][k])).collect()];
    }
    let all = middles.each_ref().map(|[y1, y2]| gripping.values([y1, y2]));
    let of = |solid: usize| {
        let own = gripping.values_of(solid, &middles);
        let held = gripped().filter(|(d, k)| own[*d][*k] > LOOSE && all[*d][*k].is_finite());
        held.map(|(d, k)| (d, shape.index(k), grip[d][k] * (own[d][k] / all[d][k]).clamp(0.0, 1.0))).collect()
    };
    (0..gripping.matter.len()).into_par_iter().map(of).collect()
}

impl Walls {
    /// Those of a cell without solids.
    fn none(shape: SheetShape) -> Self {
        let ones = || shape.sheet(&vec![1.0; shape.mesh.len()]);
        Self {
            nodes: ones(),
            faces: [ones(), ones()],
            corners: ones(),
            fading: shape.zeros(),
            grip: shape.zeros(),
            holds: Vec::new(),
            skin: Skin::default(),
        }
    }

    pub fn new(problem: &DiscreteProblem, shape: SheetShape) -> Self {
        let (mesh, temperature) = (shape.mesh, problem.temperature());
        let Some(solids) = problem.model.solids() else { return Self::none(shape) };
        let gripping = |(matter, grip): (&SolidMatter, &f64)| SolidMatter {
            material: Material { strength: 0.0, repulsion: grip * matter.material.repulsion },
            ..*matter
        };
        let gripping =
            solids.with_matter(solids.matter.iter().zip(&problem.model.flow.grips).map(gripping).collect());
        let (nodes, [y1, y2]) =
            (boltzmann_factors(problem.solid_potential(), temperature), shifted(mesh, [0.5; 2]));
        let means = |direction: usize| face_means(mesh, direction, [solids, &gripping], temperature);
        let ([along, grip_along], [across, grip_across]) = rayon::join(|| means(0), || means(1));
        let (mut faces, grip) = ([along, across], [grip_along, grip_across]);
        let skin = Skin::new(shape, &nodes, &faces);
        let supports = skin.supports(&nodes);
        let (mut corners, mut inner) =
            (boltzmann_factors(&solids.values([&y1, &y2]), temperature), nodes.clone());
        for (direction, faces) in faces.iter_mut().enumerate() {
            cap(mesh, faces, &supports, direction, 1);
            cap(mesh, &mut corners, faces, 1 - direction, 1);
            cap(mesh, &mut inner, faces, direction, -1);
        }
        let fading = |factors: &[f64]| {
            shape.sheet(&factors.iter().map(|factor| (1.0 - factor / FADING).max(0.0)).collect::<Vec<f64>>())
        };
        Self {
            holds: holds(shape, &gripping, &grip),
            fading: [fading(&inner), fading(&corners)],
            nodes: shape.sheet(&nodes),
            faces: faces.each_ref().map(|values| shape.sheet(values)),
            corners: shape.sheet(&corners),
            grip: grip.each_ref().map(|values| shape.sheet(values)),
            skin,
        }
    }
}
