//! The phase diagram in a window of its own, in which a click sets the state.

use egui::{Context, Label, RichText, Window};

use super::PlotHost;
use crate::app::session::Session;
use crate::figure::Chart;
use crate::physics::{Fluid, Interactions};
use crate::plots::phases;
use crate::scenario::Scenario;
use crate::scenario::tables::{BulkDensity, Phase};
use crate::worker::{BackgroundTask, RequestRepaint};

/// A click within this many points of the binodal lands on it.
const SNAP: f64 = 7.0;
const INVITATION: &str = "Click to set the state. Near the binodal, or inside the spinodal, it is saturated.";
const NO_LIQUID: &str =
    "This fluid has no liquid. That takes a single species with a hard core and an attraction.";

#[derive(Default)]
pub(in crate::app) struct PhaseDiagram {
    pub open: bool,
    /// The curves, and the particles that they are for.
    curves: Option<(BackgroundTask<Option<Chart>>, Interactions)>,
}

/// Sets the temperature, and the density if the scenario has one. `slack` is the density that counts as near.
fn set_state(
    scenario: &mut Scenario,
    interactions: &Interactions,
    [density, temperature]: [f64; 2],
    slack: f64,
) {
    scenario.fluid.temperature = (1e3 * temperature).round().max(1.0) / 1e3;
    let fluid = Fluid::new(scenario.fluid.temperature, interactions.clone());
    let Some(species) = scenario.species.first_mut().filter(|species| species.has_reservoir()) else {
        return;
    };
    species.clear_amount();
    // No uniform fluid exists inside the spinodal, so a click there means the nearer phase.
    let saturated = fluid.coexistence().and_then(|phases| {
        let (phase, own) = if density > phases.critical.density {
            (Phase::Liquid, phases.liquid)
        } else {
            (Phase::Vapour, phases.vapour)
        };
        ((density - own).abs() < slack || !fluid.is_stable(&[density.max(0.0)])).then_some(phase)
    });
    let typed = BulkDensity::Value((1e3 * density).round().max(1.0) / 1e3);
    species.bulk_density = Some(saturated.map_or(typed, BulkDensity::Saturated));
}

impl PhaseDiagram {
    pub fn ui(
        &mut self,
        context: &Context,
        request_repaint: &RequestRepaint,
        session: &mut Session,
        plot_host: &mut PlotHost,
    ) {
        if !self.open {
            return;
        }
        let Some(solution) = session.solution() else { return };
        let model = &solution.state.problem.model;
        let interactions = &model.fluid.interactions;
        self.curves.take_if(|(_, known)| known != interactions);
        let (task, _) = self.curves.get_or_insert_with(|| {
            let own = interactions.clone();
            let compute = move |_: &_, report: &(dyn Fn(Option<Chart>) + Sync)| {
                report(phases::diagram(&own));
                Ok(())
            };
            (BackgroundTask::start(request_repaint, compute), interactions.clone())
        });
        task.poll();
        let screen = context.content_rect();
        let window =
            Window::new("Phase diagram").open(&mut self.open).collapsible(false).default_size([420.0, 340.0]);
        let window = window.pivot(egui::Align2::RIGHT_BOTTOM).default_pos(screen.max - egui::vec2(8.0, 34.0));
        window.show(context, |ui| {
            let words = match &task.latest {
                Some(Some(_)) => INVITATION,
                Some(None) => NO_LIQUID,
                None => "Computing…",
            };
            ui.add(Label::new(RichText::new(words).weak()).wrap());
            let Some(Some(chart)) = &task.latest else { return };
            plot_host.stale = false;
            let chart = Chart {
                units: solution.scenario.shown_units(),
                ..chart.clone().with([phases::state(model)])
            };
            let drawn = plot_host.untitled(ui, &solution.scenario.title, chart, Vec::new());
            if drawn.response.clicked()
                && let Some(pointer) = drawn.response.interact_pointer_pos()
            {
                let point = drawn.transform.value_from_position(pointer);
                let slack = SNAP * drawn.transform.dvalue_dpos()[0];
                set_state(&mut session.scenario, interactions, [point.x, point.y], slack);
                ui.ctx().request_repaint();
            }
        });
    }
}
