//! The Manchester syntax against the same axioms in functional syntax.

use super::*;

pub const EXAMPLE: &str = r#"Prefix: : <http://e.org/>
Ontology: <http://e.org/o> <http://e.org/o/1>
Import: <http://e.org/i>
Annotations: rdfs:label "zoo"@en
# A comment.
Class: A
    Annotations: Annotations: source B rdfs:label "a \"b\"", rdfs:seeAlso B
    SubClassOf: Annotations: confidence 0.9, Annotations: note 1 source _:x B, r some B and not C or {a, b}
    EquivalentTo: d some integer[>= 1, < 5], B that inverse (r) max 2 and r min 1 C, d value 1.5f, r Self, r some Self, d exactly 1
    DisjointUnionOf: B, C
    HasKey: r, d
ObjectProperty: r
    Characteristics: Transitive, InverseFunctional
    Domain: A Range: B InverseOf: s SubPropertyChain: r o inverse s
DataProperty: d
    Characteristics: Functional Range: {"x"} or not xsd:int
Datatype: T EquivalentTo: xsd:string[length 2]
Individual: a
    Types: r value b Facts: r b, not d -3 SameAs: b
DisjointClasses: Annotations: confidence "0.5"^^xsd:double A, B, C
EquivalentProperties: d, e
Rule: A(?x), d(?x, ?y), swrlb:lessThan(?y, 2) -> r(?x, a)
"#;

#[test]
fn frames_give_their_axioms() {
    let [x, y] = ["x", "y"].map(|name| format!("Variable(<urn:swrl:var#{name}>)"));
    let axioms = format!(
        r#"Import(:i) Annotation(rdfs:label "zoo"@en)
        AnnotationAssertion(Annotation(:source :B) rdfs:label :A "a \"b\"") AnnotationAssertion(rdfs:seeAlso :A :B)
        SubClassOf(Annotation(:confidence "0.9"^^xsd:decimal) Annotation(Annotation(:note "1"^^xsd:integer) :source _:x) :A :B)
        SubClassOf(:A ObjectUnionOf(ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectComplementOf(:C)) ObjectOneOf(:a :b)))
        EquivalentClasses(:A DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer
            xsd:minInclusive "1"^^xsd:integer xsd:maxExclusive "5"^^xsd:integer)))
        EquivalentClasses(:A ObjectIntersectionOf(:B ObjectMaxCardinality(2 ObjectInverseOf(:r)) ObjectMinCardinality(1 :r :C)))
        EquivalentClasses(:A DataHasValue(:d "1.5"^^xsd:float)) EquivalentClasses(:A ObjectHasSelf(:r))
        EquivalentClasses(:A DataExactCardinality(1 :d)) DisjointUnion(:A :B :C) HasKey(:A (:r) (:d))
        TransitiveObjectProperty(:r) InverseFunctionalObjectProperty(:r) ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B)
        InverseObjectProperties(:r :s) SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:s)) :r)
        FunctionalDataProperty(:d) DataPropertyRange(:d DataUnionOf(DataOneOf("x") DataComplementOf(xsd:int)))
        DatatypeDefinition(:T DatatypeRestriction(xsd:string xsd:length "2"^^xsd:integer))
        ClassAssertion(ObjectHasValue(:r :b) :a) ObjectPropertyAssertion(:r :a :b)
        NegativeDataPropertyAssertion(:d :a "-3"^^xsd:integer) SameIndividual(:a :b)
        DisjointClasses(Annotation(:confidence "0.5"^^xsd:double) :A :B :C) EquivalentDataProperties(:d :e)
        DLSafeRule(Body(ClassAtom(:A {x}) DataPropertyAtom(:d {x} {y})
            BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> {y} "2"^^xsd:integer)) Head(ObjectPropertyAtom(:r {x} :a)))"#
    );
    assert_means(EXAMPLE, &axioms);
}

#[test]
fn a_fault_has_its_line() {
    assert!(
        refusal(&EXAMPLE.replace("HasKey:", "Domain:"))
            .starts_with("test, line 11: expected a frame")
    );
    assert!(
        refusal("Prefix: : <e:>\nClass: A\n SubClassOf: r some\nClass: B")
            .starts_with("test, line 4: expected a name")
    );
}
