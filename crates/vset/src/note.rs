//! What a run can do at a position besides opening and closing variables.

use crate::VarId;

/// One of the copies of a [lexicon](crate::lexicon)'s states. Hits that are under way at once use the same track
/// if they end together, and different ones otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Track {
    pub lexicon: u32,
    pub number: u32,
}

/// The first two are part of a row, as markers are. The others are *guards*: a run can take them only where a lexicon
/// has found something.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Note {
    /// Sets a label to one of the query's [`Values`](crate::Values).
    Label(VarId, u32),
    /// Sets nothing. It gives a row in which all is absent a place, at the end of the document.
    Row,
    /// A hit on this track starts here. The run takes on its weight, and sets each label to a column of its entry.
    Enter(Track, Vec<(VarId, u32)>),
    /// The hit on this track goes on.
    Stay(Track),
    /// It ends here.
    Leave(Track),
}

impl Note {
    pub fn is_guard(&self) -> bool {
        matches!(self, Self::Enter(..) | Self::Stay(_) | Self::Leave(_))
    }

    /// The labels that it takes from an entry, each with its column.
    pub fn cells(&self) -> &[(VarId, u32)] {
        if let Self::Enter(_, cells) = self { cells } else { &[] }
    }

    /// Whether no position allows both.
    pub(crate) fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Stay(a), Self::Leave(b)) | (Self::Leave(a), Self::Stay(b)) => a == b,
            (Self::Leave(a), Self::Leave(b)) => a.lexicon == b.lexicon && a != b,
            _ => false,
        }
    }

    /// The same on other variables, without those that have no new place.
    pub fn renamed(&self, place: &dyn Fn(VarId) -> Option<VarId>) -> Option<Self> {
        Some(match self {
            Self::Label(label, value) => Self::Label(place(*label)?, *value),
            Self::Enter(track, cells) => Self::Enter(
                *track,
                cells.iter().filter_map(|&(label, column)| Some((place(label)?, column))).collect(),
            ),
            other => other.clone(),
        })
    }
}
