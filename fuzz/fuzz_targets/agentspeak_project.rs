//! Any bytes load and check as an AgentSpeak project.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = [("s.mas2j", bytes), ("a.asl", b"!g. +!g : p <- .send(b, tell, q).")];
    conatus_fuzz::examine_agentspeak(files.into_iter().collect(), "s.mas2j");
});
