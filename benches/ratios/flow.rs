//! The speed of flows among drawn walls, and of a viscous contact line. The work may use two threads.

use super::ratios::{Ratio, on_two_threads, product_seconds, seconds_of};
use crate::base::platform::threads::on_threads;
use crate::base::{Error, Result};
use crate::discrete::SilentObserver;
use crate::runs::recorder::{self, RunRequest};
use crate::scenario::Scenario;
use crate::solve::Workspace;

/// A viscous drop that gravity pulls into a funnel.
fn funnel(changes: &[&str]) -> Result<Scenario> {
    let scene = [
        "domain={ kind = 'cell', size = [32, 24] }",
        "species=[{ initial_density = 0.02786 }]",
        "solid=[{ shape = 'stroke', points = [[5.1, 18.91], [12.92, 9.14], [12.92, 2.59]], width = 2, contact_angle = 50 },
                { shape = 'stroke', points = [[26.66, 18.91], [19.16, 9.14], [19.16, 2.59]], width = 2, contact_angle = 50 }]",
        "drop=[{ centre = [16, 16.95], radius = 5.4 }]",
        "dynamics={ model = 'inertial', viscosity = '2*n', force = [0, -0.0115], end = 400 }",
    ];
    Scenario::preset("flow-past-post")?.with_assignments(&[&scene, changes].concat())
}

/// The time of one unit of time after an `edit` at the end of a run of `scenario`.
fn after_edit(work: &'static str, scenario: &Scenario, edit: &str) -> Result<Ratio> {
    let edited = scenario
        .clone()
        .with_assignments(&["dynamics.end=2", &format!("dynamics.edit=[{{ time = 1, {edit} }}]")])?;
    let [first, then] = [scenario.clone(), edited]
        .map(|scenario| RunRequest { scenario: scenario.into(), given_start: None });
    let seconds = on_threads(2, || {
        let (workspace, observer) = (&mut Workspace::default(), &mut SilentObserver::default());
        let earlier = recorder::complete(&first, None, workspace, true, observer)?;
        let started = std::time::Instant::now();
        let failure = recorder::complete(&then, Some(&earlier), workspace, true, observer)?.failure;
        failure.map_or(Ok(started.elapsed().as_secs_f64()), |why| Err(Error::BrokeDown(why.message())))
    })?;
    Ok(Ratio::on_two_threads(work, seconds, product_seconds()?, 500.0))
}

/// The time of `scenario` over that of its `twin`, and over the `expected` ratio.
fn beside_twin(
    work: &'static str,
    beside: &'static str,
    [scenario, twin]: [&Scenario; 2],
    [expected, most]: [f64; 2],
) -> Result<Ratio> {
    let [own, other] = [on_threads(2, || seconds_of(scenario))?, on_threads(2, || seconds_of(twin))?];
    Ok(Ratio::at_most(work, beside, own / other / expected, most, format!("{own:.2} and {other:.2} s")))
}

pub(super) fn flow() -> Result<Vec<Ratio>> {
    let [viscous, overdamped] =
        [funnel(&["dynamics.end=1"])?, funnel(&["dynamics={ force = [0, -0.0115], end = 1 }"])?];
    let (draw, paint) = (
        "key = 'solid.2', value = { shape = 'stroke', points = [[10, 22], [15, 19]], contact_angle = 90 }",
        "key = 'drop.1', value = { centre = [4, 6], radius = 3.5 }",
    );
    let beside_post = |viscosity: &str| {
        funnel(&[
            "fluid.temperature=0.72",
            "species=[{}]",
            "domain.size=[12, 10]",
            "solid=[{ shape = 'circle', centre = [3, 5], radius = 1.1, contact_angle = 130 }]",
            "drop=[{ centre = [6.5, 5], radius = 3.2 }]",
            &format!("dynamics={{ model = 'inertial', viscosity = {viscosity}, end = 2 }}"),
        ])
    };
    let [small, large] =
        [funnel(&["dynamics.end=20"])?, funnel(&["dynamics.end=20", "domain.size=[96, 80]"])?];
    let ramp = Scenario::from_toml(include_str!("../../examples/ramp.toml"))?;
    let nodes: f64 = 64.0 * 32.0 * 24.0;
    Ok(vec![
        on_two_threads("Time of the ramp", &ramp, 7000.0)?,
        on_two_threads("Time of the funnel", &funnel(&[])?, 13_000.0)?,
        on_two_threads("Its first unit of time", &viscous, 500.0)?,
        after_edit("The first after a wall is drawn", &viscous, draw)?,
        after_edit("The first after a drop is painted", &viscous, paint)?,
        on_two_threads("Its first unit of time, overdamped", &overdamped, 500.0)?,
        after_edit("The first after a wall is drawn, overdamped", &overdamped, draw)?,
        after_edit("The first after a drop is painted, overdamped", &overdamped, paint)?,
        beside_twin(
            "Time of a constant viscosity",
            "the viscosity 1.5 n",
            [&beside_post("1")?, &beside_post("'1.5*n'")?],
            [1.0, 3.0],
        )?,
        beside_twin(
            "Time of ten times the funnel's area",
            "N log N",
            [&large, &small],
            [10.0 * (10.0 * nodes).ln() / nodes.ln(), 1.5],
        )?,
    ])
}

/// The moving contact line of Nold, Goddard, Sibley and Kalliadasis, from 90° to 60°.
pub(super) fn viscous_line() -> Result<Vec<Ratio>> {
    let law = "'1 + 4*(n - 0.027856)/0.594245'";
    let dynamics = format!(
        "dynamics={{ model = 'inertial', viscosity = {law}, bulk_viscosity = {law}, end = 400, before = {{ 'wall.contact_angle' = 90 }} }}"
    );
    let scenario =
        Scenario::preset("contact-line")?.with_assignments(&["wall={ contact_angle = 60 }", &dynamics])?;
    Ok(vec![on_two_threads("Time of a viscous contact line", &scenario, 15_000.0)?])
}
