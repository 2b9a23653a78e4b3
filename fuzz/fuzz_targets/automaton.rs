#![no_main]

use wspan::{Query, semiring::Provenance, vset::file};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = wspan_fuzz::limits();
    match file::parse::<Provenance>(text, &limits) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(automaton) => {
            let written = file::write(&automaton);
            assert_eq!(file::write(&file::parse::<Provenance>(&written, &limits).unwrap()), written);
            if let Ok(extended) = automaton.to_extended(&limits) {
                let _ = Query::from_automaton(extended, &limits).count("ab é");
            }
        }
    }
});
