//! Solids in a cell: V = ∫ (ε_r (63π/64) s⁻¹¹ − ε_w (3π/2) s⁻⁵) dA over them and their images, and V = ∞ inside.

mod edge;
mod material;
mod tables;

use std::sync::{Arc, OnceLock};

pub(crate) use self::material::Material;
use self::tables::PotentialTables;
use super::{Mesh, PotentialTerm};
use crate::base::algebra::add_scaled;
use crate::formula::{Landmark, Variable};
use crate::geometry::SolidRegions;
use crate::geometry::polygon::Ring;

/// A larger potential than this belongs to a point on the surface itself.
const HIGHEST: f64 = 1e12;

/// What a solid is made of, and how the liquid wets it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SolidMatter {
    pub material: Material,
    /// Young's angle in radians: as it was given, or once the solver has found it.
    pub angle: Option<f64>,
    /// Whether the strength follows from the angle.
    pub is_given_by_angle: bool,
}

#[derive(Debug)]
pub(crate) struct Solids {
    /// The outline of each solid as it was drawn, before it is cut to the cell.
    outlines: Arc<[Vec<Ring>]>,
    size: [f64; 2],
    pub matter: Vec<SolidMatter>,
    /// These two take work, which a mere check of a scenario does not need.
    regions: Arc<OnceLock<SolidRegions>>,
    tables: OnceLock<(PotentialTables, [bool; 2])>,
}

impl Solids {
    pub fn new(outlines: Vec<Vec<Ring>>, matter: Vec<SolidMatter>, size: [f64; 2]) -> Self {
        Self { outlines: outlines.into(), size, matter, regions: Arc::default(), tables: OnceLock::new() }
    }

    /// These shapes, made of other `matter`.
    pub fn with_matter(&self, matter: Vec<SolidMatter>) -> Self {
        let (outlines, regions) = (self.outlines.clone(), self.regions.clone());
        Self { outlines, size: self.size, matter, regions, tables: OnceLock::new() }
    }

    pub fn regions(&self) -> &SolidRegions {
        self.regions.get_or_init(|| SolidRegions::new(&self.outlines, self.size))
    }

    pub fn materials(&self) -> Vec<Material> {
        self.matter.iter().map(|matter| matter.material).collect()
    }

    /// Whether both keep the fluid out of the same places, however they attract it.
    pub fn excludes_like(&self, other: &Self) -> bool {
        let mut pairs = self.matter.iter().zip(&other.matter);
        self.outlines == other.outlines
            && pairs.all(|(own, other)| own.material.repulsion == other.material.repulsion)
    }

    fn wrapped(&self, mesh: Mesh<'_>) -> [Vec<f64>; 2] {
        [0, 1].map(|d| mesh[d].iter().map(|y| y.rem_euclid(self.size[d])).collect())
    }

    fn evaluate(&self, mesh: Mesh<'_>, derivative: Option<usize>) -> Vec<f64> {
        let regions = self.regions();
        let (tables, is_uniform) = self.tables.get_or_init(|| {
            let tables = PotentialTables::new(regions, &self.materials(), 0..self.matter.len());
            (tables, [0, 1].map(|d| regions.is_uniform_along(d)))
        });
        let mut mesh = self.wrapped(mesh);
        // Along a slab the potential must be even to the last digit, for the solver to see that a drop can slide.
        for direction in (0..2).filter(|d| is_uniform[*d]) {
            mesh[direction].fill(0.47 * self.size[direction]);
        }
        let mut values = tables.on([&mesh[0], &mesh[1]], derivative);
        for (value, is_solid) in values.iter_mut().zip(regions.are_solid([&mesh[0], &mesh[1]])) {
            if is_solid || !(-HIGHEST..HIGHEST).contains(value) {
                *value = if derivative.is_some() { 0.0 } else { f64::INFINITY };
            }
        }
        values
    }

    pub fn values(&self, mesh: Mesh<'_>) -> Vec<f64> {
        self.evaluate(mesh, None)
    }

    /// The potential of one `solid` alone on some meshes. It is infinite inside that solid, and zero inside the others.
    pub fn values_of(&self, solid: usize, meshes: &[[Vec<f64>; 2]]) -> Vec<Vec<f64>> {
        let tables = PotentialTables::new(self.regions(), &self.materials(), solid..solid + 1);
        let on = |[y1, y2]: &[Vec<f64>; 2]| {
            let [y1, y2] = self.wrapped([y1, y2]);
            let value = |(value, inside): (f64, Option<usize>)| match inside {
                Some(other) if other != solid => 0.0,
                None if (-HIGHEST..HIGHEST).contains(&value) => value,
                _ => f64::INFINITY,
            };
            let inside = self.regions().solids_at([&y1, &y2]);
            tables.on([&y1, &y2], None).into_iter().zip(inside).map(value).collect()
        };
        meshes.iter().map(on).collect()
    }

    /// The force Σ m ∇V on one `solid` from the masses m at the points of some meshes.
    pub fn force(&self, solid: usize, masses: &[([Vec<f64>; 2], Vec<f64>)]) -> [f64; 2] {
        let tables = PotentialTables::new(self.regions(), &self.materials(), solid..solid + 1);
        let mut force = [0.0; 2];
        for ([y1, y2], masses) in masses {
            let [y1, y2] = self.wrapped([y1, y2]);
            for (direction, force) in force.iter_mut().enumerate() {
                let slopes = tables.on([&y1, &y2], Some(direction));
                let filled = masses.iter().zip(slopes).filter(|(mass, _)| **mass > 0.0);
                *force += filled.map(|(mass, slope)| mass * slope).sum::<f64>();
            }
        }
        force
    }
}

impl PotentialTerm for Solids {
    fn value(&self, [y1, y2]: [f64; 2], _: f64) -> f64 {
        self.values([&[y1], &[y2]])[0]
    }

    fn add_values(&self, sum: &mut [f64], mesh: Mesh<'_>, _: f64) {
        add_scaled(sum, 1.0, &self.values(mesh));
    }

    fn add_derivatives(&self, sum: &mut [f64], direction: Variable, mesh: Mesh<'_>, _: f64) {
        add_scaled(sum, 1.0, &self.evaluate(mesh, Some(direction as usize)));
    }

    /// The grid of the density is even, and is chosen from the steepness of the materials.
    fn landmarks(&self, _: [[f64; 2]; 2], _: f64) -> [Vec<Landmark>; 2] {
        Default::default()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::polygon;
    use crate::spectral::QuadratureRule;
    use crate::testing::assert_close;

    const MATERIAL: Material = Material { strength: 0.8, repulsion: 1.3 };

    fn solid(ring: Ring, size: [f64; 2]) -> Solids {
        let matter = SolidMatter { material: MATERIAL, angle: None, is_given_by_angle: false };
        Solids::new(vec![vec![ring]], vec![matter], size)
    }

    #[test]
    fn a_slab_and_its_images_have_the_flat_potential() {
        let slab = solid(vec![[-1.0, -2.0], [9.0, -2.0], [9.0, 3.0], [-1.0, 3.0]], [7.0, 13.0]);
        let of_slab = |z: f64| MATERIAL.flat_potential(z).0 - MATERIAL.flat_potential(z + 5.0).0;
        for z in [0.7, 0.9, 1.6, 4.0, 7.2] {
            let images = (0..2000).map(|image| 13.0 * f64::from(image));
            let exact: f64 = images.map(|far| of_slab(far + z) + of_slab(far + 8.0 - z)).sum();
            assert_close(slab.value([2.0, 3.0 + z], 0.0), exact, 1e-6);
        }
        let inside = [[0.0, 0.0], [3.0, 3.0], [7.0, 12.0]].map(|point| slab.value(point, 0.0));
        assert_eq!(inside, [f64::INFINITY; 3]);
    }

    #[test]
    fn a_circle_across_the_corner_of_the_cell_has_the_potential_of_quadrature() {
        let post = solid(polygon::circle([0.3, 199.5], 1.4), [200.0; 2]);
        let rule = QuadratureRule::gauss(120);
        for distance in [2.2, 2.6, 4.0, 9.0] {
            let mut exact = 0.0;
            for (r, radial) in rule.over(0.0, 1.4) {
                for (angle, weight) in rule.over(0.0, PI) {
                    let s = (distance * distance + r * r - 2.0 * distance * r * angle.cos()).sqrt();
                    let potential = 1.3 * 63.0 / 64.0 * s.powi(-11) - 0.8 * 1.5 * s.powi(-5);
                    exact += 2.0 * r * radial * weight * PI * potential;
                }
            }
            let found = post.value([0.3 - 0.6 * distance, -0.5 + 0.8 * distance], 0.0);
            assert_close(found, exact, 1e-4 * exact.abs() + 1e-7);
        }
    }

    #[test]
    fn the_gradient_matches_finite_differences() {
        let wedge = solid(vec![[1.0, 1.0], [6.0, 2.0], [2.0, 5.0]], [9.0, 8.0]);
        // No point lies on the edge of a table, where the potential jumps by the error of the tables.
        for point in [[4.4, 4.3], [0.1, 1.1], [7.7, 6.6], [3.0, 0.4]] {
            for direction in 0..2 {
                let at = |step: f64| {
                    wedge.value([0, 1].map(|d| point[d] + if d == direction { step } else { 0.0 }), 0.0)
                };
                let slope = wedge.evaluate([&[point[0]], &[point[1]]], Some(direction))[0];
                assert_close(slope, (at(1e-5) - at(-1e-5)) / 2e-5, 1e-6 * (1.0 + slope.abs()));
            }
        }
    }
}
