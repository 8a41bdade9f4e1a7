//! A frame of a flow in a third of the memory, with far more digits than its steps have.

use crate::base::algebra::{add_scaled, max_abs};
use crate::base::simd;
use crate::discrete::State;
use crate::dynamics::Frame;
use crate::geometry::CellMesh;

#[derive(Debug)]
pub(super) struct PackedFrame {
    /// The frame without its fields.
    bare: Frame,
    /// The density of each species in single precision, and the factor that gives it its particles exactly.
    densities: Vec<(Vec<f32>, f64)>,
    /// The velocity in steps of this speed, laid out as a flux.
    velocity: Vec<i16>,
    speed_step: f64,
    integrated_flux: Vec<f32>,
}

impl PackedFrame {
    /// The bytes for each node and species.
    pub const BYTES: usize = 3 * size_of::<f32>() + 2 * size_of::<i16>();

    pub fn new(mut frame: Frame) -> Self {
        let nodes = frame.state.problem.nodes();
        let density = std::mem::take(&mut frame.state.density);
        let mut velocity = std::mem::take(&mut frame.flux);
        for (index, velocity) in velocity.chunks_mut(nodes).enumerate() {
            for (own, n) in velocity.iter_mut().zip(&density[index / 2 * nodes..]) {
                *own = if *n > 0.0 { *own / n } else { 0.0 };
            }
        }
        let speed_step = max_abs(&velocity).max(1e-100) / f64::from(i16::MAX);
        let packed = |field: &[f64]| {
            let peak = max_abs(field).max(1e-100);
            let values: Vec<f32> = field.iter().map(|n| (n / peak) as f32).collect();
            let total: f64 = values.iter().copied().map(f64::from).sum();
            (values, simd::sum(field) / total.max(1.0))
        };
        frame.rate = Vec::new();
        let in_steps = |speed: &f64| (speed / speed_step + 0.5_f64.copysign(*speed)) as i16;
        let integrated_flux = std::mem::take(&mut frame.integrated_flux);
        Self {
            densities: density.chunks(nodes).map(packed).collect(),
            velocity: velocity.iter().map(in_steps).collect(),
            speed_step,
            integrated_flux: integrated_flux.iter().map(|value| *value as f32).collect(),
            bare: frame,
        }
    }

    pub fn bytes(&self) -> usize {
        Self::BYTES * self.velocity.len() / 2
    }

    pub fn state(&self) -> State {
        let mut density: Vec<f64> = Vec::with_capacity(self.velocity.len() / 2);
        for (values, factor) in &self.densities {
            density.extend(values.iter().map(|n| factor * f64::from(*n)));
        }
        State::new(self.bare.state.problem.clone(), density)
    }

    /// The frame, whose rate is the divergence of its flux by central differences.
    pub fn frame(&self) -> Frame {
        let state = self.state();
        let mesh = CellMesh::of(state.problem.grid(0));
        let (mut flux, mut rate) =
            (Vec::<f64>::with_capacity(self.velocity.len()), vec![0.0; state.density.len()]);
        for (index, velocity) in self.velocity.chunks(mesh.len()).enumerate() {
            let (species, direction) = (index / 2, index % 2);
            let nodes = velocity.iter().zip(state.density_of(species));
            flux.extend(nodes.map(|(steps, n)| self.speed_step * f64::from(*steps) * n));
            for side in [-1, 1] {
                let beside = mesh.shifted(&flux[index * mesh.len()..], direction, side);
                let factor = -0.5 * side as f64 / mesh.steps[direction];
                add_scaled(&mut rate[species * mesh.len()..], factor, &beside);
            }
        }
        let integrated_flux = self.integrated_flux.iter().copied().map(f64::from).collect();
        Frame { state, rate, flux, integrated_flux, ..self.bare.clone() }
    }
}
