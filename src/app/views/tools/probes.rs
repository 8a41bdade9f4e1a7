//! Probes, which read the density at a point.

use egui::{Align2, CursorIcon, Rect, vec2};

use super::handle::{Handle, HandleLayer, HandleShape};
use crate::app::shown_unit::ShownUnit;
use crate::app::views::colours;
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::figure::ticks::with_powers_of_ten;
use crate::plots::Scene;
use crate::scenario::Scenario;
use crate::scenario::tables::PerAxis;

fn probe(is_planar: bool, point: [f64; 2]) -> PerAxis {
    if is_planar { PerAxis::One(point[1]) } else { PerAxis::Two(point) }
}

pub(super) fn place(scenario: &mut Scenario, point: [f64; 2]) {
    let is_planar = scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional());
    scenario.measure.probes.push(probe(is_planar, point));
}

pub(super) fn handles(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    let bounds = scene.solution.state.problem.model.domain.extent();
    let mut removed = None::<usize>;
    for (index, own) in scenario.measure.probes.iter_mut().enumerate() {
        let before = own.both();
        let densities = scene.solution.state.densities_at(before);
        let on_curve = layer.is_planar && scene.field() == Default::default();
        let place = if on_curve { [before[1], densities[0]] } else { layer.place_of_point(before, 0.5) };
        let Some(grip) = layer.handle(&Handle {
            name: &format!("Probe {}", index + 1),
            meaning: "The density here. Drag it, or right-click to type its place or to remove it.",
            place,
            shape: HandleShape::Disc("·"),
            cursor: CursorIcon::Move,
        }) else {
            continue;
        };
        let unit = ShownUnit::new(layer.units, Some(Dimension::Density));
        let values: Vec<String> =
            densities.iter().map(|n| with_powers_of_ten(&significant(unit.factor * n, 4))).collect();
        let beside = Rect::from_min_size(layer.on_screen(place) + vec2(6.0, -34.0), vec2(300.0, 40.0));
        let words = format!("n = {}{}", values.join(", "), unit.suffix);
        colours::caption(&layer.painter, beside, Align2::LEFT_TOP, &words);
        let inside = |point: [f64; 2]| [0, 1].map(|d| point[d].max(bounds[d][0]).min(bounds[d][1]));
        let mut point = grip.dragged_to.map_or(before, |place| inside(layer.point_at(place)));
        if grip.is_removed("Remove this probe", |menu| menu.point(&mut point, layer.is_planar)) {
            removed = Some(index);
        } else if point != before {
            *own = probe(layer.is_planar, point);
        }
    }
    if let Some(index) = removed {
        scenario.measure.probes.remove(index);
    }
}
