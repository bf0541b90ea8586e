//! Any bytes load and check as AgentSpeak. A form feed starts the next of the files `a`, `b` and `c`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = ["a.asl", "b.asl", "c.asl"].into_iter().zip(bytes.split(|&byte| byte == b'\x0C'));
    conatus_fuzz::examine_agentspeak(files.collect(), "a.asl");
});
