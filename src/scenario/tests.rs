use super::tables::PairTable;
use super::*;
use crate::base::Error;
use crate::geometry::DOMAINS;
use crate::physics::pair::PAIR_KINDS;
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
fn a_ninth_species_is_refused() {
    let mut scenario = preset("hard-wall", &[]);
    for _ in 1..MAX_SPECIES {
        scenario.add_species();
    }
    assert_eq!(scenario.model().unwrap().species(), 8);
    scenario.add_species();
    assert_refused(scenario.model(), "species", "1 to 8");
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
fn a_single_fluid_moves_between_all_domains_but_the_box() {
    for start in ["contact-line", "hard-wall", "contact-line-paper-grid"] {
        for kind in DOMAINS.iter().filter(|kind| !kind.has_corners()) {
            let mut scenario = preset(start, &[]);
            scenario.set_domain(kind);
            assert_eq!(scenario.model().map(|model| model.domain.kind), Ok(kind));
        }
    }
}

#[test]
fn pairs_and_wells_follow_their_species() {
    let mut scenario = preset("hard-disks", &["pair.0.kind=gaussian"]);
    scenario.set_pair([0, 1], Some(PairTable::new(None, &PAIR_KINDS[0])));
    let kinds = |scenario: &Scenario| -> Vec<&str> {
        scenario
            .model()
            .unwrap()
            .fluid
            .interactions
            .pairs
            .iter()
            .map(|(_, potential)| potential.kind.name)
            .collect()
    };
    assert!(scenario.rename_species(1, "other") && !scenario.rename_species(1, "first"));
    assert_eq!(kinds(&scenario), ["gaussian", "barker-henderson", "gaussian"]);
    scenario.remove_species(0);
    assert_eq!((kinds(&scenario), scenario.wells.len()), (vec!["gaussian"], 3));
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
    assert_refused(
        preset("pulse", &["measure.times=[30]"]).report_times(20.0),
        "measure.times",
        "outside the run",
    );
}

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
