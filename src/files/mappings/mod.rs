//! Mapping files: the Alignment format, SSSOM and probability tables.

mod alignment;
pub(super) mod curies;
mod numbers;

use std::path::{Path, PathBuf};

use super::ontology::{Iri, Prefixes};
use super::{Documents, LoadOptions, Source};
use crate::error::Result;
pub(super) use alignment::{has_cells as has_alignment_cells, is_alignment};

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

impl MappingFormat {
    /// The usual extension, without its first dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Alignment => "rdf",
            Self::Sssom => "tsv",
            Self::ProbabilityTable => "ptable.tsv",
        }
    }

    /// The format that a path's extension stands for.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?.to_ascii_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')? {
            (_, "rdf" | "xml") => Some(Self::Alignment),
            (_, "ptable") => Some(Self::ProbabilityTable),
            (stem, "tsv" | "csv") if stem.trim_end_matches(".repaired").ends_with("ptable") => {
                Some(Self::ProbabilityTable)
            }
            (_, "tsv" | "csv" | "sssom") => Some(Self::Sssom),
            _ => None,
        }
    }
}

/// One mapping file, with all that is needed to write its rows back intact.
#[derive(Clone, Debug)]
pub(crate) struct MappingFile {
    pub name: String,
    pub path: Option<PathBuf>,
    pub format: MappingFormat,
    pub prefixes: Prefixes,
    pub rows: Vec<Mapping>,
    original: Original,
}

/// What a file holds beyond the meaning of its rows.
#[derive(Clone, Debug)]
enum Original {
    Alignment(alignment::Layout),
}

/// What a reader finds in a text.
struct Content {
    prefixes: Prefixes,
    rows: Vec<Mapping>,
    original: Original,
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

pub(super) struct Context;

impl Context {
    pub fn new(_options: &LoadOptions, _warnings: &mut Vec<String>) -> Result<Self> {
        Ok(Self)
    }
    fn meaning(&self, _name: &str, _prefixes: &Prefixes) -> Option<(Relation, Option<KindHint>)> {
        None
    }
}

pub(super) fn table_format(_text: &str) -> Option<MappingFormat> {
    None
}

pub(super) fn meet_ontologies(_documents: &mut Documents) -> Result<()> {
    Ok(())
}

pub(super) fn read(
    source: &Source,
    text: String,
    format: MappingFormat,
    context: &Context,
    _warnings: &mut Vec<String>,
) -> Result<MappingFile> {
    let Content {
        prefixes,
        rows,
        original,
    } = alignment::read(&source.name, text, context)?;
    Ok(MappingFile {
        name: source.name.clone(),
        path: source.path.clone(),
        format,
        prefixes,
        rows,
        original,
    })
}
