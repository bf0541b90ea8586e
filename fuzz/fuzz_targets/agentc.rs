//! Any bytes load as AgentC. A form feed starts the next of the files `a`, `b` and `c`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = ["a.ac", "b.ac", "c.ac"].into_iter().zip(bytes.split(|&byte| byte == b'\x0C'));
    conatus_fuzz::examine_agentc(files.collect(), "a.ac");
});
