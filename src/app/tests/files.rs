//! Saving, reopening, exporting, and keeping work from being lost.

use std::path::Path;

use super::*;

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Window {
    /// Types a path into the dialog, presses `button`, and waits for the dialog to go.
    fn answer(&mut self, path: &Path, button: &str) {
        self.write(Role::TextInput, "Path", path.to_str().unwrap());
        self.click(button);
        self.until(|window| !window.shows("Browse…"));
        self.settle();
    }

    pub(super) fn drop_file(&mut self, path: &Path) {
        self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.to_owned())));
        self.0.run_steps(2);
    }
}

#[test]
fn an_edit_is_saved_reopened_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let [scenario, run, table] = ["wall.toml", "wall.npz", "wall.csv"].map(|name| folder.path().join(name));
    let mut window = Window::open("wall-liquid", &["grid.points=80"]);
    window.enter(Role::SpinButton, "Wall strength", "1.1");
    window.press(Modifiers::COMMAND, Key::S);
    window.answer(&folder.path().join("wall"), "Save");
    assert!(
        std::fs::read_to_string(&scenario).unwrap().contains("strength = 1.1")
            && !window.app().session.is_unsaved()
    );
    window.enter(Role::SpinButton, "Wall strength", "1.2");
    window.press(Modifiers::COMMAND, Key::S);
    window.until(|window| !window.app().session.is_unsaved());
    assert!(std::fs::read_to_string(&scenario).unwrap().contains("strength = 1.2"));
    window.menu("File", "Save the run…");
    window.answer(&run, "Save");
    let summary = window.summary().clone();

    let mut window = Window::open("interface", &[]);
    window.press(Modifiers::COMMAND, Key::O);
    window.answer(&run, "Open");
    assert!(window.shows("As saved") && *window.summary() == summary);
    window.menu("File", "Export…");
    window.answer(&table, "Export");
    let columns = crate::files::table::overlay(&table).unwrap().table;
    assert_eq!((columns[0].name.as_str(), columns[0].values[0]), ("y2 / sigma", 0.0));
    assert_close(columns[1].values[0], summary.species[0].contact_density.unwrap(), 1e-12);

    window.0.get_by_label("Plot of convergence").click_secondary();
    window.0.run_steps(3);
    window.click("Export…");
    window.answer(&table, "Replace");
    assert_eq!(crate::files::table::overlay(&table).unwrap().table[0].values.len(), summary.iterations + 1);
}

#[test]
fn a_reopened_run_goes_on_from_its_last_frame() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open("slit", &["grid.points=50", "wall.strength=1", "dynamics.end=1"]);
    window.choose("Start", "State on screen");
    window.enter(Role::SpinButton, "Temperature", "3");
    window.menu("File", "Save the run…");
    window.answer(&folder.path().join("quench.npz"), "Save");
    let saved = window.app().session.trajectory().unwrap().clone();

    let mut window = Window::open("hard-wall", &[]);
    window.drop_file(&folder.path().join("quench.npz"));
    window.until(|window| window.shows("Computed to t = 1 "));
    window.enter(Role::SpinButton, "End", "2");
    let trajectory = window.app().session.trajectory().unwrap();
    assert!(window.app().session.has_given_start() && trajectory.reached() == 2.0);
    assert!(
        saved
            .frames
            .iter()
            .zip(&trajectory.frames)
            .all(|(old, new)| old.state().density == new.state().density)
    );
}

#[test]
fn unsaved_work_is_asked_about_before_it_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open("hard-wall", &[]);
    window.enter(Role::SpinButton, "Temperature", "2");
    window.menu("Gallery", "Liquid–vapour interface");
    window.click("Cancel");
    assert_eq!(window.scenario().fluid.temperature, 2.0);

    window.click("Liquid–vapour interface");
    window.click("Save");
    window.write(Role::TextInput, "Path", folder.path().join("nowhere/mine.toml").to_str().unwrap());
    window.click("Save");
    window.until(|window| window.shows("its folder does not exist"));
    window.answer(&folder.path().join("mine.toml"), "Save");
    assert_eq!(window.scenario().domain.kind, "interface");

    window.click("File");
    window.0.get_by_label_contains("Open recent").click();
    window.0.run_steps(3);
    window.click("mine.toml");
    window.until(|window| window.scenario().fluid.temperature == 2.0);

    window.enter(Role::SpinButton, "Temperature", "3");
    let viewport = window.0.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default();
    viewport.events.push(egui::ViewportEvent::Close);
    window.0.run_steps(3);
    assert!(window.shows("Save your changes?"));
}

#[test]
fn a_bad_file_leaves_the_work_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("torn.npz"), b"PK\x03\x04 and no more").unwrap();
    let mut window = Window::open("hard-wall", &[]);
    window.drop_file(&folder.path().join("torn.npz"));
    window.until(|window| window.shows("not a whole saved run"));
    assert!(window.shows("Converged in") && window.scenario().domain.kind == "wall");
}

#[test]
fn unsaved_work_is_recovered_after_a_crash() {
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let mut window = Window::open("hard-wall", &[]);
        window.0.state_mut().as_mut().unwrap().start_autosave(folder.path(), true);
        window.settle();
        window
    };
    let mut crashing = start();
    crashing.press(Modifiers::COMMAND, Key::S);
    crashing.answer(&folder.path().join("mine.toml"), "Save");
    std::fs::write(folder.path().join("data.csv"), "z,n\n0,4\n1,\n2,1\n").unwrap();
    crashing.drop_file(&folder.path().join("data.csv"));
    crashing.until(|window| window.shows("2 of 3"));
    crashing.enter(Role::SpinButton, "Temperature", "1.75");
    crashing.until(|_| {
        std::fs::read_to_string(folder.path().join("unsaved-0.toml")).is_ok_and(|text| text.contains("1.75"))
    });
    drop(crashing);
    let lock = std::fs::File::open(folder.path().join("unsaved-0.lock")).unwrap();
    wait_until(|| lock.try_lock().is_ok());
    drop(lock);

    let mut next = start();
    assert!(next.scenario().fluid.temperature == 1.75 && next.app().session.is_unsaved());
    assert!(next.shows("2 of 3") && next.app().document.path == Some(folder.path().join("mine.toml")));
    // The system closes the window without asking.
    eframe::App::on_exit(next.0.state_mut().as_mut().unwrap(), None);
    let mut last = start();
    assert_eq!(last.scenario().fluid.temperature, 1.75);
    last.0
        .input_mut()
        .viewports
        .entry(egui::ViewportId::ROOT)
        .or_default()
        .events
        .push(egui::ViewportEvent::Close);
    last.0.run_steps(3);
    last.click("Discard the changes");
    eframe::App::on_exit(last.0.state_mut().as_mut().unwrap(), None);
    assert_eq!(start().scenario().fluid.temperature, 1.0);
}

#[test]
fn a_dropped_table_is_compared_with_the_profile() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.dat"), "z other n\n0 9 9\n1 9 0.53\n2 9 0.47\n").unwrap();
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none", "species.0.bulk_density=0.5"]);
    window.drop_file(&folder.path().join("mine.dat"));
    window.until(|window| window.shows("3 of 3"));
    window.choose("Value", "n");
    window.enter(Role::SpinButton, "Offset", "-0.5");
    assert!(window.shows("2 of 3") && window.shows("0.03000"));
    window.click("Remove the data");
    assert!(!window.shows("rms difference"));
}

#[test]
fn a_hidden_window_does_not_close_on_unsaved_work() {
    let mut window = Window::open("hard-wall", &[]);
    window.enter(Role::SpinButton, "Temperature", "2");
    let mut input = egui::RawInput::default();
    input.viewports.entry(egui::ViewportId::ROOT).or_default().events.push(egui::ViewportEvent::Close);
    let context = window.0.ctx.clone();
    let app = window.0.state_mut().as_mut().unwrap();
    let output = context
        .run_logic(&input, |context| eframe::App::logic(app, context, &mut eframe::Frame::_new_kittest()));
    assert!(output.viewport_commands[&egui::ViewportId::ROOT].contains(&egui::ViewportCommand::CancelClose));
    window.0.run_steps(3);
    assert!(window.shows("Save your changes?"));
}

#[test]
fn an_animation_has_a_range_a_size_and_a_speed_and_its_path_keeps_the_keyboard() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open("film", &["grid.points=60", "dynamics.end=2", "measure.times=[]"]);
    window.press(Modifiers::COMMAND, Key::E);
    window.write(Role::TextInput, "Path", folder.path().join("film.gi").to_str().unwrap());
    for letter in ["f", "x"] {
        window.0.event(egui::Event::Text(letter.to_owned()));
        window.0.run_steps(3);
    }
    assert!(window.control(Role::TextInput, "Path").value().unwrap().ends_with("film.gifx"));
    window.write(Role::TextInput, "Path", folder.path().join("film.gif").to_str().unwrap());
    for (label, value) in [("From t", "1"), ("Frames", "3"), ("per second", "5"), ("Width", "300")] {
        window.enter(Role::SpinButton, label, value);
    }
    window.answer(&folder.path().join("film.gif"), "Export");
    let gif = gif::Decoder::new(std::fs::File::open(folder.path().join("film.gif")).unwrap()).unwrap();
    let frames: Vec<_> = gif.into_iter().map(Result::unwrap).collect();
    assert_eq!((frames.len(), frames[0].width, frames[0].delay), (3, 300, 20));
}

#[test]
fn argon_is_edited_in_kelvin_and_a_table_of_its_tension_goes_to_the_sweep() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("measured.csv"), "T / K,Tension / (mN/m)\n95,10.439\n110,7.258\n")
        .unwrap();
    let mut window = Window::open("argon-tension", &["sweep.count=5"]);
    window.drop_file(&folder.path().join("measured.csv"));
    window.until(|window| window.shows("mN/m over 2 points"));
    window.click("Equilibrium");
    window.enter(Role::SpinButton, "Temperature", "110");
    window.until(|window| window.shows("6.758"));
}

#[test]
fn another_sheet_of_a_workbook_is_chosen_in_the_window() {
    let mut window = Window::open("hard-wall", &["fluid.hard_core=none", "species.0.bulk_density=0.25"]);
    window.drop_file(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sheets.xlsx"));
    window.until(|window| window.shows("2 of 2"));
    window.choose("Table", "sheet Second");
    window.until(|window| window.shows("3 of 3") && window.shows("0.2500"));
}
