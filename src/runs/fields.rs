//! The fields of a solution.

use super::View;
use crate::base::algebra::max_abs;
use crate::observables::field::{Field, Surface};

/// Below this share of its peak, the logarithm of an interpolated density means nothing.
const VACUUM: f64 = 1e-3;

impl Field {
    pub fn symbol(self, view: &View) -> String {
        self.description().symbol.replace('ᵈ', view.dimension())
    }

    pub fn applies(self, view: &View, pinned: Option<&View>) -> bool {
        match self {
            Self::Weighted(which) => {
                view.state.setting.model.fluid.interactions.hard_core.is_some()
                    && (which < 3 || !view.is_one_dimensional())
            }
            Self::Change => pinned.is_some_and(|pinned| pinned.species() == view.species()),
            _ => true,
        }
    }
}

impl View {
    pub fn species(&self) -> usize {
        self.state.setting.model.species()
    }

    /// The dimension of the fluid, as an exponent.
    pub fn dimension(&self) -> &'static str {
        let core = self.state.setting.model.fluid.interactions.hard_core;
        if core.is_some_and(|core| core.shape.dimension == 3) { "³" } else { "²" }
    }

    /// Nothing if the field does not apply, or is not known yet.
    pub fn surface<'a>(
        &'a self,
        field: Field,
        species: usize,
        pinned: Option<&'a Self>,
    ) -> Option<Surface<'a>> {
        let (setting, time) = (&self.state.setting, self.time());
        let external = setting.model.externals.get(species)?;
        let (grid, density) = (setting.grid(species), self.state.of(species));
        let own = || self.state.surface(species);
        Some(match field {
            Field::Density => own(),
            Field::Potential => Surface::Potential(grid, external, time),
            Field::Change => own().plus(-1.0, pinned?.surface(Field::Density, species, None)?),
            Field::Weighted(which) => {
                let place = setting.model.fluid.interactions.hard_core?.shape.plotted[which];
                let nodes = self.functional()?.weighted.iter();
                Surface::Nodal(&setting.grids.weighted, nodes.map(|node| node[place]).collect())
            }
            Field::ChemicalPotential => {
                let (excess, temperature) =
                    (setting.part(&self.functional()?.excess, species), setting.temperature());
                if let Some(smooth) = self.state.smooth_part(species) {
                    let sums =
                        smooth.iter().zip(excess).map(|(smooth, excess)| temperature * smooth + excess);
                    return Some(Surface::Nodal(grid, sums.collect()));
                }
                let potential = grid.at_nodes(|mesh| external.values(mesh, time));
                let terms = potential.iter().zip(density).zip(excess);
                let nodal: Vec<f64> =
                    terms.map(|((potential, n), excess)| temperature * n.ln() + potential + excess).collect();
                // The sum is far smoother than its terms, so interpolate that unless a vacuum spoils it.
                let floor = VACUUM * max_abs(density);
                if max_abs(&nodal).is_finite() && (self.frame.is_none() || density.iter().all(|n| *n > floor))
                {
                    return Some(Surface::Nodal(grid, nodal));
                }
                Surface::Ideal { density: Box::new(own()), temperature, floor }
                    .plus(1.0, Surface::Potential(grid, external, time))
                    .plus(1.0, Surface::Nodal(grid, excess.to_vec()))
            }
        })
    }
}
