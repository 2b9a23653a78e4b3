use std::{
    fmt,
    io::Read,
    iter::FusedIterator,
    path::Path,
    sync::{Arc, OnceLock},
};

use wspan_semiring::{
    Bit, Counting, Notation, Semiring,
    boxed::{Arithmetic, Boxed},
};
use wspan_syntax::{Source, Warning};
use wspan_trellis::{Scanner, Tuning};
use wspan_vset::{Annotator, Extended, Limit, Limits, Relation, Span, Tuple};

use crate::{Error, ReadRows, Row, Stream, program::Program, row::RowSource};

/// A compiled query over the semiring `K`. It is cheap to clone, and can be shared between threads.
///
/// A query is one automaton wherever it can be, and the costs that the methods state are for that case.
/// Rules that need more, such as text equality, are evaluated on whole relations first; see
/// [`automaton`](Self::automaton).
#[derive(Clone)]
pub struct Query<K>(Arc<Compiled<K>>);

struct Compiled<K> {
    program: Program,
    /// One for each automaton of the plan.
    scanners: Vec<Scanner<K>>,
    /// The automata with their weights unboxed, which only a caller who asks for them needs.
    automata: OnceLock<Vec<Extended<K>>>,
}

impl<K: Notation> Query<K> {
    /// Compiles a pattern: the `regex` crate's syntax, with variables `(?<x>…)` and weights `(?w=…)`.
    ///
    /// # Errors
    ///
    /// If the pattern is at fault, or past a limit.
    pub fn pattern(pattern: &str) -> Result<Self, Error> {
        Self::compile(&Source::pattern(pattern), &Limits::default())
    }

    /// Compiles the text of a rule file. Its dictionaries are relative to the current folder.
    ///
    /// # Errors
    ///
    /// If the rules or a dictionary are at fault, past a limit, or cannot be read.
    pub fn rules(rules: &str) -> Result<Self, Error> {
        Self::compile(&Source::rules(rules)?, &Limits::default())
    }

    /// Reads and compiles a rule file. `K` overrides the semiring that the file names.
    ///
    /// # Errors
    ///
    /// If the rules or a dictionary are at fault, past a limit, or cannot be read.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::compile(&Source::rules_file(path.as_ref())?, &Limits::default())
    }

    /// Compiles any [`Source`], which may add dictionaries or choose a rule, under these limits.
    ///
    /// # Errors
    ///
    /// If the query or one of its files is at fault, or past a limit.
    pub fn compile(source: &Source, limits: &Limits) -> Result<Self, Error> {
        Ok(Self::new(Program::compile(source, Arithmetic::with_notation::<K>(), limits)?))
    }
}

impl<K: Semiring> Query<K> {
    /// The query that an automaton is, such as one from [`vset`](crate::vset) or [`algebra`](crate::algebra).
    pub fn from_automaton(automaton: Extended<K>, limits: &Limits) -> Self {
        let boxed = automaton.convert(&|weight| Boxed::new(weight.clone()));
        Self::new(Program::of_automaton(boxed, Arithmetic::of::<K>(), limits))
    }

    fn new(program: Program) -> Self {
        let scanner = |automaton: &Arc<Extended<Boxed>>| {
            Scanner::of_boxed(automaton.clone(), &program.limits, Tuning::default())
        };
        let scanners = program.plan.automata().map(scanner).collect();
        Self(Arc::new(Compiled { program, scanners, automata: OnceLock::new() }))
    }

    /// All that does not depend on the semiring.
    #[doc(hidden)]
    pub fn program(&self) -> &Program {
        &self.0.program
    }

    /// The variables, in the order of a row's spans.
    pub fn variables(&self) -> &[String] {
        &self.0.program.variables
    }

    pub(crate) fn shared_variables(&self) -> Arc<[String]> {
        self.0.program.variables.clone()
    }

    /// What compiling has to tell the user, such as that a dictionary's first row was skipped.
    pub fn warnings(&self) -> &[String] {
        &self.0.program.messages
    }

    /// The [warnings](Self::warnings), each with its remedy.
    pub fn diagnostics(&self) -> &[Warning] {
        &self.0.program.warnings
    }

    /// Whether each run of the query as written is valid. Only an automaton file may have others.
    pub fn is_functional(&self) -> bool {
        self.0.program.functional
    }

    /// The query as one automaton. Without one, each task first makes all rows, up to [`Limit::Rows`].
    pub fn automaton(&self) -> Option<&Extended<K>> {
        self.scanner().and_then(|_| self.automata().next())
    }

    /// The [automaton](Self::automaton) as [`enumerate`](crate::enumerate) and [`ranked`](crate::ranked) take it.
    pub fn scanner(&self) -> Option<&Scanner<K>> {
        self.0.program.plan.as_automaton().and(self.0.scanners.first())
    }

    /// How the query is evaluated, in words that may change.
    pub fn plan(&self) -> String {
        self.0.program.plan.describe()
    }

    /// Every automaton of the [plan](Self::plan).
    pub fn automata(&self) -> impl Iterator<Item = &Extended<K>> {
        let unboxed = || self.0.program.plan.automata().map(|it| it.convert(&Boxed::get)).collect();
        self.0.automata.get_or_init(unboxed).iter()
    }

    /// All rows, in the order of where their earliest span starts.
    ///
    /// The call takes time linear in the document. Over a positive semiring, the delay between two rows then
    /// does not depend on the document.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn extract<'q, 'd>(&'q self, document: &'d str) -> Result<Rows<'q, 'd, K>, Error> {
        let tuples = match self.scanner() {
            Some(scanner) => Tuples::Enumerated(wspan_enumerate::enumerate(scanner, document)?),
            None => Tuples::Listed(self.listed(document)?.into_iter()),
        };
        Ok(Rows { source: self.row_source(document), tuples })
    }

    /// The rows of [`extract`](Self::extract) for a UTF-8 document that is read in pieces. Each comes once
    /// nothing that follows can change it, and the text behind it is freed.
    pub fn extract_from<R: Read>(&self, reader: R) -> ReadRows<K, R> {
        ReadRows::new(self, reader)
    }

    /// Like [`extract_from`](Self::extract_from), for a caller who hands in the pieces. It allocates nothing
    /// for a row, and can be used for one document after another.
    pub fn stream(&self) -> Stream<K> {
        Stream::new(self)
    }

    /// The exact number of rows. Over a positive semiring, none is listed.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn count(&self, document: &str) -> Result<Counting, Error> {
        Ok(match self.scanner() {
            Some(scanner) => wspan_enumerate::count(scanner, document)?,
            None => Counting::from(self.evaluate(document)?.len() as u64),
        })
    }

    /// The ⊕ of the rows that have these spans, in one pass: with all variables that tests one answer, with
    /// some it is a marginal, and with none the total.
    ///
    /// # Errors
    ///
    /// If a variable is unknown or named twice, a span is not one of the document, or the work is past a limit.
    pub fn weigh(&self, document: &str, spans: &[(&str, Span)]) -> Result<K, Error> {
        if let Some(scanner) = self.scanner() {
            return Ok(wspan_enumerate::weigh(scanner, document, spans)?);
        }
        let fixed = wspan_enumerate::fixed_spans(self.variables(), document, spans)?;
        let agrees = |tuple: &Tuple| {
            fixed.iter().zip(&**tuple).all(|(fixed, span)| fixed.is_none_or(|it| it == *span))
        };
        Ok(self
            .evaluate(document)?
            .iter()
            .filter(|row| agrees(&row.0))
            .fold(K::zero(), |sum, row| sum.plus(&row.1.get())))
    }

    /// The rows of a plan on relations, in the order of `extract`.
    pub(crate) fn listed(&self, document: &str) -> Result<Vec<(Tuple, K)>, wspan_vset::Error> {
        let rows = self.evaluate(document)?.into_iter().map(|(tuple, weight)| (tuple, weight.get()));
        Ok(rows.collect())
    }

    fn evaluate(&self, document: &str) -> Result<Vec<(Tuple, Boxed)>, wspan_vset::Error> {
        self.0.program.evaluate(&|index| all_rows(&self.0.scanners[index], document), document)
    }

    pub(crate) fn row_source<'q, 'd>(&'q self, document: &'d str) -> RowSource<'q, 'd> {
        RowSource { variables: self.variables(), document }
    }
}

fn all_rows<K: Semiring>(
    scanner: &Scanner<K>,
    document: &str,
) -> Result<Vec<(Tuple, Boxed)>, wspan_vset::Error> {
    let (mut rows, mut held, limits) = (Vec::new(), wspan_vset::memory::Held::default(), scanner.limits());
    // Where that is quick, too many rows are refused before any is held.
    if K::Positive::BOOL
        && let Ok(count) = wspan_enumerate::count(scanner, document)
    {
        limits.check(Limit::Rows, count.to_u64().and_then(|it| it.try_into().ok()).unwrap_or(usize::MAX))?;
    }
    let mut stream = wspan_enumerate::Stream::new(scanner);
    stream.push(document);
    stream.finish();
    while let Some(weight) = stream.next_row()? {
        held.push(&mut rows, (stream.spans().into(), Boxed::new(weight)), limits)?;
        limits.check(Limit::Rows, rows.len())?;
    }
    Ok(rows)
}

impl<K: Semiring> Annotator<K> for Query<K> {
    fn variables(&self) -> &[String] {
        &self.0.program.variables
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, wspan_vset::Error> {
        if let Some(scanner) = self.scanner() {
            return scanner.annotate(document);
        }
        let mut relation = Relation::new(self.variables())?;
        self.listed(document)?.into_iter().try_for_each(|(tuple, weight)| relation.add(tuple, weight))?;
        Ok(relation)
    }
}

impl<K> fmt::Debug for Query<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("variables", &self.0.program.variables).finish_non_exhaustive()
    }
}

/// The rows of [`Query::extract`].
pub struct Rows<'q, 'd, K> {
    source: RowSource<'q, 'd>,
    tuples: Tuples<K>,
}

#[expect(clippy::large_enum_variant, reason = "the large variant is the usual one")]
enum Tuples<K> {
    Enumerated(wspan_enumerate::Rows<K>),
    Listed(std::vec::IntoIter<(Tuple, K)>),
}

impl<'q, 'd, K: Semiring> Iterator for Rows<'q, 'd, K> {
    type Item = Row<'q, 'd, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let row = match &mut self.tuples {
            Tuples::Enumerated(rows) => rows.next(),
            Tuples::Listed(rows) => rows.next(),
        };
        row.map(|row| self.source.row(row))
    }
}

impl<K: Semiring> FusedIterator for Rows<'_, '_, K> {}

/// The rows of a plan on relations are all made by the call, so this holds for them too.
impl<K: Semiring<Positive = wspan_semiring::True>> wspan_enumerate::ConstantDelay for Rows<'_, '_, K> {}

impl<K> fmt::Debug for Rows<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("source", &self.source).finish_non_exhaustive()
    }
}
