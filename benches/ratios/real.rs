//! The speed of PeTS.

use super::ratios::{Ratio, best_of, seconds_of};
use crate::base::Result;
use crate::base::platform::threads::on_threads;
use crate::{Scenario, Summary};

/// The seconds of `scenario` on the coarsest grid from which on its `result` is right to 1e-6, and a phrase on that grid.
fn to_six_digits(scenario: &Scenario, result: fn(&Summary) -> Option<f64>) -> Result<(f64, String)> {
    let value = |scenario: &Scenario| -> Result<f64> {
        Ok(result(&crate::solve(scenario)?.summary()).unwrap_or(f64::NAN))
    };
    let on = |points: usize| scenario.clone().with("grid.points", points)?.with("solver.tolerance", 1e-7);
    let exact = value(scenario)?;
    let error = |points: usize| -> Result<f64> { Ok((value(&on(points)?)? / exact - 1.0).abs()) };
    let mut points: usize = 200;
    while points > 20 && error(points - 4).is_ok_and(|error| error < 1e-6) {
        points -= 4;
    }
    let coarse = on(points)?;
    let seconds = on_threads(1, || best_of(30, || seconds_of(&coarse)))?;
    Ok((seconds, format!("{:.1} ms on {points} points, error {:.0e}", 1e3 * seconds, error(points)?)))
}

/// `theirs` are the seconds of FeOs for the interface and for the slit, if it was run.
pub(super) fn real(theirs: &[f64]) -> Result<Vec<Ratio>> {
    let of_fluid =
        |rest: &str| Scenario::from_toml(&format!("format = 1\n[fluid]\nfunctional = 'pets'\n{rest}"));
    let interface = of_fluid("temperature = 0.8\n[[species]]\n[domain]\nkind = 'interface'")?;
    let slit = of_fluid(
        "temperature = 1.5\n[[species]]\nbulk_density = 0.3\n[domain]\nkind = 'slit'\nwidth = 10.0\n[wall]\nkind = 'solid'\nstrength = 1.0",
    )?;
    let interface = to_six_digits(&interface, |found| found.surface_tension)?;
    let slit = to_six_digits(&slit, |found| found.species[0].particles)?;
    let ours = [
        ("Speed of a PeTS interface to 1e-6, one thread", interface),
        ("Speed of a PeTS slit to 1e-6, one thread", slit),
    ];
    let mut ratios: Vec<Ratio> = Vec::new();
    for (index, (work, (seconds, detail))) in ours.into_iter().enumerate() {
        let against = theirs
            .get(index)
            .map_or("FeOs was not run".to_owned(), |theirs| format!("against {:.1} ms", 1e3 * theirs));
        let speed = theirs.get(index).map_or(f64::NAN, |theirs| theirs / seconds);
        ratios.push(Ratio::at_least(work, "FeOs", speed, 1.0, format!("{detail}; {against}")));
    }

    let line = of_fluid(
        "temperature = 0.8\n[[species]]\n[domain]\nkind = 'contact-line'\n[wall]\ncontact_angle = 90.0",
    )?;
    let time = |scenario: &Scenario| on_threads(1, || best_of(5, || seconds_of(scenario)));
    let (pets, mean_field) = (time(&line)?, time(&Scenario::preset("contact-line")?)?);
    let detail = format!("{:.0} against {:.0} ms", 1e3 * pets, 1e3 * mean_field);
    let work = "Time of a PeTS contact line";
    ratios.push(Ratio::at_most(work, "the mean-field one", pets / mean_field, 3.0, detail));
    Ok(ratios)
}
