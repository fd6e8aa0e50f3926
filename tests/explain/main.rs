//! Explanations and marginals.

mod command;
mod justifications;
mod marginals;
#[path = "../repair/naive.rs"]
mod naive;
#[path = "../repair/random.rs"]
mod random;
mod real_data;
mod sampling;

use elog::marginals::{Marginal, Options};
use elog::{Control, KnowledgeBase, ReadOptions, Source};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("ELOG_SEEDS").map_or(count, |many| many.parse().unwrap())
}

fn read(text: &str) -> KnowledgeBase {
    KnowledgeBase::read(&[Source::memory("test.ofn", text)], &ReadOptions::default()).unwrap()
}

fn with_header(axioms: &str) -> String {
    format!("Prefix(:=<{}>)\nOntology({axioms})", random::NAMESPACE)
}

fn ontology(axioms: &str) -> KnowledgeBase {
    read(&with_header(axioms))
}

fn weighted(axiom: &str, weight: f64) -> String {
    axiom.replacen('(', &format!("(Annotation(:confidence \"{weight}\") "), 1) + "\n"
}

fn marginals_of(base: &KnowledgeBase, options: &Options) -> Vec<Marginal> {
    elog::marginals::marginals(base, options, &Control::new())
        .unwrap()
        .marginals
}
