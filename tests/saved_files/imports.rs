//! Imports, found without the network.

use elog::{KnowledgeBase, ReadOptions, Source};

use super::{Folder, gzip};

const CORE: &str = "http://example.org/onto/core.owl";

/// Loses an axiom exactly if the import is found.
fn importer(import: &str) -> String {
    format!(
        "Prefix(:=<http://example.org/x#>)\nOntology(<http://example.org/top> Import(<{import}>)\n\
         SubClassOf(Annotation(:confidence \"0.5\") :A :B))"
    )
}

fn imported(iri: &str, imports: &str) -> String {
    format!("Prefix(:=<http://example.org/x#>)\nOntology(<{iri}> {imports} DisjointClasses(:A :B))")
}

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[track_caller]
fn assert_found(folder: Folder, arguments: &str) {
    let outcome = folder.repair(&format!("{arguments} --dry-run"));
    assert_eq!(outcome.json()["removed_weight"], 0.5, "{}", outcome.stderr);
    assert!(!outcome.stderr.contains("UNRESOLVED"), "{}", outcome.stderr);
}

#[test]
fn an_import_is_found_wherever_people_keep_it() {
    let (top, core) = (
        || Folder::new().with("top.ofn", importer(CORE)),
        imported(CORE, ""),
    );
    assert_found(top().with("far/away.ofn", &core), "top.ofn far/away.ofn");
    assert_found(top().with("core.owl", &core), "top.ofn");
    assert_found(
        top().with("onto/core.owl.gz", gzip(core.as_bytes())),
        "top.ofn",
    );
    assert_found(
        top()
            .with("renamed.ofn", &core)
            .with("core.owl", "Ontology(<http://example.org/other>)")
            .with("broken.owl", CORE),
        "top.ofn",
    );
    let entry = catalog(&format!(
        "<group xml:base='my%20files/'><uri name='{CORE}' uri='c.ofn'/></group>"
    ));
    assert_found(
        top()
            .with("my files/c.ofn", &core)
            .with("catalog-v001.xml", entry),
        "top.ofn",
    );
    let rewrite = catalog(
        "<rewriteURI uriStartString='http://example.org/onto/' rewritePrefix='../mirror/'/><nextCatalog catalog='a.xml'/>",
    );
    let folder = top()
        .with("mirror/core.owl", &core)
        .with("etc/a.xml", catalog("<nextCatalog catalog='b.xml'/>"))
        .with("etc/b.xml", rewrite);
    assert_found(folder, "top.ofn --catalog etc/a.xml");
    let folder = Folder::new()
        .with("data/a/top.ofn", importer("file:data/b/c.ofn"))
        .with("data/b/c.ofn", &core);
    assert_found(folder, "data/a/top.ofn");
}

#[test]
fn imports_may_be_indirect_and_circular() {
    let middle = format!("Ontology(<{CORE}> Import(<http://example.org/base>) Import(<{CORE}>))");
    let base = imported(
        "http://example.org/base",
        "Import(<http://example.org/top>)",
    );
    assert_found(
        Folder::new()
            .with("top.ofn", importer(CORE))
            .with("core.owl", middle)
            .with("base.ofn", base),
        "top.ofn",
    );
}

#[test]
fn an_unresolved_import_is_named_and_an_earlier_output_does_not_stand_in() {
    let folder = Folder::new()
        .with("top.ofn", importer(CORE))
        .with("core.repaired.owl", imported(CORE, ""));
    let result = folder
        .repair("top.ofn")
        .warns(&format!("UNRESOLVED IMPORT <{CORE}>"))
        .json();
    assert_eq!(result["unresolved_imports"][0], CORE);
    assert!(folder.text("top.repaired.ofn").contains(CORE));
}

#[test]
fn a_broken_import_is_an_error() {
    let folder = Folder::new()
        .with("top.ofn", importer(CORE))
        .with("core.owl", "Ontology(");
    folder.repair("top.ofn").is_refused("(imported by top.ofn)");
    folder
        .repair("menu.ofn --catalog absent.xml")
        .is_refused("absent.xml: no such file");
}

#[test]
fn rdf_takes_the_kinds_of_entities_from_its_imports() {
    let top = format!(
        "@prefix : <http://example.org/x#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
         <http://example.org/top> a owl:Ontology ; owl:imports <{CORE}> .\n:a a :B ; :r :b ."
    );
    let core = imported(
        CORE,
        "Declaration(ObjectProperty(:r)) ObjectPropertyDomain(Annotation(:confidence \"0.5\") :r :A)",
    );
    assert_found(
        Folder::new().with("top.ttl", top).with("core.owl", core),
        "top.ttl core.owl",
    );
}

#[test]
fn manchester_takes_the_kinds_of_entities_from_its_imports() {
    let top = format!(
        "Prefix: : <http://example.org/x#>\nOntology: <http://example.org/top>\nImport: <{CORE}>\n\
         Class: :B\n  SubClassOf: :d min 1\n"
    );
    let core = imported(
        CORE,
        "Declaration(DataProperty(:d)) DataPropertyDomain(Annotation(:confidence \"0.5\") :d :A)",
    );
    assert_found(
        Folder::new().with("top.omn", top).with("core.owl", core),
        "top.omn core.owl",
    );
}

#[test]
fn bytes_in_memory_open_no_file() {
    let folder = Folder::new().with("core.owl", "Ontology(");
    let text = importer(&format!("file://{}", folder.path("core.owl").display()));
    let folder = folder.with("top.ofn", &text);
    let read = |source| KnowledgeBase::read(&[source], &ReadOptions::default());
    assert!(read(Source::file(folder.path("top.ofn"))).is_err());
    assert!(
        read(Source::memory(
            folder.path("top.ofn").display().to_string(),
            text
        ))
        .is_ok()
    );
}

#[test]
fn an_external_entity_is_never_opened() {
    let xml = "<!DOCTYPE r [<!ENTITY e SYSTEM 'note.txt'>]><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>&e;</rdf:RDF>";
    Folder::new()
        .with("note.txt", " ")
        .with("a.owl", xml)
        .repair("a.owl")
        .is_refused("external entity, which elog never opens");
}
