//! Seeded random ontologies in functional syntax, over every kind of axiom and expression.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each `$` and letter stands for a random choice from that letter's row.
const GRAMMAR: [(char, &[&str]); 14] = [
    (
        'c',
        &[
            ":A",
            ":B",
            ":C",
            "owl:Thing",
            "owl:Nothing",
            "<http://other.org/é#1.>",
            "<urn:x:a&b'c>",
        ],
    ),
    (
        'r',
        &[":r", ":s", "<http://other.org/t>", "owl:topObjectProperty"],
    ),
    ('R', &["$r", "$r", "ObjectInverseOf($r)"]),
    ('d', &[":d", ":e"]),
    (
        'p',
        &[
            "rdfs:label",
            "owl:deprecated",
            ":confidence",
            "<http://other.org/ns/1note>",
        ],
    ),
    ('i', &[":a", ":b", ":A", "_:x", "_:y"]),
    (
        'l',
        &[
            r#""""#,
            r#"" ""#,
            "\" two\n\tlines\r\n\"",
            r#""<&>\"\\ ]]> é😀""#,
            r#""chat"@fr"#,
            r#""x"@en-GB"#,
            r#""a@b""#,
            r#""0.50"^^xsd:double"#,
            r#"""^^:T"#,
            r#""<b/>"^^rdf:XMLLiteral"#,
        ],
    ),
    ('v', &["$l", "$l", ":A", "_:x"]),
    (
        'a',
        &["", "", "Annotation($p $v)", "Annotation($a $p $v) $a"],
    ),
    (
        'D',
        &[
            "xsd:integer",
            ":T",
            "rdfs:Literal",
            "xsd:string",
            "DataIntersectionOf($D $D)",
            "DataUnionOf($D $D)",
            "DataComplementOf($D)",
            "DataOneOf($l $l)",
            "DatatypeRestriction(xsd:integer xsd:minInclusive $l xsd:maxExclusive $l)",
        ],
    ),
    ('C', &["$c", "$E"]),
    (
        'E',
        &[
            "ObjectIntersectionOf($C $C $c)",
            "ObjectUnionOf($C $C)",
            "ObjectComplementOf($C)",
            "ObjectOneOf($i $i)",
            "ObjectSomeValuesFrom($R $C)",
            "ObjectAllValuesFrom($R $C)",
            "ObjectHasValue($R $i)",
            "ObjectHasSelf($R)",
            "ObjectMinCardinality(0 $R)",
            "ObjectMinCardinality(2 $R $C)",
            "ObjectMaxCardinality(1 $R $C)",
            "ObjectExactCardinality(3 $R $C)",
            "DataSomeValuesFrom($d $D)",
            "DataAllValuesFrom($d $D)",
            "DataHasValue($d $l)",
            "DataMinCardinality(1 $d $D)",
            "DataMaxCardinality(2 $d)",
            "DataExactCardinality(1 $d $D)",
        ],
    ),
    (
        't',
        &[
            "ClassAtom($C Variable(:x))",
            "DataRangeAtom($D Variable(:y))",
            "ObjectPropertyAtom($R Variable(:x) :a)",
            "DataPropertyAtom($d Variable(:x) $l)",
            "BuiltInAtom(<http://www.w3.org/2003/11/swrlb#add> Variable(:y) $l $l)",
            "SameIndividualAtom(Variable(:x) :b)",
            "DifferentIndividualsAtom(:a Variable(:x))",
        ],
    ),
    (
        'X',
        &[
            "Declaration($a Class(:A))",
            "Declaration($a Datatype(:T))",
            "Declaration($a ObjectProperty(:r))",
            "Declaration($a DataProperty(:d))",
            "Declaration($a AnnotationProperty(:confidence))",
            "Declaration($a NamedIndividual(:a))",
            "SubClassOf($a $C $C)",
            "SubClassOf($a :A :B)",
            "EquivalentClasses($a $C $C)",
            "DisjointClasses($a $C $C)",
            "DisjointClasses($a $C $C $C)",
            "DisjointUnion($a :A $C $C)",
            "SubObjectPropertyOf($a $R $R)",
            "SubObjectPropertyOf($a ObjectPropertyChain($R $R $R) $R)",
            "EquivalentObjectProperties($a $R $R)",
            "DisjointObjectProperties($a $R $R)",
            "DisjointObjectProperties($a $R $R $R)",
            "InverseObjectProperties($a $R $R)",
            "ObjectPropertyDomain($a $R $C)",
            "ObjectPropertyRange($a $R $C)",
            "FunctionalObjectProperty($a $R)",
            "InverseFunctionalObjectProperty($a $R)",
            "ReflexiveObjectProperty($a $R)",
            "IrreflexiveObjectProperty($a $R)",
            "SymmetricObjectProperty($a $R)",
            "AsymmetricObjectProperty($a $R)",
            "TransitiveObjectProperty($a $R)",
            "SubDataPropertyOf($a $d $d)",
            "EquivalentDataProperties($a $d $d)",
            "DisjointDataProperties($a $d $d)",
            "DisjointDataProperties($a $d $d $d)",
            "DataPropertyDomain($a $d $C)",
            "DataPropertyRange($a $d $D)",
            "FunctionalDataProperty($a $d)",
            "DatatypeDefinition($a :T $D)",
            "HasKey($a $C ($R $R) ($d))",
            "HasKey($a $C () ($d))",
            "SameIndividual($a $i $i)",
            "DifferentIndividuals($a $i $i)",
            "DifferentIndividuals($a $i $i $i)",
            "ClassAssertion($a $C $i)",
            "ObjectPropertyAssertion($a $r $i $i)",
            "NegativeObjectPropertyAssertion($a $R $i $i)",
            "DataPropertyAssertion($a $d $i $l)",
            "NegativeDataPropertyAssertion($a $d $i $l)",
            "AnnotationAssertion($a $p $i $v)",
            "SubAnnotationPropertyOf($a $p $p)",
            "AnnotationPropertyDomain($a $p :A)",
            "AnnotationPropertyRange($a $p :A)",
            "DLSafeRule($a Body($t $t) Head($t))",
            "DLSafeRule($a Body() Head($t))",
        ],
    ),
];

fn expand(template: &str, random: &mut ChaCha8Rng) -> String {
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let choices = GRAMMAR
            .iter()
            .find(|row| piece.starts_with(row.0))
            .unwrap()
            .1;
        text += &expand(choices[random.random_range(0..choices.len())], random);
        text += &piece[1..];
    }
    text
}

pub fn ontology(seed: u64) -> String {
    let name = [
        "",
        "<http://e.org/o>",
        "<http://e.org/o> <http://e.org/o/1> Import(<http://e.org/i>)",
    ][seed as usize % 3];
    let template = format!(
        "Prefix(:=<http://e.org/>)\nOntology({name} $a\n{})",
        "$X\n".repeat(12)
    );
    expand(&template, &mut ChaCha8Rng::seed_from_u64(seed))
}
