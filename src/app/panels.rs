//! Which panels of the window are shown.

use egui::{Context, ViewportCommand};

/// A window of fewer points than this has no room for both panels beside the picture.
const NARROW: f32 = 1000.0;

pub(super) struct PanelLayout {
    pub shows_controls: bool,
    pub shows_readings: bool,
    is_presenting: bool,
    pub is_narrow: bool,
}

impl Default for PanelLayout {
    fn default() -> Self {
        Self { shows_controls: true, shows_readings: true, is_presenting: false, is_narrow: false }
    }
}

impl PanelLayout {
    pub fn is_presenting(&self) -> bool {
        self.is_presenting
    }

    pub fn present(&mut self, context: &Context, is_presenting: bool) {
        self.is_presenting = is_presenting;
        context.send_viewport_cmd(ViewportCommand::Fullscreen(is_presenting));
    }

    /// Folds the readings as the window becomes narrow, and unfolds them as it widens again.
    pub fn fit(&mut self, width: f32) {
        let is_narrow = width < NARROW;
        if std::mem::replace(&mut self.is_narrow, is_narrow) != is_narrow {
            self.shows_readings = !is_narrow;
        }
    }
}
