use crate::base::algebra::{add_scaled, dot};

/// Holds the size of a nucleus, which is one linear measure of the field, at a value.
#[derive(Debug, Clone)]
pub(crate) struct HeldSize {
    /// The change of the field that makes the nucleus grow, and the weights that give it the size one.
    pub growth: Vec<f64>,
    pub measure: Vec<f64>,
    pub size: f64,
}

impl HeldSize {
    /// Puts the miss of the size in place of the part of `residual` that would change it.
    pub fn constrain(&self, residual: &mut [f64], field: &[f64]) {
        self.stiffen(residual, field);
        add_scaled(residual, -self.size, &self.growth);
    }

    /// Gives the size the stiffness of an ideal gas, in the Jacobian's `product` with `change`.
    pub fn stiffen(&self, product: &mut [f64], change: &[f64]) {
        add_scaled(product, dot(&self.measure, change) - dot(&self.measure, product), &self.growth);
    }
}
