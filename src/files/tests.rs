use std::io::Write;
use std::path::{Path, PathBuf};

use super::export::{self, ExportOptions};
use super::*;
use crate::base::Cancel;
use crate::base::platform;
use crate::base::platform::files::save_text;
use crate::figure::Zoom;
use crate::plots::profiles::PROFILE;
use crate::plots::{Exportable, Scene};
use crate::testing::{assert_close, preset};

fn compute(scenario: &Scenario, earlier: Option<&RunResult>) -> RunResult {
    RunResult::compute(
        scenario,
        earlier,
        true,
        &mut Default::default(),
        &mut crate::discrete::SilentObserver::default(),
    )
    .unwrap()
}

fn round_trip(record: &RunResult) -> RunResult {
    let folder = tempfile::tempdir().unwrap();
    saved_run::write(&folder.path().join("run.npz"), record, "").unwrap();
    open(&folder.path().join("run.npz")).unwrap().record.unwrap()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

#[test]
fn every_preset_survives_saving() {
    for name in Scenario::preset_names() {
        let mut scenario = preset(name, &[]);
        if !scenario.domain_kind().unwrap().is_one_dimensional() {
            scenario = scenario.with("grid.points", [32, 44]).unwrap();
        }
        scenario.measure.times.clear();
        if let Some(dynamics) = &mut scenario.dynamics {
            dynamics.end = 0.02;
        }
        let record = compute(&scenario, None);
        let reopened = round_trip(&record);
        assert!(reopened.answers(&scenario), "{name}");
        assert_eq!(record.solution().state.density, reopened.solution().state.density, "{name}");
        assert_eq!(record.solution().state.problem.grids, reopened.solution().state.problem.grids, "{name}");
        assert_eq!(record.summary(), reopened.summary(), "{name}");
    }
}

#[test]
fn warnings_keep_their_remedies_in_a_saved_run() {
    let coarse = ["grid.points=16", "dynamics.end=0.01", "parameters.unused=1"];
    for changes in [&coarse[..1], &coarse] {
        let record = compute(&preset("hard-wall", changes), None);
        let doubts = |record: &RunResult| {
            (
                record.equilibrium().unwrap().doubts.clone(),
                record.trajectory().map(|run| run.warnings.clone()),
            )
        };
        assert!(
            doubts(&record).0[0].message().remedies().any(|remedy| remedy == crate::base::Remedy::AddPoints)
        );
        assert_eq!(doubts(&round_trip(&record)), doubts(&record));
    }
}

#[test]
fn a_run_goes_on_from_its_file_as_if_it_had_not_stopped() {
    let edit = "dynamics.edit=[{ time = 0.5, key = 'wall.contact_angle', value = 60 }]";
    for scenario in [
        preset("wall-vapour", &["grid.points=70", "dynamics.end=1", edit]),
        preset("wall-liquid", &["grid.points=70", "dynamics.end=1", edit, "dynamics.model=inertial"]),
    ] {
        let saved = round_trip(&compute(&scenario, None));
        let longer = scenario.with("dynamics.end", 2).unwrap();
        let [continued, whole] = [Some(&saved), None].map(|earlier| compute(&longer, earlier));
        assert!(continued.trajectory().unwrap().frames.starts_with(&saved.trajectory().unwrap().frames));
        assert_close(
            continued.solution().state.contact_density(0) / whole.solution().state.contact_density(0),
            1.0,
            3e-4,
        );
    }
}

#[test]
fn a_run_on_a_moving_grid_keeps_each_grid() {
    let record = compute(
        &preset(
            "spreading",
            &["grid.points=[24, 40]", "dynamics.end=400", "measure.times=[400]", "dynamics.tolerance=1e-3"],
        ),
        None,
    );
    let trajectory = record.trajectory().unwrap();
    let reopened = round_trip(&record);
    assert!(trajectory.frames[0].problem.grids != record.solution().state.problem.grids);
    for (old, new) in trajectory.frames.iter().zip(&reopened.trajectory().unwrap().frames) {
        assert!(old.problem.grids == new.problem.grids && old.frame().flux == new.frame().flux);
        assert_eq!(old.diagnostics.line, new.diagnostics.line);
    }
    assert_eq!(trajectory.mass_counts, reopened.trajectory().unwrap().mass_counts);
}

#[test]
fn a_saved_equilibrium_is_the_start_of_what_follows() {
    let scenario = preset("wall-vapour", &["grid.points=70"]);
    let saved = round_trip(&compute(&scenario, None));
    let probed = compute(&scenario.clone().with("measure.probes", [1.0]).unwrap(), Some(&saved));
    assert!(probed.solution().summary.as_ref().unwrap().iterations <= 3);

    let quench = scenario.with("wall.strength", 1.2).unwrap().with("dynamics.end", 5).unwrap();
    let trajectory = compute(&quench, Some(&saved)).trajectory().unwrap().clone();
    assert_close(
        trajectory.frame_at(0.0).state.contact_density(0),
        saved.solution().state.contact_density(0),
        1e-12,
    );
    assert!(trajectory.frame_at(5.0).state.contact_density(0) > 0.33);
}

/// These files were written by the first version with format 1. Never write them again.
#[test]
fn runs_of_format_1_open_whole() {
    let line = open(&fixture("format-1-equilibrium.npz")).unwrap().record.unwrap().solution();
    assert_close(line.summary.as_ref().unwrap().contact_line.unwrap().angle.to_degrees(), 60.0, 1e-6);
    assert_close(line.state.densities_at([100.0, 20.0])[0], 0.6221, 1e-2);
    assert!(line.disjoining.as_ref().unwrap().integral() < -0.2 && line.functional().is_some());

    let OpenedFile { scenario, record, .. } = open(&fixture("format-1-dynamics.npz")).unwrap();
    let record = record.unwrap();
    assert!(record.answers(&scenario) && record.summary()["frames"][0]["time"] == 0.5);
    let longer = compute(&scenario.with("dynamics.end", 0.7).unwrap(), Some(&record));
    assert!(
        longer.trajectory().unwrap().frames.starts_with(&record.trajectory().unwrap().frames)
            && longer.trajectory().unwrap().mass_error() < 1e-3
    );
}

/// This file was written by the first version with format 2. Never write it again.
#[test]
fn a_run_of_format_2_opens_whole_with_each_of_its_grids() {
    let OpenedFile { scenario, record, .. } = open(&fixture("format-2-dynamics.npz")).unwrap();
    let record = record.unwrap();
    let trajectory = record.trajectory().unwrap();
    assert!(record.answers(&scenario));
    assert!(trajectory.frames[0].problem.grid(0).across != record.solution().state.problem.grid(0).across);
    // The gas is uniform until a step is switched on, and then comes to Boltzmann's ratio.
    let longer = round_trip(&compute(&scenario.with("dynamics.end", 12).unwrap(), Some(&record)));
    assert!(longer.trajectory().unwrap().frames.len() > trajectory.frames.len());
    assert_close(longer.trajectory().unwrap().frame_at(8.0).state.densities_at([0.0, 0.5])[0], 1.0, 1e-9);
    for record in [record, longer] {
        assert_close(record.solution().state.densities_at([0.0, 0.5])[0], 4.0 / (3.0 + 1f64.exp()), 1e-3);
    }
}

/// This file was written by the first version with format 3. Never write it again.
#[test]
fn a_run_of_format_3_opens_whole_with_its_units_its_flow_and_its_data() {
    let OpenedFile { scenario, record, overlay, .. } = open(&fixture("format-3-dynamics.npz")).unwrap();
    let record = record.unwrap();
    assert!(record.answers(&scenario) && scenario.to_toml().contains("20 bar"));
    assert_eq!(overlay.unwrap().table[1].values, [1.5, 1.25]);
    let longer = compute(&scenario.with("dynamics.end", "1 ps").unwrap(), Some(&record));
    assert!(longer.trajectory().unwrap().frames.len() > record.trajectory().unwrap().frames.len());
    // The flow is steady, so the two walls share the force of 0.01 on each particle.
    for record in [record, longer] {
        let frame = &record.summary()["frames"][0];
        let particles = frame["species"][0]["particles"].as_f64().unwrap();
        assert_close(frame["wall_force"][0].as_f64().unwrap() / particles, 0.005, 1e-5);
    }
}

/// These files were written with format 3, when a viscous flow in a cell went by implicit steps. Never write them again.
#[test]
fn viscous_cells_of_format_3_open_whole_and_go_on_by_explicit_steps() {
    for name in ["format-3-solids.npz", "format-3-cell.npz"] {
        let OpenedFile { scenario, record, .. } = open(&fixture(name)).unwrap();
        let record = record.unwrap();
        assert!(record.answers(&scenario), "{name}");
        let longer = scenario.with("dynamics.end", 2).unwrap();
        let [continued, afresh] = [Some(&record), None].map(|earlier| compute(&longer, earlier));
        assert!(continued.trajectory().unwrap().frames.starts_with(&record.trajectory().unwrap().frames));
        let [continued, afresh] = [round_trip(&continued), afresh].map(|run| run.summary());
        let speed = |run: &serde_json::Value| run["frames"][0]["velocities"][0][0].as_f64().unwrap();
        assert_close(speed(&continued) / speed(&afresh), 1.0, 1e-2);
        assert!(continued["frames"][0]["flow_error"].is_number(), "{continued}");
    }
}

#[test]
fn a_damaged_or_newer_run_gives_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let whole = std::fs::read(fixture("format-1-dynamics.npz")).unwrap();
    let path = folder.path().join("run.npz");
    let original = open(&fixture("format-1-dynamics.npz")).unwrap().record.unwrap().summary();
    for place in (0..whole.len()).step_by(whole.len() / 60) {
        std::fs::write(&path, &whole[..place]).unwrap();
        assert!(open(&path).unwrap_err().to_string().contains("not a whole saved run"));
        let mut flipped = whole.clone();
        flipped[place] ^= 0x55;
        std::fs::write(&path, flipped).unwrap();
        // Some bytes belong to arrays that only NumPy reads.
        assert!(open(&path).map_or(true, |opened| opened.record.unwrap().summary() == original));
    }
    let mut newer = npz::Writer::new(std::fs::File::create(&path).unwrap());
    newer.array("format", &[], [99i64]).and(newer.finish()).unwrap();
    assert!(open(&path).unwrap_err().to_string().contains("update Meniscus"));
}

#[test]
fn a_failed_write_leaves_the_earlier_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    save_text(&path, "before").unwrap();
    let error = platform::files::write(&path, |file| {
        file.write_all(&[0; 100_000]).and(Err(std::io::ErrorKind::StorageFull.into()))
    });
    assert!(error.unwrap_err().to_string().contains("the disk is full"));
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("before", 1)
    );
    assert!(save_text(folder.path(), "").unwrap_err().to_string().contains("name a file"));
}

#[test]
fn text_is_read_in_any_common_encoding() {
    let text = "title = \"Flüssigkeit, 60°\"\r\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let western = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        western,
    ] {
        assert_eq!(text::decode(&bytes).unwrap(), "title = \"Flüssigkeit, 60°\"\n");
    }
    assert_eq!(text::decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on"), None);
}

fn exported(exportable: &Exportable, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let options = ExportOptions { size: Some([400.0, 300.0]), frames: 3, ..Default::default() };
    export::write(&folder.path().join(name), exportable, options, &Cancel::default(), &|_| {}).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn the_users_words_stay_words() {
    let scenario = preset("binary-wall", &["grid.points=60"]).with("title", "<script>&\u{7}\"x\"").unwrap();
    let scenario =
        scenario.with("species.0.name", "=SUM(A1),\"b\"").unwrap().with("species.1.name", "</text>").unwrap();
    let exportable = Exportable::Plot(Scene::of(&compute(&scenario, None)), &PROFILE, Zoom::default());
    let svg = String::from_utf8(exported(&exportable, "plot.svg")).unwrap();
    let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
    for words in ["<script>& \"x\"", "</text>"] {
        assert!(
            document.descendants().any(|node| node.has_tag_name("text") && node.text() == Some(words)),
            "{words}"
        );
    }
    let table = exported(&exportable, "plot.csv");
    assert_eq!(
        &csv::Reader::from_reader(table.as_slice()).headers().unwrap()[1],
        "'=SUM(A1),\"b\" [n sigma^3]"
    );
}

#[test]
fn a_map_is_exported_with_its_values_in_every_format() {
    let scene = Scene::of(&compute(
        &preset("dragged-trap", &["grid.points=[32, 32]", "dynamics.end=0.2", "measure.times=[]"]),
        None,
    ));
    let exportable = Exportable::Maps(scene.clone(), [[3.0, 7.0], [4.0, 6.0]]);
    let state = &scene.solution.state;
    let columns = table::parse(&String::from_utf8(exported(&exportable, "map.csv")).unwrap()).unwrap();
    let [y1, y2, density] = [0, 1, 2].map(|column| columns[column].values[5000]);
    assert_close(density, state.problem.grid(0).values_at(state.density_of(0), &[[y1, y2]])[0], 1e-12);

    let vtk = exported(&exportable, "map.vtk");
    let start = vtk.windows(8).position(|word| word == b"default\n").unwrap() + 8;
    assert!(String::from_utf8_lossy(&vtk[..start]).contains("DIMENSIONS 401 201 1\nORIGIN 3 4 0"));
    let value = f64::from_be_bytes(*vtk[start + 8 * (100 + 401 * 150)..].first_chunk().unwrap());
    assert_close(value, state.densities_at([4.0, 5.5])[0], 1e-9);

    let mut png =
        png::Decoder::new(std::io::Cursor::new(exported(&exportable, "map.png"))).read_info().unwrap();
    let mut pixels = vec![0; png.output_buffer_size().unwrap()];
    assert_eq!(png.next_frame(&mut pixels).map(|frame| [frame.width, frame.height]).unwrap(), [800, 600]);
    // The label of the horizontal axis is the only dark thing near the foot of the page.
    let dark =
        pixels.chunks(4 * 800).skip(400).flat_map(|row| row.chunks(4)).filter(|pixel| pixel[1] < 120).count();
    assert!(dark > 20, "{dark}");

    let gif = exported(&exportable, "map.gif");
    let frames: Vec<_> = gif::Decoder::new(gif.as_slice()).unwrap().into_iter().map(Result::unwrap).collect();
    assert!(frames.len() == 3 && frames[0].buffer != frames[2].buffer);
    let series: serde_json::Value = serde_json::from_slice(&exported(&exportable, "map.vtk.series")).unwrap();
    assert_eq!(series["files"][2], serde_json::json!({ "name": "map-frames/0002.vtk", "time": 0.2 }));
}

/// Writes the archive at `from` again as NumPy might, with each array of numbers passed through `change`.
fn rewritten(
    from: &Path,
    scenario: impl Fn(String) -> String,
    change: impl Fn(&str, &mut Vec<f64>),
) -> OpenedFile {
    use npyz::WriterBuilder;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edited.npz");
    let names: Vec<String> = {
        let archive = zip::ZipArchive::new(std::fs::File::open(from).unwrap()).unwrap();
        archive.file_names().map(|name| name.unwrap().trim_end_matches(".npy").to_owned()).collect()
    };
    let mut reader = npz::Reader::open(from).unwrap();
    let mut out = zip::ZipWriter::new(std::fs::File::create(&path).unwrap());
    for name in &names {
        out.start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::default()).unwrap();
        if let Ok(text) = reader.text(name) {
            let text = if name == "scenario" { scenario(text) } else { text };
            let kind = npyz::DType::Plain(format!("<U{}", text.chars().count()).parse().unwrap());
            let mut array =
                npyz::WriteOptions::<str>::new().dtype(kind).shape(&[]).writer(&mut out).begin_nd().unwrap();
            array.push(&text).and(array.finish()).unwrap();
            continue;
        }
        let (shape, mut values) = reader.numbers(name).unwrap();
        change(name, &mut values);
        if name == "format" {
            let mut array =
                npyz::WriteOptions::new().default_dtype().shape(&[]).writer(&mut out).begin_nd().unwrap();
            array.push(&(values[0] as i32)).and(array.finish()).unwrap();
            continue;
        }
        // Single precision, with the first index running fastest.
        let source = |mut place: usize| {
            let row = |found: usize, count: &usize| (found * count + place % count, place /= count).0;
            values[shape.iter().fold(0, row)] as f32
        };
        let shape64: Vec<u64> = shape.iter().map(|count| *count as u64).collect();
        let options = npyz::WriteOptions::new().default_dtype().order(npyz::Order::Fortran).shape(&shape64);
        let mut array = options.writer(&mut out).begin_nd().unwrap();
        array.extend((0..values.len()).map(source)).and(array.finish()).unwrap();
    }
    out.finish().unwrap();
    open(&path).unwrap()
}

#[test]
fn a_run_that_numpy_has_converted_opens_and_one_that_it_has_edited_is_solved_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = vec![fixture("format-1-equilibrium.npz"), fixture("format-1-dynamics.npz")];
    for (name, changes) in
        [("gaussian-box", &["grid.points=[20, 24]"][..]), ("film", &["dynamics.end=0.3", "measure.times=[]"])]
    {
        paths.push(folder.path().join(format!("{name}.npz")));
        saved_run::write(paths.last().unwrap(), &compute(&preset(name, changes), None), "").unwrap();
    }
    for path in &paths {
        let original = open(path).unwrap().record.unwrap().solution();
        let converted = rewritten(path, |text| text, |_, _| {});
        assert_eq!(converted.mismatch, None, "{path:?}");
        for (own, other) in
            converted.record.unwrap().solution().state.density.iter().zip(&original.state.density)
        {
            assert_close(*own, *other, 1e-6);
        }
        let warmer = |text: String| {
            let scenario = Scenario::from_toml(&text).unwrap();
            let temperature = 1.02 * scenario.fluid.temperature;
            scenario.with("fluid.temperature", temperature).unwrap().to_toml()
        };
        let denser = |name: &str, values: &mut Vec<f64>| {
            if ["density", "frames"].contains(&name) {
                values.iter_mut().for_each(|value| *value *= 1.01);
            }
        };
        for edited in [rewritten(path, warmer, |_, _| {}), rewritten(path, |text| text, denser)] {
            assert!(edited.record.is_none() && edited.mismatch.unwrap().contains("edited"), "{path:?}");
        }
    }
}

#[test]
fn edits_of_the_fluid_and_the_grid_survive_saving() {
    let edits = "dynamics.edit=[{ time = 0.2, key = 'fluid.temperature', value = 0.8 }, { time = 0.4, key = 'pair.0.strength', value = 0.9 }, { time = 0.6, key = 'grid.points', value = 90 }]";
    let record =
        compute(&preset("film", &["dynamics.end=1", "measure.times=[]", "grid.points=70", edits]), None);
    let reopened = round_trip(&record);
    for (own, other) in record.trajectory().unwrap().frames.iter().zip(&reopened.trajectory().unwrap().frames)
    {
        assert_close(
            other.frame().free_energy(&Cancel::default()).unwrap(),
            own.diagnostics.free_energy,
            1e-12,
        );
    }
}

#[test]
fn a_table_suits_excel_under_either_separator() {
    let scenario = preset("hard-wall", &["grid.points=40"]).with("species.0.name", "é;=1+1").unwrap();
    let table = exported(
        &Exportable::Plot(Scene::of(&compute(&scenario, None)), &PROFILE, Zoom::default()),
        "plot.csv",
    );
    let table = String::from_utf8(table).unwrap();
    assert!(table.starts_with("\u{feff}y2") && table.contains("é;'=1+1"));
}

#[test]
fn fields_for_paraview_have_no_nan_where_a_species_is_excluded() {
    let scene = Scene::of(&compute(&preset("binary-wall", &["grid.points=60"]), None));
    let vtk = exported(&Exportable::Plot(scene, &PROFILE, Zoom::default()), "fields.vtk");
    assert!(!vtk.windows(8).any(|bytes| bytes == f64::NAN.to_be_bytes()));
}

#[cfg(unix)]
#[test]
fn an_overwritten_file_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared.toml");
    save_text(&path, "before").unwrap();
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o666)).unwrap();
    save_text(&path, "after").unwrap();
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o666);
}

/// The counts of points, the spacings and the values of the array of this `name` in a VTK file.
#[cfg(feature = "cli")]
fn vtk_array(vtk: &[u8], name: &str) -> ([usize; 2], [f64; 2], Vec<f64>) {
    let after = |word: &str| {
        &vtk[vtk.windows(word.len()).position(|bytes| bytes == word.as_bytes()).unwrap() + word.len()..]
    };
    let pair = |word: &str| -> [f64; 2] {
        let text = String::from_utf8_lossy(&after(word)[..60]).into_owned();
        [0, 1].map(|place| text.split(' ').nth(place).unwrap().parse().unwrap())
    };
    let counts = pair("DIMENSIONS ").map(|count| count as usize);
    let values = after(&if name == "density" {
        "default\n".to_owned()
    } else {
        format!("{name} 1 {} double\n", counts[0] * counts[1])
    });
    (
        counts,
        pair("SPACING "),
        values
            .as_chunks()
            .0
            .iter()
            .take(counts[0] * counts[1])
            .map(|bytes| f64::from_be_bytes(*bytes))
            .collect(),
    )
}

#[cfg(feature = "cli")]
#[test]
fn exported_fields_hold_the_domain_once() {
    let gas = ["fluid.hard_core=none", "species=[{ particles = 7 }]"];
    let cell = [
        "domain={ kind = 'cell', size = [9, 6] }",
        "solid=[{ shape = 'circle', centre = [1, 1], radius = 1 }]",
    ];
    for (domain, tolerance) in
        [(&cell[..], 1e-4), (&["domain={ kind = 'cylindrical-pore', radius = 3 }"], 5e-3)]
    {
        let scene = Scene::of(&compute(&preset("hard-wall", &[&gas[..], domain].concat()), None));
        let exportable = Exportable::Maps(scene.clone(), scene.home_of_maps().unwrap());
        let vtk = exported(&exportable, "map.vtk");
        let (counts, spacings, density) = vtk_array(&vtk, "density");
        let cells = density.chunks(counts[0]).skip(1).flat_map(|row| &row[1..]);
        assert_close(cells.sum::<f64>() * spacings[0] * spacings[1] / 7.0, 1.0, tolerance);
        assert!(vtk_array(&vtk, "potential").2.iter().all(|potential| *potential <= 51.0));
        let columns = table::parse(&String::from_utf8(exported(&exportable, "map.csv")).unwrap()).unwrap();
        assert!(domain.len() == 1 || columns[0].values.iter().all(|y1| (0.0..=9.0).contains(y1)));
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_run_that_broke_down_is_exported_as_it_is() {
    let scenario = preset("hard-wall", &["dynamics.end=0.1"]);
    let mut run = crate::runs::trajectory::Trajectory::clone(compute(&scenario, None).trajectory().unwrap());
    run.frames.truncate(1);
    let with =
        |failure| RunResult::Run(crate::runs::trajectory::Trajectory { failure, ..run.clone() }.into());
    let broken = with(Some(crate::observables::Warning::BrokeOff("a step failed".into())));
    assert!(broken.exhausts(&scenario) && !broken.exhausts(&preset("hard-wall", &["dynamics.end=0.2"])));
    assert!(
        !with(None).exhausts(&scenario)
            && !with(Some(crate::observables::Warning::Interrupted { time: 0.0 })).exhausts(&scenario)
    );
}
