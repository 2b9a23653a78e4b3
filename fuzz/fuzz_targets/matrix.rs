#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = wspan::Source::pattern("(?&m: term)").with_file("m.jaspar", text).both_strands();
    wspan_fuzz::run_over::<wspan::semiring::Arctic>(source.with_definition(r#"m = matrix("m.jaspar")"#));
});
