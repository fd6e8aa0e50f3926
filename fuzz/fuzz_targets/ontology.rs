#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| elog_fuzz::ontology(bytes));
