#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elog_fuzz::probability_box(text));
