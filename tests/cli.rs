//! The program, as a shell sees it.

#![allow(clippy::unwrap_used)]

use std::process::Command;

use serde_json::Value;

/// The exit status, standard output and standard error.
fn meniscus(arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_meniscus"));
    let output =
        command.args(arguments).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn json(arguments: &[&str]) -> Value {
    let (status, out, errors) = meniscus(arguments);
    assert_eq!(status, 0, "{errors}");
    assert!(!out.contains("null"), "{out}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn presets_are_listed_name_first() {
    let (status, out, _) = meniscus(&["presets"]);
    let names: Vec<&str> = out.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!((status, names), (0, meniscus::Scenario::preset_names().collect()));
}

#[test]
fn a_file_is_solved_with_its_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my wall.toml");
    std::fs::write(&path, meniscus::Scenario::preset("wall-liquid").unwrap().to_toml()).unwrap();
    let summary = json(&[
        "run",
        path.to_str().unwrap(),
        "--json",
        "--set",
        "species.0.bulk_density=vapour",
        "--set",
        "grid.points=90",
    ]);
    assert_eq!((&summary["converged"], &summary["points"][0]), (&Value::Bool(true), &Value::from(90)));
    assert!((summary["species"][0]["contact_density"].as_f64().unwrap() - 0.226657).abs() < 1e-5);
    assert!(summary["seconds"]["total"].as_f64().unwrap() > 0.0 && summary.get("contact_line").is_none());
}

#[test]
fn the_plain_summary_has_results_beside_their_errors() {
    let (status, out, errors) = meniscus(&["run", "hard-wall"]);
    assert!(
        status == 0
            && errors.is_empty()
            && out.contains("4.4241852")
            && out.contains("Contact theorem error"),
        "{out}"
    );
}

#[test]
fn bad_input_exits_with_two() {
    for (arguments, words) in [
        (&["run", "contact-lime"][..], "did you mean `contact-line`"),
        (&["run", "hard-wall", "--json", "--set", "wall.strenght=1"], "did you mean `strength`"),
        (&["run", "interface", "--set", "fluid.temperature=2"], "critical temperature"),
        (&["run", "."], "cannot be read"),
    ] {
        let (status, out, errors) = meniscus(arguments);
        assert!(status == 2 && out.is_empty() && errors.contains(words), "{errors}");
    }
}

#[test]
fn an_unconverged_run_exits_with_one_and_reports_no_results() {
    let (status, out, _) = meniscus(&["run", "hard-wall", "--json", "--set", "solver.max_iterations=2"]);
    let summary: Value = serde_json::from_str(&out).unwrap();
    assert!(status == 1 && summary["converged"] == false && summary.get("species").is_none());
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_the_window_points_to_run() {
    let (status, _, errors) = meniscus(&[]);
    assert!(status == 1 && errors.contains("meniscus run"), "{errors}");
}

#[test]
fn sampling_reports_its_histogram_beside_the_prediction() {
    let comparison =
        json(&["sample", "slit", "--json", "--set", "sampling={ sweeps = 2000, chains = 4, bins = 20 }"]);
    assert_eq!(comparison["species"][0]["sampled"].as_array().unwrap().len(), 20);
    assert!(comparison["species"][0]["rms_difference"].as_f64().unwrap() < 0.05);
    assert_eq!(meniscus(&["sample", "interface"]).0, 2);
}

#[test]
fn a_run_in_time_reports_its_frames_even_if_it_breaks_off() {
    let arguments = ["run", "film", "--json", "--set", "dynamics.end=4", "--set", "measure.times=[0, 1, 3]"];
    let whole = json(&arguments);
    assert!(
        whole["converged"] == true
            && whole["frames"][0]["window"]["mass_change"] == 0.0
            && whole["frames"][2]["time"] == 3.0
    );
    let (status, out, errors) =
        meniscus(&[&arguments[..], &["--set", "species.0.potential=sqrt(2 - t)*exp(-y2)"]].concat());
    let broken: Value = serde_json::from_str(&out).unwrap();
    assert!(
        status == 1 && broken["frames"].as_array().unwrap().len() == 2 && errors.contains("has no value"),
        "{errors}"
    );
}

#[test]
fn a_saved_run_reopens_without_solving_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("film.npz").display().to_string();
    let first = json(&[
        "run",
        "film",
        "--json",
        "--set",
        "dynamics.end=1",
        "--set",
        "measure.times=[]",
        "--out",
        &path,
    ]);
    // Even the time that it took is the same.
    assert_eq!(json(&["run", &path, "--json"]), first);
    let longer = json(&["run", &path, "--json", "--set", "dynamics.end=2", "--set", "measure.times=[1, 2]"]);
    assert_eq!(longer["frames"][0], first["frames"][0]);
    assert!(longer["frames"][1]["window"]["mass"].as_f64() > first["frames"][0]["window"]["mass"].as_f64());
}

#[test]
fn export_writes_each_file_and_compares_data() {
    let folder = tempfile::tempdir().unwrap();
    let [data, svg, csv] =
        ["data.txt", "wall.svg", "wall.csv"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&data, "0,5;4,524185212\n0,0;1\n").unwrap();
    let (status, out, errors) =
        meniscus(&["export", "hard-wall", "--data", &data, "--offset", "-0.5", "--out", &svg, "--out", &csv]);
    assert!(status == 0 && out.contains("rms difference 0.1000 over 1 point; 1 more"), "{out}{errors}");
    assert!(std::fs::read_to_string(&svg).unwrap().contains("y₂ / σ"));
    assert!(std::fs::read_to_string(&csv).unwrap().starts_with("\u{feff}y2 / sigma,spheres [n sigma^3],"));
    for (more, words) in [
        (&["--out", "wall.bmp"][..], "use one of .png"),
        (&["--out", &svg, "--plot", "disjoining"], "use one of profile, weighted"),
        (&["--out", &svg, "--field", "potental"], "did you mean `potential`"),
        (&["--out", &svg.replace("svg", "gif")], "an equilibrium has no frames"),
    ] {
        let (status, _, errors) = meniscus(&[&["export", "hard-wall"], more].concat());
        assert!(status == 2 && errors.contains(words), "{errors}");
    }
}

#[test]
fn a_study_lists_its_grids_with_their_errors() {
    let study = json(&[
        "study",
        "hard-wall-paper-grid",
        "--json",
        "--map",
        "y2",
        "--points",
        "30,90",
        "--lengths",
        "2,4",
    ]);
    let (coarse, fine) = (&study["trials"][0], &study["trials"][2]);
    assert!(
        coarse["points"][0] == 30
            && fine["map_length"][0] == 2.0
            && coarse["change"].as_f64().unwrap() > 1e-4
    );
    assert!(fine["sum_rule_error"].as_f64() < coarse["sum_rule_error"].as_f64());
    assert_eq!(meniscus(&["study", "slit", "--map", "y2"]).0, 2);
}

#[test]
fn a_figure_of_the_paper_is_listed_and_written() {
    assert_eq!(meniscus(&["figure"]).1.lines().count(), 15);
    assert!(meniscus(&["figure", "6"]).1.contains("0.7151"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.csv").display().to_string();
    assert_eq!(
        meniscus(&["figure", "6", "--set", "density=0.54", "--set", "elements=true", "--out", &path]).0,
        0
    );
    assert!(std::fs::read_to_string(&path).unwrap().lines().nth(1).unwrap().starts_with("0.0,1.99"));
    assert_eq!(meniscus(&["figure", "6", "--set", "density=2", "--out", &path]).0, 2);
}

#[test]
fn dense_operators_give_the_same_answers_or_are_refused() {
    for (preset, key) in [("wall-liquid", "/surface_tension"), ("slit", "/species/0/particles")] {
        let [dense, factored] = ["dense", "factored"].map(|form| {
            let summary = json(&[
                "run",
                preset,
                "--json",
                "--set",
                "grid.points=90",
                "--set",
                &format!("solver.operators={form}"),
            ]);
            summary.pointer(key).unwrap().as_f64().unwrap()
        });
        assert!((dense - factored).abs() < 1e-7, "{dense} {factored}");
    }
    let (status, _, errors) =
        meniscus(&["run", "stripe", "--set", "grid.points=[300, 300]", "--set", "solver.operators=dense"]);
    assert!(status == 2 && errors.contains("GB are free"), "{errors}");
}

#[test]
fn shards_resume_and_merge_into_the_unsharded_table() {
    let folder = tempfile::tempdir().unwrap();
    let [one, two, merged, whole] = ["1.csv", "2.csv", "merged.csv", "whole.csv"]
        .map(|name| folder.path().join(name).display().to_string());
    let sweep = |more: &[&str]| {
        meniscus(
            &[
                &[
                    "sweep",
                    "hard-wall",
                    "--set",
                    "grid.points=50",
                    "--vary",
                    "species.0.bulk_density=0.1:0.7:7",
                ],
                more,
            ]
            .concat(),
        )
    };
    assert_eq!(
        [sweep(&["--shard", "1/2", "--out", &one]).0, sweep(&["--independent", "--out", &whole]).0],
        [0, 0]
    );
    assert!(meniscus(&["merge", &one, "--out", &merged]).2.contains("index 1 of 7 is missing"));

    // An interruption leaves a journal that ends in the middle of a line, and no table.
    sweep(&["--shard", "2/2", "--out", &two]);
    let journal = std::fs::read_to_string(format!("{two}.journal")).unwrap();
    std::fs::write(format!("{two}.journal"), &journal[..journal.len() - 30])
        .and(std::fs::remove_file(&two))
        .unwrap();
    assert!(
        sweep(&["--shard", "2/2", "--out", &two]).2.contains("2 states were already solved, and 1 remain")
    );
    assert_eq!(meniscus(&["merge", &two, &one, "--out", &merged]).0, 0);
    assert_eq!(std::fs::read_to_string(&merged).unwrap(), std::fs::read_to_string(&whole).unwrap());
    assert!(
        sweep(&["--shard", "2/2", "--out", &two, "--set", "fluid.temperature=2"])
            .2
            .contains("another scenario")
    );

    let followed: Value = serde_json::from_str(&sweep(&["--json"]).1).unwrap();
    let shard: Value = serde_json::from_str(&sweep(&["--json", "--shard", "0/2"]).1).unwrap();
    let [own, other] = [&followed["states"][3], &shard["states"][1]]
        .map(|state| (state["value"].clone(), state["surface_tension"].as_f64().unwrap()));
    assert!(own.0 == 0.4 && other.0 == 0.4 && (own.1 - other.1).abs() < 1e-9);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_what_was_computed() {
    use std::time::Duration;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.npz");
    let endless = [
        "--set",
        "species.0.potential=sin(50*t)*exp(-y2)",
        "--set",
        "dynamics={ end = 1e4, max_step = 0.1 }",
    ];
    // A signal that comes before the first frame leaves nothing to keep, so wait longer each time.
    let interrupted = [1, 4, 16].into_iter().find_map(|seconds| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_meniscus"));
        let child = command
            .args(["run", "hard-wall", "--json", "--out"])
            .arg(&path)
            .args(endless)
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        std::thread::sleep(Duration::from_secs(seconds));
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        Some(child.wait_with_output().unwrap()).filter(|_| path.exists())
    });
    let output = interrupted.unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1) && summary["stopped"].as_str().unwrap().starts_with("interrupted")
    );
    let resumed = json(&["run", path.to_str().unwrap(), "--json", "--set", "dynamics.end=0.01"]);
    assert_eq!(resumed["frames"][0]["time"], 0.01);
}

#[test]
fn the_schema_in_the_repository_is_the_programs() {
    let kept: Value = serde_json::from_str(include_str!("../scenario.schema.json")).unwrap();
    assert!(json(&["schema"]) == kept, "run `meniscus schema > scenario.schema.json`");
}

#[test]
fn files_are_not_mixed_up_or_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [one, two, data, json] =
        ["1.csv", "2.csv", "data.csv", "out.json"].map(|name| folder.path().join(name).display().to_string());
    for (shard, core, path) in
        [("1/2", "fluid.hard_core=rosenfeld", &one), ("2/2", "fluid.hard_core=white-bear", &two)]
    {
        assert_eq!(
            meniscus(&[
                "sweep",
                "hard-wall",
                "--set",
                core,
                "--vary",
                "wall.strength=0:1:2",
                "--shard",
                shard,
                "--out",
                path
            ])
            .0,
            0
        );
    }
    std::fs::write(&data, "0,4\n1,1\n").unwrap();
    for (arguments, words) in [
        (&["merge", &one, &two, "--out", &data][..], "another sweep"),
        (&["merge", &one, "--out", &json], ".csv"),
        (&["run", "hard-wall", "--out", &json], "--json"),
        (&["export", "hard-wall", "--data", &data, "--out", &data], "would replace"),
    ] {
        let (status, _, errors) = meniscus(arguments);
        assert!(status == 2 && errors.contains(words), "{errors}");
    }
    assert_eq!(std::fs::read_to_string(&data).unwrap(), "0,4\n1,1\n");
}

#[test]
fn a_workbook_in_real_units_lies_over_a_sweep() {
    for ending in ["xlsx", "ods"] {
        let data = format!("{}/tests/fixtures/table.{ending}", env!("CARGO_MANIFEST_DIR"));
        let (status, out, errors) =
            meniscus(&["sweep", "argon-tension", "--vary", "fluid.temperature=90K:110K:3", "--data", &data]);
        // The table has 11.5, 9.25 and 7 mN/m, and the model 11.020, 8.867 and 6.758.
        assert!(
            status == 0 && out.contains("rms difference 0.381") && out.contains("mN/m over 3 points"),
            "{out}{errors}"
        );
    }
}

#[test]
fn a_table_is_saved_with_its_run_and_a_bad_cell_matters_only_in_its_column() {
    let folder = tempfile::tempdir().unwrap();
    let [data, saved, svg] =
        ["mine.txt", "wall.npz", "wall.svg"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&data, "y note ratio\n0 1 2\n10 0.7.1 2\n20 1 2\n").unwrap();
    let gas = [
        "run",
        "hard-wall",
        "--set",
        "fluid.hard_core=none",
        "--set",
        "species.0.bulk_density=0.25",
        "--data",
        &data,
    ];
    let (status, _, errors) = meniscus(&gas);
    assert!(status == 2 && errors.contains("line 3"), "{errors}");
    let (status, out, errors) =
        meniscus(&[&gas[..], &["--columns", "1,3", "--relative", "--out", &saved]].concat());
    assert!(status == 0 && out.contains("rms difference 0.2500 over 3"), "{out}{errors}");
    std::fs::remove_file(&data).unwrap();
    let (status, out, errors) = meniscus(&["export", &saved, "--out", &svg]);
    assert!(status == 0 && std::fs::read_to_string(&svg).unwrap().contains("mine"), "{out}{errors}");
}

#[test]
fn exports_and_refusals_of_a_substance_are_in_real_units() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flow.vtk");
    let export = |time: &str| {
        let changes = ["--set", "species.0.substance=argon", "--set", "dynamics.end=2 ps"];
        meniscus(
            &[&["export", "layered-flow", "--time", time, "--out", path.to_str().unwrap()], &changes[..]]
                .concat(),
        )
    };
    let (status, _, errors) = export("3 ps");
    assert!(status == 2 && errors.contains("the frames reach from 0 to 2 ps"), "{errors}");
    assert_eq!(export("2 ps").0, 0);
    let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
    assert!(text.contains("t = 2.000 ps, lengths in nm") && text.contains("SCALARS density%20%5Bnm%5E-3%5D"));

    let (_, _, warnings) = meniscus(&["sweep", "argon-tension", "--vary", "fluid.temperature=120K:160K:2"]);
    assert!(warnings.contains("gave no solution. At 160 K"), "{warnings}");
}

#[test]
fn a_table_says_how_it_was_read_and_nothing_is_guessed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.txt").display().to_string();
    let argon = [
        "species=[{ substance = 'argon', bulk_density = '10 mol/L' }]",
        "fluid={ functional = 'pets', temperature = '250 K' }",
    ];
    let run = |table: &str, options: &[&str]| {
        std::fs::write(&path, table).unwrap();
        meniscus(
            &[
                &["run", "hard-wall", "--set", argon[0], "--set", argon[1], "--json", "--data", &path],
                options,
            ]
            .concat(),
        )
    };
    let found =
        |table: &str, options: &[&str]| serde_json::from_str::<Value>(&run(table, options).1).unwrap();
    let right = found("z/Å rho/(g/mL)\n50 0.39948\n60 0.39948\n", &[]);
    assert!(
        right["data"]["rms"].as_f64().unwrap() < 1e-4 && right["warnings"] == serde_json::json!([]),
        "{right}"
    );
    assert_eq!(right["data"]["units"], serde_json::json!(["Å", "g/mL"]));
    let (status, _, errors) = run("z (nm),n (lb/ft3)\n5,1\n6,1\n", &[]);
    assert!(status == 2 && errors.contains("`lb/ft3` is not understood"), "{errors}");
    let blocks = "z n\n5 1\n6 1\n\n\n5 10\n6 10\n7 10\n";
    assert_eq!(found(blocks, &[])["warnings"].as_array().unwrap().len(), 3);
    let second = found(blocks, &["--block", "2", "--units", "nm,M"]);
    assert!(
        second["data"]["points"] == 3
            && second["data"]["rms"].as_f64().unwrap() < 1e-4
            && second["warnings"][0].is_null()
    );
}

#[test]
fn a_sheet_is_chosen_and_an_uptake_per_gram_counts_both_walls_of_a_slit() {
    let sheets = format!("{}/tests/fixtures/sheets.xlsx", env!("CARGO_MANIFEST_DIR"));
    let gas = [
        "run",
        "hard-wall",
        "--set",
        "fluid.hard_core=none",
        "--set",
        "species.0.bulk_density=0.25",
        "--json",
        "--data",
        &sheets,
    ];
    let [first, second] =
        [json(&gas), json(&[&gas[..], &["--sheet", "second"]].concat())].map(|found| found["data"].clone());
    assert!(first["rms"].as_f64().unwrap() < 1e-12 && (second["rms"].as_f64().unwrap() - 0.25).abs() < 1e-12);
    assert_eq!(second["source"], "sheets, sheet Second");

    let sweep = ["sweep", "argon-pore", "--vary", "species.0.relative_pressure=0.01:0.02:2", "--json"];
    let per_square_metre = json(&sweep)["states"][0]["si"]["species"][0]["particles"].as_f64().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("uptake.csv").display().to_string();
    std::fs::write(
        &path,
        format!("p/p0,uptake (mmol/g)\n0.01,{}\n", 0.5 * 800.0 * per_square_metre / 6.022_140_76e20),
    )
    .unwrap();
    let (status, _, errors) = meniscus(&[&sweep[..], &["--data", &path]].concat());
    assert!(status == 2 && errors.contains("specific area"), "{errors}");
    assert!(
        json(&[&sweep[..], &["--data", &path, "--specific-area", "800"]].concat())["data"]["rms"]
            .as_f64()
            .unwrap()
            < 1e-9
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_nothing_and_is_no_bad_input() {
    for (command, name) in [
        ("run", "a.npz"),
        ("export", "a.png"),
        ("export", "a.gif"),
        ("export", "a.vtk"),
        ("export", "a.vtk.series"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let limited =
            format!("ulimit -f 4; exec \"$0\" {command} hard-wall --set dynamics.end=0.1 --out {name}");
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &limited, env!("CARGO_BIN_EXE_meniscus")])
            .current_dir(&folder)
            .output()
            .unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1)
                && errors.lines().count() == 1
                && errors.contains("larger than the system allows"),
            "{errors}"
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{name}");
    }
}
