//! The table of each part, and the sentences that go with it.

use super::{
    table::Table,
    units::{duration, grouped, megabytes, rounded},
};
use crate::{
    claims::{Experiment, mutants::Mutant},
    micro::Timing,
    peers::{Heat, PATIENCE, PYREMATCH, Race, jobs::Job, stopwatch::Lap},
};

pub(crate) fn verdicts(experiments: &[Experiment]) -> Table {
    let mut table = Table::new(&[
        "Claim", "Paper", "Tested", "Fitted", ">Largest", ">Count", ">Time", ">Miss", "Witness", ">Miss",
        "Verdict",
    ]);
    for Experiment { title, size: (symbol, size), unit, claims, .. } in experiments {
        table.section(format!("{title} ({unit}; {symbol} = {size})"));
        for claim in claims {
            let largest = claim.points[claim.points.len() - 1];
            table.row(vec![
                claim.name.clone(),
                claim.paper.to_owned(),
                claim.bound.notation(symbol),
                claim.bound.fitted(&claim.points, symbol),
                grouped(largest.size as u64),
                grouped(largest.count.round() as u64),
                duration(largest.seconds),
                rounded(claim.miss),
                claim.witness_miss.map_or("", |_| claim.witness.name()).to_owned(),
                claim.witness_miss.map(rounded).unwrap_or_default(),
                claim.verdict().to_owned(),
            ]);
        }
    }
    table
}

pub(crate) fn mutants(mutants: &[Mutant]) -> Table {
    let mut table = Table::new(&["Claim that fails", ">Miss"]);
    for mutant in mutants {
        table.section(format!("Without {}", mutant.name));
        mutant.caught_by.iter().for_each(|(claim, miss)| table.row(vec![claim.clone(), rounded(*miss)]));
    }
    table
}

pub(crate) fn tally(experiments: &[Experiment]) -> String {
    let count = |control| {
        let claims = experiments.iter().flat_map(|it| &it.claims).filter(move |it| it.control == control);
        format!("{} of {}", claims.clone().filter(|claim| claim.is_as_expected()).count(), claims.count())
    };
    format!(
        "{} claims hold, and {} controls fail as they must. The MAX-3SAT family illustrates the hardness \
         theorem and proves nothing.",
        count(false),
        count(true)
    )
}

pub(crate) fn peers(race: &Race) -> Table {
    let mut table = Table::new(&[
        "Workload",
        ">Text",
        ">Rows",
        ">wspan",
        ">Memory",
        ">In Python",
        ">pyrematch",
        ">Memory",
        ">÷ wspan",
        ">regex",
        ">Memory",
        ">÷ wspan",
    ]);
    for heat in &race.heats {
        let figures = |lap: Option<Lap>| {
            let Some(lap) = lap else { return ["skipped", "", ""].map(str::to_owned) };
            let memory = lap.peak_bytes.map_or("?".to_owned(), megabytes);
            let figures = [duration(lap.seconds), memory, rounded(lap.seconds / heat.wspan.seconds) + "×"];
            figures.map(|figure| if lap.finished { figure } else { format!("≥ {figure}") })
        };
        let name = heat.twin.as_ref().map_or(heat.workload.clone(), |twin| format!("↳ {twin}"));
        let [time, memory, _] = figures(Some(heat.wspan));
        let ours = [
            name,
            megabytes(heat.corpus_bytes),
            grouped(heat.rows),
            time,
            memory,
            heat.package.map_or(String::new(), |lap| duration(lap.seconds)),
        ];
        table.row(ours.into_iter().chain(figures(heat.pyrematch)).chain(figures(heat.regex)).collect());
    }
    table
}

pub(crate) fn jobs(race: &Race) -> Table {
    let mut table = Table::new(&["Job", ">Rows", ">wspan", "Peer", ">Its time", ">÷ wspan"]);
    for Job { title, peer, rows, seconds: [ours, theirs] } in &race.jobs {
        table.row(vec![
            title.clone(),
            grouped(rows[0]),
            duration(*ours),
            peer.clone(),
            duration(*theirs),
            rounded(theirs / ours) + "×",
        ]);
    }
    table
}

/// The mean ratios, how to read them, and what was skipped.
pub(crate) fn peer_notes(race: &Race) -> Vec<String> {
    let mean = |name: &str, peer: fn(&Heat) -> Option<Lap>, whose: &str, ours: fn(&Heat) -> Option<Lap>| {
        let unweighted = race.heats.iter().filter(|heat| heat.twin.is_none());
        let laps: Vec<_> = unweighted.filter_map(|heat| Some((peer(heat)?, ours(heat)?))).collect();
        let logarithms = laps.iter().map(|(peer, ours)| (peer.seconds / ours.seconds).ln());
        let ratio = rounded((logarithms.sum::<f64>() / laps.len() as f64).exp());
        let bound = if laps.iter().all(|(peer, _)| peer.finished) { "" } else { "at least " };
        (!laps.is_empty()).then(|| {
            format!(
                "{name} takes {bound}{ratio}× {whose} time (geometric mean of {} unweighted workloads).",
                laps.len()
            )
        })
    };
    let means = [
        mean(&format!("pyrematch {PYREMATCH}"), |heat| heat.pyrematch, "wspan's", |heat| Some(heat.wspan)),
        mean("It", |heat| heat.pyrematch, "the Python package's", |heat| heat.package),
        mean("The regex crate", |heat| heat.regex, "wspan's", |heat| Some(heat.wspan)),
    ];
    let caveats = [
        "pyrematch's figures include Python's cost for each row, and its memory includes the interpreter.".to_owned(),
        "The regex crate does less work: it finds only matches that do not overlap, and no variables.".to_owned(),
        "↳ marks a weighted twin. The peers have no weights, so it is set against their run of the line above.".to_owned(),
        format!("≥ marks a peer that was stopped after {PATIENCE} s."),
    ];
    let caveats = caveats.into_iter().filter(|_| !race.heats.is_empty());
    means
        .into_iter()
        .flatten()
        .chain(caveats)
        .chain(race.skipped.iter().map(|it| format!("Skipped {it}")))
        .collect()
}

pub(crate) fn micro(timings: &[Timing]) -> Table {
    let mut table = Table::new(&["Layer", "Benchmark", ">Time", ">MB/s"]);
    for Timing { layer, name, seconds, bytes } in timings {
        let speed = bytes.map(|bytes| rounded(bytes as f64 / 1e6 / seconds));
        table.row(vec![layer.clone(), name.clone(), duration(*seconds), speed.unwrap_or_default()]);
    }
    table
}
