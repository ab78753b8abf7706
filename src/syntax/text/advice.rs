//! The words of a message, with the changes to the text that they propose.

use super::diagnostic::shown;
use std::fmt;

/// A change at the place of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(any(feature = "ui", test)), allow(dead_code))]
pub enum Remedy {
    /// Of all that stands there.
    Rewrite(String),
    /// Of one word that stands there.
    Rename {
        typed: String,
        meant: String,
    },
    CommaBefore,
    Declare {
        state: String,
    },
    AddLine(&'static str),
    /// Changes that help only together.
    Both(Box<[Remedy; 2]>),
}

#[derive(Clone, Debug, Default)]
pub struct Advice {
    pub words: String,
    /// Each is an alternative to the others.
    pub remedies: Vec<Remedy>,
}

impl Advice {
    pub fn did_you_mean(typed: &str, meant: &str) -> Self {
        let rename = Remedy::Rename { typed: typed.into(), meant: meant.into() };
        Self::from(format!(" Did you mean {}?", shown(meant))).with(rename)
    }

    /// The same advice, following some other words.
    pub fn after(self, lead: impl fmt::Display) -> Self {
        Self { words: format!("{lead}{}", self.words), ..self }
    }

    pub fn with(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }
}

impl<T: Into<String>> From<T> for Advice {
    fn from(words: T) -> Self {
        Self { words: words.into(), remedies: Vec::new() }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.words)
    }
}
