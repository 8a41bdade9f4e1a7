//! Hands the fuzzer's bytes to the reader that `MENISCUS_READER` names.

#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<String> =
    LazyLock::new(|| std::env::var("MENISCUS_READER").expect("start the fuzzer with fuzz/run"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meniscus::read_as(&READER, bytes));
