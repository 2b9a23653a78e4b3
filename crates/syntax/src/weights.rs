//! Weights as indices, so that only the last step of compiling a pattern depends on the semiring.

use hashbrown::HashMap;
use wspan_semiring::Notation;
use wspan_vset::{Limit, Limits};

use crate::Error;

/// A weight's place in a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WeightId(u32);

impl WeightId {
    pub(crate) const ONE: Self = Self(0);
}

/// Reads the weights of some semiring.
pub(crate) trait Weights {
    fn read(&mut self, text: &str) -> Result<WeightId, Error>;
}

/// The distinct weights that a query spells out.
pub(crate) struct Table<'a, K> {
    values: Vec<K>,
    ids: HashMap<String, WeightId>,
    limits: &'a Limits,
}

impl<'a, K: Notation> Table<'a, K> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { values: vec![K::one()], ids: HashMap::new(), limits }
    }

    pub(crate) fn get(&self, id: WeightId) -> &K {
        &self.values[id.0 as usize]
    }
}

impl<K: Notation> Weights for Table<'_, K> {
    fn read(&mut self, text: &str) -> Result<WeightId, Error> {
        if let Some(&id) = self.ids.get(text) {
            return Ok(id);
        }
        let weight = K::parse(text).map_err(|cause| Error::new(cause.to_string()))?;
        self.limits.check(Limit::WeightBits, weight.bits())?;
        let id = WeightId(self.values.len() as u32);
        self.values.push(weight);
        self.ids.insert(text.to_owned(), id);
        Ok(id)
    }
}
