/// The three tensions that meet at a contact line.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Tensions {
    pub liquid_vapour: f64,
    pub wall_liquid: f64,
    pub wall_vapour: f64,
}

impl Tensions {
    pub fn cosine(&self) -> f64 {
        (self.wall_vapour - self.wall_liquid) / self.liquid_vapour
    }

    /// Young's angle through the liquid, in radians.
    pub fn angle(&self) -> f64 {
        self.cosine().clamp(-1.0, 1.0).acos()
    }
}
