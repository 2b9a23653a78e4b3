//! String selection by recognisable relations.
//!
//! A *language* is a spanner without variables: the texts, as whole documents, that it accepts.

use wspan_semiring::{Boolean, Semiring};
use wspan_vset::{
    Error, Extended, Letters, Limits, Marker, VarId,
    extended::{Builder, MarkerSetId},
};

use crate::{filter, filter_out, join, union_all, variables};

/// A recognisable string relation: a finite union of products L₁ × … × Lₖ of regular languages.
///
/// A language is a spanner without variables, which accepts a text as a document of its own.
///
/// ```
/// use wspan_algebra::{Recognizable, literal};
///
/// let capitals = Recognizable::product([literal("France")?, literal("Paris")?])
///     .or([literal("Peru")?, literal("Lima")?]);
/// # Ok::<(), wspan_vset::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Recognizable {
    products: Vec<Vec<Extended<Boolean>>>,
}

impl Recognizable {
    /// The product of these languages. The [default](Self::default) is the empty relation.
    pub fn product(languages: impl IntoIterator<Item = Extended<Boolean>>) -> Self {
        Self::default().or(languages)
    }

    /// The union with one more product, which may overlap the others.
    #[must_use]
    pub fn or(mut self, languages: impl IntoIterator<Item = Extended<Boolean>>) -> Self {
        self.products.push(languages.into_iter().collect());
        self
    }

    /// A spanner of the tuples over `variables` whose texts, in that order, are in the relation. A variable
    /// may stand twice. Its [K-extension](crate::k_extension) selects the relation over K.
    ///
    /// # Errors
    ///
    /// If a product has not one language for each variable, or the result is past a limit.
    pub fn spanner(&self, variables: &[&str], limits: &Limits) -> Result<Extended<Boolean>, Error> {
        let mut distinct = variables::owned(variables);
        let mut seen = hashbrown::HashSet::new();
        distinct.retain(|name| seen.insert(name.clone()));
        let mut products = Vec::new();
        let mut transitions = 0;
        for languages in &self.products {
            if languages.len() != variables.len() {
                return Err(Error::Arity(languages.len(), variables.len()));
            }
            let mut product = every_text()?;
            for (variable, language) in variables.iter().zip(languages) {
                product = join(&product, &capture(variable, language)?, limits)?;
            }
            transitions += product.transition_count();
            limits.check(wspan_vset::Limit::Transitions, transitions)?;
            products.push(product);
        }
        union_all(&Builder::new(distinct).build()?, &products, limits)
    }
}

/// σ: keeps the tuples whose texts of `variables`, in that order, are in the relation.
///
/// Weights stay as they are, also for a tuple in several of the relation's products.
///
/// # Errors
///
/// If a variable is unknown, the relation has another arity, or the result is past a limit.
pub fn select<K: Semiring>(
    automaton: &Extended<K>,
    variables: &[&str],
    relation: &Recognizable,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    filter(automaton, &relation.spanner(variables, limits)?, limits)
}

/// Keeps the tuples that [`select`] drops.
///
/// # Errors
///
/// As for [`select`].
pub fn select_not<K: Semiring>(
    automaton: &Extended<K>,
    variables: &[&str],
    relation: &Recognizable,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    filter_out(automaton, &relation.spanner(variables, limits)?, limits)
}

/// The language of one text.
///
/// # Errors
///
/// None at present: any text will do.
pub fn literal(text: &str) -> Result<Extended<Boolean>, Error> {
    let (mut builder, one) = (Builder::new(Vec::new()), Boolean::one());
    let mut state = builder.add_variable_state();
    builder.add_initial(state, one);
    for letter in text.chars().map(Some).chain([None]) {
        let source = builder.add_letter_state();
        builder.add_mark(state, MarkerSetId::EMPTY, source, one);
        if let Some(letter) = letter {
            state = builder.add_variable_state();
            builder.add_read(source, letter.into(), state, one);
        } else {
            builder.add_final(source, one);
        }
    }
    builder.build()
}

fn every_text() -> Result<Extended<Boolean>, Error> {
    let (mut builder, one) = (Builder::new(Vec::new()), Boolean::one());
    let (variable, letter) = (builder.add_variable_state(), builder.add_letter_state());
    builder.add_initial(variable, one);
    builder.add_mark(variable, MarkerSetId::EMPTY, letter, one);
    builder.add_read(letter, Letters::any(), variable, one);
    builder.add_final(letter, one);
    builder.build()
}

/// Σ* x{L} Σ*: the spanner of the spans whose text is in a language, which has no variables.
///
/// # Errors
///
/// If the language has variables.
pub fn capture(variable: &str, language: &Extended<Boolean>) -> Result<Extended<Boolean>, Error> {
    variables::permutation(language.variables(), &[])?;

    let (mut builder, one) = (Builder::new(vec![variable.to_owned()]), Boolean::one());
    let (x_open, x_close) = (Marker::Open(VarId::new(0)), Marker::Close(VarId::new(0)));
    let [open, close, both] = [&[x_open][..], &[x_close], &[x_open, x_close]]
        .map(|markers| builder.marker_set(&markers.iter().copied().collect()));

    // The language's states come first, and so keep their numbers.
    language.variable_states().for_each(|_| _ = builder.add_variable_state());
    language.letter_states().for_each(|_| _ = builder.add_letter_state());
    let [(start, _), (_, end)] = [(); 2].map(|()| {
        let (variable, letter) = (builder.add_variable_state(), builder.add_letter_state());
        builder.add_mark(variable, MarkerSetId::EMPTY, letter, one);
        builder.add_read(letter, Letters::any(), variable, one);
        (variable, letter)
    });
    builder.add_initial(start, one);
    builder.add_final(end, one);

    let entries = language.initial().iter().map(|(state, _)| (*state, start, open, both));
    let inner = language.variable_states().map(|state| (state, state, MarkerSetId::EMPTY, close));
    for (state, source, going_on, ending) in entries.chain(inner) {
        let marks = language.marks(state);
        marks.iter().for_each(|mark| builder.add_mark(source, going_on, mark.target(), one));
        let can_end = marks.iter().any(|mark| language.final_weight(mark.target()).is_some());
        builder.add_mark(source, ending, end, can_end.into());
    }
    for state in language.letter_states() {
        for read in language.reads(state) {
            builder.add_read(state, read.letters().clone(), read.target(), one);
        }
    }
    builder.build()
}
