//! Finds the runs of an automaton that lead to a match, without looking at a weight.
//!
//! This is the half of `wspan-trellis` that is compiled once for all semirings. It reads the text forward to learn
//! which states runs can be in, then backward to learn which of those are accepted in the end, and hands over the
//! arithmetic that is left to do as a list of operations. Its items may change in any version.
//!
//! # Glossary
//!
//! | Term | Meaning |
//! |---|---|
//! | class | A set of letters that the automaton cannot tell apart. The end of the document is one more. |
//! | move | All that a run does at one position: it places a set of markers, perhaps empty, and reads a letter. |
//! | idle | The state of a run that has not begun to match: the `Σ*` before a pattern. Exactly one idle state is alive at each position. There are several if the pattern looks at the letter before it, as `\b` does. |
//! | sink | The state of a run that has matched: the `Σ*` after a pattern. A run that gets there is *accepted*, and forgotten. |
//! | marked | A state, or a run, that has placed a marker. |
//! | alive | A state that some run is in at a position. The forward pass finds these. |
//! | live | An alive state from which a run is accepted. The backward pass finds these. |
//! | guard | A condition on a move: that a large dictionary has a hit which starts here, goes on or ends. What holds at a position are its *facts*. |
//! | block | A stretch of text that is scanned in one go, and can be scanned again from its first set of states. |
//! | trace | The set of alive states at each position of one block. |
//! | sparse | Stepping each alive state by itself, in place of one step of a DFA. |
//! | quiet | A position at which every alive run needs one of some literals to be accepted, so that the scan can skip ahead to the next of them. |
//! | stencil | What each of the next letters of a run can be, such as "a digit, anything, a dash". It serves where no literal is rare. |
//! | slot | A register for the weighted rest of the runs from one live state. |
//! | layout | Which live state has which slot. |
//! | event | A position at which there are operations on slots. |
//! | settled | A position before which no alive run has a marker. No further text can change a row that starts there. |
//!
//! # An example
//!
//! Take the pattern `(?<x>a+)b` and the text `caab ac`. State 1 is idle. It opens `x` and reads an `a` to get to
//! state 2, which reads more of them, or closes `x` and reads a `b` into the sink.
//!
//! | Position | Letter | Alive (forward) | Live (backward) | Operations |
//! |--:|---|---|---|---|
//! | 0 | `c` | 1 | | |
//! | 1 | `a` | 1 | 1 | idle slot ← idle slot, or open `x` and go on at slot 2 |
//! | 2 | `a` | 1, 2 | 1, 2 | the same; state 2 only loops, so it keeps slot 2 as it is |
//! | 3 | `b` | 1, 2 | 2 | slot 2 ← close `x` and go on at the sink's slot |
//! | 4 | space | 1, and a run was accepted | | |
//! | 5 | `a` | 1 | | |
//! | 6 | `c` | 1, 2 | | |
//!
//! The forward pass fills the third column from the top. The backward pass starts at position 4, the last at which
//! a run was accepted, and fills the others upward. It never visits the second `a`, whose run dies. In a longer
//! text the forward pass would skip from one `b` to the next, and read only the letters around each.
//!
//! ```
//! use wspan_scan::{Classes, Effect, Graph, Mark, Parts, Read, SINK, Scan, Slot, Tuning};
//! use wspan_vset::{Alphabet, Letters, Lists};
//!
//! let classes = Classes::new(Alphabet::new(&[Letters::from('a'), Letters::from('b')]));
//! let (a, b, open, close) = (classes.of_byte(b'a'), classes.of_byte(b'b'), 1, 2);
//! let mark = |set, target| Mark { set, target, weight: 0, guard: 0 };
//! let (mut marks, mut reads) = (Lists::default(), Lists::default());
//! for of_state in [vec![], vec![mark(open, 0)], vec![mark(0, 0), mark(close, 1)]] {
//!     marks.push(of_state);
//! }
//! reads.push([Read { letters: a, target: 2, weight: 0 }]);
//! reads.push([Read { letters: b, target: SINK, weight: 0 }]);
//! let (class_sets, idle_after, marked) = (Lists::default(), vec![1; 3], vec![false, false, true]);
//! let (first_busy, initial, guards) = (2, vec![1], Vec::new());
//! let graph = Graph::new(Parts { classes, class_sets, marks, reads, first_busy, idle_after, initial, marked, guards });
//!
//! let (mut scan, mut found) = (Scan::new(&graph, Tuning::default()), Vec::new());
//! scan.restart([1].into_iter());
//! scan.advance(&graph, "caab ac", true, usize::MAX);
//! scan.trim(&graph, "caab ac", true, &mut |events, ops| {
//!     for event in events {
//!         let last = event.ops(ops).last().unwrap();
//!         found.push((event.position, last.set, last.effect));
//!     }
//!     true
//! });
//! let (idle, second) = (Effect::Store(Slot::IDLE), Effect::Store(Slot::new(2)));
//! assert_eq!(found, [(3, close, second), (2, open, idle), (1, open, idle)]);
//! ```
//!
//! # The modules
//!
//! `scan` drives the passes block by block, and `settle` finds where a window may end. The forward pass is
//! `forward`, with `lanes` and `stepper`; the backward pass is `backward`, with `layout`. `strategy` decides when to
//! use the DFA, and when to `skip` to the next place where a run may pass the `cut`, which a `finder` finds by
//! `literals` or by a `stencil`. Under a threshold or without the DFA, `sifting` lets runs start only where the `sieve` does.

mod backward;
mod classes;
mod cut;
mod facts;
mod finder;
mod forward;
mod graph;
mod lanes;
mod layout;
mod literals;
mod op;
mod scan;
mod set_id;
mod sets;
mod settle;
mod sieve;
mod sifting;
mod skip;
mod stencil;
mod stepper;
mod strategy;

#[doc(hidden)]
pub use {
    classes::Classes,
    facts::{Facts, Guard, Letter},
    finder::Finder,
    graph::{Graph, Mark, Move, NO_MARKERS, ONE, Parts, Read, SINK},
    op::{Effect, Event, Op, Slot},
    scan::Scan,
    settle::Settled,
    sieve::{LOST, Sieve, Unrolled},
    strategy::Tuning,
};
