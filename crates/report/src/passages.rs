//! A document's text with its spans marked. Text far from any span's start or end is left out if it is long.

use std::collections::{BTreeMap, BTreeSet};

use crate::page::{Page, Placed};

/// The most bars under a letter, one for each row that covers it.
const BARS: usize = 4;

/// Some text at its offset.
pub(crate) type Passage = (usize, String);

/// Joins the rows' surroundings where they touch.
pub(crate) fn around(rows: &[&Placed]) -> Vec<Passage> {
    let mut surroundings: Vec<_> = rows.iter().flat_map(|placed| &placed.row.surroundings).collect();
    surroundings.sort_unstable_by_key(|(offset, _)| offset);
    let mut passages: Vec<Passage> = Vec::new();
    for (offset, text) in surroundings {
        match passages.last_mut() {
            Some((start, passage)) if *offset <= *start + passage.len() => {
                passage.push_str(text.get(*start + passage.len() - offset..).unwrap_or_default());
            }
            _ => passages.push((*offset, text.clone())),
        }
    }
    passages
}

/// Writes the passages of a document of this length, with the rows' spans in the rows' shades.
///
/// Elements cannot overlap, so the text is cut at every start and end, and each cut knows its offsets.
pub(crate) fn write(passages: &[Passage], length: usize, rows: &[&Placed], page: &mut Page) {
    let mut boundaries: BTreeMap<usize, Vec<(usize, bool)>> = BTreeMap::new();
    let mut points = BTreeSet::new();
    for (index, placed) in rows.iter().enumerate() {
        for (span, ..) in placed.row.spans.iter().flatten() {
            boundaries.entry(span.start()).or_default().push((index, true));
            boundaries.entry(span.end()).or_default().push((index, false));
            points.extend(span.is_empty().then_some(span.start()));
        }
    }
    // For each row that covers the position, by shade, how many of its spans do. Shades are positive, so
    // their bits sort as they do.
    let mut open: BTreeMap<(u64, usize), usize> = BTreeMap::new();
    let mut at = 0;
    for (start, text) in passages {
        gap(*start - at, page);
        at = *start;
        let end = start + text.len();
        for (&boundary, changes) in boundaries.range(*start..=end) {
            cut(&text[at - start..boundary - start], at, &open, rows, page);
            at = boundary;
            for &(index, opens) in changes {
                let key = (rows[index].shade.to_bits(), index);
                let count = open.remove(&key).unwrap_or(0) + 2 * usize::from(opens) - 1;
                open.extend((count > 0).then_some((key, count)));
            }
            if points.contains(&at) {
                page.markup(format_args!(r#"<mark class="point" data-from="{at}" data-to="{at}"></mark>"#));
            }
        }
        cut(&text[at - start..], at, &open, rows, page);
        at = end;
    }
    gap(length - at, page);
}

fn cut(text: &str, from: usize, open: &BTreeMap<(u64, usize), usize>, rows: &[&Placed], page: &mut Page) {
    let Some((&(_, best), _)) = open.last_key_value().filter(|_| !text.is_empty()) else {
        return page.text(text);
    };
    let (to, style, rows) = (from + text.len(), rows[best].style(), open.len());
    page.markup(format_args!(
        r#"<mark data-from="{from}" data-to="{to}" title="rows here: {rows}" style="{style};--bars:{}">"#,
        rows.min(BARS)
    ));
    page.text(text);
    page.markup("</mark>");
}

fn gap(bytes: usize, page: &mut Page) {
    if bytes > 0 {
        page.markup(format_args!(r#"<span class="gap" dir="ltr">{bytes} bytes left out</span>"#));
    }
}
