use std::{fmt, io::Read, iter::FusedIterator, path::Path, sync::Arc};

use wspan_semiring::{
    Counting, Notation, Semiring,
    boxed::{Arithmetic, Boxed},
};
use wspan_syntax::{Plan as Planned, Source, Strategy, Warning};
use wspan_trellis::{Scanner, Tuning};
use wspan_vset::{Annotator, Extended, Limits, Relation, Tuple, once::Once};

use crate::{
    Error, ReadRows, Row, Stream,
    evaluation::unboxed,
    program::{Plan, Program},
    row::RowSource,
};

/// A compiled query over the semiring `K`. It is cheap to clone, and can be shared between threads.
///
/// A query is one automaton wherever it can be, and the costs that the methods state are for that case.
/// Rules that need more, such as text equality, are evaluated on relations; see [`automaton`](Self::automaton).
///
/// Where joining rows is quicker than one automaton, the streams, tallies and best few rows take that
/// [`plan`](Self::plan). The methods that state a cost compile the one automaton when they first need it.
#[derive(Clone)]
pub struct Query<K>(Arc<Compiled<K>>);

struct Compiled<K> {
    program: Program,
    /// One for each automaton of the plan.
    scanners: Vec<Scanner<K>>,
    /// For the one automaton, if the plan is another.
    as_one: Once<Option<Scanner<K>>>,
    /// The automata with their weights unboxed, which only a caller who asks for them needs.
    automata: Once<Vec<Extended<K>>>,
    automaton: Once<Option<Extended<K>>>,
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
        Self::compile_as(source, limits, Strategy::Fastest, Tuning::default())
    }

    /// Like [`compile`](Self::compile), for tests that force a kind of plan, and meet every boundary of a scan.
    #[doc(hidden)]
    pub fn compile_as(
        source: &Source,
        limits: &Limits,
        strategy: Strategy,
        tuning: Tuning,
    ) -> Result<Self, Error> {
        Ok(Self::new(Program::compile(source, Arithmetic::with_notation::<K>(), limits, strategy)?, tuning))
    }
}

impl<K: Semiring> Query<K> {
    /// The query that an automaton is, such as one from [`vset`](crate::vset) or [`algebra`](crate::algebra).
    pub fn from_automaton(automaton: Extended<K>, limits: &Limits) -> Self {
        let boxed = automaton.convert(&|weight| Boxed::new(weight.clone()));
        let plan = Planned::of_automaton(boxed, Arithmetic::of::<K>(), limits);
        Self::new(Program::of_plan(plan, Arithmetic::of::<K>(), limits), Tuning::default())
    }

    fn new(program: Program, tuning: Tuning) -> Self {
        let scanner = |automaton: &Arc<Extended<Boxed>>| {
            Scanner::of_boxed(automaton.clone(), &program.plan.steps().lexicons, &program.limits, tuning)
        };
        let (scanners, (as_one, automata, automaton)) =
            (program.plan.automata().map(scanner).collect(), Default::default());
        Self(Arc::new(Compiled { program, scanners, as_one, automata, automaton }))
    }

    pub(crate) fn scanners(&self) -> &[Scanner<K>] {
        &self.0.scanners
    }

    /// The scanner, if the plan is one automaton.
    #[doc(hidden)]
    pub fn engine(&self) -> Option<&Scanner<K>> {
        self.0.program.plan.as_automaton().and(self.0.scanners.first())
    }

    /// A plan that is one automaton, with its scanner, if the query can be one.
    pub(crate) fn guaranteed(&self) -> Option<(&Plan, &Scanner<K>)> {
        let program = self.program();
        self.engine().map(|scanner| (&program.plan, scanner)).or_else(|| {
            let plan = program.plan.steps().by_cost.then(|| program.as_one())??;
            let scanner = |automaton: &Arc<Extended<Boxed>>| {
                Scanner::of_boxed(
                    automaton.clone(),
                    &plan.steps().lexicons,
                    &program.limits,
                    Tuning::default(),
                )
            };
            Some((plan, self.0.as_one.get_or_init(|| plan.as_automaton().map(scanner)).as_ref()?))
        })
    }

    pub(crate) fn one_scanner(&self) -> Option<&Scanner<K>> {
        self.guaranteed().map(|both| both.1)
    }

    /// All that does not depend on the semiring.
    #[doc(hidden)]
    pub fn program(&self) -> &Program {
        &self.0.program
    }

    /// The variables, in the order of a row's spans.
    pub fn variables(&self) -> &[String] {
        self.0.program.columns.variables()
    }

    /// The labels: the variables whose values are strings that the query gives.
    pub fn labels(&self) -> &[String] {
        self.0.program.columns.labels()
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

    /// The query as one automaton, unless it cannot be one or has labels. If it cannot be one, a method that takes a
    /// whole document first makes all rows, up to [`Limit::Rows`](crate::Limit::Rows).
    pub fn automaton(&self) -> Option<&Extended<K>> {
        let plan = || {
            if self.engine().is_some() {
                Some(self.program().shown())
            } else {
                self.guaranteed().map(|both| both.0)
            }
        };
        let plain = || plan().filter(|plan| plan.steps().lexicons.is_empty())?.as_automaton();
        self.0
            .automaton
            .get_or_init(|| self.labels().is_empty().then(plain)?.map(|it| it.convert(&Boxed::get)))
            .as_ref()
    }

    /// The [automaton](Self::automaton) as [`enumerate`](crate::enumerate) and [`ranked`](crate::ranked) take it.
    pub fn scanner(&self) -> Option<&Scanner<K>> {
        self.labels().is_empty().then(|| self.one_scanner())?
    }

    /// How the query is evaluated, in words that may change.
    pub fn plan(&self) -> String {
        self.0.program.plan.describe()
    }

    /// Every automaton of the [plan](Self::plan).
    pub fn automata(&self) -> impl Iterator<Item = &Extended<K>> {
        let unboxed = || self.0.program.shown().automata().map(|it| it.convert(&Boxed::get)).collect();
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
        let tuples = match self.one_scanner() {
            Some(scanner) => Tuples::Enumerated(wspan_enumerate::enumerate(scanner, document)?),
            None => {
                Tuples::Listed(unboxed(self.evaluation().all(document, &self.program().limits)?).into_iter())
            }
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
        Ok(match self.one_scanner() {
            Some(scanner) => wspan_enumerate::count(scanner, document)?,
            None => {
                let mut count = 0;
                self.evaluation().each(document, &mut |rows| {
                    count += rows.len() as u64;
                    Ok(())
                })?;
                Counting::from(count)
            }
        })
    }

    pub(crate) fn row_source<'q, 'd>(&'q self, document: &'d str) -> RowSource<'q, 'd> {
        RowSource { columns: &self.0.program.columns, document }
    }
}

/// A relation has spans alone, so rows that differ only in their labels add up.
impl<K: Semiring> Annotator<K> for Query<K> {
    fn variables(&self) -> &[String] {
        Query::variables(self)
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, wspan_vset::Error> {
        let mut relation = Relation::new(self.variables())?;
        let rows = match self.engine() {
            Some(scanner) if self.labels().is_empty() => return scanner.annotate(document),
            Some(scanner) => scanner.annotate(document)?.into_iter().collect(),
            None => {
                unboxed(self.evaluation().all(document, &self.program().limits).map_err(Error::into_cause)?)
            }
        };
        rows.into_iter()
            .try_for_each(|(cells, weight)| relation.add(self.program().columns.spans(&cells), weight))
            .map(|()| relation)
    }
}

impl<K> fmt::Debug for Query<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("variables", &self.0.program.columns.variables())
            .finish_non_exhaustive()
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
