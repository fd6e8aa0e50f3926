//! The W3C mapping between OWL 2 and RDF graphs, and the three syntaxes for those graphs.
//!
//! Reading goes from text ([`parse`]) to a [`graph`], whose entities get their [`kinds`], and on to
//! [`axioms`] and their [`expressions`]. Writing goes from the [`layout`] through [`encode`] to [`xml`] or [`turtle`].

mod axioms;
mod encode;
mod expressions;
mod graph;
mod kinds;
mod layout;
mod parse;
mod tables;
mod turtle;
mod xml;

use super::names::{Names, excerpt};
use super::output::Output;
use super::typed::Checked;
use super::{Content, OntologyFile, Syntax};
use crate::error::{Error, Result};

pub(super) fn read(
    file: &str,
    text: &str,
    syntax: Syntax,
    imported: &[&OntologyFile],
    warnings: &mut Vec<String>,
) -> Result<Content> {
    let parsed = parse::parse(file, text, syntax, warnings)?;
    let kinds = kinds::Kinds::of(&parsed.graph, imported);
    let mapper = expressions::Mapper::new(&parsed.graph, kinds, Names::new(Some(text)), text.len());
    let (axioms, unmapped) = mapper.map().map_err(|(triple, cause)| {
        match parse::line_of(text, parsed.syntax, triple) {
            Some(line) => Error::at_line(file, line, cause),
            None => Error::in_file(file, cause),
        }
    })?;
    if let Some(first) = unmapped
        .iter()
        .find(|t| t.subject.is_named_node())
        .or(unmapped.first())
    {
        let (count, example) = (unmapped.len(), excerpt(&first.to_string()));
        warnings.push(format!("{file}: {count} triple(s) form no OWL axiom and take no part in reasoning, such as {example}"));
    }
    Ok(Content {
        prefixes: parsed.prefixes,
        axioms,
        unmapped,
        syntax: Some(parsed.syntax),
    })
}

/// The error says what the syntax cannot hold.
pub(super) fn write(
    output: &Output,
    syntax: Syntax,
    warnings: &mut Vec<String>,
) -> Checked<String> {
    match syntax {
        Syntax::RdfXml => {
            layout::write(output, xml::RdfXml::new(output.prefixes.clone()), warnings)
        }
        Syntax::NTriples => layout::write(output, turtle::NTriples::new(), warnings),
        _ => layout::write(
            output,
            turtle::Turtle::new(output.prefixes.clone()),
            warnings,
        ),
    }
}
