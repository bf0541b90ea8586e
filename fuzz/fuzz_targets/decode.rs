//! Any bytes give clean text, or are refused.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = conatus_source::decode(bytes) {
        assert!(!text.contains(['\r', '\0', '\u{A0}', '\u{FEFF}']), "{text:?}");
    }
});
