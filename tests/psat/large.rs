//! Problems with enough constraints for the least-squares phase and early detection, with planted answers.

use std::sync::{Arc, OnceLock};

use elog::psat::{Method, Options};
use elog::{Control, ErrorKind, Logic};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{bounds, conflict, has_range, options, psat, read};

const CLASSES: usize = 30;

/// A binary tree of classes, and constraints that a distribution over its upward-closed sets meets.
fn planted(seed: u64, width: f64) -> (String, String) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let axioms = (2..CLASSES).map(|class| format!("SubClassOf(:C{class} :C{})", class / 2));
    let world = |_| {
        let mut world = [true; CLASSES];
        (1..CLASSES).for_each(|class| world[class] = world[class / 2] && random.random_bool(0.8));
        world
    };
    let worlds: Vec<_> = (0..100).map(world).collect();
    let line = |_| {
        let [a, b] = [(); 2].map(|()| random.random_range(1..CLASSES));
        let count = |a: usize| worlds.iter().filter(|world| world[a] && world[b]).count() as f64;
        let share = count(a) / count(b);
        let (lower, upper) = ((share - width).max(0.0), (share + width).min(1.0));
        format!("P(:C{a} | :C{b}) in [{lower}, {upper}]\nP(:C{b}) >= 0.05\n")
    };
    (axioms.collect(), (0..40).map(line).collect())
}

#[test]
fn planted_distributions_are_matched_and_the_answer_repeats() {
    for (seed, width) in [(0, 0.0), (1, 0.01), (2, 0.1)] {
        let (axioms, pbox) = planted(seed, width);
        let base = read(&axioms, &pbox).unwrap();
        let [first, second] = [(); 2].map(|()| psat(&base, &Options::default()));
        assert!(first.satisfiable);
        assert_eq!(serde_json::json!(first), serde_json::json!(second));
        let found = bounds(&base, "P(:C2 | :C9)", &Options::default());
        assert!(has_range(&found, Some((1.0, 1.0))), "{found}");
    }
}

#[test]
fn a_planted_conflict_is_found_among_many_constraints() {
    for (seed, last) in [(0, 0.3), (1, 0.4999), (2, 0.499999)] {
        let (axioms, pbox) = planted(seed, 0.05);
        let extra = format!("P(:X) = 0.5\nP(:Y | :X) = 1\nP(:Y) <= {last}\n");
        let answer = psat(
            &read(&axioms, &(extra + &pbox)).unwrap(),
            &Options::default(),
        );
        assert_eq!(conflict(&answer), [0, 1, 2]);
    }
}

/// The axioms form one path from an individual to ⊥, so their probabilities sum to at most their number less one.
#[test]
fn a_long_conflict_is_named_whole() {
    let axioms = "ClassAssertion(:C0 :i) SubClassOf(:C30 owl:Nothing)";
    for method in [Method::Auto, Method::Mincut, Method::Ilp] {
        for (least, size) in [("29/30", 0), ("0.967", 30)] {
            let line = |i| {
                format!(
                    "P(SubClassOf(:C{i} ObjectSomeValuesFrom(:r :C{}))) >= {least}\n",
                    i + 1
                )
            };
            let base = read(axioms, &String::from_iter((0..30).map(line))).unwrap();
            assert_eq!(
                conflict(&psat(&base, &options(method, Logic::El))).len(),
                size
            );
        }
    }
}

#[test]
fn an_interrupted_run_claims_only_what_it_has_proven() {
    let cancelled_in = |phase: &'static str| {
        let own: Arc<OnceLock<Control>> = Arc::default();
        let seen = own.clone();
        let control = Control::new().with_progress(move |now| {
            if now.phase == phase {
                seen.get().unwrap().cancel();
            }
        });
        own.get_or_init(|| control).clone()
    };
    let options = Options::default();
    let base = read("", "P(:A) = 0.7\nP(:B) = 0.6").unwrap();
    let error = elog::psat::psat(&base, &options, &cancelled_in("generating worlds")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let found =
        elog::psat::bounds(&base, "P(:A & :B)", &options, &cancelled_in("bounding")).unwrap();
    assert!(!found.tight && found.lower.unwrap() <= 0.3 && found.upper.unwrap() >= 0.6);
    let base = read("DisjointClasses(:A :B)", "P(:A) = 0.7\nP(:B) = 0.6").unwrap();
    let answer =
        elog::psat::psat(&base, &options, &cancelled_in("shrinking the conflict")).unwrap();
    assert_eq!(conflict(&answer), [0, 1]);
    assert!(!answer.conflict.unwrap().minimal);
}
