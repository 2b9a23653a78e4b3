//! Refreshes the marked blocks and the plots of `docs/benchmarks.md`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::{plot, tables};
use crate::{results::Results, workspace};

/// The experiments whose plots the page shows.
const PLOTTED: [&str; 2] = ["delay", "ranked-delay"];

/// Returns the page's path. The blocks of parts that did not run stay as they are.
pub(crate) fn update(results: &Results) -> Result<PathBuf> {
    let folder = workspace::root().join("docs");
    let path = folder.join("benchmarks.md");
    let mut page = workspace::read(&path)?;
    let mut fill = |name, block: String| {
        replace(&mut page, name, &format!("{block}\nMeasured on: {}.\n", results.machine))
    };
    if let Some(race) = &results.peers {
        ensure!(race.skipped.is_empty(), "the page is not updated from a race with skips");
        let notes: String = tables::peer_notes(race).iter().map(|note| format!("- {note}\n")).collect();
        fill("peers", format!("{}\n{notes}", tables::peers(race).markdown()))?;
        fill("jobs", tables::jobs(race).markdown())?;
    }
    if let Some(mutants) = &results.mutants {
        fill("mutants", tables::mutants(mutants).markdown())?;
    }
    if let Some(timings) = &results.micro {
        fill("micro", tables::micro(timings).markdown())?;
    }
    if let Some(experiments) = &results.claims {
        fill(
            "claims",
            format!("{}\n{}\n", tables::verdicts(experiments).markdown(), tables::tally(experiments)),
        )?;
        std::fs::create_dir_all(folder.join("plots"))?;
        for experiment in experiments.iter().filter(|experiment| PLOTTED.contains(&experiment.id)) {
            workspace::write(
                &folder.join(format!("plots/{}.svg", experiment.id)),
                plot::counts(experiment)?,
            )?;
        }
    }
    workspace::write(&path, page)?;
    Ok(path)
}

fn replace(page: &mut String, name: &str, block: &str) -> Result<()> {
    let [begin, end] = ["begin", "end"].map(|word| format!("<!-- {word} {name} -->"));
    let start = page.find(&begin).with_context(|| format!("the page lacks {begin}"))? + begin.len();
    let length = page[start..].find(&end).with_context(|| format!("the page lacks {end}"))?;
    page.replace_range(start..start + length, &format!("\n\n{block}\n"));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::replace;

    #[test]
    fn only_the_marked_block_changes() {
        let mut page = "a\n<!-- begin x -->old<!-- end x -->\nb".to_owned();
        replace(&mut page, "x", "new\n").unwrap();
        assert_eq!(page, "a\n<!-- begin x -->\n\nnew\n\n<!-- end x -->\nb");
        assert_eq!(replace(&mut page, "y", "").unwrap_err().to_string(), "the page lacks <!-- begin y -->");
    }
}
