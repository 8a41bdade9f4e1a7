//! The viscosities on the nodes and the corners, from their laws.

use super::sheet::{BELOW, HERE, LEFT, Sheet, SheetShape, TINY};
use super::species::Matter;
use super::walls::{STEEPEST, Walls};
use crate::base::lanes::{Lanes, vectorised};
use crate::base::simd;
use crate::physics::flow::{DENSEST, Viscosity, ViscosityLaw};

/// A table has this many bits of the density's mantissa as its index, and so 64 entries to a factor of two.
const MANTISSA_BITS: u32 = 6;
const SHIFT: u32 = f32::MANTISSA_DIGITS - 1 - MANTISSA_BITS;
/// A table ends at this many times the unit of density.
const TABLE_END: f32 = 1e6;

/// A law of viscosity in a form that is quick to evaluate. Densities and viscosities are both divided by one unit.
enum QuickLaw {
    /// The value at zero and the slope.
    Linear([f32; 2]),
    /// The values at the densities whose last bits are zero.
    Table(Vec<f32>),
}

impl QuickLaw {
    fn new(law: &ViscosityLaw, unit: f64) -> Self {
        let densities: Vec<f64> = (0..=(TABLE_END.to_bits() >> SHIFT) + 1)
            .map(|index| unit * f64::from(f32::from_bits(index << SHIFT)))
            .collect();
        let (values, at_zero) = (law.values(&densities), law.at(0.0));
        let slope = (law.at(DENSEST) - at_zero) / DENSEST;
        let is_on_line =
            |(n, value): (&f64, &f64)| *n > DENSEST || (at_zero + slope * n - value).abs() <= 1e-7 * value;
        if densities.iter().zip(&values).all(is_on_line) {
            Self::Linear([(at_zero / unit) as f32, slope as f32])
        } else {
            Self::Table(values.into_iter().map(|value| (value / unit).min(1e30) as f32).collect())
        }
    }

    /// Replaces `densities` by their viscosities, less the share `fading` of the viscosity at zero density.
    #[inline(always)]
    fn apply(&self, densities: &mut [f32], fading: &[f32]) {
        match self {
            Self::Linear([at_zero, slope]) => {
                densities
                    .iter_mut()
                    .zip(fading)
                    .for_each(|(n, fading)| *n = (at_zero * (1.0 - fading) + slope * *n).max(0.0));
            }
            Self::Table(values) => {
                for (n, fading) in densities.iter_mut().zip(fading) {
                    let bits = n.to_bits().min(TABLE_END.to_bits());
                    let (index, share) =
                        ((bits >> SHIFT) as usize, (bits & ((1 << SHIFT) - 1)) as f32 / (1 << SHIFT) as f32);
                    *n = (values[index] - fading * values[0] + share * (values[index + 1] - values[index]))
                        .max(0.0);
                }
            }
        }
    }
}

pub(super) struct Viscosities {
    shape: SheetShape,
    laws: [QuickLaw; 2],
    /// ζ + 4η/3 and ζ − 2η/3 on the nodes, and η on the corners, in the unit of [`Matter`].
    pub stretching: Sheet,
    pub dilation: Sheet,
    pub corners: Sheet,
    /// The lowest kinematic viscosity that damps sound anywhere: (4η/3 + ζ)/n.
    pub least_kinematic: f64,
}

impl Viscosities {
    pub fn new(shape: SheetShape, viscosity: &Viscosity, unit: f64) -> Self {
        let [stretching, dilation, corners] = shape.zeros();
        let laws = [&viscosity.shear, &viscosity.bulk].map(|law| QuickLaw::new(law, unit));
        Self { shape, laws, stretching, dilation, corners, least_kinematic: 0.0 }
    }

    /// A node has the viscosity of no more than a few times the density of its emptiest face. With more, that face would be dragged
    /// along whatever the pressure, and the node behind it would run empty.
    pub fn update(&mut self, walls: &Walls, matter: &Matter) {
        let (shape, [shear_law, bulk_law]) = (self.shape, &self.laws);
        let ([], [fluidity]) = shape.each_row(
            [&mut self.stretching, &mut self.dilation, &mut self.corners],
            |row, [stretching, dilation, corners]| {
                let (nodes, [along, across]) =
                    (shape.around(&matter.nodes, row), shape.around_both(&matter.faces, row));
                let count = shape.mesh.counts[0];
                // All three rows first hold the densities of the nodes.
                vectorised!(|simd| for at in shape.places(simd) {
                    let emptiest = at
                        .read(along, HERE)
                        .min(at.read(along, LEFT))
                        .min(at.read(across, HERE).min(at.read(across, BELOW)));
                    let density = at.read(nodes, HERE).min(emptiest * STEEPEST as f32);
                    at.write(stretching, density);
                    at.write(dilation, density);
                    at.write(corners, density);
                });
                simd::widest(
                    #[inline(always)]
                    || {
                        shear_law.apply(&mut stretching[1..], shape.row(&walls.fading[0], row));
                        bulk_law.apply(&mut dilation[1..], shape.row(&walls.fading[0], row));
                    },
                );
                vectorised!(|simd| {
                    let mut fluidity = Lanes::splat(simd, 0.0);
                    for at in shape.places(simd) {
                        let (shear, bulk) = (at.own(stretching), at.own(dilation));
                        fluidity = fluidity
                            .max(at.own(corners) * at.counts(shape) / (shear * (4.0 / 3.0) + bulk + TINY));
                        at.write(stretching, bulk + shear * (4.0 / 3.0));
                        at.write(dilation, bulk - shear * (2.0 / 3.0));
                    }
                    corners[1..][..count].copy_from_slice(shape.row(&matter.corners, row));
                    shear_law.apply(&mut corners[1..], shape.row(&walls.fading[1], row));
                    ([], [fluidity.largest()])
                })
            },
        );
        self.least_kinematic = fluidity.recip();
    }
}
