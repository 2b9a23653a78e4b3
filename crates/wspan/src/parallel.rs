//! Shares documents out among threads.

use std::{
    ops::Range,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    thread,
};

/// Documents differ in cost, so each thread takes several shares, one after another.
const SHARES_PER_THREAD: usize = 8;
const SMALLEST_SHARE: usize = 1 << 14;

/// Cuts documents of these lengths into consecutive shares, and returns the results of `work` on them in their
/// order. With 0 `threads`, there is one for each processor.
///
/// A share that is begun is finished, so an error is that of the first share to fail, whatever the threads.
pub fn in_shares<T: Send, E: Send>(
    lengths: &[usize],
    threads: usize,
    work: &(dyn Fn(Range<usize>) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let threads = if threads == 0 { thread::available_parallelism().map_or(1, usize::from) } else { threads };
    let shares = shares(lengths, threads.saturating_mul(SHARES_PER_THREAD));
    let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let take_shares = || {
        let mut results = Vec::new();
        while !failed.load(Relaxed) {
            let number = next.fetch_add(1, Relaxed);
            let Some(share) = shares.get(number) else { break };
            let result = work(share.clone());
            failed.fetch_or(result.is_err(), Relaxed);
            results.push((number, result));
        }
        results
    };
    let mut results: Vec<_> = shares.iter().map(|_| None).collect();
    thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the work.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_shares).ok();
        let others: Vec<_> = (1..threads.min(shares.len())).map_while(spawn).collect();
        let own = take_shares();
        let others = others
            .into_iter()
            .flat_map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        own.into_iter().chain(others).for_each(|(number, result)| results[number] = Some(result));
    });
    results.into_iter().flatten().collect()
}

/// About `count` runs of documents with about as much text each.
fn shares(lengths: &[usize], count: usize) -> Vec<Range<usize>> {
    let size = ((lengths.iter().sum::<usize>() + lengths.len()) / count).max(SMALLEST_SHARE);
    let (mut shares, mut start, mut taken) = (Vec::new(), 0, 0);
    for (end, length) in (1..).zip(lengths) {
        taken += length + 1;
        if taken >= size || end == lengths.len() {
            shares.push(start..end);
            (start, taken) = (end, 0);
        }
    }
    shares
}
