//! Users' own formulas, with either engine.

use elog::{Engine, ErrorKind, KnowledgeBase, Result, Source, Summary};

use crate::{exported_objective, options, read, repair};

/// Two hierarchies. `a:Bank` maps slightly better to the wrong class.
fn banks() -> KnowledgeBase {
    read(
        r#"Prefix(a:=<urn:a#>) Prefix(b:=<urn:b#>) Ontology(
        SubClassOf(a:Bank a:Firm) SubClassOf(a:Shop a:Firm) SubClassOf(b:Lender b:Company) SubClassOf(b:Store b:Company)
        DisjointClasses(b:Lender b:Shore)
        EquivalentClasses(Annotation(a:confidence "0.9") a:Firm b:Company)
        EquivalentClasses(Annotation(a:confidence "0.55") a:Bank b:Shore)
        EquivalentClasses(Annotation(a:confidence "0.5") a:Bank b:Lender)
        SubClassOf(Annotation(a:confidence "0.3") a:Shop a:Bank))"#,
    )
}

/// The summary, on which both engines and the export agree.
fn with_rules(rules: &str) -> Result<Summary> {
    let [first, second] = [Engine::Saturation, Engine::Rules].map(|engine| {
        let mut options = options(engine);
        options.rules.push(Source::memory("mine.mln", rules));
        let summary = repair(&banks(), &options)?;
        assert!((exported_objective(&banks(), &options) - summary.objective).abs() < 1e-9);
        Ok(summary)
    });
    assert_eq!(
        first.as_ref().ok().map(|s: &Summary| s.objective),
        second.ok().map(|s| s.objective)
    );
    first
}

#[test]
fn formulas_change_the_repair() {
    let cases: [(&str, f64, &[f64]); 7] = [
        ("", 1.75, &[0.5]),
        (
            include_str!("../../rules/preserve-hierarchy.mln"),
            1.8,
            &[0.55],
        ),
        (
            include_str!("../../rules/separate-siblings.mln"),
            1.45,
            &[0.5, 0.3],
        ),
        (
            "equivalence(m, \"<urn:b#Shore>\", d) => !kept(m).",
            1.7,
            &[0.55],
        ),
        ("-0.4 source(m, \"test.ofn\") ^ kept(m)", 0.65, &[0.5, 0.3]),
        ("|m| !source(m, f) v kept(m) <= 1", 0.9, &[0.55, 0.5, 0.3]),
        (
            "namespace(c, \"<urn:a#>\") => !sub(c, \"<urn:b#Shore>\").",
            1.7,
            &[0.55],
        ),
    ];
    for (rules, objective, removed) in cases {
        let summary = with_rules(rules).unwrap();
        assert!(
            (summary.objective - objective).abs() < 1e-9,
            "{rules}\n{summary}"
        );
        assert_eq!(
            Vec::from_iter(
                summary
                    .removed
                    .iter()
                    .filter_map(|each| each.statement.weight)
            ),
            removed,
            "{rules}"
        );
    }
}

#[test]
fn unusable_formulas_are_refused() {
    let cases = [
        (
            "\n0.5 sub(c, d)",
            ErrorKind::Input,
            "mine.mln, line 2: a formula may forbid or penalise `sub`",
        ),
        (
            "subsumption(m, Shop, d) => !kept(m).",
            ErrorKind::Input,
            "mine.mln: the inputs have no entity \"Shop\"",
        ),
        (
            "1 mapped(c, d)",
            ErrorKind::Input,
            "`mapped` is not declared",
        ),
        (
            "parent(c, d) => !sub(c, d).",
            ErrorKind::Conflict,
            "mine.mln, line 1: !parent(\"<urn:",
        ),
    ];
    for (rules, kind, message) in cases {
        let error = with_rules(rules).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(message),
            "{error}"
        );
    }
}

#[test]
fn the_export_has_the_one_to_one_limits() {
    let base = read(
        r#"Prefix(a:=<urn:a#>) Prefix(b:=<urn:b#>) Ontology(
        EquivalentClasses(Annotation(a:confidence "0.75") a:Bank b:Lender)
        EquivalentClasses(Annotation(a:confidence "0.5") a:Bank b:Shore))"#,
    );
    let mut options = options(Engine::Rules);
    options.one_to_one = true;
    assert_eq!(repair(&base, &options).unwrap().objective, 0.75);
    assert_eq!(exported_objective(&base, &options), 0.75);
}
