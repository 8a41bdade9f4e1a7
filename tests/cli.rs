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
