use super::keys::{Key, Shape};
use super::*;
use crate::testing::preset;

#[track_caller]
fn assert_refused<T>(outcome: crate::Result<T>, field: &str, words: &str) {
    let error = outcome.err().expect("this should be refused");
    assert_eq!(error.field(), Some(field), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn every_preset_is_valid_and_survives_writing() {
    for name in Scenario::preset_names() {
        let scenario = preset(name, &[]);
        assert!(
            scenario.model().is_ok()
                && scenario.dynamics.is_some() == scenario.plan().is_ok()
                && !scenario.description.is_empty(),
            "{name}"
        );
        assert_eq!(Scenario::from_toml(&scenario.to_toml()).unwrap(), scenario, "{name}");
    }
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap();
    assert_eq!(files.count(), Scenario::preset_names().count(), "a file in presets/ is not registered");
}

#[test]
fn mistakes_in_a_file_name_the_key_and_the_remedy() {
    for (text, field, words) in [
        ("[fluid]\ntemprature = 1", "fluid.temprature", "did you mean `temperature`"),
        ("[flud]", "flud", "did you mean `fluid`"),
        ("[[species]]\n[[species]]\nbulk_densty = 1", "species.1.bulk_densty", "`bulk_density`"),
        ("[species]\nname = 'a'", "species", "[[species]]"),
        ("[fluid]\ntemperature = 'hot'", "fluid.temperature", "expected a number"),
        ("[[species]]\nbulk_density = 'gas'", "species.0.bulk_density", "\"vapour\""),
        ("[solver]\nmethod = 'newtons'", "solver.method", "did you mean `newton`"),
        ("format = 2\n[novel]", "format", "update Meniscus"),
        ("title = 'a'\n[fluid\n", "line 2", "[fluid"),
    ] {
        assert_refused(Scenario::from_toml(text), field, words);
    }
}

#[test]
fn values_that_make_no_sense_are_refused() {
    for (name, change, field, words) in [
        ("interface", "fluid.temperature=1.1", "fluid.temperature", "below the critical temperature, 1.0008"),
        ("wall-liquid", "fluid.temperature=1.1", "fluid.temperature", "below the critical temperature"),
        ("contact-line", "fluid.temperature=0.55", "fluid.temperature", "unstable to layering"),
        ("interface", "fluid.temperature=nan", "fluid.temperature", "out of range"),
        ("hard-wall", "species.0.bulk_density=1.5", "species.0.bulk_density", "keep below 1.414"),
        ("hard-wall", "species.0.bulk_density=-1", "species.0.bulk_density", "out of range"),
        ("wall-liquid", "species.0.bulk_density=0.3", "species.0.bulk_density", "spinodal"),
        ("hard-wall", "species.0.bulk_density=liquid", "pair", "needs an attraction"),
        ("hard-wall", "species.1.diameter=2", "species.1.bulk_density", "missing"),
        ("hard-wall", "fluid.hard_core=rosenfield", "fluid.hard_core", "did you mean `rosenfeld`"),
        ("hard-wall", "domain.kind=slit", "domain.width", "missing"),
        ("hard-wall", "domain.width=3", "domain.width", "does not apply"),
        ("hard-wall", "grid.points=[30, 30]", "grid.points", "one number"),
        ("hard-wall", "grid.points=1e9", "grid.points", "from 8 to 2000"),
        ("hard-wall", "species.0.potential=y1", "species.0.potential", "y2 alone"),
        ("hard-wall", "species.0.potential=2*k", "species.0.potential", "character 3, unknown symbol `k`"),
        ("hard-wall", "measure.probes=[-3]", "measure.probes.0", "outside the domain"),
        ("hard-wall", "parameters.pi=3", "parameters.pi", "choose a name"),
        ("interface", "pair.0.cutof=3", "pair.0.cutof", "did you mean `cutoff`"),
        ("interface", "pair.0.cutoff=0.5", "pair.0.cutoff", "out of range"),
        ("contact-line", "wall.contact_angle=179", "wall.contact_angle", "out of range"),
        ("gaussian-box", "fluid.hard_core=disks", "fluid.hard_core", "corners of a box"),
        ("gaussian-box", "species.0.name=tiny", "pair.0.species", "unknown value `small`"),
        ("gaussian-box", "species.0.name=large", "species.2.name", "name of its own"),
        ("slit", "species.0={ diameter = 5, particles = 0.01 }", "species.0.diameter", "do not fit"),
    ] {
        assert_refused(preset(name, &[change]).model(), field, words);
    }
}

#[test]
fn a_dotted_key_replaces_its_alternative() {
    let scenario = preset("contact-line", &["wall.contact_angle=70"]);
    assert_eq!((scenario.wall.strength.clone(), scenario.wall.contact_angle), (None, Some(70.0)));
    assert_eq!(scenario.clone().with("wall.strength", 0.8558).unwrap(), preset("contact-line", &[]));
    assert_refused(scenario.clone().with("species.diameter", 2), "species.diameter", "number of an entry");
    assert!(matches!(scenario.with_assignment("wall.strength"), Err(Error::Input { .. })));
}

#[test]
fn runs_that_make_no_sense_are_refused() {
    for (change, field, words) in [
        ("dynamics.end=0", "dynamics.end", "out of range"),
        ("dynamics.friction=2", "dynamics.friction", "inertial"),
        ("measure.window=[[0, 1], [-3, -2]]", "measure.window", "outside the domain"),
        ("measure.window=[[1, 0], [0, 1]]", "measure.window", "rising"),
        ("dynamics.start=typed", "species.0.initial_density", "missing"),
        ("dynamics.before.fluid.temperature=3", "dynamics.before", "critical temperature"),
        (
            "dynamics.edit=[{ time = 1, key = 'fluid.hard_core', value = 'lda' }]",
            "dynamics.edit.0.key",
            "can change during a run",
        ),
        (
            "dynamics.edit=[{ time = 1, key = 'wall.strenght', value = 1 }]",
            "dynamics.edit.0.value",
            "did you mean",
        ),
    ] {
        assert_refused(preset("pulse", &[change]).plan(), field, words);
    }
}

#[test]
fn a_time_after_the_end_cannot_be_reported() {
    let scenario = preset("pulse", &["measure.times=[30]"]);
    assert_refused(scenario.report_times(20.0), "measure.times", "outside the run");
}

#[cfg(feature = "gui")]
#[test]
fn any_sequence_of_recorded_edits_replays_to_what_was_shown() {
    let mut whole = preset("dragged-trap", &[]);
    let mut shown = whole.clone();
    for (time, change) in [
        (1.0, "well.0.depth=1"),
        (1.0, "well.1.species=cloud"),
        (1.0, "well.1.centre=[3, 4]"),
        (1.0, "well.2.depth=-1"),
        (2.0, "parameters.pull=2"),
        (2.0, "species.0.potential=pull*y1"),
        (2.0, "parameters.pull=3"),
    ] {
        let edited = shown.clone().with_assignment(change).unwrap();
        whole.record(time, &shown, &edited);
        shown = edited;
        assert!(whole.plan().is_ok(), "{change}");
        assert_eq!(whole.after_edits(whole.edits().len()), shown, "{change}");
    }
    // Later changes to the start do not break the recording.
    assert!(whole.rename_species(0, "mist"));
    let whole = whole.with("parameters.stiffness", 5).unwrap();
    assert!(whole.plan().is_ok());
    assert_eq!(whole.after_edits(whole.edits().len()).parameters["stiffness"], 5.0);
}

/// The names that the reader lists when it refuses `value` at `place`.
fn names_read(place: &[&str], value: serde_json::Value) -> Vec<String> {
    let nest = |inner, part: &&str| {
        if *part == "0" { serde_json::json!([inner]) } else { serde_json::json!({ *part: inner }) }
    };
    let refusal = serde_json::from_value::<Scenario>(place.iter().rev().fold(value, nest)).err();
    let message = refusal.map(|error| error.to_string()).filter(|text| text.starts_with("unknown"));
    let mut names: Vec<String> =
        message.unwrap_or_default().split('`').skip(3).step_by(2).map(str::to_owned).collect();
    names.sort();
    names
}

/// Compares each list of choices within `rows` with the variants of its type, and returns how many it has compared.
fn compare_choices(place: &[&str], rows: &[Key]) -> usize {
    let compare = |row: &Key| {
        let place = [place, &[row.name]].concat();
        match &row.shape {
            Shape::Choice(choices) => {
                let mut words: Vec<&str> = choices.iter().map(|[word, ..]| *word).collect();
                words.sort();
                let variants = names_read(&place, "?".into());
                assert!(variants.is_empty() || variants == words, "{place:?}");
                usize::from(!variants.is_empty())
            }
            Shape::List(_) => compare_choices(&[&place[..], &["0"]].concat(), row.shape.keys()),
            _ if row.name == "upper" => 0,
            shape => compare_choices(&place, shape.keys()),
        }
    };
    rows.iter().map(compare).sum()
}

#[test]
fn the_choices_of_each_row_are_the_words_that_the_reader_takes() {
    assert_eq!(compare_choices(&[], Scenario::keys()), 11);
}

#[test]
fn a_key_that_is_left_out_is_told_from_an_unknown_one() {
    let scenario = preset("hard-wall", &[]);
    for key in ["wall.upper.slip_length", "parameters.depth", "dynamics.force.1", "pair.0.cutoff"] {
        assert_eq!(scenario.get::<f64>(key), Ok(None), "{key}");
    }
    assert_refused(scenario.get::<f64>("wall.slip_lenght"), "wall.slip_lenght", "did you mean `slip_length`");
}

#[cfg(feature = "cli")]
#[test]
fn refusals_are_in_the_units_of_the_scenario() {
    let slit = "domain={ kind = 'slit', width = '5.5 Å' }";
    for (changes, field, words) in [
        (&[slit][..], "domain.width", "go above 0.5"),
        (&["domain.width='-1 nm'"], "domain.width", "-1 nm is out of range"),
        (
            &["species.0={ substance = 'argon', bulk_density = '10 mol/L' }"],
            "species.0.bulk_density",
            "nm⁻³ or above",
        ),
        (&["measure.probes=['90 nm']"], "measure.probes.0", "90 nm lies outside"),
    ] {
        let scenario = preset("argon-pore", changes);
        let outcome = scenario.model().map_err(|error| error.in_units(scenario.shown_units()));
        assert_refused(outcome, field, words);
    }
}

#[cfg(feature = "gui")]
#[test]
fn keys_are_named_as_their_controls_are() {
    let scenario = preset("binary-wall", &[]);
    for (key, name) in [
        ("wall.upper.slip_length", "Upper slip length"),
        ("wall.upper.patch.1.to", "To of upper patch 2"),
        ("solid.2", "Solid 3"),
        ("well.0.centre.1", "Centre of well 1 in y₂"),
        ("dynamics.force.0", "Force in y₁"),
        ("dynamics.tolerance", "Step error"),
        ("parameters.U", "Parameter U"),
    ] {
        assert_eq!(scenario.name_of_key(key), name);
    }
}
