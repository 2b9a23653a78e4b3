//! What the backward pass hands to whoever has the weights.

/// A register that holds, for one live state, where its runs go on and what they weigh until there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// The slot of the sink, which always holds "accepted, with weight one".
    pub const SINK: Self = Self(0);
    /// The slot of whichever idle state is alive. It holds all matches that start here or later.
    pub const IDLE: Self = Self(1);
    /// How many slots have a fixed owner.
    pub const RESERVED: usize = 2;

    /// The slot with this number.
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an [`Op`] does with its slot times its weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effect {
    /// Notes it as one way on from a state, of which the next operation has another.
    #[default]
    Gather,
    /// Notes it as the last way on, and stores all that were gathered in this slot.
    Store(Slot),
    /// Writes it back to the same slot. There are no markers, and only the first weight counts.
    Scale,
}

/// One live move. Operations must be carried out in order, since a slot may be read and then overwritten.
#[derive(Clone, Copy, Debug, Default)]
pub struct Op {
    /// The slot of the move's target.
    pub slot: Slot,
    /// The number of the set of markers that the move places.
    pub set: u32,
    /// The numbers of the weights of its mark and of its read.
    pub weights: [u32; 2],
    /// See [`Move::guard`](crate::Move::guard).
    pub guard: u32,
    /// Where the result goes.
    pub effect: Effect,
    /// The move places a run's first markers.
    pub first_markers: bool,
    /// This is the last operation at its position.
    pub last: bool,
}

/// A position at which there are operations.
#[derive(Clone, Copy, Debug, Default)]
pub struct Event {
    /// The offset in the text.
    pub position: usize,
    /// Where its operations start in the list of all. The list starts with a dummy, so 0 can mean none.
    pub(crate) first_op: u32,
}

impl Event {
    /// Where its operations start in the list of all.
    #[inline(always)]
    pub fn first_op(&self) -> usize {
        self.first_op as usize
    }

    /// Its operations, given the list of all.
    #[inline(always)]
    pub fn ops<'a>(&self, all: &'a [Op]) -> impl Iterator<Item = &'a Op> + use<'a> {
        let mut rest = &all[self.first_op()..];
        std::iter::from_fn(move || {
            let (op, later) = rest.split_first()?;
            rest = if op.last { &[] } else { later };
            Some(op)
        })
    }
}
