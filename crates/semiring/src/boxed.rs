//! One weight type that stands for any other, so that code which runs once for a query is compiled once.
//!
//! Building an automaton does a little arithmetic and a lot of bookkeeping. If it were generic, the bookkeeping
//! would be compiled again for each semiring. It is instantiated for [`Boxed`] instead, and only the finished
//! weights are unboxed.

use std::{any::Any, cell::Cell, fmt, sync::Arc};

use typenum::{Bit, False};

use crate::{Notation, ParseWeightError, Semiring};

/// A weight of some semiring. All weights that meet in an operation must be of the same one.
///
/// Most weights of an automaton are one, so that is `None` and needs no allocation. A one does not know its
/// semiring: 1 ⊕ 1, parsing and printing ask the [`Arithmetic`] that is [running](Arithmetic::run).
#[derive(Clone)]
pub struct Boxed(Option<Arc<dyn Value>>);

trait Value: Any + fmt::Debug + Send + Sync {
    fn plus(&self, other: &Boxed) -> Boxed;
    fn times(&self, other: &Boxed) -> Boxed;
    fn equals(&self, other: &Boxed) -> bool;
    fn bits(&self) -> usize;
}

/// The zero of whichever semiring.
#[derive(Debug)]
struct Zero;

impl Value for Zero {
    fn plus(&self, other: &Boxed) -> Boxed {
        other.clone()
    }

    fn times(&self, _: &Boxed) -> Boxed {
        Boxed::zero()
    }

    fn equals(&self, other: &Boxed) -> bool {
        other.is_zero()
    }

    fn bits(&self) -> usize {
        0
    }
}

/// A weight that is neither zero nor one.
#[derive(Debug)]
struct Other<K>(K);

impl<K: Semiring> Value for Other<K> {
    fn plus(&self, other: &Boxed) -> Boxed {
        Boxed::new(self.0.plus(&other.get()))
    }

    fn times(&self, other: &Boxed) -> Boxed {
        Boxed::new(self.0.times(&other.get()))
    }

    fn equals(&self, other: &Boxed) -> bool {
        self.0 == other.get()
    }

    fn bits(&self) -> usize {
        self.0.bits()
    }
}

impl Boxed {
    /// Boxes a weight.
    #[inline(never)]
    pub fn new<K: Semiring>(weight: K) -> Self {
        if weight.is_zero() {
            Self::zero()
        } else if weight.is_one() {
            Self(None)
        } else {
            Self(Some(Arc::new(Other(weight))))
        }
    }

    /// Unboxes a weight of the semiring `K`.
    #[inline(never)]
    pub fn get<K: Semiring>(&self) -> K {
        self.with(K::clone)
    }

    /// Looks at a weight of the semiring `K`.
    #[inline]
    pub fn with<K: Semiring, T>(&self, look: impl FnOnce(&K) -> T) -> T {
        let constant;
        look(match self.0.as_ref().and_then(|value| (&**value as &dyn Any).downcast_ref::<Other<K>>()) {
            Some(other) => &other.0,
            None => {
                assert!(self.is_one() || self.is_zero(), "weights of two semirings are mixed");
                constant = if self.is_one() { K::one() } else { K::zero() };
                &constant
            }
        })
    }
}

// A weight never changes, so no panic can leave it half updated.
impl std::panic::UnwindSafe for Boxed {}
impl std::panic::RefUnwindSafe for Boxed {}

impl Semiring for Boxed {
    type Positive = False;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = False;

    fn zero() -> Self {
        Self(Some(Arc::new(Zero)))
    }

    #[inline]
    fn one() -> Self {
        Self(None)
    }

    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(value), _) => value.plus(other),
            (None, Some(value)) => value.plus(self),
            (None, None) => (Arithmetic::running().two)(),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (None, _) => other.clone(),
            (_, None) => self.clone(),
            (Some(value), _) => value.times(other),
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(|value| (&**value as &dyn Any).is::<Zero>())
    }

    #[inline]
    fn is_one(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    fn bits(&self) -> usize {
        self.0.as_ref().map_or(1, |value| value.bits())
    }
}

impl PartialEq for Boxed {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map_or(other.is_one(), |value| value.equals(other))
    }
}

impl fmt::Debug for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map_or(&"One" as &dyn fmt::Debug, |value| value).fmt(f)
    }
}

impl Notation for Boxed {
    const NAME: &'static str = "boxed";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        (Arithmetic::notation().parse)(text)
    }
}

impl fmt::Display for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (Arithmetic::notation().print)(self, f)
    }
}

/// What boxed weights need to know of their semiring, and cannot tell themselves.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    positive: bool,
    two: fn() -> Boxed,
    notation: Option<Spelling>,
}

#[derive(Clone, Copy, Debug)]
struct Spelling {
    name: &'static str,
    parse: fn(&str) -> Result<Boxed, ParseWeightError>,
    print: fn(&Boxed, &mut fmt::Formatter<'_>) -> fmt::Result,
}

thread_local!(static RUNNING: Cell<Option<Arithmetic>> = const { Cell::new(None) });

impl Arithmetic {
    /// That of `K`, whose weights cannot be parsed or printed under it.
    pub fn of<K: Semiring>() -> Self {
        Self { positive: K::Positive::BOOL, two: || Boxed::new(K::one().plus(&K::one())), notation: None }
    }

    /// That of `K`, with its notation.
    pub fn with_notation<K: Notation>() -> Self {
        let parse = |text: &str| K::parse(text).map(Boxed::new);
        let print = |weight: &Boxed, f: &mut fmt::Formatter<'_>| fmt::Display::fmt(&weight.get::<K>(), f);
        Self { notation: Some(Spelling { name: K::NAME, parse, print }), ..Self::of::<K>() }
    }

    /// Whether the semiring is [positive](Semiring::Positive).
    pub fn is_positive(self) -> bool {
        self.positive
    }

    /// Does `work`, during which this thread's boxed weights are of this semiring.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Arithmetic>);

        impl Drop for Restore {
            fn drop(&mut self) {
                RUNNING.set(self.0);
            }
        }

        let _outer = Restore(RUNNING.replace(Some(self)));
        work()
    }

    /// The name of the semiring whose arithmetic is running.
    pub fn name() -> &'static str {
        Self::notation().name
    }

    fn running() -> Self {
        RUNNING.get().expect("boxed weights are used inside `Arithmetic::run`")
    }

    fn notation() -> Spelling {
        Self::running().notation.expect("boxed weights are spelled under `Arithmetic::with_notation`")
    }
}
