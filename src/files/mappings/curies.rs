//! Between CURIEs and IRIs.

/// The prefixes that SSSOM builds in.
const BUILT_IN: [(&str, &str); 8] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", RDF),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("semapv", "https://w3id.org/semapv/vocab/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("sssom", SSSOM),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("linkml", "https://w3id.org/linkml/"),
];
pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(super) const SSSOM: &str = "https://w3id.org/sssom/";

pub(in crate::files) fn built_in_namespace(prefix: &str) -> Option<&'static str> {
    BUILT_IN
        .iter()
        .find(|pair| pair.0 == prefix)
        .map(|pair| pair.1)
}
