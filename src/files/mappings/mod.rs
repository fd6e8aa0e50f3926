//! Mapping files: the Alignment format, SSSOM and probability tables.

use std::path::PathBuf;

use super::ontology::{Iri, Prefixes};
use crate::error::Result;

/// How a mapping's subject relates to its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equivalent,
    /// The subject is the narrower one.
    Sub,
    Super,
    Disjoint,
}

/// The kind of entity that a row claims to map, where its predicate or columns say so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KindHint {
    Class,
    /// An object property unless the ontologies declare otherwise.
    Property,
    DataProperty,
    Individual,
}

/// What a row says.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Claim {
    /// The relation holds or, if `negated`, must not follow.
    Holds {
        relation: Relation,
        confidence: Option<f64>,
        negated: bool,
    },
    /// The probabilities of proper subclass, proper superclass, equivalent and neither.
    Options([f64; 4]),
    /// A relation without logical meaning, such as `?` or `skos:closeMatch`, as it was written.
    Unjudged(String),
}

/// One cell or row.
#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    pub subject: Iri,
    pub object: Iri,
    pub subject_label: Option<String>,
    pub object_label: Option<String>,
    pub claim: Claim,
    pub kind: Option<KindHint>,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MappingFormat {
    Alignment,
    Sssom,
    ProbabilityTable,
}

/// One mapping file, with all that is needed to write its rows back intact.
#[derive(Clone, Debug)]
pub(crate) struct MappingFile {
    pub name: String,
    pub path: Option<PathBuf>,
    pub format: MappingFormat,
    pub prefixes: Prefixes,
    pub rows: Vec<Mapping>,
}

/// A row to write.
#[derive(Clone, Debug, Default)]
pub(crate) struct OutputRow {
    pub file: usize,
    pub row: usize,
    /// Why it was rejected.
    pub reason: Option<String>,
    /// Its marginal probability, for a column of its own.
    pub probability: Option<f64>,
    /// For a row of a probability table: the index of the chosen option.
    pub option: Option<usize>,
}

/// Writes the given rows as one file.
pub(crate) fn write(
    _files: &[MappingFile],
    _rows: &[OutputRow],
    _format: MappingFormat,
    _warnings: &mut Vec<String>,
) -> Result<Vec<u8>> {
    todo!()
}
