//! The light nodes in the skin of a wall, which lean on their heavier neighbours.
//!
//! Such a node can hold a millionth of what its faces pass, so its pressure would swing far too quickly for any step. Closing those
//! faces would make a slanted wall rough. Instead the node is tied to its heaviest neighbour: whatever would change its chemical
//! potential faster than the neighbour's is mostly passed on to that, as a capacitor would. This keeps the mass, and changes neither an equilibrium nor a steady flow.

use super::sheet::{FaceSheets, SheetShape};
use crate::geometry::CellMesh;

/// A node is light if the mean of B over its faces exceeds its own by this factor.
const LIGHT: f64 = 1.1;
/// The tie of a light node holds this many times the mass that the node lacks, as the neighbour gives way too.
const TIE: f64 = 1.5;
/// A tie answers no more than this change of the field in one step, so that a sudden potential cannot empty its node.
const MOST_DRIFT: f64 = 0.2;

struct SkinNode {
    node: usize,
    /// Its B, and its places in a sheet: its own, and those of the nodes before it in y₁ and in y₂.
    factor: f64,
    places: [usize; 3],
    /// Nothing if others only lean on it.
    tie: Option<Tie>,
}

struct Tie {
    /// The neighbour's place in the list, and the way there as in [`CellMesh::neighbours`].
    neighbour: usize,
    way: usize,
    /// The mass that the tie holds, over that of the node.
    strength: f64,
}

/// The light nodes and those that they lean on, each before its neighbour.
#[derive(Default)]
pub(super) struct Skin(Vec<SkinNode>);

/// For each node of the skin in one step: the mass that it stands for with all that lean on it, the inflow to them, the relative change
/// of its density, and what it passes on to its neighbour.
#[derive(Clone, Copy, Default)]
pub(super) struct SkinChange {
    mass: f64,
    inflow: f64,
    growth: f64,
    passed: f64,
}

/// For a light node: by how much μ/T − ln n exceeds that of its neighbour, and the change of that which its tie has yet to answer.
#[derive(Clone, Copy)]
pub(super) struct FieldGap {
    value: f64,
    pub drift: f64,
}

impl Skin {
    /// For the Boltzmann factors on the `nodes` and on the `faces`.
    pub fn new(shape: SheetShape, nodes: &[f64], faces: &[Vec<f64>; 2]) -> Self {
        let mesh = shape.mesh;
        let before = [0, 1].map(|d| mesh.shifted(&faces[d], d, -1));
        let tie = |node: usize| {
            let needed = 0.25 * (faces[0][node] + faces[1][node] + before[0][node] + before[1][node]);
            let neighbours =
                (nodes[node] > 0.0 && needed > LIGHT * nodes[node]).then(|| mesh.neighbours(node))?;
            let way = (0..4).max_by(|a, b| nodes[neighbours[*a]].total_cmp(&nodes[neighbours[*b]]))?;
            (nodes[neighbours[way]] > nodes[node]).then(|| Tie {
                neighbour: neighbours[way],
                way,
                strength: TIE * (needed / nodes[node] - 1.0),
            })
        };
        let mut members: Vec<usize> =
            (0..mesh.len()).filter_map(|node| Some([node, tie(node)?.neighbour])).flatten().collect();
        let order = |a: &usize, b: &usize| nodes[*a].total_cmp(&nodes[*b]).then(a.cmp(b));
        members.sort_unstable_by(order);
        members.dedup();
        let member = |node: &usize| {
            let [_, _, left, below] = mesh.neighbours(*node);
            let listed = |tie: Tie| Tie {
                neighbour: members.partition_point(|other| order(other, &tie.neighbour).is_lt()),
                ..tie
            };
            SkinNode {
                node: *node,
                factor: nodes[*node],
                places: [*node, left, below].map(|node| shape.index(node)),
                tie: tie(*node).map(listed),
            }
        };
        Self(members.iter().map(member).collect())
    }

    /// The Boltzmann factors of the `nodes`, where each light one has that of the node on which it finally leans.
    pub fn supports(&self, nodes: &[f64]) -> Vec<f64> {
        let mut supports = nodes.to_vec();
        for (own, tie) in self.0.iter().rev().filter_map(|own| Some((own, own.tie.as_ref()?))) {
            supports[own.node] = supports[self.0[tie.neighbour].node];
        }
        supports
    }

    /// Lets each light node of a `density` come to the chemical potential of its neighbour, as it would within one step. A tie that
    /// began across a difference would hold an energy that the budget does not know.
    ///
    /// `field` is μ/T − ln n at a node. It returns the change of the free energy over T, as a sum over the nodes.
    pub fn settle(
        &self,
        density: &mut [f64],
        field: impl Fn(usize) -> f64,
        changes: &mut Vec<SkinChange>,
    ) -> f64 {
        let energy = |density: &[f64]| -> f64 {
            let occupied = self.0.iter().map(|own| own.node).filter(|node| density[*node] > 0.0);
            occupied.map(|node| density[node] * (density[node].ln() - 1.0 + field(node))).sum()
        };
        let before = energy(density);
        changes.clear();
        changes.resize(self.0.len(), SkinChange::default());
        // Each node gathers the particles of all that lean on it, and the room for them as a multiple of its own.
        let ratio = |own: &SkinNode, tie: &Tie| {
            (field(self.0[tie.neighbour].node) - field(own.node)).clamp(-300.0, 300.0).exp()
        };
        for (index, own) in self.0.iter().enumerate() {
            changes[index].inflow += density[own.node];
            changes[index].mass += 1.0;
            if let Some(tie) = &own.tie {
                let SkinChange { inflow: particles, mass: room, .. } = changes[index];
                changes[tie.neighbour].inflow += particles;
                changes[tie.neighbour].mass += room * ratio(own, tie);
            }
        }
        for (own, change) in self.0.iter().zip(changes).rev() {
            let settled = own.tie.as_ref().map(|tie| density[self.0[tie.neighbour].node] * ratio(own, tie));
            density[own.node] = settled.unwrap_or(change.inflow / change.mass);
            change.passed = change.inflow - change.mass * density[own.node];
        }
        energy(density) - before
    }

    /// Takes in a new `field`, which is μ/T − ln n at a node. The `gaps` are empty the first time.
    pub fn follow(&self, field: impl Fn(usize) -> f64, gaps: &mut Vec<FieldGap>) {
        let values = self.0.iter().map(|own| {
            own.tie.as_ref().map_or(0.0, |tie| field(own.node) - field(self.0[tie.neighbour].node))
        });
        if gaps.is_empty() {
            return gaps.extend(values.map(|value| FieldGap { value, drift: 0.0 }));
        }
        for (gap, value) in gaps.iter_mut().zip(values) {
            *gap = FieldGap { value, drift: (gap.drift + value - gap.value).clamp(-MOST_DRIFT, MOST_DRIFT) };
        }
    }

    /// Writes the `next` density of the skin, after `flux` times the `shares` of either direction has passed its faces. No ψ counts as
    /// less than the `least`.
    pub fn flow(
        &self,
        flux: &FaceSheets,
        (shares, least): ([f64; 2], f64),
        gaps: &[FieldGap],
        density: &[f64],
        next: &mut [f64],
        changes: &mut Vec<SkinChange>,
    ) {
        let mass = |own: &SkinNode| density[own.node].max(least * own.factor) + f64::MIN_POSITIVE;
        changes.clear();
        changes.resize(self.0.len(), SkinChange::default());
        // A species that is absent stays so.
        if least == 0.0 {
            return self.0.iter().for_each(|own| next[own.node] = 0.0);
        }
        for (index, own) in self.0.iter().enumerate() {
            let through = |d: usize| {
                shares[d] * (f64::from(flux[d][own.places[1 + d]]) - f64::from(flux[d][own.places[0]]))
            };
            changes[index].mass += mass(own);
            changes[index].inflow += through(0) + through(1);
            if let Some(tie) = &own.tie {
                let held = tie.strength * mass(own);
                changes[index].inflow -= held * gaps[index].drift;
                changes[tie.neighbour].inflow += held * gaps[index].drift;
                let SkinChange { mass: all, inflow, .. } = changes[index];
                changes[tie.neighbour].mass += held / (held + all) * all;
                changes[tie.neighbour].inflow += held / (held + all) * inflow;
            }
        }
        for (index, own) in self.0.iter().enumerate().rev() {
            let (held, beside) = own
                .tie
                .as_ref()
                .map_or((0.0, 0.0), |tie| (tie.strength * mass(own), changes[tie.neighbour].growth));
            let change = &mut changes[index];
            change.growth = (change.inflow + held * beside) / (change.mass + held);
            change.passed = held * (change.growth - beside + gaps[index].drift);
            next[own.node] = (density[own.node] + mass(own) * change.growth).max(0.0);
        }
    }

    /// The free energy over T that the ties take from a `density` with these `changes`, as a sum over the nodes. They give it back as
    /// the differences across them fade.
    pub fn taken_energy(&self, density: &[f64], gaps: &[FieldGap], changes: &[SkinChange]) -> f64 {
        let taken = |((own, gap), change): ((&SkinNode, &FieldGap), &SkinChange)| {
            let neighbour = own.tie.as_ref()?.neighbour;
            let before = (density[own.node] / density[self.0[neighbour].node]).ln() + gap.value;
            Some(change.passed * (before + 0.5 * (change.growth - changes[neighbour].growth + gap.drift)))
                .filter(|energy| energy.is_finite())
        };
        self.0.iter().zip(gaps).zip(changes).filter_map(taken).sum()
    }

    /// Adds what the ties have passed on to what has been `carried` through the faces of either direction.
    pub fn add_passed(&self, mesh: CellMesh, changes: &[SkinChange], carried: &mut [f64]) {
        for (own, change) in self.0.iter().zip(changes) {
            if let Some(Tie { neighbour, way, .. }) = &own.tie {
                let (face, sign) = if *way < 2 { (own.node, 1.0) } else { (self.0[*neighbour].node, -1.0) };
                carried[way % 2 * mesh.len() + face] += sign * mesh.steps[way % 2] * change.passed;
            }
        }
    }
}
