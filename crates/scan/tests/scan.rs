//! The scan against a table of all runs, on random graphs and with sizes that meet every fallback.

use quickcheck::{Arbitrary, Gen};
use wspan_scan::{Classes, Effect, Graph, Mark, Parts, Read, SINK, Scan, Slot, Tuning};
use wspan_vset::{Alphabet, Letters, Lists, random::check};

const LETTERS: [char; 4] = ['a', 'b', 'é', '語'];

fn pick<T: Copy>(g: &mut Gen, options: &[T]) -> T {
    *g.choose(options).unwrap()
}

/// State 1 is idle, state 2 has no marker yet, and states 3 to 5 are marked.
fn graph(seed: u64) -> Graph {
    let g = &mut Gen::from_size_and_seed(8, seed);
    let classes = Classes::new(Alphabet::new(&LETTERS.map(Letters::from)));
    let (mut marks, mut reads, mut class_sets) = (Lists::default(), Lists::default(), Lists::default());
    let (end, any) = (classes.end(), classes.end() + 1);
    class_sets.push(0..end);
    marks.push([]);
    for state in 1..6 {
        let mut sets: Vec<u32> = (0..pick(g, &[1, 1, 2, 3])).map(|_| pick(g, &[0, 0, 1, 2])).collect();
        sets.sort();
        marks.push(sets.into_iter().map(|set| {
            let targets: &[u32] = if state > 2 || set > 0 { &[SINK, SINK, 3, 4, 5] } else { &[2] };
            let mut read = |_| match pick(g, &[0, 1, 1, 2, 2, 3, 4, any, end]) {
                letters if letters == end => Read { letters, target: SINK, weight: 0 },
                letters => Read { letters, target: pick(g, targets), weight: pick(g, &[0, 0, 1]) },
            };
            reads.push((0..2).map(&mut read)).sort_by_key(|read| read.letters);
            Mark { set, target: reads.keys().end - 1, weight: pick(g, &[0, 0, 2]), guard: 0 }
        }));
    }
    let (idle_after, marked) = (vec![1; end as usize], (0..6).map(|state| state > 2).collect());
    Graph::new(Parts {
        guards: Vec::new(),
        classes,
        class_sets,
        marks,
        reads,
        first_busy: 2,
        idle_after,
        initial: vec![1],
        marked,
    })
}

#[derive(Clone, Debug)]
struct Case {
    seed: u64,
    text: String,
    tuning: Tuning,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let stretch =
            |g: &mut Gen| pick(g, &["a", "a", "b", "é", "語", "-", "-"]).repeat(pick(g, &[1, 1, 2, 40]));
        let tuning = Tuning {
            block: pick(g, &[1, 3, 20, 1000]),
            lanes: pick(g, &[1, 1000]),
            cache: pick(g, &[0, 2000, 1 << 20]),
            trial: pick(g, &[0, 4, 1000]),
            sample: pick(g, &[0, 0, 1000]),
            always_sift: pick(g, &[true, false]),
            portable: pick(g, &[true, false, false]),
            ..Tuning::default()
        };
        Self {
            seed: u64::arbitrary(g),
            text: (0..pick(g, &[0, 3, 30])).map(|_| stretch(g)).collect(),
            tuning,
        }
    }
}

/// What a move multiplies by. It is odd, so no run is lost modulo 2^64, and it tells where markers are placed.
fn factor(set: u32, weights: [u32; 2], position: usize) -> u64 {
    [1, 3, 5][weights[0] as usize]
        * [1, 3, 5][weights[1] as usize]
        * (1 + 2 * u64::from(set) * position as u64)
}

/// The sum over all accepted runs of the product of their factors.
fn by_table(graph: &Graph, text: &str) -> u64 {
    let (mut sums, mut moves) = (vec![0u64; graph.state_count()], Vec::new());
    let classes = text.char_indices().map(|(at, _)| (at, graph.classes.after(text.as_bytes(), at).0));
    for (position, class) in classes.chain([(text.len(), graph.classes.end())]) {
        sums[1] = 1;
        let mut next = vec![0; sums.len()];
        next[SINK as usize] = sums[SINK as usize];
        for (state, sum) in (0..).zip(&sums) {
            for it in graph.moves(state, wspan_scan::Letter::plain(class), &mut moves) {
                let term = sum.wrapping_mul(factor(it.set, it.weights, position));
                next[it.target as usize] = next[it.target as usize].wrapping_add(term);
            }
        }
        sums = next;
    }
    sums[SINK as usize]
}

fn by_scan(scan: &mut Scan, graph: &Graph, text: &str) -> u64 {
    scan.restart([1].into_iter());
    scan.advance(graph, text, true, usize::MAX);
    let mut slots = [0u64; 32];
    slots[Slot::SINK.index()] = 1;
    let trimmed = scan.trim(graph, text, true, &mut |events, ops| {
        for event in events {
            let mut sum = 0u64;
            for op in event.ops(ops) {
                let term = slots[op.slot.index()].wrapping_mul(factor(op.set, op.weights, event.position));
                match op.effect {
                    Effect::Gather => sum = sum.wrapping_add(term),
                    Effect::Store(slot) => slots[slot.index()] = std::mem::take(&mut sum).wrapping_add(term),
                    Effect::Scale => slots[op.slot.index()] = term,
                }
            }
        }
        true
    });
    assert!(trimmed);
    slots[Slot::IDLE.index()]
}

#[test]
fn the_operations_add_up_to_all_accepted_runs() {
    fn property(Case { seed, text, tuning }: Case) {
        let graph = graph(seed);
        let mut scan = Scan::new(&graph, tuning);
        // The second round finds the caches filled.
        for _ in 0..2 {
            assert_eq!(by_scan(&mut scan, &graph, &text), by_table(&graph, &text));
        }
    }
    check(4000, property as fn(_));
}

#[test]
fn rows_are_settled_up_to_the_first_marker_of_an_alive_run() {
    fn property(Case { seed, text, tuning }: Case) {
        let (graph, mut moves) = (graph(seed), Vec::new());
        // For each alive state, the earliest marker of its runs.
        let mut firsts = vec![None; graph.state_count()];
        for (position, _) in text.char_indices() {
            firsts[1] = Some(text.len());
            let (class, mut next) =
                (graph.classes.after(text.as_bytes(), position).0, vec![None; firsts.len()]);
            for (state, first) in (0..).zip(firsts).filter_map(|(state, first)| Some((state, first?))) {
                for it in graph
                    .moves(state, wspan_scan::Letter::plain(class), &mut moves)
                    .iter()
                    .filter(|it| it.target != SINK)
                {
                    let first = if it.set == 0 { first } else { first.min(position) };
                    next[it.target as usize] =
                        Some(next[it.target as usize].map_or(first, |it| first.min(it)));
                }
            }
            firsts = next;
        }
        let mut scan = Scan::new(&graph, tuning);
        scan.restart([1].into_iter());
        scan.advance(&graph, &text, false, usize::MAX);
        let expected = firsts.into_iter().flatten().min().unwrap_or(text.len());
        assert_eq!(scan.first_pending_marker(&graph, &text, false), Some(expected));
    }
    check(2000, property as fn(_));
}
