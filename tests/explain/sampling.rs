//! Sampled marginals against exact ones.

use elog::marginals::{Marginal, Options, marginals};
use elog::{Control, KnowledgeBase, Logic};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::marginals::{brute_force, with_queries};
use super::{marginals_of, ontology, random, read, seeds, weighted};

fn sampling(seed: u64) -> Options {
    let mut options = Options::default();
    (options.always_sample, options.seed, options.sweeps) = (true, seed, Some(400));
    options
}

/// Gives each error in standard errors.
pub fn assert_within_errors(found: &[Marginal], expected: &[f64]) -> Vec<f64> {
    assert_eq!(found.len(), expected.len());
    let score = |(found, expected): (&Marginal, &f64)| {
        let score = (found.probability - expected).abs() / found.standard_error;
        assert!(
            !found.exact && found.standard_error < 0.04 && score < 5.0,
            "{found:?} is not {expected}"
        );
        score
    };
    found.iter().zip(expected).map(score).collect()
}

fn counted(base: &KnowledgeBase) -> Vec<f64> {
    let exact = marginals_of(base, &Options::default());
    assert!(exact.iter().all(|each| each.exact));
    exact.iter().map(|each| each.probability).collect()
}

#[test]
fn small_samples_and_their_queries_agree_with_brute_force() {
    for seed in seeds(40) {
        let generated = random::ontology(seed);
        let (mut options, wanted) = with_queries(&generated, seed);
        (options.always_sample, options.seed, options.sweeps) = (true, seed, Some(300));
        if let Some(expected) = brute_force(&generated, &wanted) {
            assert_within_errors(
                &marginals_of(&read(&generated.to_string()), &options),
                &expected,
            );
        }
    }
}

/// Two trees with disjoint siblings, and random mappings between them.
fn alignment(seed: u64, mappings: usize) -> KnowledgeBase {
    let (mut rng, mut axioms) = (ChaCha8Rng::seed_from_u64(seed), String::new());
    for side in ["A", "B"] {
        for class in 1..31 {
            axioms += &format!("SubClassOf(:{side}{class} :{side}{})\n", (class - 1) / 3);
        }
        axioms += &format!("DisjointClasses(:{side}1 :{side}2 :{side}3)\n");
    }
    for _ in 0..mappings {
        let kind = if rng.random_bool(0.5) {
            "SubClassOf"
        } else {
            "EquivalentClasses"
        };
        let axiom = format!(
            "{kind}(:A{} :B{})",
            rng.random_range(4..31),
            rng.random_range(4..31)
        );
        axioms += &weighted(&axiom, rng.random_range(-1.0..3.0));
    }
    ontology(&axioms)
}

#[test]
fn standard_errors_are_honest_on_mid_sized_alignments() {
    let mut scores = Vec::new();
    for seed in seeds(6) {
        let base = alignment(seed, 30);
        scores.extend(assert_within_errors(
            &marginals_of(&base, &sampling(seed)),
            &counted(&base),
        ));
    }
    let share_within =
        |bound| scores.iter().filter(|&&score| score < bound).count() as f64 / scores.len() as f64;

    assert!(share_within(2.0) > 0.9 && share_within(0.1) < 0.5);
}

/// One heavy axiom against eight rivals, and three axioms that entail each other: single flips cross neither.
#[test]
fn chains_cross_heavy_conflicts_and_cycles_of_entailment() {
    let mut axioms = weighted("SubClassOf(:X :Heavy)", 24.5) + "EquivalentClasses(:E0 :E1 :E2)\n";
    for rival in 0..8 {
        axioms += &(weighted(&format!("SubClassOf(:X :R{rival})"), 3.0)
            + &format!("DisjointClasses(:Heavy :R{rival})\n"));
    }
    axioms.extend((0..3).map(|at| weighted(&format!("SubClassOf(:Y :E{at})"), 0.2)));
    let base = ontology(&axioms);
    let expected = counted(&base);
    assert!((0.3..0.7).contains(&expected[0]));
    assert_within_errors(&marginals_of(&base, &sampling(1)), &expected);
}

/// The union keeps the 2³⁰ ways to avoid the conflicts of X together, so the chains must ask the reasoner.
fn with_open_goal(more: &str) -> KnowledgeBase {
    let pair = |at| {
        weighted(&format!("SubClassOf(:X :A{at})"), 1.0)
            + &weighted(&format!("SubClassOf(:X :B{at})"), 2.0)
            + &format!("DisjointClasses(:A{at} :B{at})\n")
    };
    let apart = weighted("SubClassOf(:Y :Z)", 0.0);
    ontology(&format!(
        "SubClassOf(:X ObjectUnionOf(:U :V)) {}{more}{apart}",
        (0..30).map(pair).collect::<String>()
    ))
}

fn of_a_pair() -> [f64; 2] {
    [1.0_f64, 2.0].map(|weight| weight.exp() / (1.0 + 1.0_f64.exp() + 2.0_f64.exp()))
}

#[test]
fn what_cannot_be_grounded_is_sampled_and_the_rest_stays_exact() {
    let mut options = sampling(0);
    (options.always_sample, options.all, options.sweeps) = (false, true, Some(200));
    options.queries =
        vec!["SubClassOf(:X ObjectIntersectionOf(:B0 :B1)) & SubClassOf(:Y :Z)".into()];
    let found = marginals_of(&with_open_goal(""), &options);
    assert_within_errors(&found[..1], &[of_a_pair()[1].powi(2) / 2.0]);
    assert_within_errors(&found[1..61], &of_a_pair().repeat(30));
    assert!(found[61].exact && found[61].probability == 0.5);
}

#[test]
fn samples_respect_conflicts_that_only_the_dl_reasoner_sees() {
    let certain =
        "SubClassOf(ObjectIntersectionOf(:P ObjectAllValuesFrom(:r :B)) :C) DisjointClasses(:C :Q)
                   SubClassOf(ObjectSomeValuesFrom(:r ObjectComplementOf(:B)) :C)\n";
    let base = with_open_goal(
        &(weighted("SubClassOf(:X :P)", 1.0) + &weighted("SubClassOf(:X :Q)", 2.0) + certain),
    );
    let mut options = sampling(0);
    (options.constraints.reasoning.logic, options.sweeps) = (Logic::Dl, Some(100));
    assert_within_errors(
        &marginals_of(&base, &options)[..62],
        &of_a_pair().repeat(31),
    );
}

#[test]
fn too_few_sweeps_are_reported() {
    let (base, mut options) = (alignment(0, 30), sampling(0));
    options.sweeps = Some(10);
    let found = marginals(&base, &options, &Control::new()).unwrap();
    assert!(
        !found.converged
            && found
                .warnings
                .iter()
                .any(|each| each.contains("not converged"))
    );
    options.sweeps = None;
    let found = marginals(&base, &options, &Control::new()).unwrap();
    assert!(
        found.converged
            && found
                .marginals
                .iter()
                .all(|each| each.standard_error <= options.standard_error)
    );
}
