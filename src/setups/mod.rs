//! From a model to its discrete problem. Some need solutions of their own first: Young's angle, or the size of a nucleus.

mod contact_line;
mod discretise;
pub(crate) mod drops;
mod interface;
mod nucleus;
mod wetting;
mod young_angle;

pub(crate) use discretise::{check_room_among_solids, discretise};
pub(crate) use wetting::{completed, tensions};

use std::sync::Arc;

use crate::base::Result;
use crate::discrete::{DiscreteProblem, Observer};
use crate::discretisations::GridChoice;
use crate::equilibrium::{Cache, Equilibrium, SolutionRole, converge, minimum};
use crate::geometry::Phases;
use crate::scenario::Model;

/// `model` on the grids of a `choice`, ready to be solved.
pub(crate) fn problem(
    cache: &mut Cache,
    model: &Model,
    choice: &GridChoice,
    observer: &mut dyn Observer,
) -> Result<DiscreteProblem> {
    let kind = model.domain.kind;
    match kind.phases {
        Phases::Coexisting if kind.is_contact_line() => {
            contact_line::contact_line_problem(cache, model, choice, observer)
        }
        Phases::Coexisting => interface::interface_problem(model.clone(), choice, observer.cancel()),
        Phases::Nucleating => nucleus::nucleus_problem(cache, model, choice, observer),
        Phases::Given => {
            let model = completed(cache, model, observer)?;
            let (resolution, grids) = choice.lay_out(&model, 0.0, observer.cancel())?;
            discretise(model, resolution, grids)
        }
    }
}

/// The solution of `problem` that its start leads to, whether it is stable or not.
pub(crate) fn nearest_solution(
    cache: &mut Cache,
    problem: DiscreteProblem,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    if problem.model.domain.kind.is_nucleus() {
        nucleus::converge_nucleus(cache, &Arc::new(problem), observer)
    } else {
        converge(cache, problem, SolutionRole::Main, observer)
    }
}

/// The solution that `problem` asks for: a minimum, or the saddle of a nucleus.
pub(crate) fn solution(
    cache: &mut Cache,
    problem: DiscreteProblem,
    observer: &mut dyn Observer,
) -> Result<Equilibrium> {
    if problem.model.domain.kind.is_nucleus() {
        Ok(Equilibrium { stable: Some(false), ..nearest_solution(cache, problem, observer)? })
    } else {
        minimum::minimum(cache, problem, observer)
    }
}
