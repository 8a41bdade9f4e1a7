//! Whether a minimum is only metastable.

use std::sync::Arc;

use crate::base::{Cancel, Error, Result};
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::equilibrium::{Cache, Equilibrium, LowerState, minimum};
use crate::scenario::Amount;
use crate::setups::discretise;

/// A state with a lower free energy than `found`, if that is metastable at a single wall, in a pore, in a closed periodic domain or at the ends of a channel.
pub(super) fn lower_state(
    cache: &mut Cache,
    found: &Equilibrium,
    cancel: &Cancel,
) -> Result<Option<LowerState>> {
    let problem = &found.state.problem;
    let kind = found.state.problem.model.domain.kind;
    let has_reservoirs = problem.model.amounts.iter().all(|amount| matches!(amount, Amount::Bulk(_)));
    if found.stable != Some(true)
        || problem.model.solver.keep_unstable
        || !(kind.has_width() || kind.is_pore() || kind.is_cell() || kind.ends_in_bulk())
    {
        return Ok(None);
    } else if kind.is_one_dimensional() || kind.is_periodic() {
        return minimum::lower_state(found, cancel);
    } else if !has_reservoirs || !problem.model.fluid.has_soft_forces() {
        return Ok(None);
    }
    // The far ends of a channel are slits, and the first and the last node of each grid line lie in them.
    let count = problem.grid(0).along.len();
    for (node, y1) in [(0, f64::NEG_INFINITY), (count - 1, f64::INFINITY)] {
        let mut model = problem.model.clone();
        model.domain.kind = crate::geometry::DomainKind::SLIT;
        model.clear_start();
        for external in &mut model.externals {
            external.fixed_y1 = Some(y1);
        }
        let slit = Arc::new(discretise(model, problem.resolution, Arc::new(problem.grids.planar()))?);
        let excess = cache.operators(&slit, cancel)?;
        let field = found.field.iter().skip(node).step_by(count).copied().collect();
        let end = EulerLagrange { problem: &slit, excess: &excess }.evaluate(field);
        let end = end.ok_or_else(|| Error::Failed("the end of the channel has no density".into()))?;
        if let Some(lower) = minimum::lower_state(&Equilibrium::new(&slit, end, 0, excess), cancel)? {
            return Ok(Some(LowerState { state: None, ..lower }));
        }
    }
    Ok(None)
}
