#![no_main]

libfuzzer_sys::fuzz_target!(|rules: &str| {
    // `dict` would open whatever path the fuzzer makes up. Dictionaries have their own target.
    if !rules.contains("dict") {
        wspan_fuzz::run(wspan::Source::rules(rules));
    }
});
