//! `elog psat` and `elog bounds`.

mod brute_force;
mod command;
mod large;
mod oracle;
mod real_data;
mod simplex;
mod syntax;

#[allow(dead_code)]
#[path = "../repair/random.rs"]
mod random;

use elog::psat::{Bounds, Method, Options, Satisfiability};
use elog::{Control, KnowledgeBase, Logic, ReadOptions, Result, Source};

fn read(axioms: &str, pbox: &str) -> Result<KnowledgeBase> {
    let prefix = format!("Prefix(:=<{}>)", random::NAMESPACE);
    let sources = [
        Source::memory("test.ofn", format!("{prefix}\nOntology({axioms})")),
        Source::memory("test.pbox", format!("{prefix}\n{pbox}")),
    ];
    let count = if pbox.is_empty() { 1 } else { 2 };
    KnowledgeBase::read(&sources[..count], &ReadOptions::default())
}

fn options(method: Method, logic: Logic) -> Options {
    let mut options = Options::default();
    (options.method, options.reasoning.logic) = (method, logic);
    options
}

fn psat(base: &KnowledgeBase, options: &Options) -> Satisfiability {
    elog::psat::psat(base, options, &Control::new()).unwrap()
}

fn bounds(base: &KnowledgeBase, query: &str, options: &Options) -> Bounds {
    elog::psat::bounds(base, query, options, &Control::new()).unwrap()
}

fn has_range(bounds: &Bounds, range: Option<(f64, f64)>) -> bool {
    match (bounds.lower.zip(bounds.upper), range) {
        (Some(a), Some(b)) => bounds.tight && (a.0 - b.0).abs().max((a.1 - b.1).abs()) < 1e-6,
        (a, b) => a == b,
    }
}

/// The positions of the conflict's lines among those given to [`read`].
fn conflict(answer: &Satisfiability) -> Vec<usize> {
    let constraints = answer.conflict.iter().flat_map(|found| &found.constraints);
    constraints.map(|each| each.line.unwrap() - 2).collect()
}
