//! Whatever is done to a good file, reading it gives a result or a message.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::any_input;
use crate::scenario::{Scenario, SweepRange, colour};
use crate::testing::seeded;

const PIECES: [&str; 32] = [
    "\"90 K\"",
    "\"1e308 nm\"",
    "\"-300 °C\"",
    "\"nan bar\"",
    "\"argon\"",
    "\"cell\"",
    "[[0, 0], [1, 1], [0, 0]]",
    "{ vapour = 0, liquid = -1 }",
    "nan",
    "inf",
    "-inf",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "9223372036854775807",
    "0.5",
    "[]",
    "[[]]",
    "{}",
    "\"\"",
    "\"é\"",
    "\"#ééé\"",
    "true",
    "\"1/0\"",
    "\"y1^t\"",
    "[1, 2]",
    "[nan, inf]",
    "\"liquid\"",
    "\"species.9\"",
    "\"\u{301}\"",
    "1979-05-27",
];

/// Replaces the value of a line, drops it or repeats it.
fn mutate(text: &str, changes: &[(Index, u8, &str)]) -> String {
    let mut lines: Vec<String> = text.lines().filter(|line| !line.is_empty()).map(str::to_owned).collect();
    for (place, how, piece) in changes {
        let place = place.index(lines.len());
        lines[place] = match (how, lines[place].split_once('=')) {
            (0, _) => String::new(),
            (1, _) => lines[place / 2].clone(),
            (_, Some((key, _))) => format!("{key}= {piece}"),
            (_, None) => continue,
        };
    }
    lines.join("\n")
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_mangled_scenario_is_checked_without_a_panic(
        name in select(Scenario::preset_names().collect::<Vec<&str>>()),
        changes in prop::collection::vec((any::<Index>(), 0..8u8, select(&PIECES[..])), 1..4),
    ) {
        any_input::scenario(&mutate(&Scenario::preset(name).unwrap().to_toml(), &changes));
    }

    #[test]
    fn short_texts_are_read_or_refused(text in "[#=:.0-9a-fé−A ]{0,10}") {
        prop_assert!(colour::parse(&text).is_none() || text.is_ascii());
        prop_assert!(SweepRange::parse(&text).is_err() || text.matches(':').count() >= 2);
        prop_assert!(Scenario::default().with_assignment(&text).is_err());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_tampered_run_opens_or_is_refused(
        run in 0..any_input::SAVED_RUNS.len(),
        member in 0..100usize,
        place: Index,
        byte in select(&b"0199-.e{\0\xff"[..]),
    ) {
        any_input::saved_run(run, member, |bytes| {
            let digits: Vec<usize> = (0..bytes.len()).filter(|k| bytes[*k].is_ascii_digit()).collect();
            bytes[*place.get(&digits)] = byte;
        });
    }
}

/// The folders of `tests/fixtures/fuzzed` are named after the readers.
#[test]
fn what_the_fuzzer_has_found_is_read_or_refused() {
    let list = |folder: &std::path::Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let found = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/fuzzed");
    let inputs: Vec<_> = list(&found).flat_map(|folder| list(&folder)).collect();
    assert!(!inputs.is_empty());
    for input in inputs {
        println!("{}", input.display());
        let reader = input.parent().unwrap().file_name().unwrap().to_str().unwrap();
        any_input::read_as(reader, &std::fs::read(&input).unwrap());
    }
}
