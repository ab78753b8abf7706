//! Decides what each name is. The innermost binding wins: a loop variable, an argument or a quantified variable, then a
//! parameter or a definition, and last a name that stands for itself.

use super::ambiguity::{self, Level};
use super::globals::{Global, GlobalId, Globals};
use super::resolved::{Builtin, Doubt, Fold, Form, Loop, Place, Resolved, Summand};
use super::value::Name;
use super::vocabulary::{Subject, Vocabulary};
use crate::syntax::grammar::tree::{Clause, Expr, Node, Operator, Run};
use crate::syntax::text::advice::Advice;
use crate::syntax::text::diagnostic::{Parsed, Span, counted, shown, suggestion};
use crate::syntax::text::lexer::{Word, Words};

pub struct Resolver<'r> {
    pub(super) text: &'r str,
    pub(super) words: &'r Words,
    pub(super) globals: &'r Globals,
    pub(super) vocabulary: &'r Vocabulary,
    pub(super) subject: Subject,
    /// The variables in scope, outermost first. The evaluator keeps their values in the same order.
    pub(super) bound: Vec<Word>,
    /// Whether a name that stands for itself has been met.
    pub(super) has_met_name: bool,
}

fn or_invalid(form: Parsed<Form>, span: Span) -> Resolved {
    Resolved { form: form.unwrap_or_else(Form::Invalid), span }
}

impl Resolver<'_> {
    pub fn expression(&mut self, expr: &Expr, place: Place) -> Resolved {
        or_invalid(self.form(expr, place), expr.span)
    }

    /// An expression that must be true or false. A formula does not take a sum for that, as a filter does.
    pub(super) fn condition(&mut self, expr: &Expr, place: Place) -> Resolved {
        let form = match &expr.node {
            Node::Number(_) | Node::Arithmetic(..) | Node::Negative(_) if place == Place::Claim => {
                Err(expr.span.error(super::evaluate::NO_CONDITION))
            }
            Node::Parentheses(items) if items.len() == 1 => Ok(Form::Group(self.condition(&items[0], place).into())),
            Node::If(parts) => self.choice(expr, parts, place, Self::condition),
            _ => self.form(expr, place),
        };
        or_invalid(form, expr.span)
    }

    /// A name that is being declared. If it is bare, it is itself, unless a loop binds it or it names a set.
    pub fn declared(&mut self, expr: &Expr) -> Resolved {
        let names_set = |id: GlobalId| matches!(&self.globals[id], Global::Definition { body, .. } if matches!(body.node, Node::Set(_) | Node::Range(_)));
        match expr.node {
            Node::Name(word) if self.globals.find(word).is_some_and(names_set) => {
                self.expression(expr, Place::Structure)
            }
            _ => self.label(expr),
        }
    }

    /// The name of a rule. If it is bare, it is itself, unless a loop binds it.
    pub fn label(&mut self, expr: &Expr) -> Resolved {
        match expr.node {
            Node::Name(word) if !self.bound.contains(&word) => Resolved { form: self.written(word), span: expr.span },
            _ => self.expression(expr, Place::Structure),
        }
    }

    /// A state in a rule or a list. There, a declared state wins over a parameter or a definition of its name.
    pub fn state(&mut self, expr: &Expr) -> Resolved {
        let declared = match expr.node {
            Node::Name(word) if !self.bound.contains(&word) => self.vocabulary.state(self.words.text(word)),
            _ => None,
        };
        match declared {
            Some(state) => Resolved { form: Form::State(state), span: expr.span },
            None => self.expression(expr, Place::Structure),
        }
    }

    /// Resolves the clauses, and what `inside` resolves within their scope.
    pub fn within<T>(
        &mut self,
        clauses: &[Clause],
        place: Place,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Loop>) {
        let outer = self.bound.len();
        let loops = clauses.iter().map(|clause| self.clause(clause, place)).collect();
        let inner = inside(self);
        self.bound.truncate(outer);
        (inner, loops)
    }

    /// What a clause binds is not in scope in the clause itself.
    fn clause(&mut self, clause: &Clause, place: Place) -> Loop {
        match clause {
            Clause::For(names, set) => {
                let set = self.expression(set, place.passed());
                self.bound.extend(names);
                Loop::Over { names: names.clone(), set, is_summed: false }
            }
            Clause::Let(name, value) => {
                let value = self.expression(value, place.passed());
                self.bound.push(*name);
                Loop::Let(*name, value)
            }
            Clause::If(condition) => Loop::If(self.condition(condition, place.filter())),
        }
    }

    fn all(&mut self, exprs: &[Expr], place: Place) -> Box<[Resolved]> {
        exprs.iter().map(|expr| self.expression(expr, place)).collect()
    }

    fn each<const N: usize>(&mut self, exprs: &[Expr; N], place: Place) -> Box<[Resolved; N]> {
        Box::new(exprs.each_ref().map(|expr| self.expression(expr, place)))
    }

    fn form(&mut self, expr: &Expr, place: Place) -> Parsed<Form> {
        ambiguity::check_operands(self.text, expr)?;
        let form = match &expr.node {
            Node::Number(number) => Form::Number(*number),
            &Node::Decimal { numerator, denominator } => Form::Decimal { numerator, denominator },
            Node::Name(word) => self.name(*word, place, expr.span)?,
            Node::Quoted(word) => self.label_of_field(*word, place).unwrap_or_else(|| Form::Name(self.literal(*word))),
            Node::Field(agent, field) => Form::Variable(self.field(*agent, *field, expr.span)?),
            Node::Index(word, items) => {
                Form::Indexed(Some(self.words.text(*word).clone()), self.all(items, place.index()))
            }
            Node::Parentheses(items) if items.len() == 1 => Form::Group(self.expression(&items[0], place).into()),
            Node::Parentheses(items) => Form::Indexed(None, self.all(items, place.index())),
            Node::Call(word, arguments) => self.call(*word, arguments, place, expr.span)?,
            Node::Fold(word, fold) => self.fold(*word, &fold.0, &fold.1, place, expr.span)?,
            Node::Set(runs) => Form::Set(runs.iter().map(|run| self.elements(run, place)).collect()),
            Node::Range(ends) => Form::Range(self.each(ends, place.index())),
            Node::In(parts) => {
                self.check_can_equal(&parts[0], &parts[1])?;
                Form::In(place, self.each(parts, place))
            }
            Node::Negative(inner) => Form::Negative(self.expression(inner, place).into()),
            Node::Arithmetic(first, rest) if Level::of(expr) == Level::Sum => self.sum(first, rest, place),
            Node::Arithmetic(first, rest) => self.product(first, rest, place)?,
            Node::Compare(first, rest) => {
                self.check_equations(first, rest)?;
                let first = self.expression(first, place).into();
                Form::Compare(place, first, rest.iter().map(|link| (link.0, self.expression(&link.1, place))).collect())
            }
            Node::Congruent(parts) => Form::Congruent(self.each(parts, place)),
            Node::Not(inner) => Form::Not(self.condition(inner, place).into()),
            Node::Logic(connective, parts) => {
                Form::Logic(*connective, parts.iter().map(|part| self.condition(part, place)).collect())
            }
            Node::If(parts) => self.choice(expr, parts, place, Self::expression)?,
            Node::Quantified { .. } if place == Place::Structure => {
                return Err(expr.span.error("A quantifier can only stand in a formula."));
            }
            Node::Quantified { universal, name, body } => {
                self.bound.push(*name);
                let body = self.condition(body, place).into();
                self.bound.pop();
                Form::Quantified { universal: *universal, name: *name, body }
            }
        };
        self.has_met_name |= matches!(form, Form::Name(_) | Form::Indexed(..) | Form::Agent(_));
        Ok(form)
    }

    fn literal(&self, word: Word) -> Name {
        let text = self.words.text(word);
        Name::new(text.clone(), self.vocabulary.count(self.subject, text))
    }

    fn written(&self, word: Word) -> Form {
        let truth = self.words.keyword(word).parse().ok();
        Form::Name(Name { truth, ..self.literal(word) })
    }

    fn name(&mut self, word: Word, place: Place, span: Span) -> Parsed<Form> {
        if let Some(position) = self.bound.iter().rposition(|&bound| bound == word) {
            return Ok(Form::Variable(position));
        }
        let Some(id) = self.globals.find(word) else {
            return Ok(self.among_fields(word, place, span)?.unwrap_or_else(|| self.written(word)));
        };
        if matches!(place, Place::Claim | Place::Passed) && self.literal(word).count.is_some() {
            let name = shown(self.words.text(word));
            return Err(
                span.error(format!("{name} is both a definition and a count. Rename one, or quote it for the count."))
            );
        }
        match self.globals[id] {
            Global::Definition { .. } => self.call(word, &[], place, span),
            Global::Parameter(_) | Global::BadParameter(_) | Global::Decimal { .. } => Ok(Form::Parameter(id)),
        }
    }

    /// A definition wins over a built-in function, so that a new one takes no name away from a file.
    fn call(&mut self, word: Word, arguments: &[Expr], place: Place, span: Span) -> Parsed<Form> {
        let name = self.words.text(word);
        let takes = |wanted: usize| match arguments.len() {
            given if given == wanted => Ok(()),
            given => Err(span.error(format!("{} takes {}, not {given}.", shown(name), counted(wanted, "argument")))),
        };
        if let Some(id) = self.globals.find(word)
            && let Global::Definition { arguments: names, .. } = &self.globals[id]
            && (arguments.is_empty() || !names.is_empty() || builtin(name).is_none())
        {
            takes(names.len())?;
            return Ok(Form::Definition(id, place, self.all(arguments, place.passed())));
        }
        if let Some(form) = self.about_agents(word, arguments, place, span) {
            return form;
        }
        let builtin = builtin(name).ok_or_else(|| span.error(self.unknown_function(word)))?;
        match builtin {
            Builtin::Abs | Builtin::Floor | Builtin::Ceil | Builtin::Input => takes(1)?,
            Builtin::Mod => takes(2)?,
            Builtin::Min | Builtin::Max => {}
        }
        match (builtin, place) {
            (Builtin::Input, Place::Structure) => Err(span.error("`input(...)` can only stand in a formula.")),
            (Builtin::Input, _) => Ok(Form::Builtin(builtin, Box::new([self.input(&arguments[0])]))),
            (Builtin::Ceil, _) if divides_twice(&arguments[0]) => Err(span.error(
                "`ceil` rounds up one quotient, and this has several. Bring the whole over one divisor, as in \
                 `ceil((x + y) / 2)`.",
            )),
            _ => Ok(Form::Builtin(builtin, self.all(arguments, place))),
        }
    }

    /// The argument of `input(...)`, where an input wins over a parameter or a definition of its name.
    fn input(&mut self, expr: &Expr) -> Resolved {
        match expr.node {
            Node::Name(word)
                if !self.bound.contains(&word) && self.vocabulary.inputs.find(self.words.text(word)).is_some() =>
            {
                Resolved { form: self.written(word), span: expr.span }
            }
            _ => self.expression(expr, Place::Index),
        }
    }

    fn unknown_function(&self, word: Word) -> Advice {
        let name = self.words.text(word);
        let defined = self.globals.names().map(|word| &**self.words.text(word));
        let hint = match self.words.keyword(word) {
            "sum" | "all" | "any" => " Write it with a loop: `sum(x[i] for i in 1..3)`.".into(),
            "eventually" => " Write `always eventually` with a space after it.".into(),
            _ if name.starts_with("ceil") => Advice::did_you_mean(name, "ceil"),
            _ => suggestion(name, defined.chain(BUILTINS.map(|entry| entry.0)).filter(|known| **known != **name)),
        };
        hint.after(format!("{} is not a function that can be used like this.", shown(name)))
    }

    fn fold(&mut self, word: Word, body: &Expr, clauses: &[Clause], place: Place, span: Span) -> Parsed<Form> {
        let fold = match self.words.keyword(word) {
            "sum" => Fold::Sum,
            "min" => Fold::Min,
            "max" => Fold::Max,
            "all" => Fold::All,
            "any" => Fold::Any,
            _ => return Err(span.error(self.unknown_function(word))),
        };
        let (body, mut loops) = self.within(clauses, place, |this| match fold {
            Fold::Sum => this.expression(body, place),
            Fold::Min | Fold::Max => this.expression(body, place.passed()),
            Fold::All | Fold::Any => this.condition(body, place),
        });
        for clause in &mut loops {
            if let Loop::Over { is_summed, .. } = clause {
                *is_summed = fold == Fold::Sum;
            }
        }
        Ok(Form::Fold(fold, Box::new((body, loops))))
    }

    /// The elements of a set are names or numbers before they are counts, as indices are.
    fn elements(&mut self, run: &Run<Expr>, place: Place) -> (Vec<Resolved>, Vec<Loop>) {
        self.within(&run.clauses, place, |this| this.all(&run.items, place.index()).into())
    }

    fn choice(
        &mut self,
        whole: &Expr,
        [condition, then, otherwise]: &[Expr; 3],
        place: Place,
        branch: fn(&mut Self, &Expr, Place) -> Resolved,
    ) -> Parsed<Form> {
        let is_truth = matches!(then.node, Node::Name(word) if matches!(self.words.keyword(word), "true" | "false"));
        if !is_truth {
            ambiguity::check_branches(self.text, whole, place, self.looks_like_number(then))?;
        }
        let condition = self.condition(condition, place.choice());
        Ok(Form::If(Box::new([condition, branch(self, then, place), branch(self, otherwise, place)])))
    }

    /// Whether the text shows that this is a number or a count, and no condition.
    fn looks_like_number(&self, expr: &Expr) -> bool {
        let is_arithmetic = |expr: &Expr| match &expr.node {
            Node::Fold(word, _) => !matches!(self.words.keyword(*word), "all" | "any"),
            node => matches!(node, Node::Number(_) | Node::Arithmetic(..) | Node::Negative(_) | Node::Index(..)),
        };
        match &expr.node {
            Node::Name(word) if self.bound.contains(word) => false,
            Node::Name(word) | Node::Call(word, _) => match self.globals.find(*word).map(|id| &self.globals[id]) {
                Some(Global::Definition { body, .. }) => is_arithmetic(body),
                _ => true,
            },
            _ => is_arithmetic(expr),
        }
    }

    fn sum(&mut self, first: &Expr, rest: &[(Operator, Expr)], place: Place) -> Form {
        let mut summands =
            vec![Summand { is_subtracted: false, term: self.expression(first, place), doubt: Doubt::Never }];
        for (operator, operand) in rest {
            let term = self.expression(operand, place);
            let doubt = ambiguity::doubt(self.text, &summands, &term);
            summands.push(Summand { is_subtracted: *operator == Operator::Minus, term, doubt });
        }
        Form::Sum(summands.into())
    }

    fn product(&mut self, first: &Expr, rest: &[(Operator, Expr)], place: Place) -> Parsed<Form> {
        ambiguity::check_divisors(self.text, first, rest)?;
        let mut factors = |rest: &[(Operator, Expr)]| {
            let start = self.expression(first, place);
            let Some((_, last)) = rest.last() else { return start };
            let rest = rest.iter().map(|(operator, operand)| (*operator, self.expression(operand, place))).collect();
            Resolved { form: Form::Product(start.into(), rest), span: first.span.to(last.span) }
        };
        Ok(match rest.split_last() {
            Some(((operator @ (Operator::Mod | Operator::Remainder), modulus), rest)) => {
                let dividend = factors(rest);
                // Whoever writes `%` expects it to bind tightly, but `1 % 2` is of no use to anyone.
                let is_loose = *operator == Operator::Mod || dividend.is_literal_number();
                Form::Remainder(Box::new([dividend, self.expression(modulus, place)]), is_loose)
            }
            _ => factors(rest).form,
        })
    }
}

/// The inner `/` would round down, which nobody expects within `ceil`.
fn divides_twice(expr: &Expr) -> bool {
    fn divisions(expr: &Expr) -> usize {
        match &expr.node {
            Node::Parentheses(items) => items.iter().map(divisions).sum(),
            Node::Negative(inner) => divisions(inner),
            Node::Arithmetic(first, rest) => {
                let of_link = |link: &(Operator, Expr)| usize::from(link.0 == Operator::Divide) + divisions(&link.1);
                divisions(first) + rest.iter().map(of_link).sum::<usize>()
            }
            _ => 0,
        }
    }
    divisions(expr) > 1
}

const BUILTINS: [(&str, Builtin); 7] = [
    ("abs", Builtin::Abs),
    ("min", Builtin::Min),
    ("max", Builtin::Max),
    ("mod", Builtin::Mod),
    ("floor", Builtin::Floor),
    ("ceil", Builtin::Ceil),
    ("input", Builtin::Input),
];

fn builtin(name: &str) -> Option<Builtin> {
    BUILTINS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}
