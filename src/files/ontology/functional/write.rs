//! Writes the functional syntax, one axiom a line.

use crate::files::ontology::Iri;
use crate::files::ontology::output::{Abbreviations, Labels, Output};
use crate::files::ontology::term::{Kind, Literal, Tag, Term, kind_name};

pub(in crate::files::ontology) fn write(output: &Output) -> String {
    let mut printer = Printer {
        out: String::new(),
        prefixes: &output.prefixes,
        labels: Some(Labels::default()),
    };
    for (name, namespace) in output.prefixes.iter() {
        printer.out += &format!("Prefix({name}:=<{namespace}>)\n");
    }
    printer.out += "\nOntology(";
    let name = output
        .iri
        .iter()
        .chain(output.version.iter())
        .map(|iri| format!("<{iri}>"));
    printer.out += &name.collect::<Vec<_>>().join(" ");
    printer.out.push('\n');
    for term in output.terms() {
        printer.term(&term);
        printer.out.push('\n');
    }
    printer.out + ")\n"
}

/// A term with full IRIs and its own labels.
pub(in crate::files::ontology) fn plain(term: &Term) -> String {
    let mut printer = Printer {
        out: String::new(),
        prefixes: &Abbreviations::default(),
        labels: None,
    };
    printer.term(term);
    printer.out
}

struct Printer<'a> {
    out: String,
    prefixes: &'a Abbreviations,
    labels: Option<Labels>,
}

impl Printer<'_> {
    fn term(&mut self, term: &Term) {
        match term {
            Term::Entity(Kind::Variable, iri) => self.entity(Kind::Variable, iri),
            Term::Entity(_, iri) | Term::Iri(iri) => self.iri(iri),
            Term::Anonymous(label) => {
                self.out += "_:";
                match &mut self.labels {
                    Some(labels) => self.out += &labels.of(label),
                    None => self.out += label,
                }
            }
            Term::Literal(literal) => self.literal(literal),
            Term::Number(number) => self.out += &number.to_string(),
            Term::Node(tag, parts) => {
                self.out += tag.name();
                self.out.push('(');
                match (tag, term.parts()) {
                    (Tag::Declaration, (annotations, [Term::Entity(kind, iri)])) => {
                        self.terms(annotations);
                        self.space();
                        self.entity(*kind, iri);
                    }
                    (Tag::HasKey, (annotations, [class, keys @ ..])) => {
                        self.terms(annotations.iter().chain([class]));
                        for data in [false, true] {
                            self.out += " (";
                            self.terms(keys.iter().filter(|key| {
                                matches!(key, Term::Entity(Kind::DataProperty, _)) == data
                            }));
                            self.out.push(')');
                        }
                    }
                    _ => self.terms(parts),
                }
                self.out.push(')');
            }
        }
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        for term in terms {
            self.space();
            self.term(term);
        }
    }

    fn space(&mut self) {
        if !self.out.ends_with('(') {
            self.out.push(' ');
        }
    }

    fn entity(&mut self, kind: Kind, iri: &Iri) {
        self.out.extend([kind_name(kind), "("]);
        self.iri(iri);
        self.out.push(')');
    }

    fn iri(&mut self, iri: &str) {
        match self.prefixes.split(iri) {
            Some((prefix, local)) => self.out.extend([prefix, ":", local]),
            // The syntax has no escapes, and no valid IRI has these characters.
            None if iri.contains(['>', '\n']) => {
                self.iri(&iri.replace('>', "%3E").replace('\n', "%0A"))
            }
            None => self.out.extend(["<", iri, ">"]),
        }
    }

    fn literal(&mut self, literal: &Literal) {
        self.out.push('"');
        for c in literal.literal().chars() {
            if matches!(c, '"' | '\\') {
                self.out.push('\\');
            }
            self.out.push(c);
        }
        self.out.push('"');
        match literal {
            Literal::Simple { .. } => {}
            Literal::Language { lang, .. } => self.out.extend(["@", lang]),
            Literal::Datatype { datatype_iri, .. } => {
                self.out += "^^";
                self.iri(datatype_iri);
            }
        }
    }
}
