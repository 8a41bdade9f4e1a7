//! The manual, built in. Its pages are those of `docs/`.

use egui::{CentralPanel, Id, Panel, ScrollArea, Ui};
use egui_commonmark::{CommonMarkCache, CommonMarkViewer};

macro_rules! pages {
    ($($file:literal),* $(,)?) => {
        &[$(($file, include_str!(concat!("../../docs/", $file)))),*]
    };
}

const PAGES: &[(&str, &str)] = pages![
    "first-steps.md",
    "window.md",
    "lessons.md",
    "physics.md",
    "drops.md",
    "solids.md",
    "dynamics.md",
    "viscous-flow.md",
    "sweeps.md",
    "curved.md",
    "real-fluids.md",
    "sampling.md",
    "limits.md",
    "scenario.md",
    "grid.md",
    "files.md",
    "command-line.md",
    "results.md",
    "paper.md",
    "validation.md",
    "numerics.md",
    "performance.md",
    "architecture.md",
    "fonts.md",
];

#[derive(Default)]
pub(super) struct Manual {
    page: usize,
    /// The heading to scroll to, as a link names it.
    heading: Option<String>,
    cache: CommonMarkCache,
}

/// A heading as a link names it.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    kept.chars().filter(|c| c.is_alphanumeric() || *c == '-').collect()
}

/// The parts of a page that begin with a heading.
fn sections(text: &str) -> Vec<String> {
    let mut sections = vec![String::new()];
    let mut is_code = false;
    for line in text.lines().filter(|line| !line.starts_with("![")) {
        is_code ^= line.starts_with("```");
        if line.starts_with("##") && !is_code {
            sections.push(String::new());
        }
        sections.last_mut().into_iter().for_each(|section| section.extend([line, "\n"]));
    }
    sections
}

impl Manual {
    pub fn at(file: &str, heading: &str) -> Self {
        let page = PAGES.iter().position(|(own, _)| *own == file).unwrap_or(0);
        Self { page, heading: Some(heading.to_owned()), ..Self::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        Panel::left("pages of the manual").resizable(false).exact_size(190.0).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.add_space(6.0);
                for (page, (_, text)) in PAGES.iter().enumerate() {
                    let title = text.lines().next().unwrap_or_default().trim_start_matches("# ");
                    ui.selectable_value(&mut self.page, page, title);
                }
                ui.separator();
                ui.weak(concat!("Meniscus ", env!("CARGO_PKG_VERSION")));
            })
        });
        let (file, text) = PAGES[self.page];
        let text = if ui.ctx().os().is_mac() { text.replace("Ctrl", "Cmd") } else { text.to_owned() };
        for link in text.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            self.cache.add_link_hook(link);
        }
        let wanted = self.heading.take();
        let mut followed = None::<String>;
        CentralPanel::default().show(ui, |ui| {
            ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
            ScrollArea::both().id_salt(file).auto_shrink(false).show(ui, |ui| {
                ui.set_max_width(ui.available_width().min(860.0));
                for section in sections(&text) {
                    let heading = anchor(section.lines().next().unwrap_or_default());
                    ui.add_space(8.0);
                    if wanted.as_ref() == Some(&heading) {
                        ui.scroll_to_cursor(Some(egui::Align::TOP));
                    }
                    ui.push_id(Id::unique(&heading), |ui| self.section(ui, &section, &mut followed));
                }
            })
        });
        if let Some((target, heading)) =
            followed.as_ref().map(|link| link.split_once('#').unwrap_or((link, "")))
        {
            self.page = PAGES.iter().position(|(own, _)| *own == target).unwrap_or(self.page);
            self.heading = Some(heading.to_owned());
        }
    }

    /// Draws Markdown, and notes a link that is `followed`. The viewer's own tables do not wrap, so ours are used.
    fn section(&mut self, ui: &mut Ui, section: &str, followed: &mut Option<String>) {
        let mut show = |ui: &mut Ui, text: &str| {
            CommonMarkViewer::new().show(ui, &mut self.cache, text);
            let clicked = self.cache.link_hooks().iter().find(|(_, clicked)| **clicked);
            *followed = clicked.map(|(link, _)| link.clone()).or(followed.take());
        };
        let lines: Vec<&str> = section.lines().collect();
        for (index, block) in lines.chunk_by(|a, b| a.starts_with('|') == b.starts_with('|')).enumerate() {
            if !block[0].starts_with('|') {
                ui.push_id(index, |ui| show(ui, &block.join("\n")));
                continue;
            }
            let cells = |row: &&str| -> Vec<String> {
                let row = row.trim().trim_matches('|').replace("\\|", "∣");
                row.split('|').map(|cell| cell.trim().to_owned()).collect()
            };
            let rows: Vec<Vec<String>> =
                block.iter().filter(|row| !row.starts_with("| ---")).map(cells).collect();
            let longest = |column: usize| {
                rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
            };
            let shares: Vec<f32> = (0..rows[0].len())
                .map(|column| (longest(column).unwrap_or(0) as f32 + 4.0).powf(0.7))
                .collect();
            let unit = (ui.available_width() - 8.0 * shares.len() as f32) / shares.iter().sum::<f32>();
            for (number, row) in rows.iter().enumerate() {
                ui.separator();
                ui.horizontal_top(|ui| {
                    for (column, (cell, share)) in row.iter().zip(&shares).enumerate() {
                        ui.vertical(|ui| {
                            ui.set_width(unit * share);
                            let is_heading = number == 0 && !cell.is_empty();
                            let text = if is_heading { format!("**{cell}**") } else { cell.clone() };
                            ui.push_id((index, number, column), |ui| show(ui, &text));
                        });
                    }
                });
            }
            ui.separator();
        }
    }
}
