//! Everything that is read from or written to a file.

mod atomic;
mod imports;
mod load;
pub(crate) mod mappings;
pub(crate) mod ontology;
mod recognise;
pub(crate) mod text;
pub(crate) mod xml;

use std::path::{Path, PathBuf};

pub(crate) use atomic::write_atomically;
pub(crate) use load::load;
use mappings::MappingFile;
use ontology::OntologyFile;
pub use ontology::Syntax;

/// An input: a file, standard input, or bytes in memory.
#[derive(Clone, Debug)]
pub struct Source {
    /// How messages name it.
    pub(crate) name: String,
    /// Only a source with a path may make elog open other files, such as imports.
    pub(crate) path: Option<PathBuf>,
    /// A source with neither path nor bytes is standard input.
    pub(crate) bytes: Option<Vec<u8>>,
}

impl Source {
    /// A file; `-` is standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self {
                name: "standard input".into(),
                path: None,
                bytes: None,
            };
        }
        Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            bytes: None,
        }
    }

    /// Bytes in memory, which never make elog open a local file, through an import or otherwise.
    pub fn memory(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            path: None,
            bytes: Some(bytes.into()),
        }
    }
}

/// How to read the inputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    pub catalogs: Vec<PathBuf>,
    /// YAML with prefixes: boomer's, or the external metadata of an SSSOM table.
    pub prefixes: Vec<Source>,
    /// A predicate (CURIE or IRI) and the meaning that the user gave it.
    pub predicates: Vec<(String, mappings::Relation)>,
}

/// A file of probability constraints, left as text for its own parser.
#[derive(Clone, Debug)]
pub(crate) struct PboxFile {
    pub name: String,
    pub text: String,
}

/// The inputs and their imports, each kind in the order given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Documents {
    pub ontologies: Vec<OntologyFile>,
    pub mappings: Vec<MappingFile>,
    pub pboxes: Vec<PboxFile>,
    /// Every file that was opened, so that no output overwrites one by accident.
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub unresolved_imports: Vec<String>,
}
