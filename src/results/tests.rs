use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::json;

use super::table::SECTIONS;
use super::*;
use crate::base::Cancel;
use crate::discrete::SilentObserver;
use crate::runs::comparison::SamplingRun;
use crate::runs::result::RunResult;
use crate::runs::sweep::Sweep;
use crate::testing::preset;

/// Quick presets, with their changes, that between them give every result.
const VARIED: &[(&str, &[&str])] = &[
    ("slit", &["grid.tolerance=1e-4", "measure.probes=[0.5]"]),
    ("argon-pore", &[]),
    ("mixture-interface", &[]),
    ("critical-drop", &[]),
    ("wall-vapour", &["measure.wavenumbers=[1.0]"]),
    ("spreading", &["grid.points=[24, 40]", "dynamics.end=0.01"]),
    (
        "sheared-bridge",
        &[
            "domain.period=20",
            "domain.width=7",
            "drop=[{ centre = [10, 3.5], radius = 5 }]",
            "dynamics.end=2",
            "measure.probes=[[10, 3]]",
            "measure.window=[[0, 5], [1, 3]]",
        ],
    ),
    (
        "flow-past-post",
        &[
            "species=[{}]",
            "solid.0.radius=3",
            "drop=[{ centre = [8, 10], radius = 4 }]",
            "domain.size=[18, 18]",
            "dynamics.end=0.2",
        ],
    ),
    (
        "hard-wall",
        &[
            "pair=[{ kind = 'barker-henderson' }]",
            "fluid.temperature=0.8",
            "species=[{}]",
            "domain={ kind = 'cell', size = [19, 14] }",
            "solid=[{ shape = 'rectangle', from = [0, 0], to = [19, 3], contact_angle = 132 }]",
            "drop=[{ centre = [9.5, 8.5], radius = 4.6 }]",
        ],
    ),
    (
        "layered-flow",
        &["sweep={ key = 'dynamics.force.0', from = 0.01, to = 0.02, count = 2 }", "dynamics.end=60"],
    ),
];

fn computed(name: &str, changes: &[&str]) -> RunResult {
    let observer = &mut SilentObserver::default();
    RunResult::compute(&preset(name, changes), None, true, &mut Default::default(), observer).unwrap()
}

/// The dotted path of each number in `value`.
fn numbers(value: &Value, path: &str) -> Vec<String> {
    let below =
        |name: String, inner: &Value| numbers(inner, format!("{path}.{name}").trim_start_matches('.'));
    match value {
        Value::Number(_) => vec![path.to_owned()],
        Value::Array(list) => {
            list.iter().zip(0..).flat_map(|(inner, k)| below(k.to_string(), inner)).collect()
        }
        Value::Object(table) => table.iter().flat_map(|(name, inner)| below(name.clone(), inner)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_number_has_a_row_and_no_row_is_idle() {
    let mut outputs: Vec<Value> = Vec::new();
    for (name, changes) in VARIED {
        let scenario = Arc::new(preset(name, changes));
        if scenario.sweep.is_some() && scenario.sweeps_flow() {
            let sweep = Sweep::run(&scenario, &mut Default::default(), &Cancel::default(), &mut |_| {});
            outputs.extend(sweep.unwrap().states());
        } else {
            outputs.push(computed(name, changes).summary());
        }
    }
    let wall =
        computed("hard-wall", &["species.0.bulk_density=0.1", "sampling={ sweeps = 100, burn_in = 10 }"]);
    let mut simulation = SamplingRun::new(wall.scenario(), &wall.solution().state).unwrap();
    while !simulation.sampler.is_finished() {
        simulation.sampler.advance(&Cancel::default()).unwrap();
    }
    outputs.push(json!({ "sampling": simulation.comparison() }));

    let mut idle: BTreeSet<&str> = rows().filter(|row| !row.is_derived).map(|row| row.key).collect();
    for output in &outputs {
        for path in numbers(output, "") {
            if path.starts_with("si.") || ["value", "index"].contains(&path.as_str()) {
                continue;
            }
            let row = find(&path).unwrap_or_else(|| panic!("`{path}` needs a row in results/table.rs"));
            idle.remove(row.key);
            if matches!(row.unit, Unit::Of(_)) && output.get("si").is_some() {
                assert!(at(&output["si"], &path).is_some(), "`si` lacks `{path}`");
            }
        }
    }
    // These come only from a flow with contact lines or solids that has become steady, which takes long.
    idle.retain(|key| {
        !["advancing.angle_degrees", "receding.angle_degrees", "solid_force", "viscosity_ratio"].contains(key)
    });
    assert!(idle.is_empty(), "no scenario in VARIED gives {idle:?}; mend the key, or add a scenario");
}

#[test]
fn keys_are_distinct() {
    let keys: BTreeSet<String> = rows().map(|row| row.key.replace(".*", "")).collect();
    assert_eq!(keys.len(), rows().count());
    #[cfg(feature = "gui")]
    assert!(table::HEADLINES.iter().all(|key| rows().any(|row| row.key == *key)));
}

/// The unit of a row, as the manual gives it.
fn unit_in_words(unit: Unit) -> String {
    match (unit, unit.dimension(crate::geometry::DomainKind::WALL)) {
        (Unit::Amount, _) => "amount",
        (Unit::TotalEnergy, _) => "total energy",
        (Unit::TotalForce, _) => "total force",
        (Unit::Uptake, _) => "amount per pressure",
        (_, Some(dimension)) => dimension.units().next().unwrap(),
        (Unit::Degrees, _) => "degrees",
        (Unit::OfKey(_), _) => "reduced",
        _ => "",
    }
    .to_owned()
}

#[test]
fn the_manual_has_the_table_of_results() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/results.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let mut expected = manual.split("\n## ").next().unwrap().to_owned();
    for section in SECTIONS {
        expected += &format!(
            "\n## {}\n\n| Key | Label | Unit | Meaning |\n| --- | --- | --- | --- |\n",
            section.title
        );
        for row in section.rows {
            let key = if row.is_derived { "–".to_owned() } else { format!("`{}`", row.key) };
            expected +=
                &format!("| {key} | {} | {} | {} |\n", row.title(), unit_in_words(row.unit), row.help);
        }
    }
    if std::env::var_os("MENISCUS_WRITE_DOCS").is_some() {
        std::fs::write(path, expected).unwrap();
    } else {
        assert!(
            manual == expected,
            "write docs/results.md anew with MENISCUS_WRITE_DOCS=1 cargo test --lib manual"
        );
    }
}
