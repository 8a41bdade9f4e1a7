//! The phases that a scenario asks for, or why its fluid does not have them.

use crate::base::text::significant;
use crate::base::units::Dimension::{Density, Temperature};
use crate::base::{Error, Result, say};
use crate::physics::{Coexistence, Fluid, TwoPhases};
use crate::scenario::refusal::require;

fn lacks_core() -> Error {
    let message = "liquid–vapour coexistence needs a hard core; choose one, such as \"rosenfeld\"";
    Error::input("fluid.hard_core", message)
}

fn lacks_attraction() -> Error {
    let message = "liquid–vapour coexistence needs an attraction; add a pair potential of the kind \"barker-henderson\"";
    Error::input("pair", message)
}

/// The bubble point of a liquid with these mole `fractions`.
pub(super) fn boil(fluid: &Fluid, fractions: &[f64]) -> Result<TwoPhases> {
    if fluid.volume(0) <= 0.0 {
        return Err(lacks_core());
    }
    if !fluid.has_soft_forces() {
        return Err(lacks_attraction());
    }
    let refuse = |why: &str| {
        let message = format!("a liquid of this composition has no bubble point at this temperature: {why}");
        Error::input("species.0.fraction", message)
    };
    let found = fluid.bubble_point(fractions).ok_or_else(|| refuse("it is past the critical point of the mixture, or does not mix. Lower the temperature, or the fraction of the most volatile species"))?;
    let scale = fluid.temperature * found.liquid.iter().sum::<f64>();
    match fluid.metastability(&found.liquid) {
        Some(other) if other.pressure_difference > 1e-8 * scale => {
            Err(refuse("it would first split into two liquids. Make it purer, or the species more alike"))
        }
        _ => Ok(found),
    }
}

/// The coexisting phases that `field` asks for.
pub(super) fn saturate(fluid: &Fluid, field: &str) -> Result<Coexistence> {
    let message = "liquid–vapour coexistence needs a single species; remove the others";
    require(fluid.interactions.species() == 1, field, message)?;
    let core = fluid.interactions.hard_core.ok_or_else(lacks_core)?;
    let critical = fluid.critical_point().ok_or_else(lacks_attraction)?.temperature;
    let [own, limit] = [fluid.temperature, critical].map(|temperature| Temperature.of(temperature).digits(5));
    let message = match fluid.coexistence() {
        Some(phases) if fluid.packing(&[phases.liquid]) < core.shape.close_packing => return Ok(phases),
        Some(_) => say!("at ", own, " the liquid would be denser than close packing; go nearer to ", limit),
        None if fluid.temperature < 0.5 * critical => {
            say!(
                "at ",
                own,
                " it is too cold for this functional to have a liquid; go nearer to the critical temperature, ",
                limit
            )
        }
        None => {
            say!("liquid and vapour do not coexist at ", own, "; go below the critical temperature, ", limit)
        }
    };
    Err(Error::input("fluid.temperature", message))
}

/// Why a fluid of these `densities` has no nucleus, and which ones have.
pub(super) fn no_nucleus(fluid: &Fluid, densities: &[f64]) -> Result<Error> {
    let state = if fluid.is_stable(densities) { "stable" } else { "unstable, inside its spinodal," };
    let remedy = if densities.len() == 1 {
        let phases = saturate(fluid, "domain.kind")?;
        let [thin, dense] = fluid.spinodal().unwrap_or([phases.critical.density; 2]);
        let [a, b, c, d] =
            [phases.vapour, thin, dense, phases.liquid].map(|density| Density.of(density).digits(5));
        let for_drop = say!("use a density between ", a, " and ", b, " for a drop");
        say!(for_drop, ", or between ", c, " and ", d, " for a bubble")
    } else {
        // The factors run from a thousandth to a thousand.
        let factors = (-600..=600).map(|step| 10f64.powf(f64::from(step) / 200.0));
        let scaled = |factor: f64| densities.iter().map(|density| factor * density).collect::<Vec<f64>>();
        let mut factors: Vec<f64> = factors.filter(|factor| fluid.packing(&scaled(*factor)) < 0.55).collect();
        factors.sort_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()));
        let has_nucleus = |factor: &f64| fluid.metastability(&scaled(*factor)).is_some();
        match factors.into_iter().find(has_nucleus) {
            Some(nearest) => {
                let end = |ratio: f64| {
                    std::iter::successors(Some(nearest), |factor| Some(factor * ratio))
                        .take(600)
                        .take_while(has_nucleus)
                        .last()
                        .unwrap_or(nearest)
                };
                let [least, most] = [1.0 / 1.01, 1.01].map(|ratio| significant(end(ratio), 3));
                format!("multiply all densities by a factor between {least} and {most}").into()
            }
            None => {
                "at this composition no density has one, so lower the temperature or add an attraction".into()
            }
        }
    };
    let message = say!("this fluid is {state} and has no critical nucleus; ", remedy);
    Ok(Error::input("species.0.bulk_density", message))
}
