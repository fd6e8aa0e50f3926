#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elog_fuzz::markov_logic(text));
