//! The report: one page that needs no other file.

use std::slice;

use anyhow::Result;

use super::{plot, table::escape, tables};
use crate::{claims::growth::MARGIN, results::Results};

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 1100px; margin: 2em auto; padding: 0 1em }
p, ul { max-width: 50em }
h2 { margin-top: 2em; border-bottom: 2px solid #0072b2 }
h3 { margin: 2.5em 0 0 }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px }
th, td { text-align: left; padding: 2px 8px; border-bottom: 1px solid #e4e4e4; white-space: nowrap }
.table { overflow-x: auto }
.section { background: #f2f6f9 }
.number { text-align: right; font-variant-numeric: tabular-nums }
.failures { color: #a40000; font-weight: bold }
";

fn list(class: &str, items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("<li>{}</li>\n", escape(item))).collect();
    format!("<ul class={class}>\n{items}</ul>\n")
}

pub(crate) fn page(results: &Results) -> Result<String> {
    let mut page = format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content='width=device-width, initial-scale=1'>\n\
         <title>wspan benchmarks</title>\n<style>{STYLE}</style>\n<h1>wspan benchmarks</h1>\n<p>{}</p>\n",
        escape(&results.machine)
    );
    if !results.failures.is_empty() {
        page += &list("failures", &results.failures);
    }
    if let Some(experiments) = &results.claims {
        page += &format!("<p><b>{}</b></p>\n", tables::tally(experiments));
    }
    if let Some(race) = &results.peers {
        page += "<h2>Peers</h2>\n<p>One thread each, and the fastest of up to five runs. wspan reads the file \
                 and writes every row's offsets, and its number of rows is checked. The peers' times leave \
                 out starting and reading the file. A ratio above 1 means that wspan is faster.</p>\n";
        page += &(tables::peers(race).html()
            + &list("notes", &tables::peer_notes(race))
            + &tables::jobs(race).html());
    }
    if let Some(experiments) = &results.claims {
        page += &format!(
            "<h2>The paper's claims</h2>\n<p>Verdicts come from counts, and a second <i>Witness</i> must agree. For a tested bound g, \
             the curve a + b·g(n) is fitted to the smaller half of the inputs and must predict the larger half. \
             <i>Miss</i> is the worst factor by which a count is on the wrong side of its prediction, and the \
             bound holds if that is at most {MARGIN}. <i>Fitted</i> is the growth over the larger half. \
             <i>Count</i> and <i>Time</i> are for the <i>Largest</i> input.</p>\n"
        );
        for experiment in experiments {
            page += &format!(
                "<h3 id={}>{}</h3>\n<p>{}</p>\n{}{}{}",
                experiment.id,
                escape(experiment.title),
                escape(experiment.method),
                plot::counts(experiment)?,
                plot::times(experiment)?,
                tables::verdicts(slice::from_ref(experiment)).html()
            );
        }
    }
    if let Some(mutants) = &results.mutants {
        page += "<h2>Mutants</h2>\n<p>The claims that fail when a mechanism is switched off.</p>\n";
        page += &tables::mutants(mutants).html();
    }
    if let Some(timings) = &results.micro {
        page += "<h2>Layers</h2>\n<p>Criterion's medians. The texts are about 1 MB of seeded words.</p>\n";
        page += &tables::micro(timings).html();
    }
    Ok(page)
}
