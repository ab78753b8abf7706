//! Writes `pkg/engine-types.d.ts` from the Rust types that reach JavaScript, and fails while that file is out of date.

use crate::certificate::Bound;
use crate::facade::EarlyLook;
use crate::syntax::{Assignment, Diagnostic};
use crate::*;
use std::any::TypeId;
use std::collections::{BTreeMap, BTreeSet};
use ts_rs::{Config, TS, TypeVisitor};

const PATH: &str = "pkg/engine-types.d.ts";

/// The declaration of each type that has been visited, and of each that those mention.
struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
    /// A type may hold itself, as a tree does.
    visited: BTreeSet<TypeId>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if !self.visited.insert(TypeId::of::<T>()) {
            return;
        }
        // Only types with a derived declaration have a path.
        if T::output_path().is_some() {
            let declaration = format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
            let earlier = self.by_name.insert(T::ident(&self.config), declaration.clone());
            if let Some(earlier) = earlier {
                return assert_eq!(earlier, declaration, "two types have one name");
            }
        }
        T::visit_dependencies(self);
        T::visit_generics(self);
    }
}

impl Declarations {
    /// A line of the interface `Jobs`.
    fn job<Answer: TS + 'static, Report: TS + 'static>(&mut self, name: &str) -> String {
        self.visit::<Answer>();
        self.visit::<Report>();
        format!("  {name}: {{ result: {}; progress: {} }};\n", Answer::name(&self.config), Report::name(&self.config))
    }
}

fn declarations() -> String {
    let mut all = Declarations {
        config: Config::new().with_large_int("number"),
        by_name: BTreeMap::new(),
        visited: BTreeSet::new(),
    };
    all.visit::<Request>();
    all.visit::<Diagnostic>();
    let jobs = [
        all.job::<ParsedProtocol, ()>("parse"),
        all.job::<ParsedExercise, ()>("parseExercise"),
        all.job::<Vec<Assignment>, ()>("values"),
        all.job::<Verification, Verifying>("verify"),
        all.job::<Verification, Verifying>("infer"),
        all.job::<Hint, Repairing>("hint"),
        all.job::<EarlyLook, Verifying>("early"),
        all.job::<CertificateCheck, ()>("check"),
        all.job::<String, ()>("smtLib"),
        all.job::<Exploration, Exploring>("explore"),
        all.job::<Runs, Simulated>("simulate"),
        all.job::<SpeedBound, Bound>("bound"),
        all.job::<SpeedBound, Bound>("boundWithZ3"),
        all.job::<ExpectedTimes, (Exploring, ExpectedTimes)>("expect"),
        all.job::<Built, ()>("convert"),
        all.job::<Built, ()>("synthesize"),
        all.job::<Built, ()>("combine"),
    ];
    let types: Vec<_> = all.by_name.into_values().collect();
    let text = format!(
        "// Generated from the Rust types by `cargo test --lib typescript`. Change those, and not this file.\n\n\
         /** What each job of the engine gives, and what it reports on the way. */\n\
         export interface Jobs {{\n{}}}\n\n{}",
        jobs.concat(),
        types.join("\n")
    );
    text.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

#[test]
fn the_generated_types_are_up_to_date() {
    let wanted = declarations();
    if !std::fs::read_to_string(PATH).is_ok_and(|found| found.lines().eq(wanted.lines())) {
        std::fs::write(PATH, wanted).unwrap();
        panic!("{PATH} was out of date, and has been written anew. Look at the change, and commit it.");
    }
}
