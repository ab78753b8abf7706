//! The letters that a file uses for its indices, such as the `i` of `states q[i] for i in 0..c`.
//!
//! They only make a proof easier to read, so a rough look at the text will do.

use super::family::{Form, is_word, parse};

#[derive(Default)]
pub(crate) struct Letters {
    /// Names with a letter for each index.
    patterns: Vec<String>,
}

impl Letters {
    pub fn of(source: &str) -> Self {
        let mut patterns = Vec::new();
        for line in source.lines().take(10_000).filter(|line| line.len() < 1_000) {
            let declared = line.trim_start().strip_prefix("states ").or(line.trim_start().strip_prefix("inputs "));
            let Some((list, loops)) = declared.and_then(|rest| rest.split_once(" for ")) else { continue };
            let is_bound = |letter: &&str| loops.split(|c: char| !c.is_alphanumeric()).any(|word| word == *letter);
            for item in items(list) {
                let pattern = item.split("->").next().unwrap_or_default().replace(' ', "").replace(',', ", ");
                let letters = if is_word(&pattern) { vec![&*pattern] } else { parse(&pattern).1 };
                if !letters.is_empty() && letters.iter().all(|it| is_word(it) && is_bound(it)) {
                    patterns.push(pattern);
                }
            }
        }
        Self { patterns }
    }

    pub(super) fn for_family(&self, form: Form, arity: usize) -> Option<Vec<String>> {
        let spelt = self.patterns.iter().map(|it| if is_word(it) { (Form::Number, vec![&**it]) } else { parse(it) });
        let letters = spelt.filter(|it| it.0 == form).map(|it| it.1).find(|it| it.len() == arity)?;
        let are_distinct = (0..arity).all(|at| !letters[..at].contains(&letters[at]));
        are_distinct.then(|| letters.into_iter().map(String::from).collect())
    }
}

/// Splits a list at the commas outside brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    })
}
