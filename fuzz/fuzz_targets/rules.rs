#![no_main]

libfuzzer_sys::fuzz_target!(|rules: &str| {
    // These would open whatever path the fuzzer makes up, and have their own targets.
    if !rules.contains("dict") && !rules.contains("matrix") {
        wspan_fuzz::run(wspan::Source::rules(rules));
    }
});
