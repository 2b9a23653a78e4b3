use std::{fmt, sync::Arc};

use wspan::{Cost, Limit, Limits, Source, Span, semiring::Counting, top::Top, trellis::Order};

use crate::{
    Best, Candidates, Columns, Cut, Error, Found, Rows, SEMIRINGS, Stream, Tally, Task, Weight, WeightKind,
    semirings, typed::Erased,
};

/// A compiled query over one of the [`SEMIRINGS`]. It is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Query(Arc<dyn Erased>);

impl Query {
    /// Compiles `source` over the semiring with this name, or else the one that it declares, or else
    /// `boolean`. With `exact`, a float semiring gives way to its exact twin.
    ///
    /// # Errors
    ///
    /// If there is no such semiring, or the query is at fault or past a limit.
    pub fn compile(
        source: &Source,
        semiring: Option<&str>,
        exact: bool,
        limits: &Limits,
    ) -> Result<Self, Error> {
        if semiring.is_none() {
            source.check_semiring(SEMIRINGS)?;
        }
        let name = semiring.or(source.semiring()).unwrap_or(SEMIRINGS[0]);
        Ok(Self(semirings::compile(source, name, exact, limits)?.into()))
    }

    /// The semiring's name.
    pub fn semiring(&self) -> &'static str {
        self.0.semiring().name
    }

    /// What the weights print as.
    pub fn weight_kind(&self) -> WeightKind {
        self.0.semiring().prints_as
    }

    /// The variables, in the order of a row's spans.
    pub fn variables(&self) -> &[String] {
        self.columns().variables()
    }

    /// The labels: the variables whose values are strings that the query gives.
    pub fn labels(&self) -> &[String] {
        self.columns().labels()
    }

    #[doc(hidden)]
    pub fn columns(&self) -> &Arc<Columns> {
        &self.0.program().columns
    }

    /// The first place in an excerpt of a document at which threads can share that for a task, unless it is too short.
    #[doc(hidden)]
    pub fn cut(&self, excerpt: &str, task: &Task) -> Option<Cut> {
        self.0.cut(excerpt, task)
    }

    /// A search for literals without which a document has no row, chosen by a sample.
    #[doc(hidden)]
    pub fn candidates(&self, sample: &str) -> Option<Candidates> {
        self.0.candidates(sample)
    }

    /// Whether a row may have absent variables. It is false for a query without labels that binds all in every way.
    #[doc(hidden)]
    pub fn may_lack_spans(&self) -> bool {
        self.0.program().may_lack_spans()
    }

    /// Whether the better of two weights is the greater number.
    #[doc(hidden)]
    pub fn prefers_greater(&self) -> bool {
        self.parse_weight("1").ok().zip(self.parse_weight("0").ok()).is_some_and(|(one, zero)| one > zero)
    }

    /// What compiling has to tell the user.
    pub fn warnings(&self) -> &[String] {
        &self.0.program().messages
    }

    /// The [warnings](Self::warnings), each with its remedy.
    pub fn diagnostics(&self) -> &[wspan::Warning] {
        &self.0.program().warnings
    }

    /// An error if the semiring has no order, which a task may [need](Task::needs_order).
    ///
    /// # Errors
    ///
    /// [`Error::NoOrder`], for `provenance`.
    pub fn require_order(&self) -> Result<(), Error> {
        self.order().map(drop)
    }

    /// Reads a weight of the query's semiring.
    ///
    /// # Errors
    ///
    /// If the text is no weight of the semiring.
    pub fn parse_weight(&self, text: &str) -> Result<Weight, Error> {
        self.0.parse_weight(text)
    }

    /// A number of bytes R, if matches are short enough to have one, such that a row that starts in `a..b`
    /// depends on the text in `a - R..b + R` alone. It takes time linear in the query.
    pub fn reach(&self) -> Option<usize> {
        self.0.reach()
    }

    /// The size of the query's automaton, unless its plan is not one automaton.
    pub fn transition_count(&self) -> Option<usize> {
        self.0.program().transition_count()
    }

    /// The rows of a task on a whole document.
    ///
    /// # Errors
    ///
    /// If the semiring does not allow the task, or the work is past a limit.
    pub fn rows(&self, document: &str, task: &Task) -> Result<Rows, Error> {
        let Some(mut stream) = self.stream(task)? else { return self.0.ranking(document, task) };
        stream.push(document);
        stream.finish();
        Ok(Rows(stream.0))
    }

    /// The exact number of rows.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn count(&self, document: &str) -> Result<Counting, Error> {
        self.0.count(document)
    }

    /// The ⊕ of the rows that have these spans.
    ///
    /// # Errors
    ///
    /// If a variable is unknown or named twice, a span is not one of the document, or a weight is past its limit.
    pub fn weigh(&self, document: &str, spans: &[(&str, Span)]) -> Result<Weight, Error> {
        self.weigh_with_labels(document, spans, &[])
    }

    /// The ⊕ of the rows that have these spans, and these values of labels.
    ///
    /// # Errors
    ///
    /// As for [`weigh`](Self::weigh), and if a label is unknown or named twice.
    pub fn weigh_with_labels(
        &self,
        document: &str,
        spans: &[(&str, Span)],
        labels: &[(&str, &str)],
    ) -> Result<Weight, Error> {
        self.0.weigh(document, spans, labels)
    }

    /// Lists the rows of a task on documents that come in pieces, unless it is ranked, which takes a whole
    /// document.
    ///
    /// # Errors
    ///
    /// If the semiring does not allow the task, or the threshold is another semiring's.
    pub fn stream(&self, task: &Task) -> Result<Option<Stream>, Error> {
        (!task.ranked).then(|| self.0.stream(task)).transpose()
    }

    /// Counts the rows of documents that come in pieces.
    pub fn counter(&self) -> Tally<Counting> {
        self.counter_of(&Task::default()).expect("counting all rows needs no order")
    }

    /// Counts the rows that a task's threshold and its choice among overlaps leave.
    ///
    /// # Errors
    ///
    /// If the semiring does not allow the task, or the threshold is another semiring's.
    pub fn counter_of(&self, task: &Task) -> Result<Tally<Counting>, Error> {
        self.0.counter(task)
    }

    /// Adds up the weights of all rows of documents that come in pieces.
    pub fn weigher(&self) -> Tally<Weight> {
        self.0.weigher()
    }

    /// The variables, size, ambiguity, plan and guarantees, as lines for a person to read.
    pub fn inspect(&self) -> String {
        let option = |limit: Limit| format!("the limit `{}`", limit.name());
        self.inspect_task(&Task::default(), &option).expect("listing needs no order")
    }

    /// The same for a task. `option` names what sets a limit in the caller's front end.
    #[doc(hidden)]
    pub fn inspect_task(&self, task: &Task, option: &dyn Fn(Limit) -> String) -> Result<String, Error> {
        let exact = if self.weight_kind() == WeightKind::Fraction { " (exact)" } else { "" };
        Ok(self.0.description(task)?.lines(&format!("{}{exact}", self.semiring()), option))
    }

    /// What a task costs, as far as that is known without any work.
    #[doc(hidden)]
    pub fn known_cost(&self, task: &Task) -> Cost {
        self.0.known_cost(task)
    }

    /// Whether ⊕ and ⊗ take constant time.
    #[doc(hidden)]
    pub fn has_constant_operations(&self) -> bool {
        self.0.semiring().constant_operations
    }

    #[doc(hidden)]
    pub fn limits(&self) -> &Limits {
        &self.0.program().limits
    }

    #[doc(hidden)]
    pub fn order(&self) -> Result<Order, Error> {
        self.0.semiring().kind.order.ok_or(Error::NoOrder(self.semiring()))
    }

    /// Where the best `count` rows of [searches](Self::top_search) are kept.
    #[doc(hidden)]
    pub fn best<T>(&self, count: usize) -> Result<Best<T>, Error> {
        Ok(Best::new(count, self.order()?, self.limits()))
    }

    /// One thread's search for the best rows of a task.
    #[doc(hidden)]
    pub fn top_search(&self, task: &Task) -> Result<Box<dyn Top>, Error> {
        self.0.top_search(task)
    }

    /// The weight of a row that such a search has found.
    #[doc(hidden)]
    pub fn weight_of(&self, row: &Found<'_>) -> Weight {
        Weight::of_boxed(row.weight, self.0.semiring().kind)
    }

    /// One Graphviz graph with each automaton of the plan.
    pub fn dot(&self) -> String {
        self.0.program().dot()
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Query");
        out.field("semiring", &self.semiring()).field("variables", &self.variables()).finish_non_exhaustive()
    }
}
