//! The weights that a query spells out, numbered so that trees can sort and hash them.

use hashbrown::HashMap;
use wspan_semiring::{Notation, Semiring, boxed::Boxed};
use wspan_vset::{Limit, Limits, Remedy};

use crate::Error;

/// A weight's place in [`Weights`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WeightId(u32);

impl WeightId {
    pub const ONE: Self = Self(0);
}

/// The distinct weights of a query, in the semiring whose arithmetic is running.
#[derive(Debug)]
pub struct Weights {
    values: Vec<Boxed>,
    ids: HashMap<String, WeightId>,
    limits: Limits,
}

impl Weights {
    pub fn new(limits: &Limits) -> Self {
        Self { values: vec![Boxed::one()], ids: HashMap::new(), limits: limits.clone() }
    }

    pub fn get(&self, id: WeightId) -> &Boxed {
        &self.values[id.0 as usize]
    }

    pub(crate) fn read(&mut self, text: &str) -> Result<WeightId, Error> {
        if let Some(&id) = self.ids.get(text) {
            return Ok(id);
        }
        let weight = Boxed::parse(text)
            .map_err(|cause| Error::new(cause.to_string()).with_remedy(Remedy::for_weight(&cause)))?;
        self.limits.check(Limit::WeightBits, weight.bits())?;
        let id = WeightId(self.values.len() as u32);
        self.values.push(weight);
        self.ids.insert(text.to_owned(), id);
        Ok(id)
    }
}
