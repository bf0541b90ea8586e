//! Any bytes load and check as a system file, in either form.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = [("s.mas", bytes), ("a.2apl", b"Plans: @e(north()); B(p)"), ("p.pl", b"p.")];
    conatus_fuzz::examine(files.into_iter().collect(), "s.mas");
});
