//! Whatever is done to a good file, reading it gives a result or a message.

use std::io::{Cursor, Read, Write};

use proptest::prelude::*;
use proptest::sample::{Index, select};
use zip::write::SimpleFileOptions;

use super::{OpenedFile, open};
use crate::scenario::{Scenario, SweepRange, colour};
use crate::testing::seeded;

const PIECES: [&str; 24] = [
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
        let text = mutate(&Scenario::preset(name).unwrap().to_toml(), &changes);
        let errors = match OpenedFile::of_text(text.clone()).map(|opened| opened.scenario) {
            Ok(scenario) => {
                prop_assert!(Scenario::from_toml(&scenario.rewrite(&text)).is_ok());
                vec![scenario.model().err(), scenario.plan().err(), scenario.checked_sweep().err()]
            }
            Err(error) => vec![Some(error)],
        };
        for error in errors.into_iter().flatten() {
            prop_assert!(error.field().is_some_and(|field| !field.is_empty()), "{}", error);
        }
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

    /// The checksums are made anew, so that the change gets past them.
    #[test]
    fn a_tampered_run_opens_or_is_refused(member: Index, place: Index, byte in select(&b"0199-.e{\0\xff"[..])) {
        let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1-dynamics.npz");
        let mut archive = zip::ZipArchive::new(Cursor::new(std::fs::read(fixture).unwrap())).unwrap();
        let file = tempfile::Builder::new().suffix(".npz").tempfile().unwrap();
        let mut copy = zip::ZipWriter::new(file.as_file()); let chosen = member.index(archive.len());
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index).unwrap(); let mut bytes = Vec::new();
            entry.read_to_end(&mut bytes).unwrap();
            if index == chosen {
                let digits: Vec<usize> = (0..bytes.len()).filter(|k| bytes[*k].is_ascii_digit()).collect();
                bytes[*place.get(&digits)] = byte;
            }
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            copy.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).unwrap();
            copy.write_all(&bytes).unwrap();
        }
        copy.finish().unwrap();
        match open(file.path()) {
            Ok(opened) => prop_assert!(opened.record.unwrap().summary().is_object()),
            Err(error) => prop_assert!(error.field().is_some()),
        }
    }
}
