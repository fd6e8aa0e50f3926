//! Exact repair of weighted ontologies and alignments.
#![allow(dead_code)]

mod control;
mod cutting_planes;
mod dl;
mod error;
mod files;
pub mod mln;
mod solver;

pub use control::{Control, Progress};
pub use cutting_planes::Status;
pub use error::{Error, ErrorKind, Result};
pub use files::{Source, Syntax};
