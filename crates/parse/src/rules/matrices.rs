//! Position count matrices, as weighted patterns.

use std::{ops::Range, path::Path};

use wspan_semiring::{Arctic, Notation, boxed::Arithmetic};
use wspan_sequence::jaspar::{self, BASES};
use wspan_vset::{Limit, VarId};

use crate::{
    Error, Text,
    expression::{Action, Expr},
    fields::inner_name,
    scope::{Defined, Scope},
};

impl Scope<'_> {
    /// The union of a file's matrices, each of which sets the label `term`. `at` is where the query names the file.
    pub(super) fn matrices(
        &mut self,
        file: &Text,
        at: &Range<usize>,
        pseudocount: f64,
    ) -> Result<Defined, Error> {
        if Arithmetic::name() != Arctic::NAME {
            let message = format!(
                "a matrix's weights are log-odds in the `arctic` semiring, and this query is over `{}`",
                Arithmetic::name()
            );
            return Err(self.text().error(at.clone(), message).hint("choose the semiring `arctic`"));
        }
        let stem = Path::new(file.name.strip_suffix(".gz").unwrap_or(&file.name))
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let expressions = &mut self.expressions;
        let bases = BASES.map(|base| {
            let class = expressions.classes.id([base, base.to_ascii_lowercase()].into_iter().collect());
            expressions.step(Action::Read(class))
        });
        let (mut branches, mut positions) = (Vec::new(), 0);
        for matrix in jaspar::parse(&file.content).map_err(|(at, message)| file.error(at, message))? {
            positions += matrix.counts.len();
            self.limits
                .check(Limit::States, 5 * positions)
                .map_err(|cause| file.locate(matrix.at.clone(), cause))?;
            let term = self.values.intern(matrix.identifier.as_deref().unwrap_or(&stem));
            let mut parts = vec![expressions.add(Expr::Label(VarId::new(0), term))];
            for odds in matrix.log_odds(pseudocount) {
                if odds[0].is_nan() {
                    return Err(file
                        .error(matrix.at.clone(), "a position of the matrix has no counts")
                        .hint("give it a pseudocount above 0"));
                }
                let mut choices = Vec::new();
                for (base, odds) in bases.into_iter().zip(odds) {
                    let weight = expressions.step(Action::Weigh(self.weights.read(&odds.to_string())?));
                    choices.push(expressions.add(Expr::Concat(vec![base, weight])));
                }
                parts.push(expressions.add(Expr::Union(choices)));
            }
            branches.push(expressions.add(Expr::Concat(parts)));
        }
        Ok(Defined {
            root: expressions.add(Expr::Union(branches)),
            fields: vec![(inner_name("term", true), false)],
            cased: false,
            file: false,
        })
    }
}
