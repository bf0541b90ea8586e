//! Any bytes parse and check as 3APL.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| conatus_fuzz::examine_triple_apl(bytes));
