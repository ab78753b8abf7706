//! The parameters, definitions and fields of a file.

use super::fields::FieldNames;
use super::value::Value;
use crate::syntax::grammar::tree::Expr;
use crate::syntax::text::lexer::Word;
use rustc_hash::FxHashMap;

pub enum Global {
    /// Without a value until its line has been evaluated.
    Parameter(Option<i64>),
    /// A parameter whose error has been reported. What goes wrong because of it is no news.
    BadParameter(i64),
    /// A parameter that is no whole number.
    Decimal { numerator: i64, denominator: i64 },
    Definition {
        arguments: Vec<Word>,
        body: Expr,
        /// The value, once it is known to involve no name, and so to be the same wherever it is used.
        constant: Option<Value>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(u32);

#[derive(Default)]
pub struct Globals {
    entries: Vec<(Word, Global)>,
    ids: FxHashMap<Word, GlobalId>,
    pub fields: FieldNames,
}

impl Globals {
    /// `None` if the name is taken.
    pub fn add(&mut self, name: Word, global: Global) -> Option<GlobalId> {
        let next = GlobalId(self.entries.len() as u32);
        (*self.ids.entry(name).or_insert(next) == next).then(|| {
            self.entries.push((name, global));
            next
        })
    }

    pub fn find(&self, name: Word) -> Option<GlobalId> {
        self.ids.get(&name).copied()
    }

    pub fn name(&self, id: GlobalId) -> Word {
        self.entries[id.0 as usize].0
    }

    pub fn names(&self) -> impl Iterator<Item = Word> + '_ {
        self.entries.iter().map(|entry| entry.0)
    }
}

impl std::ops::Index<GlobalId> for Globals {
    type Output = Global;

    fn index(&self, id: GlobalId) -> &Global {
        &self.entries[id.0 as usize].1
    }
}

impl std::ops::IndexMut<GlobalId> for Globals {
    fn index_mut(&mut self, id: GlobalId) -> &mut Global {
        &mut self.entries[id.0 as usize].1
    }
}
