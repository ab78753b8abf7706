//! Peregrine's JSON format.

use super::raw::{Entries, Items, MOST_ITEMS, state_name, text_of};
use crate::model::{Condition, Protocol, Rule, State, States};
use crate::syntax::Options;
use crate::syntax::draft::Draft;
use crate::syntax::meaning::{Standalone, Subject, read_standalone};
use crate::syntax::print::{self, Dialect};
use crate::syntax::text::decode::tidy;
use crate::syntax::text::diagnostic::{Parsed, Problem, Span, shown, suggestion};
use serde_json::value::RawValue;
use std::borrow::Cow;

const KEYS: [&str; 9] = [
    "title",
    "description",
    "states",
    "transitions",
    "initialStates",
    "trueStates",
    "predicate",
    "precondition",
    "statesStyle",
];

/// Straightens the quotes around strings, where a word processor has curled them. Columns stay as they are.
pub fn straighten_quotes(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || !text.contains(['“', '”']) {
        return text.into();
    }
    let mut opening = None;
    let mut escaped = false;
    let straighten = |c: char| {
        let delimits = !escaped && (c == '"' || opening != Some('"') && matches!(c, '“' | '”' | '„'));
        escaped = !escaped && c == '\\';
        if delimits {
            opening = if opening.is_some() { None } else { Some(c) };
        }
        if delimits { '"' } else { c }
    };
    text.chars().map(straighten).collect::<String>().into()
}

pub fn read(text: &str, options: &Options, with_formulas: bool, draft: &mut Draft) {
    let result = Reader { text, draft }.protocol(options, with_formulas);
    draft.note(result);
}

struct Reader<'a, 'd, 't> {
    text: &'a str,
    draft: &'d mut Draft<'t>,
}

impl<'a> Reader<'a, '_, '_> {
    fn span(&self, value: &RawValue) -> Span {
        let start = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(start, start + value.get().len())
    }

    fn object(&self, value: &'a RawValue, what: &str) -> Parsed<Entries<'a>> {
        serde_json::from_str(value.get()).map_err(|_| self.span(value).error(format!("{what} must be an object.")))
    }

    fn array(&self, value: &'a RawValue, key: &str) -> Parsed<Vec<&'a RawValue>> {
        let no_list = |_| self.span(value).error(format!("`{key}` must be a list."));
        let Items(items) = serde_json::from_str(value.get()).map_err(no_list)?;
        match items.get(MOST_ITEMS) {
            Some(extra) => {
                Err(self.span(extra).limit(MOST_ITEMS, if key == "transitions" { "rules" } else { "items in a list" }))
            }
            None => Ok(items),
        }
    }

    fn name(&self, value: &'a RawValue) -> Parsed<Cow<'a, str>> {
        state_name(value)
            .ok_or_else(|| self.span(value).error("A state must be a string, a number, or a short list of them."))
    }

    fn text(&self, value: &'a RawValue, what: &str) -> Parsed<Cow<'a, str>> {
        text_of(value).ok_or_else(|| self.span(value).error(format!("{what} must be a string or a number.")))
    }

    fn required(&self, entries: &Entries<'a>, key: &str, span: Span) -> Parsed<Vec<&'a RawValue>> {
        let value = entries
            .get(key)
            .ok_or_else(|| Span { end: span.start + 1, ..span }.error(format!("The key `{key}` is missing.")))?;
        self.array(value, key)
    }

    fn state(&self, value: &'a RawValue) -> Parsed<State> {
        self.draft.state(&self.name(value)?, self.span(value))
    }

    fn each(&mut self, values: Parsed<Vec<&'a RawValue>>, step: &dyn Fn(&mut Self, &'a RawValue) -> Parsed<()>) {
        for value in self.draft.note(values).unwrap_or_default() {
            if !self.draft.has_given_up() {
                let result = step(self, value);
                self.draft.note(result);
            }
        }
    }

    fn root(&mut self) -> Parsed<(Entries<'a>, Span)> {
        let outer: Entries = serde_json::from_str(self.text).map_err(|error| {
            let start = self.draft.lines.span(error.line() as u32).start as usize + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
            Span::new(start, start + 1).error(format!("This is not a valid JSON protocol: {cause}."))
        })?;
        let start = self.text.find('{').unwrap_or_default();
        let (entries, span) = match outer.get("protocol").filter(|_| outer.get("states").is_none()) {
            Some(inner) => (self.object(inner, "`protocol`")?, self.span(inner)),
            None => (outer, Span::new(start, start)),
        };
        if entries.0.len() > MOST_ITEMS {
            return Err(span.limit(MOST_ITEMS, "keys in an object"));
        }
        let mut seen = Vec::new();
        for (key, _) in entries.0.iter().take(1_000) {
            let name = self.text(key, "A key")?;
            if seen.contains(&name) {
                return Err(self.span(key).error(format!("The key {} appears twice.", shown(&name))));
            }
            if !KEYS.contains(&&*name) {
                let hint = suggestion(&name, KEYS);
                self.draft.report(
                    &self
                        .span(key)
                        .warning(hint.after(format!("The key {} is unknown, and is ignored.", shown(&name)))),
                );
            }
            seen.push(name);
        }
        Ok((entries, span))
    }

    fn protocol(&mut self, options: &Options, with_formulas: bool) -> Parsed<()> {
        let (root, span) = self.root()?;
        let states = self.required(&root, "states", span)?;
        self.each(Ok(states), &|this, value| this.draft.declare_once(&this.name(value)?, this.span(value)));
        self.each(self.required(&root, "initialStates", span), &|this, value| {
            let state = this.state(value)?;
            this.draft.add_input(&this.name(value)?, state, this.span(value))
        });
        self.each(self.required(&root, "trueStates", span), &|this, value| {
            let state = this.state(value)?;
            this.draft.protocol.states[state.index()].output = true;
            Ok(())
        });
        let transitions = self.required(&root, "transitions", span)?;
        self.each(Ok(transitions), &Self::transition);
        let text = |key: &str| {
            root.get(key).map_or(Ok(String::new()), |value| self.text(value, &shown(key)).map(String::from))
        };
        let title = text("title")?;
        self.draft.protocol.description = text("description")?;
        self.draft.protocol.title = title;
        if let Some(styles) = root.get("statesStyle") {
            for (state, style) in self.object(styles, "`statesStyle`")?.0 {
                if let Err(problem) = self.style(state, style) {
                    self.draft.report(&problem.span.warning(problem.message + " This style is ignored."));
                    break;
                }
            }
        }
        for (key, replaced) in options.formulas() {
            if let Some(value) =
                root.get(key).filter(|_| with_formulas && replaced.is_none() && !self.draft.has_errors())
            {
                let result = self.formula(value, key);
                *slot(&mut self.draft.protocol, key) = result?;
            }
        }
        Ok(())
    }

    fn transition(&mut self, value: &'a RawValue) -> Parsed<()> {
        let entries = self.object(value, "A transition")?;
        let span = self.span(value);
        let side = |key: &str| {
            self.required(&entries, key, span)?.into_iter().map(|state| self.state(state)).collect::<Parsed<States>>()
        };
        let mut rule = Rule::new(side("pre")?, side("post")?);
        rule.name = entries.get("name").and_then(text_of).filter(|name| !name.is_empty()).map(Into::into);
        // Scripts write out every pair, so silent rules are common here and draw no warning.
        if rule.pre == rule.post && !rule.pre.is_empty() { Ok(()) } else { self.draft.add_rule(rule, span, false) }
    }

    fn style(&mut self, state: &'a RawValue, style: &'a RawValue) -> Parsed<()> {
        let state = self.state(state)?;
        let entries = self.object(style, "A style")?;
        let info = &mut self.draft.protocol.states[state.index()];
        info.color = entries.get("color").and_then(text_of).map(String::from);
        info.size = entries
            .get("size")
            .and_then(text_of)
            .and_then(|size| size.parse().ok())
            .filter(|size| (0.0..1e9).contains(size));
        Ok(())
    }

    fn formula(&mut self, value: &'a RawValue, key: &str) -> Parsed<Option<Condition>> {
        let text = self.text(value, &shown(key))?;
        let span = self.span(value);
        if text.trim().is_empty() {
            return Ok(None);
        }
        let is_verbatim = matches!(text, Cow::Borrowed(_)) && value.get().starts_with('"');
        let placed = |problem: Problem| {
            let inside = |offset: u32| span.start + 1 + offset;
            let exact = Span { start: inside(problem.span.start), end: inside(problem.span.end) };
            Box::new(Problem { span: if is_verbatim { exact } else { span }, ..problem })
        };
        let found = condition(self.draft, &text).map_err(|problem| placed(*problem))?;
        found.warnings.into_iter().for_each(|warning| self.draft.report(&placed(warning)));
        Ok(Some(found.condition))
    }
}

fn slot<'p>(protocol: &'p mut Protocol, key: &str) -> &'p mut Option<Condition> {
    if key == "predicate" { &mut protocol.predicate } else { &mut protocol.precondition }
}

/// Reads a formula in which `C[...]` holds a state's name exactly as it is, brackets and all.
fn condition(draft: &Draft, text: &str) -> Parsed<Standalone> {
    let longest = draft.protocol.states.iter().map(|state| state.name.len()).max().unwrap_or(0) + 8;
    let name_length = |rest: &str| {
        let closers = rest.bytes().take(longest).enumerate().filter(|entry| entry.1 == b']').map(|entry| entry.0);
        let is_state = |&end: &usize| draft.find(&rest[..end]).or_else(|| draft.find(rest[..end].trim())).is_some();
        closers.rev().find(is_state).or_else(|| {
            let mut depth = 0;
            rest.bytes().position(|byte| {
                depth += i32::from(byte == b'[') - i32::from(byte == b']');
                depth < 0
            })
        })
    };
    read_standalone(text, draft.vocabulary.clone(), Subject::Inputs, Some(&name_length))
}

/// Applies the formulas given as options to a protocol in one of Peregrine's formats.
pub fn read_options(options: &Options, draft: &mut Draft) {
    for (key, text) in options.formulas() {
        if let Some(text) = text.map(tidy).filter(|_| !draft.has_errors()) {
            match condition(draft, &text) {
                Ok(found) => {
                    found.warnings.iter().for_each(|warning| draft.report_within(key, &text, warning));
                    *slot(&mut draft.protocol, key) = Some(found.condition);
                }
                Err(problem) => draft.report_within(key, &text, &problem),
            }
        }
    }
}

/// Writes a protocol whose inputs are its initial states.
pub fn write(protocol: &Protocol) -> String {
    let string = |text: &str| serde_json::to_string(text).unwrap_or_default();
    let names: Vec<_> = protocol.states.iter().map(|state| string(&state.name)).collect();
    let list = |states: &[State]| {
        format!("[{}]", states.iter().map(|state| &*names[state.index()]).collect::<Vec<_>>().join(", "))
    };
    let block = |open: &str, lines: Vec<String>, close: &str| match lines.is_empty() {
        true => format!("{open}{close}"),
        false => format!("{open}\n    {}\n  {close}", lines.join(",\n    ")),
    };
    let transitions = protocol.rules.iter().map(|rule| {
        let name = string(rule.name.as_deref().unwrap_or_default());
        format!(r#"{{"name": {name}, "pre": {}, "post": {}}}"#, list(&rule.left), list(&rule.right))
    });
    let mut entries = vec![("title", string(&protocol.title))];
    if !protocol.description.is_empty() {
        entries.push(("description", string(&protocol.description)));
    }
    entries.extend([
        ("states", format!("[{}]", names.join(", "))),
        ("transitions", block("[", transitions.collect(), "]")),
        ("initialStates", list(&protocol.inputs.iter().map(|symbol| symbol.state).collect::<Vec<_>>())),
        ("trueStates", list(&protocol.states_with_output(true))),
    ]);
    for (key, condition) in [("predicate", &protocol.predicate), ("precondition", &protocol.precondition)] {
        entries.extend(
            condition.iter().map(|it| (key, string(&print::over_inputs(protocol, it.written(), Dialect::Peregrine)))),
        );
    }
    let styles = protocol.states.iter().zip(&names).filter_map(|(state, name)| {
        let color = state.color.iter().map(|color| format!(r#""color": {}"#, string(color)));
        let parts: Vec<_> = color.chain(state.size.map(|size| format!(r#""size": {size}"#))).collect();
        (!parts.is_empty()).then(|| format!("{name}: {{{}}}", parts.join(", ")))
    });
    let styles: Vec<_> = styles.collect();
    if !styles.is_empty() {
        entries.push(("statesStyle", block("{", styles, "}")));
    }
    let lines: Vec<_> = entries.iter().map(|(key, value)| format!("  \"{key}\": {value}")).collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}
