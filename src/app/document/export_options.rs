//! The size of an exported picture, and the times and the speed of an animation.

use egui::{DragValue, Ui};

use crate::app::shown_unit::ShownUnit;
use crate::base::units::Dimension;
use crate::files::export::{ExportFormat, ExportOptions};
use crate::plots::Exportable;

const USUAL_SIZE: [f64; 2] = [760.0, 520.0];

fn number(ui: &mut Ui, label: &str, value: DragValue<'_>) -> bool {
    let label = ui.label(label);
    ui.add(value).labelled_by(label.id).changed()
}

/// The rows are greyed out where they do not apply, so that typing a path moves nothing.
pub(super) fn ui(
    ui: &mut Ui,
    options: &mut ExportOptions,
    format: Option<ExportFormat>,
    exportable: &Exportable,
) {
    let is_picture = matches!(format, Some(ExportFormat::Png | ExportFormat::Svg | ExportFormat::Gif));
    ui.horizontal(|ui| {
        if !is_picture {
            ui.disable();
        }
        let mut has_size = options.size.is_some();
        ui.checkbox(&mut has_size, "Choose the size");
        let mut size = options.size.unwrap_or(USUAL_SIZE);
        for (side, label) in size.iter_mut().zip(["Width", "Height"]) {
            has_size |= number(ui, label, DragValue::new(side).range(200.0..=4000.0).max_decimals(0));
        }
        options.size = has_size.then_some(size);
    });
    let Some(run) = exportable.scene().and_then(|scene| scene.trajectory.as_ref()) else { return };
    let (reached, unit) = (run.reached(), ShownUnit::new(run.scenario.shown_units(), Some(Dimension::Time)));
    ui.horizontal(|ui| {
        if !matches!(format, Some(ExportFormat::Gif | ExportFormat::VtkSeries)) {
            ui.disable();
        }
        let [mut first, mut last] = options.times.unwrap_or([0.0, reached]);
        number(ui, "From t", unit.number_box(&mut first, reached / 200.0).range(0.0..=unit.factor * last));
        let end =
            unit.number_box(&mut last, reached / 200.0).range(unit.factor * first..=unit.factor * reached);
        number(ui, "to t", end);
        options.times = Some([first, last]);
        number(ui, "Frames", DragValue::new(&mut options.frames).range(2..=2000));
        ui.add_enabled_ui(format == Some(ExportFormat::Gif), |ui| {
            let rate = DragValue::new(&mut options.frames_per_second).range(1.0..=50.0).speed(0.1);
            number(ui, "per second", rate)
        });
    });
}
