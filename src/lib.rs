//! Exact repair of weighted ontologies and alignments.
//!
//! Read the inputs into a [`KnowledgeBase`], then hand it to a task: [`repair()`], [`check()`] or [`classify()`].
//! The modules hold the other tasks.
//!
//! ```
//! use elog::{Control, KnowledgeBase, ReadOptions, RepairOptions, Source, Status, Syntax};
//!
//! let text = r#"
//!     Prefix(:=<http://example.org/>)
//!     Ontology(
//!       DisjointClasses(:Animal :Brand)
//!       SubClassOf(Annotation(:confidence "0.9") :Puma :Animal)
//!       SubClassOf(Annotation(:confidence "0.4") :Puma :Brand)
//!     )"#;
//! let base = KnowledgeBase::read(&[Source::memory("puma.ofn", text)], &ReadOptions::default())?;
//! let repair = elog::repair(&base, &RepairOptions::default(), &Control::new())?;
//!
//! let summary = repair.summary();
//! assert_eq!((summary.status, summary.objective), (Status::Optimal, 0.9));
//! assert_eq!(summary.removed[0].statement.text, "Puma SubClassOf Brand");
//! let repaired: Vec<u8> = repair.ontology(Syntax::Turtle)?;
//! # assert!(!repaired.is_empty());
//! # Ok::<(), elog::Error>(())
//! ```

// Each layer uses only those below it.

// Tasks.
mod check;
mod classify;
pub mod explain;
pub mod marginals;
pub mod mln;
pub mod psat;
mod repair;
mod report;
pub mod server;

// Grounders, and the loop that they feed.
mod cutting_planes;
mod dl;
mod reasoning;
mod rules;
mod saturation;
mod solver;

// From files to the normal form.
mod files;
mod knowledge;
mod normal_form;

mod control;
mod error;

pub use check::{Check, check};
pub use classify::{Classification, classify};
pub use control::{Control, Progress};
pub use cutting_planes::Status;
pub use error::{Error, ErrorKind, Result};
pub use files::{Source, Syntax};
pub use knowledge::{KnowledgeBase, Meaning, ReadOptions, Weights};
pub use normal_form::Logic;
pub use repair::{
    Engine, Materialize, Method, Outputs, Reasoning, Rejection, Removal, Repair, RepairOptions,
    Score, Scores, Statement, Summary, repair,
};
