use std::{any::Any, cmp::Ordering, fmt, sync::Arc};

use wspan::semiring::Notation;

/// A weight of some semiring, rounded as it prints.
///
/// Of two weights of one ordered semiring, the better is the greater. All other pairs compare equal.
#[derive(Clone)]
pub struct Weight(Arc<dyn AnyWeight>);

pub(crate) type Compare<K> = fn(&K, &K) -> Ordering;

struct Typed<K> {
    value: K,
    compare: Option<Compare<K>>,
}

trait AnyWeight: Any + Send + Sync {
    fn display(&self) -> &dyn fmt::Display;
    fn is_zero(&self) -> bool;
    fn compare(&self, other: &Weight) -> Option<Ordering>;
}

impl<K: Notation> AnyWeight for Typed<K> {
    fn display(&self) -> &dyn fmt::Display {
        &self.value
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    fn compare(&self, other: &Weight) -> Option<Ordering> {
        Some(self.compare?(&self.value, other.get()?))
    }
}

impl Weight {
    pub(crate) fn new<K: Notation>(value: &K, compare: Option<Compare<K>>) -> Self {
        Self(Arc::new(Typed { value: value.rounded(), compare }))
    }

    pub(crate) fn get<K: Notation>(&self) -> Option<&K> {
        (&*self.0 as &dyn Any).downcast_ref::<Typed<K>>().map(|typed| &typed.value)
    }

    /// Whether this is the semiring's zero: the weight of no row.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl Ord for Weight {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(other).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Weight {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Weight {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Weight {}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.display().fmt(f)
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.display().fmt(f)
    }
}
