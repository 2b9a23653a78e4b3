use std::{any::TypeId, cmp::Ordering, fmt};

use wspan::{
    semiring::{Notation, Semiring, boxed::Boxed},
    trellis::Order,
};

/// A weight of some semiring, rounded as it prints.
///
/// Of two weights of one ordered semiring, the better is the greater. Any other pair has a fixed order that means
/// nothing, and is equal only if it is the same weight of the same semiring.
#[derive(Clone)]
pub struct Weight {
    value: Boxed,
    kind: Kind,
}

/// What a boxed weight cannot tell of its semiring.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    id: TypeId,
    print: fn(&Boxed, &mut fmt::Formatter<'_>) -> fmt::Result,
    pub(crate) order: Option<Order>,
}

impl Kind {
    pub(crate) fn of<K: Notation>(order: Option<Order>) -> Self {
        Self {
            id: TypeId::of::<K>(),
            print: |weight, f| weight.with(|it: &K| fmt::Display::fmt(it, f)),
            order,
        }
    }
}

impl Weight {
    pub(crate) fn new<K: Notation>(value: &K, kind: Kind) -> Self {
        Self { value: Boxed::new(value.rounded()), kind }
    }

    /// For a semiring with an order.
    pub(crate) fn of_boxed(value: &Boxed, kind: Kind) -> Self {
        Self { value: kind.order.map_or_else(|| value.clone(), |order| order.rounded(value)), kind }
    }

    pub(crate) fn get<K: Notation>(&self) -> Option<K> {
        (self.kind.id == TypeId::of::<K>()).then(|| self.value.get())
    }

    /// The weight as [`Best`](wspan::ranked::Best) and [`Merge`](wspan::ranked::Merge) take it.
    #[doc(hidden)]
    pub fn boxed(&self) -> &Boxed {
        &self.value
    }

    /// Whether this is the semiring's zero: the weight of no row.
    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }
}

impl Ord for Weight {
    fn cmp(&self, other: &Self) -> Ordering {
        self.kind.id.cmp(&other.kind.id).then_with(|| match self.kind.order {
            Some(order) => order.compare(&self.value, &other.value),
            // Whatever prints can be typed, so only equal weights print alike.
            None => self.to_string().cmp(&other.to_string()),
        })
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
        (self.kind.print)(&self.value, f)
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
