//! What the readers accept, and what they say about the rest.

use elog::psat::{Method, Options};
use elog::{Control, ErrorKind, Logic};

use super::{bounds, has_range, options, psat, read};

fn assert_range(axioms: &str, pbox: &str, query: &str, options: &Options, range: (f64, f64)) {
    let found = bounds(&read(axioms, pbox).unwrap(), query, options);
    assert!(has_range(&found, Some(range)), "{axioms}\n{pbox}\n{found}");
}

fn error(axioms: &str, pbox: &str) -> String {
    let solve = |base| elog::psat::psat(&base, &Options::default(), &Control::new());
    let error = read(axioms, pbox).and_then(solve).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    error.to_string()
}

#[test]
fn a_range_has_many_spellings() {
    for line in [
        "P(:A) in [0.25, 0.5]  # a comment with P(:A) = 1",
        "P( :A )in[1/4,5e-1]",
        "0.25 <= P(:A) <= 0.5",
        "0.5 >= P(:A) ≥ .25",
        "4 P(:A) >= 1\n-P(:A) >= -0.5",
        "P(:A) + 0.25 in [0.5, 0.75]",
        "P(:B) == 0.5\nP(:A) <= P(:B)\n2 * P(:A) >= P(:B)",
        "P(<http://example.org/A> | owl:Thing) in [0.25, 0.5]",
        "P(:B) = 0\nPrefix(x:=<http://example.org/>) # later\r\nP(ObjectComplementOf(x:A)) in [0.5, 0.75]",
        "P(:A & DataHasValue(:d \"a)|\\\"&#\")) = 0.25\nP(:A) <= 0.5\nP(<urn:x#a(b|c&>) = 1",
    ] {
        assert_range("", line, "P(:A)", &Options::default(), (0.25, 0.5));
    }
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    for (line, cause) in [
        ("P(:A) = 1.5", "1.5 is outside [0, 1]"),
        ("P(:A | :B) in [-0.1, 0.5]", "-0.1 is outside [0, 1]"),
        ("P(:A) in [0.6, 0.5]", "above the upper bound"),
        ("P(:A) < 0.5", "strict"),
        ("P(:A) = NaN", "expected a number"),
        ("P(:A) = 1/0", "divides by zero"),
        ("P(:A)", "but the line ends"),
        ("P(:A) = 0.5 0.6", "the end of the line"),
        ("P(:A = 0.5", "not closed"),
        ("P() = 0.5", "an axiom or a class"),
        ("P(x:A) = 0.5", "`x:`"),
        ("P(:A | :B | :C) = 0.5", "at most one"),
        ("P(:A | :B) + P(:C) = 0.5", "stand alone"),
        ("0.1 <= P(:A) >= 0.2", "write a range"),
        ("1 = 1", "no P(...)"),
        ("Prefix(x=y)", "write a prefix"),
        ("P(SubClassOf(:A :B)) = 0.5", "cannot be mixed"),
    ] {
        let message = error("", &format!("P(:Z) = 0.5\n{line}"));
        assert!(
            message.starts_with("test.pbox, line 3: ") && message.contains(cause),
            "{message}"
        );
    }
    assert!(error("", "P(Declaration(Class(:A))) = 0.5").contains("cannot have a probability"));
}

#[test]
fn a_bad_annotation_is_named_with_its_cause() {
    let id =
        |id, sup| format!(r##"SubClassOf(Annotation(rdfs:comment "#!pbox-id {id}") :A :{sup})"##);
    let restricted = |text| {
        id("0", "B")
            + &format!(
                r##"AnnotationAssertion(rdfs:comment owl:Thing "#!pbox-restriction {text}")"##
            )
    };
    let certain = |text| {
        format!(
            r#"SubClassOf(Annotation(<http://clarkparsia.com/pronto#certainty> "{text}") :A :B)"#
        )
    };
    for (axioms, cause) in [
        (restricted("7 1 == 0.5"), "no axiom has the pbox id 7"),
        (restricted("0 1 == 1.5"), "outside [0, 1]"),
        (restricted("0 == 0.5"), "expected pairs"),
        (restricted("0 one == 0.5"), "`one` is not a number"),
        (id("x", "B"), "whole number"),
        (
            id("1", "B") + &id("1", "C"),
            "also the id of A SubClassOf B",
        ),
        (
            certain("0.5;1.2"),
            "of A SubClassOf B: the probability 1.2 is outside",
        ),
        (certain("likely"), "write an interval"),
        (certain("0;1") + &restricted("0 1 <= 1"), "cannot be mixed"),
    ] {
        let message = error(&axioms, "");
        assert!(
            message.starts_with("test.ofn: ") && message.contains(cause),
            "{message}"
        );
    }
}

/// Neither axiom follows, and yet they cannot both be false: there is only one individual to be in A and in B.
#[test]
fn false_axioms_must_be_false_together() {
    let axioms =
        "SubClassOf(:A ObjectOneOf(:i)) SubClassOf(:B ObjectOneOf(:i)) DisjointClasses(:A :B)";
    let (pbox, query) = (
        "P(SubClassOf(:A owl:Nothing)) = 0.3",
        "P(SubClassOf(:B owl:Nothing))",
    );
    assert_range(axioms, pbox, query, &Options::default(), (0.7, 1.0));
}

#[test]
fn axioms_beyond_el_can_be_false() {
    let dl = options(Method::Auto, Logic::Dl);
    for (certain, stronger, weaker) in [
        (
            "SubObjectPropertyOf(:s :r)",
            "FunctionalObjectProperty(:r)",
            "FunctionalObjectProperty(:s)",
        ),
        (
            "InverseObjectProperties(:r :s)",
            "InverseFunctionalObjectProperty(:r)",
            "SubClassOf(:A ObjectMaxCardinality(1 :s))",
        ),
        (
            "",
            "AsymmetricObjectProperty(:r)",
            "IrreflexiveObjectProperty(:r)",
        ),
        (
            "SubObjectPropertyOf(:s :r)",
            "AsymmetricObjectProperty(:r)",
            "AsymmetricObjectProperty(:s)",
        ),
        (
            "SubObjectPropertyOf(:t :r)",
            "DisjointObjectProperties(:r :s)",
            "DisjointObjectProperties(:t :s)",
        ),
        (
            "EquivalentObjectProperties(:r :s)",
            "InverseObjectProperties(:r :s) & SubClassOf(:A :B)",
            "SymmetricObjectProperty(:r)",
        ),
        ("", "DisjointUnion(:A :B :C)", "SubClassOf(:B :A)"),
        (
            "SubClassOf(:A :B)",
            "DataPropertyDomain(:d :A)",
            "DataPropertyDomain(:d :B)",
        ),
        (
            "",
            "DataPropertyRange(:d xsd:int)",
            "DataPropertyRange(:d xsd:integer)",
        ),
        (
            "SubDataPropertyOf(:e :d)",
            "FunctionalDataProperty(:d)",
            "FunctionalDataProperty(:e)",
        ),
        (
            "FunctionalDataProperty(:d)",
            "DataPropertyAssertion(:d :i \"a\")",
            "NegativeDataPropertyAssertion(:d :i \"b\")",
        ),
    ] {
        assert_range(
            certain,
            &format!("P({stronger}) = 0.4"),
            &format!("P({weaker})"),
            &dl,
            (0.4, 1.0),
        );
        assert_range(
            certain,
            &format!("P({weaker}) = 0.4"),
            &format!("P({stronger})"),
            &dl,
            (0.0, 0.4),
        );
    }
}

#[test]
fn inconsistent_certain_axioms_are_shown() {
    let axioms = "ClassAssertion(:A :i) SubClassOf(:A owl:Nothing) SubClassOf(:B :A)";
    let base = read(axioms, "P(SubClassOf(:A :B)) <= 0.5").unwrap();
    for method in [Method::Auto, Method::Mincut] {
        let conflict = psat(&base, &options(method, Logic::El)).conflict.unwrap();
        assert_eq!(
            (
                conflict.constraints.len(),
                conflict.inconsistent_axioms.len()
            ),
            (0, 2)
        );
    }
}

#[test]
fn what_takes_no_part_is_mentioned() {
    let axioms = r#"SubClassOf(Annotation(:confidence "0.9") :A :B) SubClassOf(:B :C)"#;
    let base = read(
        axioms,
        "P(SubClassOf(:B :C)) >= 0.5\nP(SubClassOf(:A :Typo)) = 0.5",
    )
    .unwrap();
    let found = bounds(&base, "P(SubClassOf(:A :C))", &Options::default());
    assert!(has_range(&found, Some((0.0, 1.0))));
    let warnings = found.satisfiability.warnings.join("\n");
    for expected in [
        "1 weighted axiom",
        "has probability 1",
        "Typo>, which no ontology",
    ] {
        assert!(warnings.contains(expected), "{warnings}");
    }
}

#[test]
fn rounding_within_the_tolerance_is_forgiven_and_no_more() {
    let axioms = "DisjointClasses(:A :B :C)";
    let thirds = |third| format!("P(:A) = {third}\nP(:B) = {third}\nP(:C) = {third}");
    assert_range(
        axioms,
        &thirds("0.33333334"),
        "P(:A | ObjectComplementOf(:C))",
        &Options::default(),
        (0.5, 0.5),
    );
    assert!(
        !psat(
            &read(axioms, &thirds("0.333334")).unwrap(),
            &Options::default()
        )
        .satisfiable
    );
}

#[test]
fn a_rare_condition_keeps_its_precision() {
    let pbox = "P(:A) = 0.000001\nP(:B | :A) in [0.25, 0.5]\nP(:C | :B & :A) = 0.5";
    assert_range("", pbox, "P(:C | :A)", &Options::default(), (0.125, 0.875));
}
