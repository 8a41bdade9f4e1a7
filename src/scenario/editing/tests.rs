use super::*;
use crate::geometry::{DOMAINS, DomainKind};
use crate::physics::pair::PAIR_KINDS;
use crate::scenario::tables::PairTable;
use crate::scenario::{MAX_SPECIES, Scenario};
use crate::testing::preset;

#[test]
fn a_single_fluid_moves_between_all_domains_but_the_box() {
    for start in ["contact-line", "hard-wall", "contact-line-paper-grid"] {
        for kind in DOMAINS.iter().filter(|kind| !kind.has_corners()) {
            let mut scenario = preset(start, &[]);
            set_domain(&mut scenario, kind);
            assert_eq!(scenario.model().map(|model| model.domain.kind), Ok(kind));
        }
    }
}

#[test]
fn pairs_and_wells_follow_their_species() {
    let mut scenario = preset("hard-disks", &["pair.0.kind=gaussian"]);
    set_pair(&mut scenario, [0, 1], Some(PairTable::new(None, &PAIR_KINDS[0])));
    let kinds = |scenario: &Scenario| -> Vec<&str> {
        let pairs = scenario.model().unwrap().fluid.interactions.pairs;
        pairs.iter().map(|(_, potential)| potential.kind.name).collect()
    };
    assert!(scenario.rename_species(1, "other") && !scenario.rename_species(1, "first"));
    assert_eq!(kinds(&scenario), ["gaussian", "barker-henderson", "gaussian"]);
    remove_species(&mut scenario, 0);
    assert_eq!((kinds(&scenario), scenario.wells.len()), (vec!["gaussian"], 3));
}

#[test]
fn a_ninth_species_is_refused() {
    let mut scenario = preset("hard-wall", &[]);
    for _ in 1..MAX_SPECIES {
        add_species(&mut scenario);
    }
    assert_eq!(scenario.model().unwrap().species(), 8);
    add_species(&mut scenario);
    assert!(scenario.model().unwrap_err().to_string().starts_with("species: there are 9; use 1 to 8"));
}

#[test]
fn a_new_domain_drops_the_keys_that_do_not_apply_there() {
    let wall = "wall={ strength = 1, velocity = 0.1, patch = [{ to = 2 }], upper = { strength = 0, patch = [{ to = 1 }] } }";
    let mut scenario = preset("hard-wall", &["domain={ kind = 'channel', width = 4, period = 9 }", wall]);
    set_domain(&mut scenario, DomainKind::SLIT);
    let wall = "wall={ strength = 1, velocity = 0.1, upper = { strength = 0 } }";
    assert_eq!((scenario.domain.period, scenario.wall), (None, preset("hard-wall", &[wall]).wall));
}

#[test]
fn each_key_that_is_offered_for_a_sweep_can_be_set_to_its_value() {
    for name in Scenario::preset_names() {
        let scenario = preset(name, &[]);
        for (key, value) in numeric_keys(&scenario) {
            assert!(scenario.at(&key, value).is_ok(), "{name}: {key}");
        }
    }
}
