//! Exact marginals against all worlds of small random ontologies, and against formulas for large regular ones.

use elog::marginals::{Marginal, Options, marginals};
use elog::{Control, ErrorKind, KnowledgeBase, Logic, ReadOptions, Source};

use super::naive::Reasoner;
use super::random::{self, Axiom, Ontology};
use super::{marginals_of, ontology, read, seeds, weighted, with_header};

/// The probability of each conjunction, or `None` if there is no world.
pub fn brute_force(ontology: &Ontology, wanted: &[Vec<Axiom>]) -> Option<Vec<f64>> {
    let (mut total, mut sums) = (0.0, vec![0.0; wanted.len()]);
    for subset in 0..1_usize << ontology.uncertain.len() {
        let side = |bit| {
            (0..)
                .zip(&ontology.uncertain)
                .filter(move |(at, _)| subset >> at & 1 == bit)
                .map(|(_, each)| each)
        };
        let reasoner = Reasoner::new(
            ontology
                .certain
                .iter()
                .chain(side(1).map(|(axiom, _)| axiom)),
        );
        if side(0).any(|(axiom, _)| reasoner.entails(axiom)) || !reasoner.is_coherent() {
            continue;
        }
        let mass = side(1).map(|(_, weight)| weight).sum::<f64>().exp();
        total += mass;
        for (sum, axioms) in sums.iter_mut().zip(wanted) {
            *sum += mass * f64::from(axioms.iter().all(|axiom| reasoner.entails(axiom)));
        }
    }
    (total > 0.0).then(|| sums.iter().map(|sum| sum / total).collect())
}

/// Options with some queries, and what the result then lists.
pub fn with_queries(ontology: &Ontology, seed: u64) -> (Options, Vec<Vec<Axiom>>) {
    let other = |position: usize| {
        random::ontology(seed + 10_000).uncertain[position]
            .0
            .clone()
    };
    let own = |position: usize| ontology.uncertain[position].0.clone();
    let mut wanted = vec![
        vec![other(0)],
        vec![own(0), own(1)],
        vec![other(1), own(2)],
        vec![ontology.certain[0].clone()],
    ];
    let mut options = Options::default();
    let text =
        |axioms: &Vec<Axiom>| Vec::from_iter(axioms.iter().map(Axiom::to_string)).join(" & ");
    (options.queries, options.all) = (wanted.iter().map(text).collect(), true);
    wanted.extend(
        ontology
            .uncertain
            .iter()
            .map(|(axiom, _)| vec![axiom.clone()]),
    );
    (options, wanted)
}

fn assert_exact(found: &[Marginal], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!(
            found.exact && (found.probability - expected).abs() < 1e-9,
            "{found:?} is not {expected}"
        );
    }
}

#[test]
fn exact_marginals_and_queries_equal_brute_force() {
    let mut compared = 0;
    for seed in seeds(250) {
        let generated = random::ontology(seed);
        let (base, (mut options, wanted)) =
            (read(&generated.to_string()), with_queries(&generated, seed));
        let expected = brute_force(&generated, &wanted);
        for logic in [Logic::El, Logic::Extended, Logic::Dl] {
            options.constraints.reasoning.logic = logic;
            println!("seed {seed} in {logic}");
            match (marginals(&base, &options, &Control::new()), &expected) {
                (Ok(found), _)
                    if found.checked_in != logic || found.marginals.len() < wanted.len() => {}
                (Ok(found), Some(expected)) => {
                    assert_exact(&found.marginals, expected);
                    compared += 1;
                }
                (Err(error), None) => assert_eq!(error.kind(), ErrorKind::Conflict),
                (found, _) => panic!("{found:?} is not {expected:?}\n{generated}"),
            }
        }
    }
    assert!(compared > 400, "{compared}");
}

#[test]
fn the_jaguar_has_the_published_marginals() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/ontologies/jaguar.owl");
    let base = KnowledgeBase::read(&[Source::file(path)], &ReadOptions::default()).unwrap();
    let line = |each: &Marginal| format!("{} {:.4} {}", each.text, each.probability, each.exact);
    let mut lines: Vec<_> = marginals_of(&base, &Options::default())
        .iter()
        .map(line)
        .collect();
    lines.sort();
    let expected = ["Animal 0.6013", "Brand 0.3064", "Cat 0.3743"];
    assert_eq!(
        lines,
        expected.map(|end| format!("Jaguar SubClassOf {end} true"))
    );
}

/// The worlds are the independent sets of a path, which Fibonacci numbers count.
#[test]
fn one_component_of_eighty_axioms_is_counted() {
    const SIZE: usize = 80;
    let axioms = (0..SIZE).map(|at| {
        weighted(&format!("SubClassOf(:X :C{at})"), 0.0)
            + &format!("DisjointClasses(:C{at} :C{})\n", at + 1)
    });
    let mut fibonacci = vec![0.0, 1.0];
    (0..=SIZE).for_each(|at| fibonacci.push(fibonacci[at] + fibonacci[at + 1]));
    let expected: Vec<f64> = (0..SIZE)
        .map(|at| fibonacci[at + 1] * fibonacci[SIZE - at] / fibonacci[SIZE + 2])
        .collect();
    assert_exact(
        &marginals_of(&ontology(&axioms.collect::<String>()), &Options::default()),
        &expected,
    );
}

/// No pair of these conflicts, and neither does any greedy choice show all that is tied together.
#[test]
fn one_long_conflict_ties_all_its_axioms_together() {
    const SIZE: i32 = 30;
    let chain: String = (0..SIZE)
        .map(|at| weighted(&format!("SubClassOf(:C{at} :C{})", at + 1), 4.0))
        .collect();
    let base = ontology(&format!("{chain} DisjointClasses(:C0 :C{SIZE})"));
    let alone = 1.0 / (1.0 + (-4.0_f64).exp());
    let expected = (alone - alone.powi(SIZE)) / (1.0 - alone.powi(SIZE));
    assert_exact(
        &marginals_of(&base, &Options::default()),
        &[expected; SIZE as usize],
    );
}

#[test]
fn individuals_that_share_only_their_classes_are_independent() {
    let claims = (0..200).flat_map(|at| {
        ["A", "B"].map(|class| weighted(&format!("ClassAssertion(:{class} :i{at})"), 0.0))
    });
    let base = ontology(&format!(
        "DisjointClasses(:A :B) {}",
        claims.collect::<String>()
    ));
    assert_exact(&marginals_of(&base, &Options::default()), &[1.0 / 3.0; 400]);
}

#[test]
fn huge_weights_do_not_overflow() {
    let claims = weighted("SubClassOf(:X :A)", 5000.0) + &weighted("SubClassOf(:X :B)", 5001.0);
    let lighter = 1.0 / (1.0 + 1.0_f64.exp());
    let found = marginals_of(
        &ontology(&format!("DisjointClasses(:A :B) {claims}")),
        &Options::default(),
    );
    assert_exact(&found, &[lighter, 1.0 - lighter]);
}

#[test]
fn pins_condition_the_worlds_and_may_leave_none() {
    let claims = [
        "SubClassOf(:X :A)",
        "SubClassOf(:X :B)",
        "SubClassOf(:X :Top)",
    ];
    let stated: String = claims.iter().map(|axiom| weighted(axiom, 0.0)).collect();
    let base = ontology(&format!(
        "DisjointClasses(:A :B) SubClassOf(:A :Top) {stated}"
    ));
    let mut options = Options::default();
    options.constraints.drop = vec![Source::memory("drop", claims[2])];
    assert_exact(&marginals_of(&base, &options), &[0.0, 0.5, 0.0]);
    options.constraints.keep = vec![Source::memory("keep", claims[0])];
    for always_sample in [false, true] {
        options.always_sample = always_sample;
        assert_eq!(
            marginals(&base, &options, &Control::new())
                .unwrap_err()
                .kind(),
            ErrorKind::Conflict
        );
    }
}

pub fn with_mappings(name: &str, rows: &str) -> KnowledgeBase {
    let classes = with_header("SubClassOf(:A1 :A0) Declaration(Class(<http://other.org/B>))");
    let sources = [
        Source::memory("classes.ofn", classes),
        Source::memory(name, rows),
    ];
    KnowledgeBase::read(&sources, &ReadOptions::default()).unwrap()
}

/// The denied axiom is true only where it follows, so there are two worlds and not three.
#[test]
fn a_denied_axiom_holds_only_where_it_is_entailed() {
    let base = with_mappings(
        "rows.sssom.tsv",
        "# curie_map:\n#   a: http://example.org/\n#   b: http://other.org/\n\
         subject_id\tpredicate_id\tobject_id\tpredicate_modifier\tconfidence\n\
         b:B\trdfs:subClassOf\ta:A1\t\t0.9\nb:B\trdfs:subClassOf\ta:A0\tNot\t0.4\n",
    );
    let expected = 1.0 / (1.0 + (-0.5_f64).exp());
    let mut options = Options::default();
    assert_exact(&marginals_of(&base, &options), &[expected; 2]);
    options.always_sample = true;
    super::sampling::assert_within_errors(&marginals_of(&base, &options), &[expected; 2]);
}

#[test]
fn a_table_row_on_its_own_keeps_its_probabilities() {
    for [sub, sup, both, neither] in [[0.1, 0.2, 0.3, 0.4], [0.5, 0.2, 0.3, 0.0]] {
        let row =
            format!("http://example.org/A0\thttp://other.org/B\t{sub}\t{sup}\t{both}\t{neither}\n");
        let (base, expected) = (
            with_mappings("rows.ptable.tsv", &row),
            [sub + both, sup + both, both],
        );
        let mut options = Options::default();
        assert_exact(&marginals_of(&base, &options), &expected);
        options.always_sample = true;
        super::sampling::assert_within_errors(&marginals_of(&base, &options), &expected);
    }
}
