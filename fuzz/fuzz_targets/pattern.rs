#![no_main]

libfuzzer_sys::fuzz_target!(|pattern: &str| wspan_fuzz::run(Ok(wspan::Source::pattern(pattern))));
