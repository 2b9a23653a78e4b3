//! The library's remedies, as options of the command line.

use wspan_dynamic::{Limit, Remedy};

pub(crate) fn flag(limit: Limit) -> String {
    format!("--max-{}", limit.name())
}

fn hint(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::RaiseLimit(Limit::Memory) => {
            "if there is more memory or swap space, raise the limit with --max-memory".to_owned()
        }
        Remedy::RaiseLimit(limit) => format!("raise the limit with {}", flag(*limit)),
        Remedy::ChooseSemiring => "for other weights choose a semiring, as with `-s viterbi`".to_owned(),
        Remedy::NameEncoding => "name the encoding with --encoding".to_owned(),
        Remedy::SupplyDictionary(name) => format!("to read it from a file, add `--dict {name}=FILE`"),
        Remedy::IgnoreCase => "to ignore case everywhere, add -i".to_owned(),
        Remedy::KeepShortest => {
            "to keep only the shortest of the matches that overlap, add --no-overlap=shortest".to_owned()
        }
        _ => return None,
    })
}

/// An error, with its hint on the next line.
pub(crate) fn error(error: &wspan_dynamic::Error) -> String {
    error
        .remedy()
        .as_ref()
        .and_then(hint)
        .map_or_else(|| error.to_string(), |hint| format!("{error}\nhint: {hint}"))
}

/// A warning, with its hint on the same line.
pub(crate) fn warning(message: impl std::fmt::Display, remedy: Option<Remedy>) -> String {
    remedy.as_ref().and_then(hint).map_or_else(|| message.to_string(), |hint| format!("{message}; {hint}"))
}
