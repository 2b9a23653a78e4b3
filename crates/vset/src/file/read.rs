//! Reads the text format.

use hashbrown::{HashMap, HashSet};
use wspan_semiring::{Notation, steps};

use super::{
    MAGIC, ParseError, VERSION,
    lines::{Line, lines, quoted},
    spelling::{read_letters, read_name},
};
use crate::{
    Automaton, Builder, Error, Label, Letters, Limit, Limits, StateId, VarId, relation::check_distinct,
};

/// The name that a file gives in its `semiring` line, by which a caller chooses the type for [`parse`].
pub fn declared_semiring(text: &str) -> Option<&str> {
    lines(text).find_map(|mut line| (line.field() == Some("semiring")).then(|| line.rest()))?
}

/// Reads an automaton, in linear time. Its weights are read as `K`, whichever semiring the file declares.
///
/// # Errors
///
/// If the text is malformed or past a limit. The error has the line and the column.
pub fn parse<K: Notation>(text: &str, limits: &Limits) -> Result<Automaton<K>, ParseError> {
    let mut lines = lines(text);
    let header = read_header(lines.next())?;
    let mut reader = Reader::new(limits, |text| K::parse(text).is_ok());
    let mut builder = Builder::new();
    let mut has_initial = false;
    for mut line in lines {
        steps::add(1);
        let Some(entry) = reader.entry(&mut line)? else { continue };
        let weight = line
            .rest()
            // OpenFst spells its zero so, for a state that is not final and has no transition.
            .map_or(Ok(K::one()), |text| {
                K::parse(text).or_else(|error| (text == "Infinity").then(K::zero).ok_or(error))
            })
            .map_err(|error| ParseError { remedy: crate::Remedy::for_weight(&error), ..line.error(error) })?;
        limits.check(Limit::WeightBits, weight.bits()).map_err(|error| line.refusal(&error))?;
        match entry {
            Entry::Initial(state) => {
                has_initial = true;
                builder.add_initial(state, weight);
            }
            Entry::Final(state) => builder.add_final(state, weight),
            Entry::Transition(source, label, target) => builder.add_weighted(source, label, target, weight),
        }
    }
    if let Some(first) = reader.first.filter(|_| !has_initial) {
        builder.add_initial(first, K::one());
    }
    builder.variables = reader.variables.clone();
    builder.state_count = reader.declared_states.unwrap_or(reader.states.len());
    builder.build().map_err(|error| reader.locate(text, &error).unwrap_or_else(|| header.error(error)))
}

fn read_header(line: Option<Line<'_>>) -> Result<Line<'_>, ParseError> {
    let message = format!("not an automaton file: its first line must be `{MAGIC} {VERSION}`");
    let Some(mut line) = line else { return Err(ParseError { line: 1, column: 1, message, remedy: None }) };
    if line.field() != Some(MAGIC) {
        return Err(line.error(message));
    }
    let version = line.expect("the format's version")?;
    if version != VERSION {
        return Err(
            line.error(format!("the file has version {}, but this wspan reads {VERSION}", quoted(version)))
        );
    }
    line.finish()?;
    Ok(line)
}

/// A line that ends in a weight.
enum Entry {
    Initial(StateId),
    Final(StateId),
    Transition(StateId, Label, StateId),
}

struct Reader<'a> {
    limits: &'a Limits,
    is_weight: fn(&str) -> bool,
    declarations: HashSet<&'a str>,
    variables: Vec<String>,
    places: HashMap<String, VarId>,
    declared_states: Option<usize>,
    /// Without a `states` line, numbers are only names, so a large one costs nothing.
    states: HashMap<&'a str, StateId>,
    first: Option<StateId>,
    classes: HashMap<&'a str, Letters>,
    transitions: usize,
}

impl<'a> Reader<'a> {
    fn new(limits: &'a Limits, is_weight: fn(&str) -> bool) -> Self {
        Self {
            limits,
            is_weight,
            declarations: HashSet::new(),
            variables: Vec::new(),
            places: HashMap::new(),
            declared_states: None,
            states: HashMap::new(),
            first: None,
            classes: HashMap::new(),
            transitions: 0,
        }
    }

    /// Takes a declaration, or the fields of an entry before its weight.
    fn entry(&mut self, line: &mut Line<'a>) -> Result<Option<Entry>, ParseError> {
        let mut ahead = *line;
        match ahead.expect("a field")? {
            keyword @ ("semiring" | "variables" | "states" | "class") => {
                self.declare(keyword, &mut ahead)?;
                return Ok(None);
            }
            "initial" => {
                *line = ahead;
                return Ok(Some(Entry::Initial(self.state(line)?)));
            }
            field if !is_number(field) => {
                let expected = "a state's number, `initial`, `semiring`, `variables`, `states` or `class`";
                return Err(ahead.error(format!("expected {expected}, not {}", quoted(field))));
            }
            _ => {}
        }
        let source = self.state(line)?;
        if !is_transition(ahead, self.is_weight)? {
            return Ok(Some(Entry::Final(source)));
        }
        self.transitions += 1;
        self.limits.check(Limit::Transitions, self.transitions).map_err(|error| line.refusal(&error))?;
        let target = self.state(line)?;
        let label = self.label(line.expect("a label")?).map_err(|message| line.error(message))?;
        Ok(Some(Entry::Transition(source, label, target)))
    }

    fn declare(&mut self, keyword: &'a str, line: &mut Line<'a>) -> Result<(), ParseError> {
        if keyword != "class" && (self.first.is_some() || !self.declarations.insert(keyword)) {
            return Err(line.error(format!("`{keyword}` may stand once, before any line with a state")));
        }
        match keyword {
            "semiring" => _ = line.rest().ok_or_else(|| line.error("expected a semiring's name"))?,
            "variables" => {
                while let Some(field) = line.field() {
                    let name = read_name(field).map_err(|message| line.error(message))?;
                    let repeated =
                        self.places.insert(name.clone(), VarId::new(self.variables.len())).is_some();
                    self.variables.push(name);
                    if repeated {
                        check_distinct(&self.variables).map_err(|error| line.error(error))?;
                    }
                    self.limits
                        .check(Limit::Variables, self.variables.len())
                        .map_err(|error| line.refusal(&error))?;
                }
            }
            "states" => {
                let count = number(line, "the number of states")?.parse().unwrap_or(usize::MAX);
                self.limits.check(Limit::States, count).map_err(|error| line.refusal(&error))?;
                self.declared_states = Some(count);
            }
            _ => {
                let name = line.expect("the name of the class")?;
                if self.classes.contains_key(name) {
                    return Err(line.error(format!("the class {} is declared twice", quoted(name))));
                }
                let letters =
                    read_letters(line.expect("a set of letters")?).map_err(|why| line.error(why))?;
                self.classes.insert(name, letters);
            }
        }
        line.finish()
    }

    fn state(&mut self, line: &mut Line<'a>) -> Result<StateId, ParseError> {
        let digits = number(line, "a state's number")?;
        let state = match self.declared_states {
            Some(count) => (digits.parse().ok().filter(|&index| index < count).map(StateId::new))
                .ok_or_else(|| {
                    line.error(format!("the state must be below {count}, the number of states"))
                })?,
            None => {
                let next = StateId::new(self.states.len());
                let state = *self.states.entry(digits.trim_start_matches('0')).or_insert(next);
                self.limits.check(Limit::States, self.states.len()).map_err(|error| line.refusal(&error))?;
                state
            }
        };
        self.first.get_or_insert(state);
        Ok(state)
    }

    fn label(&self, field: &str) -> Result<Label, String> {
        let variable = |name: &str| {
            let name = read_name(name)?;
            let place = self.places.get(&name).copied();
            place.ok_or_else(|| Error::UnknownVariable(name, self.variables.clone()).to_string())
        };
        match field.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')?.split_once(':')) {
            Some(("open", name)) => variable(name).map(Label::open),
            Some(("close", name)) => variable(name).map(Label::close),
            Some(("class", name)) => (self.classes.get(name).cloned().map(Label::Letters))
                .ok_or_else(|| format!("no class {} is declared above", quoted(name))),
            _ if field == "<eps>" => Ok(Label::Epsilon),
            _ => read_letters(field).map(Label::Letters),
        }
    }

    /// Places an ε-cycle at an ε-transition out of its state, under that state's number in the file.
    fn locate(&mut self, text: &'a str, error: &Error) -> Option<ParseError> {
        let &Error::EpsilonCycle(on_cycle) = error else { return None };
        lines(text).find_map(|mut line| {
            let mut ahead = line;
            let (source, _, label) = (ahead.field()?, ahead.field()?, ahead.field()?);
            (label == "<eps>" && self.state(&mut line).ok()?.index() == on_cycle)
                .then(|| line.error(error.to_string().replacen(&on_cycle.to_string(), source, 1)))
        })
    }
}

/// Whether the fields after a line's first are a target and a label, rather than a final weight. A line that
/// could mean either is refused.
fn is_transition(mut line: Line, is_weight: fn(&str) -> bool) -> Result<bool, ParseError> {
    let mut as_weight = line;
    if !line.field().is_some_and(is_number) {
        return Ok(false);
    }
    match line.field() {
        None if line.has_comment => Err(line.error(
            "`#` could be a label here: write the letter as `\\#`, or move the comment to a line of its own",
        )),
        Some(label) if label.starts_with(['+', '*']) && as_weight.rest().is_some_and(is_weight) => Err(line.error(
            "this could be a transition or a final polynomial: escape the label, or write the number last",
        )),
        label => Ok(label.is_some()),
    }
}

fn is_number(field: &str) -> bool {
    field.bytes().all(|byte| byte.is_ascii_digit())
}

fn number<'a>(line: &mut Line<'a>, what: &str) -> Result<&'a str, ParseError> {
    let field = line.expect(what)?;
    is_number(field)
        .then_some(field)
        .ok_or_else(|| line.error(format!("expected {what}, not {}", quoted(field))))
}
