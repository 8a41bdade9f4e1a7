//! δF_ex/δn on the nested grids of a cell, for runs that need it many thousand times.
//!
//! It equals [`ExcessFunctional::potential`], but goes from the fine grid to the weighted densities and back in five passes over
//! buffers that exist already. Rows along y₁ are transformed two at a time, and only the modes of the coarse grid are kept.

use std::ops::Range;
use std::sync::Arc;

use rustfft::num_complex::Complex64;

use super::ExcessFunctional;
use super::cell_modes::{CellModes, WeightedModes};
use crate::base::bands::in_bands;
use crate::base::{Cancel, Result, simd};
use crate::convolution::with_scratch;
use crate::geometry::Grids;
use crate::physics::Fluid;
use crate::physics::weights::{BLOCK_NODES, NodeBlock, WEIGHTED_DENSITIES};
use crate::spectral::RealTransform;

/// The transforms of one direction, on the fine grid and on the coarse one.
struct Transforms {
    fine: RealTransform,
    coarse: RealTransform,
}

pub(crate) struct CellFunctional {
    modes: Arc<CellModes>,
    along: Transforms,
    across: Transforms,
    species: usize,
    /// The modes along y₁ of each fine row and of each coarse row, field by field within a row.
    fine_rows: Vec<Complex64>,
    coarse_rows: Vec<Complex64>,
    /// For each mode along y₁, its values at all fine and at all coarse heights, field by field.
    fine_columns: Vec<Complex64>,
    coarse_columns: Vec<Complex64>,
    /// For each mode along y₁, the modes along y₂ of each species.
    density_modes: Vec<Complex64>,
    /// The highest packing fraction of hard cores that the last evaluation met.
    pub packing: f64,
}

/// Lends `work` two complex buffers of these `lengths`.
fn with_buffers<R>(lengths: [usize; 2], work: impl FnOnce(&mut [Complex64], &mut [Complex64]) -> R) -> R {
    with_scratch(2 * (lengths[0] + lengths[1]), |values: &mut [f64]| {
        let (first, second) = bytemuck::cast_slice_mut(values).split_at_mut(lengths[0]);
        work(first, second)
    })
}

/// Fills `line` with every `stride`th of `values`.
#[inline(always)]
fn gather(line: &mut [Complex64], values: &[Complex64], stride: usize) {
    for (own, row) in line.iter_mut().zip(values.chunks(stride)) {
        *own = row[0];
    }
}

impl CellFunctional {
    pub fn new(fluid: &Fluid, grids: &Grids, excess: &ExcessFunctional, cancel: &Cancel) -> Result<Self> {
        let modes = match excess.cell_modes.get() {
            Some(modes) => modes,
            None => {
                let modes = Arc::new(CellModes::new(fluid, grids.field_grid(0), cancel)?);
                excess.cell_modes.get_or_init(|| modes)
            }
        };
        let [along, across] = [0, 1].map(|d| {
            let coarse = grids.field_grid(0).axes()[d].len();
            Transforms {
                fine: RealTransform::new(grids.points()[d], coarse),
                coarse: RealTransform::new(coarse, coarse),
            }
        });
        let species = fluid.interactions.species();
        let buffer = |fields: usize, heights: &RealTransform| {
            vec![Complex64::ZERO; along.coarse.kept() * fields * heights.len()]
        };
        Ok(Self {
            fine_rows: buffer(species, &across.fine),
            fine_columns: buffer(species, &across.fine),
            coarse_rows: buffer(modes.weights(), &across.coarse),
            coarse_columns: buffer(modes.weights(), &across.coarse),
            density_modes: buffer(species, &across.coarse),
            modes: modes.clone(),
            along,
            across,
            species,
            packing: 0.0,
        })
    }

    /// Writes δF_ex/δn at `density` into `potential`, and tells whether the density is a possible one.
    pub fn evaluate(&mut self, density: &[f64], temperature: f64, potential: &mut [f64]) -> bool {
        if self.modes.is_empty() {
            potential.fill(0.0);
            return true;
        }
        self.transform_rows(density);
        self.convolve_forward();
        let is_possible = self.differentiate_terms(temperature);
        if is_possible {
            self.convolve_back();
            self.restore_rows(potential);
        }
        is_possible
    }

    /// The most that the excess free energy adds to c², the square of the speed of sound, and to ω² = c²k², over all wavenumbers k.
    /// It is taken in a uniform fluid that is as crowded as the densest place of `density`, which was last evaluated.
    pub fn stiffness(&self, fluid: &Fluid, density: &[f64]) -> [f64; 2] {
        let peaks: Vec<f64> =
            density.chunks(density.len() / self.species).map(crate::base::algebra::max_abs).collect();
        let share =
            if fluid.packing(&peaks) > self.packing { self.packing / fluid.packing(&peaks) } else { 1.0 };
        self.modes.stiffness(&peaks.iter().map(|peak| share * peak).collect::<Vec<f64>>(), fluid.temperature)
    }

    fn transform_rows(&mut self, density: &[f64]) {
        let (along, heights, species) = (&self.along.fine, self.across.fine.len(), self.species);
        let (count, kept) = (along.len(), along.kept());
        let of_band = |rows: Range<usize>, modes: &mut [Complex64]| {
            with_buffers([count, along.scratch()], |line, scratch| {
                for (row, modes) in rows.step_by(2).zip(modes.chunks_mut(2 * species * kept)) {
                    let (lower, upper) = modes.split_at_mut(species * kept);
                    for (own, field) in density.chunks(count * heights).enumerate() {
                        let second = &field[(row + 1).min(heights - 1) * count..];
                        for ((value, re), im) in line.iter_mut().zip(&field[row * count..]).zip(second) {
                            *value = Complex64::new(*re, *im);
                        }
                        let both =
                            [&mut lower[own * kept..], upper.get_mut(own * kept..).unwrap_or_default()];
                        along.forward_pair(line, scratch, both);
                    }
                }
            })
        };
        in_bands(0..heights, count * species, &mut self.fine_rows[..], &of_band);
    }

    /// From the rows of the densities to the columns of their convolutions with each weight.
    fn convolve_forward(&mut self) {
        let (Transforms { fine, coarse }, modes, species) = (&self.across, &self.modes, self.species);
        let (kept, heights, rows) = (self.along.coarse.kept(), coarse.len(), &self.fine_rows);
        let fields = [&mut self.density_modes[..], &mut self.coarse_columns[..]];
        let of_band = |band: Range<usize>, [densities, columns]: [&mut [Complex64]; 2]| {
            with_buffers([fine.len(), fine.scratch().max(coarse.scratch())], |line, scratch| {
                let mut columns = columns.chunks_mut(heights);
                for (mode, densities) in band.zip(densities.chunks_mut(species * heights)) {
                    for (own, amplitudes) in densities.chunks_mut(heights).enumerate() {
                        gather(line, &rows[own * kept + mode..], species * kept);
                        fine.forward_and_cut(line, scratch, amplitudes);
                    }
                    for (weight, column) in
                        modes.terms.iter().flat_map(|term| &term.weights).zip(&mut columns)
                    {
                        column.fill(Complex64::ZERO);
                        for member in &weight.members {
                            weight.factors.add_product(column, mode, &densities[member * heights..], 1.0);
                        }
                        coarse.inverse(column, scratch);
                    }
                }
            })
        };
        in_bands(0..kept, 2 * (fine.len() * species + heights * modes.weights()), fields, &of_band);
    }

    /// From the columns of those convolutions to the rows of T ∂Φ by each of them.
    fn differentiate_terms(&mut self, temperature: f64) -> bool {
        let (along, heights, modes, columns) =
            (&self.along.coarse, self.across.coarse.len(), &self.modes, &self.coarse_columns);
        let (count, kept, weights) = (along.len(), along.kept(), modes.weights());
        if weights == 0 {
            return true;
        }
        let of_band = |rows: Range<usize>, out: &mut [Complex64]| {
            with_buffers([count * weights, along.scratch()], |lines, scratch| {
                let mut block: NodeBlock = [[0.0; BLOCK_NODES]; WEIGHTED_DENSITIES];
                let (mut packing, mut is_possible) = (0.0_f64, true);
                for (row, out) in rows.step_by(2).zip(out.chunks_mut(2 * weights * kept)) {
                    for (weight, line) in lines.chunks_mut(count).enumerate() {
                        let second = (row + 1).min(heights - 1) - row;
                        let strides = [second, weights * heights];
                        along.inverse_pair(&columns[weight * heights + row..], strides, line, scratch);
                    }
                    // Φ is local, so it does not matter that the two rows lie interleaved.
                    let mut rest: &mut [f64] = bytemuck::cast_slice_mut(lines);
                    for term in &modes.terms {
                        let own = rest.split_off_mut(..2 * count * term.weights.len()).unwrap_or_default();
                        is_possible &= differentiate(term, own, &mut block, temperature, &mut packing);
                    }
                    let (lower, upper) = out.split_at_mut(weights * kept);
                    for (weight, line) in lines.chunks_mut(count).enumerate() {
                        let both =
                            [&mut lower[weight * kept..], upper.get_mut(weight * kept..).unwrap_or_default()];
                        along.forward_pair(line, scratch, both);
                    }
                }
                ([], [packing, f64::from(!is_possible)])
            })
        };
        let ([], [packing, refused]) =
            in_bands(0..heights, 2 * count * weights, &mut self.coarse_rows[..], &of_band);
        self.packing = packing;
        refused == 0.0
    }

    /// From those rows, and the modes of the densities, to the columns of the potential of each species.
    fn convolve_back(&mut self) {
        let (Transforms { fine, coarse }, modes, species) = (&self.across, &self.modes, self.species);
        let (kept, heights, rows, densities) =
            (self.along.coarse.kept(), coarse.len(), &self.coarse_rows, &self.density_modes);
        let scratch = fine.scratch().max(coarse.scratch());
        let length = 2 * (fine.len() * species + heights * modes.weights());
        let of_band = |band: Range<usize>, columns: &mut [Complex64]| {
            with_buffers([heights * (1 + species), scratch], |lines, scratch| {
                let (line, sums) = lines.split_at_mut(heights);
                for (mode, columns) in band.zip(columns.chunks_mut(species * fine.len())) {
                    sums.fill(Complex64::ZERO);
                    for (index, weight) in modes.terms.iter().flat_map(|term| &term.weights).enumerate() {
                        gather(line, &rows[index * kept + mode..], modes.weights() * kept);
                        coarse.forward(line, scratch);
                        for member in &weight.members {
                            let scale = weight.parity / heights as f64;
                            weight.factors.add_product(&mut sums[member * heights..], mode, line, scale);
                        }
                    }
                    for (factors, links) in &modes.pairs {
                        for [source, target] in links {
                            let source = &densities[(mode * species + source) * heights..];
                            factors.add_product(&mut sums[target * heights..], mode, source, 1.0);
                        }
                    }
                    for (sums, column) in sums.chunks(heights).zip(columns.chunks_mut(fine.len())) {
                        fine.pad_and_inverse(sums, column, scratch);
                    }
                }
            })
        };
        in_bands(0..kept, length, &mut self.fine_columns[..], &of_band);
    }

    fn restore_rows(&self, potential: &mut [f64]) {
        let (along, heights, columns) = (&self.along.fine, self.across.fine.len(), &self.fine_columns);
        let count = along.len();
        for (own, field) in potential.chunks_mut(count * heights).enumerate() {
            in_bands(0..heights, count, field, &|rows: Range<usize>, values: &mut [f64]| {
                with_buffers([count, along.scratch()], |line, scratch| {
                    for (row, values) in rows.step_by(2).zip(values.chunks_mut(2 * count)) {
                        let (lower, upper) = values.split_at_mut(count);
                        let strides = [upper.len() / count, self.species * heights];
                        along.inverse_pair(&columns[own * heights + row..], strides, line, scratch);
                        lower.iter_mut().zip(line.iter()).for_each(|(value, both)| *value = both.re);
                        upper.iter_mut().zip(line.iter()).for_each(|(value, both)| *value = both.im);
                    }
                })
            });
        }
    }
}

/// Replaces the `values` of each convolution of `term` by T ∂Φ by it, and tells whether they were possible. It raises `packing` to
/// the highest that it meets.
fn differentiate(
    term: &WeightedModes,
    values: &mut [f64],
    block: &mut NodeBlock,
    temperature: f64,
    packing: &mut f64,
) -> bool {
    let nodes = values.len() / term.weights.len();
    let length = nodes.div_ceil(nodes.div_ceil(BLOCK_NODES));
    (0..nodes).step_by(length).all(|first| {
        let length = length.min(nodes - first);
        simd::widest(
            #[inline(always)]
            || {
                block.iter_mut().for_each(|measure| measure[..length].fill(0.0));
                for (weight, values) in term.weights.iter().zip(values.chunks(nodes)) {
                    for (measure, factor) in &weight.coefficients {
                        block[*measure][..length]
                            .iter_mut()
                            .zip(&values[first..])
                            .for_each(|(sum, value)| *sum += factor * value);
                    }
                }
                if term.is_hard_core {
                    *packing =
                        packing.max(simd::largest(&block[crate::physics::hard_core::PACKING][..length]));
                }
            },
        );
        let is_possible = term.term.gradients(block, length, temperature);
        simd::widest(
            #[inline(always)]
            || {
                for (weight, values) in term.weights.iter().zip(values.chunks_mut(nodes)) {
                    let values = &mut values[first..][..length];
                    values.fill(0.0);
                    for (measure, factor) in &weight.coefficients {
                        let factor = temperature * factor;
                        values
                            .iter_mut()
                            .zip(&block[*measure])
                            .for_each(|(sum, slope)| *sum += factor * slope);
                    }
                }
            },
        );
        is_possible
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discretisations::GridChoice;
    use crate::setups::discretise;
    use crate::testing::{assert_close, preset};

    #[test]
    fn it_equals_the_general_functional_for_every_kind_of_fluid() {
        let fluids: [&[&str]; 6] = [
            &[],
            &["fluid.hard_core='lda'", "grid.points=[21, 17]"],
            &[
                "pair=[]",
                "fluid.hard_core='disks'",
                "species=[{ bulk_density = 0.2 }, { bulk_density = 0.1, diameter = 1.3 }]",
            ],
            &[
                "fluid.hard_core='white-bear'",
                "species=[{ bulk_density = 0.01 }, { bulk_density = 0.01 }, { bulk_density = 0.01, diameter = 0.8 }]",
            ],
            &["fluid.hard_core='none'", "pair=[{ kind = 'gaussian', strength = 1, range = 1 }]"],
            &[
                "pair=[]",
                "fluid={ temperature = 0.8, functional = 'pets' }",
                "species=[{ bulk_density = 0.01 }]",
            ],
        ];
        for fluid in fluids {
            let cell = [
                "domain.size=[7, 5]",
                "solid.0={ shape = 'circle', centre = [2, 2], radius = 1 }",
                "grid.points=[24, 20]",
            ];
            let (model, cancel) =
                (preset("flow-past-post", &[&cell, fluid].concat()).model().unwrap(), Cancel::default());
            let (resolution, grids) = GridChoice::Default.lay_out(&model, 0.0, &cancel).unwrap();
            let problem = discretise(model, resolution, grids).unwrap();
            let density: Vec<f64> =
                (0..problem.potential.len()).map(|k| 0.1 + 0.08 * ((k * k) as f64).sin()).collect();
            let excess = problem.excess(&cancel).unwrap();
            let mut found = vec![0.0; density.len()];
            assert!(
                CellFunctional::new(&problem.model.fluid, &problem.grids, &excess, &cancel)
                    .unwrap()
                    .evaluate(&density, problem.temperature(), &mut found)
            );
            for (found, exact) in
                found.into_iter().zip(excess.potential(&density, problem.temperature()).unwrap())
            {
                assert_close(found, exact, 1e-12);
            }
        }
    }
}
