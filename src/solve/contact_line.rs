//! The problems that hold both phases: the free interface, and the contact line built from it.

use std::sync::Arc;

use super::resolution::GridChoice;
use super::sharp_interface::SharpInterface;
use super::young_angle::{PlanarSolver, WallSolutions};
use super::{DiscreteProblem, Observer, Stage, Workspace};
use crate::base::{Cancel, Error, Result};
use crate::scenario::Model;

/// After an edit the grid keeps its shear, and so its operators, while cot θ stays this close to it.
const SLACK: f64 = 0.03;

impl DiscreteProblem {
    /// The vapour below and the liquid above. The interface could slide, so the node nearest to y₂ = 0 is held.
    pub(super) fn interface(model: Model, grid: &GridChoice, cancel: &Cancel) -> Result<Self> {
        let (resolution, grids) = grid.lay_out(&model, 0.0, cancel)?;
        let width = model.interface_width();
        let (vapour, liquid) = model.coexistence.map_or((0.0, 0.0), |phases| (phases.vapour, phases.liquid));
        let mut problem = Self::on(model, resolution, grids)?;
        if problem.potential.iter().any(|value| *value != 0.0) {
            let message =
                "a free interface has no potential at t = 0; remove it, or choose the domain `wall`";
            return Err(Error::input("species.0.potential", message));
        }
        let heights = problem.grid(0).across.nodes();
        let step = |y2: &f64| vapour + (liquid - vapour) / (1.0 + (-8.0 * y2 / width).exp());
        let centre = (0..heights.len()).rev().min_by(|a, b| heights[*a].abs().total_cmp(&heights[*b].abs()));
        let guess = problem.field_of(heights.iter().map(step));
        problem.guess = guess;
        problem.frozen = centre.into_iter().collect();
        Ok(problem)
    }
}

impl Workspace {
    /// A grid sheared to Young's angle, and the start s · n_wl(y₂) + (1 − s) · n_wv(y₂), where s is the free
    /// interface, normalised and tilted. Above the pin height the density keeps that value.
    pub(super) fn contact_line_problem(
        &mut self,
        model: &Model,
        choice: &GridChoice,
        observer: &mut dyn Observer,
    ) -> Result<DiscreteProblem> {
        observer.stage(Stage::Tensions);
        let external = &model.externals[0];
        if [-1.0, 0.0, 1.0].iter().any(|side| external.value([side * 1e6, f64::INFINITY], 0.0).abs() > 1e-9) {
            let message =
                "this must vanish far from the wall, where liquid and vapour coexist; let it decay with y2";
            return Err(Error::input("species.0.potential", message));
        }
        // On the axis of the 2D grid, the planar solutions have the errors of its far ends. So the angle is
        // the one that this grid would choose, and the pinned interface does not pull the contact line aside.
        let upright = choice.lay_out(model, 0.0, observer.cancel())?;
        let last_shear = if !model.moves { self.last_shear() } else { None };
        let mut planar = PlanarSolver::new(
            self,
            model,
            Some((upright.0, Arc::new(upright.1.planar()))),
            observer.cancel(),
        )?;
        let WallSolutions { strength, liquid, vapour, tensions } = match model.contact_angles()[0] {
            Some(angle) => planar.at_angle(angle)?,
            None => planar.at_strength(external.strength(0.0))?,
        };
        let mut model = model.clone();
        if model.contact_angles()[0].is_some() {
            model.set_wall_strength(0, strength);
        }

        // An upright grid is cheaper, and serves while the interface stays within a hair of its middle.
        let cotangent = tensions.angle().tan().recip();
        let afresh = if cotangent.abs() < 1e-3 { 0.0 } else { cotangent };
        let kept = last_shear.filter(|last| (last - cotangent).abs() < SLACK);
        let shear = kept.unwrap_or(afresh);
        let sharp = SharpInterface::new(&model, &tensions);
        let pin_height = upright.0.pin_height.unwrap_or(f64::INFINITY);
        let (resolution, grids) = match choice {
            GridChoice::Refined(..) => upright,
            _ => {
                // The middle of the axis along the wall lies halfway to the foot of the interface.
                let centre = (0.6 * sharp.displacement(0.0, pin_height)).round();
                let (resolution, sheared) =
                    choice.sheared(&model, shear, centre).lay_out(&model, shear, observer.cancel())?;
                (resolution, Arc::new(upright.1.with_along(&sheared.weighted.along, shear)))
            }
        };
        let mut problem = DiscreteProblem::on(model, resolution, grids)?;
        let grid = problem.grid(0);
        let interface = &planar.interface.state;
        let profile = interface.density_of(0);
        let axis = &interface.problem.grid(0).across;
        let tilt = cotangent - resolution.shear;
        let shares = |y2: f64| {
            let middle = tilt * y2.min(4.0 * pin_height) + sharp.displacement(y2, pin_height);
            let sine = if y2 < pin_height { sharp.angle(y2).sin() } else { tensions.angle().sin() };
            let share = |along: &f64| {
                (axis.value_at(profile, (along - middle) * sine) - profile[0])
                    / (profile[profile.len() - 1] - profile[0])
            };
            grid.along.nodes().iter().map(|along| share(along).max(0.0)).collect::<Vec<f64>>()
        };
        let is_straight = tilt == 0.0 && sharp.is_straight();
        let at_wall = shares(0.0);
        let blend = |(j, y2): (usize, &f64)| {
            let wet = liquid.state.density[j];
            let dry = vapour.state.density[j];
            let line = if is_straight { at_wall.clone() } else { shares(*y2) };
            line.into_iter().map(move |share| share * wet + (1.0 - share) * dry)
        };
        let guess = problem.field_of(grid.across.nodes().iter().enumerate().flat_map(blend));
        let frozen = grid
            .coordinates()
            .enumerate()
            .filter(|(_, [_, y2])| *y2 >= pin_height)
            .map(|(node, _)| node)
            .collect();
        problem.guess = guess;
        problem.frozen = frozen;
        problem.tensions = Some(tensions);
        Ok(problem)
    }
}
