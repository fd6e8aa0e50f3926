//! OBO in, and OBO out where that loses nothing.

use super::*;

pub const EXAMPLE: &str = r#"format-version: 1.4
ontology: zoo
idspace: E http://e.org/

[Term]
id: E:A
name: big\Wcat ! a comment
def: "A \"cat\"." [B:1 "a book", http://e.org/a\,b]
synonym: "feline" BROAD []
is_a: E:B {confidence="0.9"} ! B
relationship: part_of E:C
relationship: part_of E:D {cardinality="2", gci_relation="part_of", gci_filler="E:C"}
intersection_of: E:B
intersection_of: part_of ZOO:1
disjoint_from: E:C

[Term]
id: E:B
comment: sets {like this} are text

[Typedef]
id: part_of
xref: E:r
is_transitive: true
transitive_over: near

[Instance]
id: E:a
instance_of: E:A
"#;

const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

#[test]
fn clauses_give_their_axioms() {
    let wanted = parsed(&format!(
        r#"Prefix(:=<http://e.org/>) Prefix(o:=<{OBO_IN_OWL}>) Prefix(obo:=<http://purl.obolibrary.org/obo/>) Ontology(
        SubClassOf(Annotation(o:confidence "0.9") :A :B) SubClassOf(:A ObjectSomeValuesFrom(:r :C))
        SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :C)) ObjectExactCardinality(2 :r :D))
        EquivalentClasses(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r obo:ZOO_1))) DisjointClasses(:A :C)
        TransitiveObjectProperty(:r) SubObjectPropertyOf(ObjectPropertyChain(:r obo:zoo#near) :r) ClassAssertion(:A :a)
        AnnotationAssertion(rdfs:label :A "big cat") AnnotationAssertion(o:hasBroadSynonym :A "feline")
        AnnotationAssertion(Annotation(Annotation(rdfs:label "a book") o:hasDbXref "B:1")
            Annotation(o:hasDbXref "http://e.org/a,b") obo:IAO_0000115 :A "A \"cat\".")
        AnnotationAssertion(rdfs:comment :B "sets {{like this}} are text"))"#
    ));
    let (found, wanted) = (meaning(&parsed(EXAMPLE)), meaning(&wanted));
    assert_eq!(wanted.difference(&found).next(), None);
    assert_eq!(
        found
            .difference(&wanted)
            .find(|axiom| !axiom.starts_with("Annotation")),
        None
    );
}

fn edited(removed: &[&str], added: &str) -> (String, Syntax) {
    let file = parsed(EXAMPLE);
    let keep = |_, index: usize| {
        !removed
            .iter()
            .any(|start| functional(&file.axioms[index].component).starts_with(start))
    };
    let (bytes, syntax) = write(
        &[&file],
        &keep,
        &ofn(added).axioms,
        Syntax::Obo,
        &mut Vec::new(),
    )
    .unwrap();
    (String::from_utf8(bytes).unwrap(), syntax)
}

#[test]
fn obo_is_written_as_the_input_less_the_removed_lines() {
    assert_eq!(edited(&[], ""), (EXAMPLE.into(), Syntax::Obo));
    let kept = EXAMPLE
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("is_a") && !line.starts_with("intersection_of"));
    let removed = [
        "SubClassOf(<http://e.org/A> <http://e.org/B>)",
        "EquivalentClasses",
    ];
    assert_eq!(edited(&removed, ""), (kept.collect(), Syntax::Obo));
    assert_eq!(
        edited(&[], "SubClassOf(:B :A)"),
        (EXAMPLE.replace("text\n", "text\nis_a: E:A\n"), Syntax::Obo)
    );
}

#[test]
fn what_no_line_can_state_is_written_as_owl() {
    assert_eq!(
        edited(&[], "SubClassOf(:B ObjectComplementOf(:A))").1,
        Syntax::RdfXml
    );
    assert_eq!(edited(&["Declaration(Class"], "").1, Syntax::RdfXml);
}

#[test]
fn a_fault_has_its_line() {
    for (from, to, message) in [
        (
            "\"feline\"",
            "\"feline",
            "line 9: in `synonym:`, a string lacks its closing quote",
        ),
        (
            "0.9\"}",
            "0.9\"",
            "line 10: in `is_a:`, expected qualifiers",
        ),
        (
            "part_of E:C\n",
            "part_of\n",
            "line 11: in `relationship:`, an identifier is missing",
        ),
        ("id: E:B\n", "", "line 17: this [Term] has no `id:`"),
        (
            "instance_of: E:A\n",
            "instance_",
            "line 29: expected `tag: value`",
        ),
    ] {
        let found = refusal(&EXAMPLE.replace(from, to));
        assert!(found.contains(message), "{found}");
    }
}
