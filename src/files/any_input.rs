//! What must hold whatever is read: a result, or a message that names its field.
//!
//! Each function panics if that fails. The seeded tests in `fuzz.rs` and the coverage-guided fuzzer in `fuzz/` both call them.

#![allow(clippy::unwrap_used)]

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::{OpenedFile, open, text};
use crate::base::Error;
use crate::base::units::Dimension;
use crate::figure::Label;
use crate::formula::{Formula, Variable};
use crate::lessons::Markup;
use crate::scenario::Scenario;

/// A saved run of each format.
pub(super) const SAVED_RUNS: [&str; 4] =
    ["format-1-equilibrium", "format-1-dynamics", "format-2-dynamics", "format-3-dynamics"];

/// Hands `bytes` to the reader of this name.
pub fn read_as(reader: &str, bytes: &[u8]) {
    match (reader, text::decode(bytes)) {
        ("scenario", Some(text)) => scenario(&text),
        ("formula", Some(text)) => formula(&text),
        ("markup", Some(text)) => assert!(Markup::parse(&text).err().is_none_or(|fault| !fault.is_empty())),
        ("scenario" | "formula" | "markup", None) => {}
        ("table", _) => table(bytes),
        // The first two bytes choose a run and a member. Each further three overwrite one of that member's bytes.
        ("run", _) => {
            if let [run, member, changes @ ..] = bytes {
                saved_run(usize::from(*run), usize::from(*member), |bytes| {
                    for [high, low, byte] in changes.as_chunks().0 {
                        let place = usize::from(u16::from_be_bytes([*high, *low])) % bytes.len();
                        bytes[place] = *byte;
                    }
                });
            }
        }
        _ => panic!("there is no reader `{reader}`"),
    }
}

fn assert_names_a_field(error: &Error) {
    assert!(error.field().is_some_and(|field| !field.is_empty()), "no field in `{error}`");
}

/// A scenario or a lesson that is read can be checked, and can be saved in a form that is read again.
pub(super) fn scenario(text: &str) {
    let scenario = match OpenedFile::of_text(text.to_owned()) {
        Ok(opened) => opened.scenario,
        Err(error) => return assert_names_a_field(&error),
    };
    for saved in [scenario.to_toml(), scenario.rewrite(text)] {
        assert!(Scenario::from_toml(&saved).is_ok(), "this was saved and cannot be read:\n{saved}");
    }
    let errors = [scenario.model().err(), scenario.plan().err(), scenario.checked_sweep().err()];
    errors.iter().flatten().for_each(assert_names_a_field);
    assert!(scenario.ineffective_keys().iter().all(|idle| !idle.key.is_empty()));
}

/// A formula that is read can be evaluated, differentiated and scanned, out to infinity.
fn formula(text: &str) {
    match Formula::parse(text, &BTreeMap::from([("a".to_owned(), 2.0)])) {
        Err(error) => assert!(error.position <= text.chars().count()),
        Ok(formula) => {
            for point in [[0.0, 0.0], [0.3, 1.7], [f64::NEG_INFINITY, f64::INFINITY]] {
                std::hint::black_box((
                    formula.value(point, 1.0),
                    formula.derivative(Variable::Y2, point, 1.0),
                ));
            }
            std::hint::black_box(formula.landmarks([[0.0, 0.0], [0.0, f64::INFINITY]], 0.0));
        }
    }
}

/// A table that is read has even columns, and gives finite points in the units of its headings.
fn table(bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let points = super::table::overlay(file.path()).and_then(|data| {
        assert!(data.is_whole());
        let labels = [Label::length("y₂"), Label::new("n", Dimension::Density)];
        data.points(labels.each_ref(), &Scenario::preset("argon-pore")?, None)
    });
    match points {
        Ok(points) => assert!(points.as_flattened().iter().all(|x| x.is_finite())),
        Err(error) => assert_names_a_field(&error),
    }
}

/// A saved run with one member changed opens or is refused. The archive is packed anew, so that its checksums hold.
pub(super) fn saved_run(run: usize, member: usize, change: impl Fn(&mut [u8])) {
    let name = SAVED_RUNS[run % SAVED_RUNS.len()];
    let fixture = std::fs::read(format!("{}/tests/fixtures/{name}.npz", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(fixture)).unwrap();
    let file = tempfile::Builder::new().suffix(".npz").tempfile().unwrap();
    let (mut copy, chosen) = (zip::ZipWriter::new(file.as_file()), member % archive.len());
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).unwrap();
        if index != chosen {
            copy.raw_copy_file(entry).unwrap();
            continue;
        }
        let mut bytes: Vec<u8> = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        change(&mut bytes);
        let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        copy.start_file(String::from_utf8_lossy(entry.name_raw()), options).unwrap();
        copy.write_all(&bytes).unwrap();
    }
    copy.finish().unwrap();
    match open(file.path()) {
        Ok(OpenedFile { record: Some(record), .. }) => assert!(record.summary().is_object()),
        Ok(opened) => assert!(opened.mismatch.is_some()),
        Err(error) => assert_names_a_field(&error),
    }
}
