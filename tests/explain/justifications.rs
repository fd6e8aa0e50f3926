//! Justifications against all subsets of small random ontologies.

use std::collections::BTreeSet;

use elog::explain::{Explanation, Options, Question, explain};
use elog::{Control, KnowledgeBase, Logic};

use super::naive::Reasoner;
use super::random::{self, Axiom, CLASSES, Class};
use super::{ontology, seeds, weighted};

fn ask(base: &KnowledgeBase, question: &Question, logic: Logic, limit: usize) -> Explanation {
    let mut options = Options::default();
    (options.reasoning.logic, options.limit) = (logic, limit);
    explain(base, question, &options, &Control::new()).unwrap()
}

/// Each axiom's weight is its position, which tells it in a justification.
fn numbered(axioms: &[Axiom]) -> KnowledgeBase {
    let declarations = (0..CLASSES).map(|class| format!("Declaration(Class(:C{class}))\n"));
    let stated = (0..)
        .zip(axioms)
        .map(|(position, axiom)| weighted(&axiom.to_string(), f64::from(position)));
    ontology(&declarations.chain(stated).collect::<String>())
}

fn minimal_subsets(axioms: &[Axiom], goal: &Axiom) -> BTreeSet<usize> {
    let entails = |subset: usize| {
        let chosen = axioms
            .iter()
            .enumerate()
            .filter(|(position, _)| subset >> position & 1 == 1);
        Reasoner::new(chosen.map(|(_, axiom)| axiom)).entails(goal)
    };
    let mut minimal = BTreeSet::new();
    if entails((1 << axioms.len()) - 1) {
        for subset in 0..1 << axioms.len() {
            if minimal.iter().all(|known| subset & known != *known) && entails(subset) {
                minimal.insert(subset);
            }
        }
    }
    minimal
}

fn subsets(explanation: &Explanation) -> Vec<usize> {
    let justifications = explanation
        .entailments
        .iter()
        .flat_map(|each| &each.justifications);
    justifications
        .map(|members| {
            members
                .iter()
                .map(|each| 1 << each.weight.unwrap() as usize)
                .sum()
        })
        .collect()
}

#[test]
fn justifications_are_exactly_the_minimal_subsets() {
    let mut several = 0;
    for seed in seeds(150) {
        let generated = random::ontology(seed);
        let uncertain = generated.uncertain.into_iter().map(|(axiom, _)| axiom);
        let axioms: Vec<_> = generated
            .certain
            .into_iter()
            .chain(uncertain)
            .take(9)
            .collect();
        let base = numbered(&axioms);
        let class = seed as usize % CLASSES;
        let empty = Axiom::Sub(Class::Named(class), Class::Bottom);
        let others = random::ontology(seed + 10_000).certain.into_iter().take(2);
        // OWL 2 EL restricts how chains and ranges mix, but a question about either is fair.
        let asked = others
            .chain([axioms[0].clone()])
            .map(|goal| (Question::Axiom(goal.to_string()), goal));
        for (question, goal) in asked.chain([(Question::Class(format!("C{class}")), empty)]) {
            let expected = minimal_subsets(&axioms, &goal);
            several += usize::from(expected.len() > 1);
            for logic in [Logic::El, Logic::Extended] {
                let found = ask(&base, &question, logic, 1000);
                assert_eq!(found.entailed, !expected.is_empty(), "seed {seed}: {goal}");
                assert_eq!(
                    BTreeSet::from_iter(subsets(&found)),
                    expected,
                    "seed {seed}: {goal}\n{found}"
                );
                assert_eq!(found.justifications.len(), expected.len());
                assert!(found.entailments.iter().all(|each| each.complete));
            }
            let first = ask(&base, &question, Logic::El, 1);
            assert!(
                subsets(&first)
                    .iter()
                    .all(|subset| expected.contains(subset))
            );
            assert!(
                first
                    .entailments
                    .iter()
                    .all(|each| each.complete == (expected.len() == 1))
            );
            let in_dl = ask(&base, &question, Logic::Dl, 1000);
            if in_dl.checked_in == Logic::Dl {
                assert_eq!(
                    BTreeSet::from_iter(subsets(&in_dl)),
                    expected,
                    "seed {seed} in DL: {goal}"
                );
            }
        }
    }
    assert!(several > 20, "{several}");
}

#[test]
fn root_causes_leave_out_the_classes_that_depend_on_them() {
    let base = ontology(
        "DisjointClasses(:A :B) SubClassOf(:Root :Middle) SubClassOf(:Middle :A) SubClassOf(:Root :B)
         SubClassOf(:Child :Root) SubClassOf(:Owner ObjectSomeValuesFrom(:has :Root))",
    );
    let found = ask(&base, &Question::RootCauses, Logic::El, 3);
    let [only] = &found.entailments[..] else {
        panic!("{found}")
    };
    assert_eq!(only.class.as_deref(), Some("http://example.org/Root"));
    let texts: Vec<_> = only.justifications[0]
        .iter()
        .map(|each| &each.text[..])
        .collect();
    assert_eq!(
        texts[..3],
        [
            "Root SubClassOf Middle",
            "Middle SubClassOf A",
            "Root SubClassOf B"
        ]
    );
}

#[test]
fn an_inconsistency_comes_before_all_else() {
    let base = ontology(
        "DisjointClasses(:A :B) ClassAssertion(:A :a) ObjectPropertyAssertion(:r :b :a) ObjectPropertyRange(:r :B)
         SubClassOf(:C :A) SubClassOf(:C :B) ClassAssertion(:A :other)",
    );
    let found = ask(&base, &Question::RootCauses, Logic::Extended, 3);
    assert_eq!(
        (found.entailments.len(), &found.entailments[0].text[..]),
        (1, "The ontology is inconsistent")
    );
    assert_eq!(
        Vec::from_iter(found.justifications.iter().map(Vec::len)),
        [4]
    );
}

/// Only a case split with a complement on the left shows that A is below C.
#[test]
fn the_dl_reasoner_justifies_what_the_saturation_cannot() {
    let base = ontology(
        "SubClassOf(ObjectIntersectionOf(:A ObjectAllValuesFrom(:r :B)) :C) SubClassOf(:Other :A)
         SubClassOf(ObjectSomeValuesFrom(:r ObjectComplementOf(:B)) :C)",
    );
    let question = Question::Axiom("SubClassOf(:A :C)".into());
    assert!(!ask(&base, &question, Logic::El, 3).entailed);
    let found = ask(&base, &question, Logic::Dl, 3);
    assert_eq!(
        Vec::from_iter(found.justifications.iter().map(Vec::len)),
        [2]
    );
    assert!(found.entailments[0].complete);
}

#[test]
fn a_long_chain_is_one_justification() {
    let chain: String = (0..1500)
        .map(|at| format!("SubClassOf(:C{at} :C{})\n", at + 1))
        .collect();
    let found = ask(
        &ontology(&chain),
        &Question::Axiom("SubClassOf(C0 C1500)".into()),
        Logic::El,
        1,
    );
    assert_eq!(found.justifications[0].len(), 1500);
}
