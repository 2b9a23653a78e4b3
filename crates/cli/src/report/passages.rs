//! A document's text with its spans marked. Text far from any span's start or end is left out if it is long.

use std::collections::{BTreeMap, BTreeSet};

use super::{Page, Row};

/// The most bars under a letter, one for each row that covers it.
const BARS: usize = 4;

/// Some text at its offset.
pub(super) type Passage = (usize, String);

/// Joins the rows' surroundings where they touch.
pub(super) fn around(rows: &[(&Row, f64)]) -> Vec<Passage> {
    let mut surroundings: Vec<_> = rows.iter().flat_map(|(row, _)| &row.surroundings).collect();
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
pub(super) fn write(passages: &[Passage], length: usize, rows: &[(&Row, f64)], page: &mut Page) {
    let mut boundaries: BTreeMap<usize, Vec<(usize, bool)>> = BTreeMap::new();
    let mut points = BTreeSet::new();
    for (index, (row, _)) in rows.iter().enumerate() {
        for span in &row.spans {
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
            cut(&text[at - start..boundary - start], at, &open, page);
            at = boundary;
            for &(index, opens) in changes {
                let key = (rows[index].1.to_bits(), index);
                let count = open.remove(&key).unwrap_or(0) + 2 * usize::from(opens) - 1;
                open.extend((count > 0).then_some((key, count)));
            }
            if points.contains(&at) {
                page.markup(format_args!(r#"<mark class="point" data-from="{at}" data-to="{at}"></mark>"#));
            }
        }
        cut(&text[at - start..], at, &open, page);
        at = end;
    }
    gap(length - at, page);
}

fn cut(text: &str, from: usize, open: &BTreeMap<(u64, usize), usize>, page: &mut Page) {
    let Some((&(shade, _), _)) = open.last_key_value().filter(|_| !text.is_empty()) else {
        return page.text(text);
    };
    let (to, shade, rows) = (from + text.len(), f64::from_bits(shade), open.len());
    page.markup(format_args!(
        r#"<mark data-from="{from}" data-to="{to}" title="rows here: {rows}" style="--shade:{shade:.2};--bars:{}">"#,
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
