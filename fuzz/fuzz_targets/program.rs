//! Any bytes load and check as 2APL. A form feed starts the next of the files `a`, `b` and `c`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = ["a.2apl", "b.2apl", "c.2apl"].into_iter().zip(bytes.split(|&byte| byte == b'\x0C'));
    conatus_fuzz::examine(files.collect(), "a.2apl");
});
