use quickcheck::Arbitrary;
use wspan_semiring::{Boolean, Counting, Integer, Notation, Provenance, Semiring, Tropical, Viterbi};
use wspan_vset::{
    Automaton, Builder, Label, Letters, Limit, Limits, Span, file, random, reference::evaluate,
};

use crate::{parse, samples};

const VERSION_1: &str = include_str!("fixtures/version-1.automaton");

#[track_caller]
fn reads_back<K: Notation>(automaton: &Automaton<K>) {
    let text = file::write(automaton);
    assert_eq!(file::declared_semiring(&text), Some(K::NAME));
    assert_eq!(file::parse(&text, &Limits::default()).as_ref(), Ok(automaton), "{text}");
}

#[test]
fn random_automata_read_back() {
    fn over<K: Notation + Arbitrary>() {
        samples::<Automaton<K>>(200).for_each(|automaton| reads_back(&automaton));
    }
    over::<Boolean>();
    over::<Integer>();
    over::<Provenance>();
    for text in samples::<Automaton<Tropical>>(100).map(|automaton| file::write(&automaton)) {
        assert_eq!(file::write(&file::parse::<Tropical>(&text, &Limits::default()).unwrap()), text);
    }
}

#[test]
fn any_names_and_letters_read_back() {
    fn property(names: Vec<String>, sets: Vec<Vec<(char, char)>>, scattered: Vec<char>) {
        let mut builder = Builder::<Counting>::new();
        let state = builder.add_state();
        for name in names.iter().map(String::as_str).chain(["", "\"\"", "a b", "#", "x>", "a:b"]) {
            let variable = builder.variable(name);
            builder.add(state, Label::close(variable), state);
        }
        let scattered: Letters = scattered.into_iter().chain("acegikmoq".chars()).collect();
        let singles = ('\0'..='\u{a1}').map(Letters::from);
        for set in sets.into_iter().map(Letters::from_ranges).chain(singles).chain([scattered]) {
            builder.add(state, set.complement(), state);
            builder.add(state, set, state);
        }
        reads_back(&builder.build().unwrap());
    }
    random::check(100, property as fn(_, _, _));
    reads_back(&Builder::<Tropical>::new().build().unwrap());
    reads_back(&parse::<Tropical>("states 3\ninitial 0 inf\n1 1 a\n1"));
}

#[test]
fn version_1_stays_readable_with_any_line_ends() {
    let unix = VERSION_1.replace("\r\n", "\n");
    for text in [unix.replace('\n', "\r\n"), unix.replace('\n', "\r"), format!("\u{feff}{unix}"), unix] {
        assert_eq!(file::declared_semiring(&text), Some("provenance"));
        let automaton = file::parse::<Provenance>(&text, &Limits::default()).unwrap();
        assert_eq!(automaton.variables(), ["key", "the value"]);
        let rows = evaluate(&automaton, "# é=42\n");
        let factors = ["start + skip", "a + b", "4*d^2", "end + 1"].map(|it| Provenance::parse(it).unwrap());
        assert_eq!(rows.len(), 1);
        assert_eq!(
            rows.weight(&[Span::new(2, 4), Span::new(5, 7)]),
            factors.iter().fold(Provenance::one(), |a, b| a.times(b))
        );
    }
}

#[test]
fn the_written_text_is_stable() {
    let automaton =
        parse::<Viterbi>("variables x\n5 6 <open:x>\n6 6 [^ab] 1/2\n6 9 <close:x>\n9 9 \\s\n9 0.25");
    let expected = "wspan-automaton 1\nsemiring viterbi\nvariables x\nstates 3\ninitial 0\n\
                    0 1 <open:x>\n1 1 [^a-b] 0.5\n1 2 <close:x>\n2 2 \\s\n2 0.25\n";
    assert_eq!(file::write(&automaton), expected);
}

#[test]
fn huge_state_numbers_are_only_names() {
    let automaton = parse::<Boolean>("4000000000 99999999999999999999999999 a\n099999999999999999999999999");
    assert_eq!(automaton.state_count(), 2);
    assert_eq!(evaluate(&automaton, "a").len(), 1);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let error = |text: &str| file::parse::<Viterbi>(text, &Limits::default()).unwrap_err();
    assert!(error("").to_string().starts_with("1:1: not an automaton file"));
    assert!(error("\n 0 1 a").to_string().starts_with("2:2: not an automaton file"));
    assert_eq!(
        error("wspan-automaton 2").to_string(),
        "1:17: the file has version `2`, but this wspan reads 1"
    );
    for (lines, line, column, cause) in [
        ("0 1 é 7", 2, 7, "`7` is not a weight of the viterbi semiring"),
        ("0 1 ab", 2, 5, "`ab` is no label"),
        ("0 1 [a b]", 2, 5, "lacks its `]`"),
        ("0 1 [a]]", 2, 5, "goes on after"),
        ("0 1 [z-a]", 2, 5, "ends before it starts"),
        ("0 1 \\w", 2, 5, "unknown escape `\\w`"),
        ("0 1 \\", 2, 5, "nothing follows"),
        ("0 1 \\u{d800}", 2, 5, "Unicode scalar value"),
        ("0 1 <class:w>", 2, 5, "no class `w`"),
        ("variables x\n0 1 <open:y>", 3, 5, "no variable `y`"),
        ("0 1 # 0.5", 2, 4, "could be a label"),
        ("variables x x", 2, 13, "named twice"),
        ("0\nvariables x", 3, 1, "before any line with a state"),
        ("class w a\nclass w b", 3, 7, "declared twice"),
        ("states 2\n0 2 a", 3, 3, "below 2"),
        ("states 2 3", 2, 10, "unexpected `3`"),
        ("states 99999999999999999999999", 2, 8, "limit"),
        ("initial", 2, 8, "expected a state's number"),
        ("q0 q1 a", 2, 1, "not `q0`"),
        ("7 8 a\n8 8 <eps>", 3, 1, "state 8 lies on a cycle"),
    ] {
        let error = error(&format!("wspan-automaton 1\n{lines}"));
        assert!(error.message().contains(cause), "{lines}: {error}");
        assert_eq!((error.line(), error.column()), (line, column), "{lines}: {error}");
    }
}

#[test]
fn a_final_polynomial_is_never_taken_for_a_transition() {
    let error = file::parse::<Provenance>("wspan-automaton 1\n0 2 + a", &Limits::default()).unwrap_err();
    assert!(error.message().contains("a transition or a final polynomial"));
    assert_eq!(parse::<Provenance>("0 a + 2").transition_count(), 0);
    assert_eq!(parse::<Counting>("0 2 + 3").transition_count(), 1);
    reads_back(&parse::<Provenance>("0 2 \\+ a\n0 2 \\* a\n2 a + 2"));
}

#[test]
fn files_stop_just_past_each_limit() {
    let text = "wspan-automaton 1\nvariables x y\n0 1 a\n1 2 b\n2 0 c\n2 2 d";
    for (limit, value) in [(Limit::Variables, 2), (Limit::States, 3), (Limit::Transitions, 4)] {
        let within = |value| file::parse::<Boolean>(text, &Limits::default().with(limit, value));
        assert!(within(value).is_ok());
        assert!(within(value - 1).unwrap_err().message().contains(&format!(
            "limit of {} {}",
            value - 1,
            limit.name()
        )));
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_at_one_of_its_lines() {
    for (at, letter) in VERSION_1.char_indices() {
        for replacement in ["", " ", "\n", "\\", "é", "9", "[", "#"] {
            let text = format!("{}{replacement}{}", &VERSION_1[..at], &VERSION_1[at + letter.len_utf8()..]);
            match file::parse::<Provenance>(&text, &Limits::default()) {
                Ok(automaton) => reads_back(&automaton),
                Err(error) => assert!(error.line() <= text.split(['\n', '\r']).count(), "{error}"),
            }
        }
    }
}

#[test]
fn dot_keeps_text_as_text_and_shortens_sets() {
    let automaton = parse::<Counting>(
        "variables &lt;\\\"\\\\N\ninitial 0 2\n0 1 <open:&lt;\\\"\\\\N>\n1 1 [acegikmoq] 3\n1 0 <eps>\n0 0 ε\n0 0 <any>\n1 5",
    );
    let expected = r#"digraph automaton {
  rankdir=LR;
  node [shape=circle];
  start0 [shape=point];
  start0 -> 0 [label=" / 2"];
  0;
  0 -> 1 [label="&amp;lt;\\\"\\\\N⊢"];
  0 -> 0 [label="[ε]"];
  0 -> 0 [label="Σ"];
  1 [shape=doublecircle, label="1 / 5"];
  1 -> 1 [label="[acegik…] / 3"];
  1 -> 0 [label="ε"];
}
"#;
    assert_eq!(file::dot(&automaton), expected);
}
