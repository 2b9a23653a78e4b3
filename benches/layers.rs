//! One group of benchmarks for each layer, on seeded text. Run them with `cargo xtask bench micro`.
//!
//! `cargo bench --workspace` would measure a build that counts steps, which the crates' tests turn on.

use std::{hint::black_box, time::Duration};

use criterion::{Criterion, Throughput};
use fastrand::Rng;
use wspan::{
    Limits, Query, Source, algebra, enumerate, ranked,
    semiring::{Counting, Notation, Probability, Rational, Viterbi},
    vset::Extended,
};

const WORDS: &str = r"\W(?<x>\w+)\W";
const PAIRS: &str = r"(?<x>ab[a-z]) (?:[a-z]+ (?w=0.9))*(?<y>c[a-z]d) ";

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..9)).map(|_| rng.char('a'..='l')).collect()
}

/// About a megabyte in lines of twelve words.
fn text() -> String {
    let mut rng = Rng::with_seed(1);
    (1..=170_000).map(|index| word(&mut rng) + if index % 12 == 0 { "\n" } else { " " }).collect()
}

fn query(pattern: &str) -> Query<Viterbi> {
    Query::pattern(pattern).unwrap()
}

fn automaton(pattern: &str) -> Extended<Viterbi> {
    query(pattern).automaton().unwrap().clone()
}

fn scanner(pattern: &str) -> enumerate::Scanner<Viterbi> {
    query(pattern).scanner().unwrap().clone()
}

fn semiring(criterion: &mut Criterion) {
    fn dot_product<K: Notation>(weights: [&str; 3]) -> impl Fn() -> K {
        let vector: Vec<_> = weights.iter().cycle().take(1000).map(|it| K::parse(it).unwrap()).collect();
        move || black_box(&vector).windows(2).fold(K::zero(), |sum, pair| sum.plus(&pair[0].times(&pair[1])))
    }
    let fractions = ["0.9", "1/3", "0.25"];
    let mut group = criterion.benchmark_group("semiring");
    group.bench_function("1,000 products summed, viterbi", |b| b.iter(dot_product::<Viterbi>(fractions)));
    group.bench_function("1,000 products summed, probability", |b| {
        b.iter(dot_product::<Probability>(fractions))
    });
    group.bench_function("1,000 products summed, counting", |b| {
        b.iter(dot_product::<Counting>(["2", "3", "5"]))
    });
    group.bench_function("1,000 products summed, rational", |b| b.iter(dot_product::<Rational>(fractions)));
}

fn decode(criterion: &mut Criterion, text: &str) {
    let text = text.replace('e', "é");
    let utf16: Vec<_> = [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let mut group = criterion.benchmark_group("decode");
    for (name, bytes) in [("UTF-8", text.as_bytes()), ("UTF-16", &utf16)] {
        group.throughput(Throughput::Bytes(bytes.len() as u64));
        group.bench_function(name, |b| b.iter(|| wspan_decode::decode(black_box(bytes), None)));
    }
}

fn vset(criterion: &mut Criterion) {
    let (ordinary, limits) = (automaton("(?<x>ab).{0,1000}(?<y>cd)").to_automaton(), Limits::default());
    let mut group = criterion.benchmark_group("vset");
    group.bench_function("remove epsilons, gap of 1,000", |b| {
        b.iter(|| ordinary.remove_epsilons(&limits).unwrap())
    });
    group.bench_function("extend, gap of 1,000", |b| b.iter(|| ordinary.to_extended(&limits).unwrap()));
}

fn algebra(criterion: &mut Criterion) {
    let [left, right] = ["(?<x>ab).{0,50}(?<y>cd)", "(?<y>c.).{0,50}(?<z>ef)"].map(automaton);
    let limits = Limits::default();
    let mut group = criterion.benchmark_group("algebra");
    group.bench_function("join, gaps of 50", |b| b.iter(|| algebra::join(&left, &right, &limits).unwrap()));
    group.bench_function("project, gap of 50", |b| b.iter(|| algebra::project(&left, &["x"]).unwrap()));
}

fn syntax(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(2);
    let terms: Vec<_> = (0..5000).map(|_| format!("{:?}", word(&mut rng))).collect();
    let rules =
        Source::rules(&format!("let term = words({}). Term(x) :- term(x).", terms.join(", "))).unwrap();
    let mut group = criterion.benchmark_group("syntax");
    for (name, source) in [("compile a pattern", Source::pattern(PAIRS)), ("compile 5,000 terms", rules)] {
        group.bench_function(name, |b| {
            b.iter(|| wspan::syntax::compile::<Viterbi>(&source, &Limits::default()).unwrap())
        });
    }
}

fn trellis(criterion: &mut Criterion, text: &str) {
    let mut group = criterion.benchmark_group("trellis");
    group.throughput(Throughput::Bytes(text.len() as u64));
    for (name, pattern) in
        [("a rare literal", "(?<x>abcd)"), ("every word", WORDS), ("weighted pairs", PAIRS)]
    {
        let scanner = scanner(pattern);
        group.bench_function(name, |b| b.iter(|| scanner.trellis(text).unwrap()));
    }
}

fn enumerate(criterion: &mut Criterion, text: &str) {
    let words = scanner(WORDS);
    let mut group = criterion.benchmark_group("enumerate");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("list every word", |b| {
        b.iter(|| enumerate::enumerate(&words, text).unwrap().map(black_box).count())
    });
    group.bench_function("count every word", |b| b.iter(|| enumerate::count(&words, text).unwrap()));
    group.bench_function("weigh every word", |b| b.iter(|| enumerate::weigh(&words, text, &[]).unwrap()));
}

fn ranked(criterion: &mut Criterion, text: &str) {
    let pairs = scanner(r"(?<x>ab[a-z]) (?:\S|\s(?w=0.9))*(?<y>c[a-z]d) ");
    let mut group = criterion.benchmark_group("ranked");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("the best pair", |b| b.iter(|| ranked::max_tuple(&pairs, text).unwrap().unwrap()));
    group.bench_function("the best 1,000 pairs", |b| {
        b.iter(|| ranked::ranked(&pairs, text).unwrap().nth(999).unwrap())
    });
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(150))
        .measurement_time(Duration::from_millis(600))
        .sample_size(10)
        .nresamples(2000)
        .configure_from_args();
    let text = text();
    semiring(&mut criterion);
    decode(&mut criterion, &text);
    vset(&mut criterion);
    algebra(&mut criterion);
    syntax(&mut criterion);
    trellis(&mut criterion, &text);
    enumerate(&mut criterion, &text);
    ranked(&mut criterion, &text);
    criterion.final_summary();
}
