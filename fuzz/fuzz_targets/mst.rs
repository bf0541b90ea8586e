#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| conatus_fuzz::examine_mst(text));
