//! Text files as people save them.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::base::Result;
use crate::base::platform::files::{self, refuse};

/// The text of a file of up to `most` bytes, in whatever encoding, with Unix line ends.
pub(crate) fn read(path: &Path, most: u64) -> Result<String> {
    match files::read(path, most + 1) {
        Err(error) => Err(refuse(path, format!("this cannot be read: {error}"))),
        Ok(bytes) if bytes.len() as u64 > most => {
            Err(refuse(path, format!("this is too large; keep it under {} MiB", most >> 20)))
        }
        Ok(bytes) => {
            decode(&bytes).ok_or_else(|| refuse(path, "this is not text; save it as plain text, in UTF-8"))
        }
    }
}

/// Numbers and keys are ASCII, so a wrong guess of the code page can only misspell a title or a name.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let zeros = |first: usize| {
        4 * bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count() > bytes.len()
    };
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros(1) => UTF_16LE,
        None if zeros(0) => UTF_16BE,
        None if str::from_utf8(bytes).is_ok() => UTF_8,
        None => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    };
    let (text, _, malformed) = encoding.decode(bytes);
    // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    let text =
        text.trim_end_matches('\u{1a}').replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n");
    (!malformed && !text.contains('\0')).then_some(text)
}
