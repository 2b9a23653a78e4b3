//! Tests of patterns, dictionaries and rule files through the public API.

mod diagnostics;
mod dictionaries;
mod limits;
mod patterns;
mod rules;
mod saved_files;
mod sources;

use quickcheck::{Gen, QuickCheck, Testable};
use wspan_semiring::{Counting, Notation};
use wspan_syntax::{Error, Plan, Source, compile};
use wspan_vset::{Annotator, Limits, Relation};

fn check(cases: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(10, 7)).tests(cases).quickcheck(property);
}

fn pick<T: Copy>(generator: &mut Gen, choices: &[T]) -> T {
    *generator.choose(choices).unwrap()
}

fn text(generator: &mut Gen, letters: &[char], longest: usize) -> String {
    let length = pick(generator, &(0..=longest).collect::<Vec<_>>());
    (0..length).map(|_| pick(generator, letters)).collect()
}

fn plan<K: Notation>(source: &Source) -> Plan<K> {
    compile(source, &Limits::default()).unwrap_or_else(|error| panic!("{error}")).into_plan()
}

fn annotate<K: Notation>(plan: Plan<K>, document: &str) -> Relation<K> {
    plan.map_automata(|extended| extended.to_automaton()).annotate(document).unwrap()
}

/// Each row as `text,text=weight`.
fn rows<K: Notation>(source: &Source, document: &str) -> Vec<String> {
    let relation = annotate(plan::<K>(source), document);
    let texts = |tuple: &wspan_vset::Tuple| {
        tuple.iter().map(|span| &document[span.range()]).collect::<Vec<_>>().join(",")
    };
    relation.iter().map(|(tuple, weight)| format!("{}={weight}", texts(tuple))).collect()
}

fn rules(text: &str) -> Source {
    Source::rules(text).unwrap_or_else(|error| panic!("{error}"))
}

fn try_rules(text: &str, limits: &Limits) -> Result<Plan<Counting>, Error> {
    Ok(compile(&Source::rules(text)?, limits)?.into_plan())
}

fn try_pattern(pattern: &str, limits: &Limits) -> Result<Plan<Counting>, Error> {
    Ok(compile(&Source::pattern(pattern), limits)?.into_plan())
}
