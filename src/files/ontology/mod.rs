//! Ontologies in every syntax.

use std::path::PathBuf;

use horned_owl::model;
use indexmap::IndexMap;

use crate::error::Result;

pub(crate) type Iri = model::IRI<model::ArcStr>;
pub(crate) type Axiom = model::Component<model::ArcStr>;
pub(crate) type AnnotatedAxiom = model::AnnotatedComponent<model::ArcStr>;
pub(crate) type ClassExpression = model::ClassExpression<model::ArcStr>;
pub(crate) type Prefixes = IndexMap<String, String>;

/// An IRI that is compared by its text, like every other.
pub(crate) fn iri(text: &str) -> Iri {
    model::Build::new_arc().iri(text)
}

/// A syntax for ontologies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// RDF/XML.
    RdfXml,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// OWL/XML.
    OwlXml,
    /// Functional syntax.
    Functional,
    /// Manchester syntax, which is only read.
    Manchester,
    /// The OBO flat file format.
    Obo,
}

/// One ontology document.
#[derive(Clone, Debug)]
pub(crate) struct OntologyFile {
    pub name: String,
    pub path: Option<PathBuf>,
    pub syntax: Syntax,
    pub prefixes: Prefixes,
    /// The header, imports, declarations and axioms, in an order that depends on the text alone.
    pub axioms: Vec<AnnotatedAxiom>,
    /// Triples that map to no axiom, kept for the output.
    pub unmapped: Vec<oxrdf::Triple>,
    /// For a file reached only through an import: the index of the input ontology that led to it.
    pub imported_by: Option<usize>,
}

/// The syntax of `text`, if it looks like an ontology.
pub(crate) fn detect(_text: &str) -> Option<Syntax> {
    todo!()
}

/// Parses decoded text; XML has been through [`super::xml::plain`]. `imported` are the ontologies whose
/// declarations give kinds to the entities that this one uses undeclared.
pub(crate) fn read(
    _source: &super::Source,
    _text: &str,
    _syntax: Syntax,
    _imported: &[&OntologyFile],
    _warnings: &mut Vec<String>,
) -> Result<OntologyFile> {
    todo!()
}

/// Writes the axioms of `files` that `keep(file index, axiom index)` accepts, and `added`, as one ontology under
/// the first file's header. Returns the syntax used, which is an OWL one where `syntax` would lose something.
pub(crate) fn write(
    _files: &[&OntologyFile],
    _keep: &dyn Fn(usize, usize) -> bool,
    _added: &[AnnotatedAxiom],
    _syntax: Syntax,
    _warnings: &mut Vec<String>,
) -> Result<(Vec<u8>, Syntax)> {
    todo!()
}

/// An axiom in functional syntax with full IRIs.
pub(crate) fn functional(axiom: &Axiom) -> String {
    use horned_owl::io::ofn::writer::AsFunctional;
    axiom.as_functional().to_string()
}

/// Parses one axiom in functional syntax. The error is the cause alone; the caller knows the place.
pub(crate) fn parse_axiom(_text: &str, _prefixes: &Prefixes) -> std::result::Result<Axiom, String> {
    todo!()
}

/// Parses one class expression in functional syntax.
pub(crate) fn parse_class_expression(
    _text: &str,
    _prefixes: &Prefixes,
) -> std::result::Result<ClassExpression, String> {
    todo!()
}
