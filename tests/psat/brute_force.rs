//! Random problems of each kind, against an LP over all worlds that a naive reasoner enumerates.

use elog::Logic;
use elog::psat::{Method, Options, Satisfiability};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::oracle::{and, can_have_member, is_consistent};
use super::random::{self, Axiom, CLASSES, Class, INDIVIDUALS, NAMESPACE, ROLES};
use super::simplex::minimum;
use super::{bounds, conflict, has_range, options, psat, read};

/// Bit i says whether event i holds.
type World = usize;

/// A conjunction of events, as the least world that has it.
type Conjunction = usize;

struct Constraint {
    terms: Vec<(f64, Conjunction)>,
    given: Conjunction,
    lower: Option<f64>,
    upper: Option<f64>,
}

struct Case {
    certain: Vec<Axiom>,
    /// In functional syntax.
    events: Vec<String>,
    worlds: Vec<World>,
    has_conjunctions: bool,
}

fn has(world: World, conjunction: Conjunction) -> f64 {
    f64::from(world & conjunction == conjunction)
}

impl Constraint {
    /// Each must not be negative on average.
    fn rows(&self, worlds: &[World]) -> Vec<Vec<f64>> {
        let row = |sign: f64, bound: f64| {
            let sum = |w| self.terms.iter().map(|&(a, c)| a * has(w, c)).sum::<f64>();
            Vec::from_iter(
                worlds
                    .iter()
                    .map(|&w| sign * has(w, self.given) * (sum(w) - bound)),
            )
        };
        let lower = self.lower.map(|bound| row(1.0, bound));
        lower
            .into_iter()
            .chain(self.upper.map(|bound| row(-1.0, bound)))
            .collect()
    }
}

impl Case {
    fn conjunction(&self, random: &mut ChaCha8Rng) -> Conjunction {
        let count = if self.has_conjunctions && random.random_bool(0.3) {
            2
        } else {
            1
        };
        (0..count).fold(0, |all, _| {
            all | 1 << random.random_range(0..self.events.len())
        })
    }

    fn condition(&self, random: &mut ChaCha8Rng) -> Conjunction {
        match self.has_conjunctions && random.random_bool(0.5) {
            true => self.conjunction(random),
            false => 0,
        }
    }

    fn constraint(&self, random: &mut ChaCha8Rng) -> Constraint {
        let (mut terms, given) = (
            vec![(1.0, self.conjunction(random))],
            self.condition(random),
        );
        if given == 0 && random.random_bool(0.3) {
            terms.push((
                [-2.0, -1.0, 0.5, 1.0][random.random_range(0..4)],
                self.conjunction(random),
            ));
        }
        let [a, b] = [(); 2].map(|()| f64::from(random.random_range(0..=10)) / 10.0);
        let (lower, upper) = match random.random_range(0..5) {
            0 => (Some(a), Some(a)),
            1 => (Some(a.min(b)), None),
            2 => (None, Some(a.max(b))),
            _ => (Some(a.min(b)), Some(a.max(b))),
        };
        Constraint {
            terms,
            given,
            lower,
            upper,
        }
    }

    fn term(&self, all: Conjunction, given: Conjunction) -> String {
        let text = |bits: Conjunction| {
            let events = self.events.iter().enumerate();
            let members = events.filter(|(i, _)| bits >> i & 1 == 1);
            Vec::from_iter(members.map(|(_, text)| text.as_str())).join(" & ")
        };
        match given {
            0 => format!("P({})", text(all)),
            _ => format!("P({} | {})", text(all), text(given)),
        }
    }

    fn line(&self, constraint: &Constraint) -> String {
        let term = |&(a, all): &(f64, _)| format!("{a:+} * {} ", self.term(all, constraint.given));
        let sum: String = constraint.terms.iter().map(term).collect();
        match (constraint.lower, constraint.upper) {
            (Some(lower), Some(upper)) => format!("{sum} in [{lower}, {upper}]\n"),
            (Some(lower), _) => format!("{sum} >= {lower}\n"),
            (_, upper) => format!("{sum} <= {}\n", upper.unwrap()),
        }
    }

    fn range<'a>(
        &self,
        constraints: impl IntoIterator<Item = &'a Constraint>,
        all: Conjunction,
        given: Conjunction,
    ) -> Option<(f64, f64)> {
        let constraints = constraints.into_iter();
        let rows: Vec<_> = constraints
            .flat_map(|each| each.rows(&self.worlds))
            .collect();
        let vector =
            |sign: f64, bits| Vec::from_iter(self.worlds.iter().map(|&w| sign * has(w, bits)));
        let least = |sign| minimum(&vector(sign, all | given), &vector(1.0, given), &rows);
        Some((least(1.0)?, -least(-1.0)?))
    }

    /// Every world is possible, and together they meet every constraint.
    fn check_witness(&self, answer: &Satisfiability, constraints: &[Constraint]) {
        // elog orders the operands of an expression, so compare the words as sets.
        let words = |text: &str| {
            let text = text.replace(&format!("<{NAMESPACE}"), ":").replace('>', "");
            let text = text.replace("<http://www.w3.org/2002/07/owl#", "owl:");
            let in_order = Vec::from_iter(text.split(['(', ')', ' ']).map(str::to_owned));
            let mut sorted = in_order.clone();
            sorted.sort();
            (sorted, in_order)
        };
        let bit = |event: &elog::psat::Event| {
            let wanted = words(&event.expression);
            let alike = (0..self.events.len()).filter(|&i| words(&self.events[i]).0 == wanted.0);
            let best = alike.max_by_key(|&i| words(&self.events[i]).1 == wanted.1);
            1 << best.unwrap()
        };
        let bits: Vec<World> = answer.events.iter().map(bit).collect();
        let named: World = bits.iter().sum();
        let worlds = answer.worlds.iter();
        let worlds: Vec<World> = worlds
            .map(|w| w.holds.iter().map(|&i| bits[i]).sum())
            .collect();
        for world in &worlds {
            assert!(
                self.worlds
                    .iter()
                    .any(|possible| possible & named == *world)
            );
        }
        let mean = |row: &[f64]| {
            row.iter()
                .zip(&answer.worlds)
                .map(|(a, w)| a * w.probability)
                .sum::<f64>()
        };
        assert!((mean(&vec![1.0; worlds.len()]) - 1.0).abs() < 1e-9);
        for row in constraints.iter().flat_map(|each| each.rows(&worlds)) {
            assert!(mean(&row) > -1e-7);
        }
    }

    /// Says whether the problem was satisfiable.
    fn check(&self, seed: u64, settings: &[Options]) -> bool {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let count = random.random_range(1..=4);
        let constraints: Vec<_> = (0..count).map(|_| self.constraint(random)).collect();
        let (all, given) = (self.conjunction(random), self.condition(random));
        let axioms: String = self
            .certain
            .iter()
            .map(|axiom| format!("{axiom}\n"))
            .collect();
        let pbox: String = constraints.iter().map(|each| self.line(each)).collect();
        let (base, query) = (read(&axioms, &pbox).unwrap(), self.term(all, given));
        let is_satisfiable = self.range(&constraints, 0, 0).is_some();
        let range = self.range(&constraints, all, given);
        for options in settings {
            let context = format!("seed {seed}, {options:?}\n{axioms}{pbox}{query}");
            let answer = psat(&base, options);
            assert_eq!(answer.satisfiable, is_satisfiable, "{context}\n{answer}");
            let found = bounds(&base, &query, options);
            assert!(has_range(&found, range), "{context}\n{found}\n{range:?}");
            if is_satisfiable {
                self.check_witness(&answer, &constraints);
                continue;
            }
            let members = conflict(&answer);
            let holds_without = |spared: Option<usize>| {
                let others = members.iter().filter(|&&member| Some(member) != spared);
                self.range(others.map(|&member| &constraints[member]), 0, 0)
                    .is_some()
            };
            assert!(!holds_without(None), "{context}\n{answer}");
            assert!(
                members.iter().all(|&member| holds_without(Some(member))),
                "{context}\n{answer}"
            );
        }
        is_satisfiable
    }
}

fn check_all(count: u64, settings: &[Options], case: impl Fn(u64, &mut ChaCha8Rng) -> Case) {
    let factor = std::env::var("ELOG_TEST_FACTOR").map_or(1, |text| text.parse().unwrap());
    let count = count * factor;
    let check =
        |&seed: &u64| case(seed, &mut ChaCha8Rng::seed_from_u64(!seed)).check(seed, settings);
    let satisfiable = (0..count).filter(check).count() as u64;
    assert!(
        (count / 8..count * 7 / 8).contains(&satisfiable),
        "{satisfiable} of {count}"
    );
}

/// With `is_relaxed`, an axiom that is left out of a world need not be false in it.
fn over_axioms(certain: Vec<Axiom>, mut events: Vec<Axiom>, is_relaxed: bool) -> Case {
    events.sort_by_key(Axiom::to_string);
    events.dedup();
    let is_possible = |world: &World| {
        let side = |value| {
            let events = events.iter().enumerate();
            events
                .filter(move |(i, _)| world >> i & 1 == value)
                .map(|(_, axiom)| axiom)
        };
        is_consistent(
            certain.iter().chain(side(1)),
            side(0).filter(|_| !is_relaxed),
        )
    };
    Case {
        worlds: (0..1 << events.len()).filter(is_possible).collect(),
        events: events.iter().map(Axiom::to_string).collect(),
        certain,
        has_conjunctions: true,
    }
}

fn every_logic() -> [Options; 3] {
    [Logic::El, Logic::Extended, Logic::Dl].map(|logic| options(Method::Auto, logic))
}

#[test]
fn linear_constraints_over_el_axioms() {
    // Random chains need not be regular, so the DL reasoner is left out.
    check_all(150, &every_logic()[..2], |seed, _| {
        let ontology = random::ontology(seed);
        let events = ontology.uncertain.into_iter().map(|(axiom, _)| axiom);
        over_axioms(ontology.certain, events.take(4).collect(), false)
    });
}

fn basic(random: &mut ChaCha8Rng) -> Class {
    match random.random_range(0..12) {
        0 => Class::Top,
        1..=2 => Class::Bottom,
        3..=4 => Class::Nominal(random.random_range(0..INDIVIDUALS)),
        _ => Class::Named(random.random_range(0..CLASSES)),
    }
}

fn head(random: &mut ChaCha8Rng) -> Class {
    match random.random_bool(0.3) {
        true => Class::Some(random.random_range(0..ROLES), basic(random).into()),
        false => basic(random),
    }
}

fn graphic(random: &mut ChaCha8Rng, is_relaxed: bool) -> Case {
    let mut edges =
        |count| Vec::from_iter((0..count).map(|_| Axiom::Sub(basic(random), head(random))));
    let mut case = over_axioms(edges(3), edges(5), is_relaxed);
    case.has_conjunctions = false;
    case
}

#[test]
fn graphic_axioms_by_every_exact_method() {
    let settings = [
        options(Method::Auto, Logic::El),
        options(Method::Ilp, Logic::Extended),
        options(Method::Auto, Logic::Dl),
    ];
    check_all(100, &settings, |_, random| graphic(random, false));
}

#[test]
fn the_minimum_cut_alone_solves_the_relaxation() {
    check_all(200, &[options(Method::Mincut, Logic::El)], |_, random| {
        graphic(random, true)
    });
}

/// Axioms without chains, which every logic decides.
fn background(seed: u64) -> Vec<Axiom> {
    let ontology = random::ontology(seed);
    let mut axioms = ontology.certain;
    axioms.extend(
        ontology
            .uncertain
            .into_iter()
            .take(2)
            .map(|(axiom, _)| axiom),
    );
    axioms.retain(|axiom| !matches!(axiom, Axiom::SubRole(chain, _) if chain.len() > 1));
    axioms.retain(|axiom| !matches!(axiom, Axiom::Transitive(_)));
    axioms
}

#[test]
fn conjunctions_of_assertions() {
    check_all(100, &every_logic(), |seed, random| {
        let assertion = |_| {
            let [a, b] = [(); 2].map(|()| random.random_range(0..INDIVIDUALS));
            match random.random_bool(0.3) {
                true => Axiom::Related(random.random_range(0..ROLES), a, b),
                false => Axiom::Member(a, head(random)),
            }
        };
        over_axioms(background(seed), (0..5).map(assertion).collect(), false)
    });
}

#[test]
fn conditional_constraints_over_classes_and_their_complements() {
    check_all(100, &every_logic(), |seed, random| {
        let certain = background(seed);
        let mut classes: Vec<_> = (0..CLASSES).map(Class::Named).collect();
        classes.push(Class::Some(
            0,
            Class::Named(random.random_range(0..CLASSES)).into(),
        ));
        let is_possible = |world: &World| {
            let side = |value| (0..classes.len()).filter(move |i| world >> i & 1 == value);
            let both = |all: Class, i: usize| and(&all, &classes[i]);
            can_have_member(
                &certain,
                &side(1).fold(Class::Top, both),
                side(0).map(|i| &classes[i]),
            )
        };
        let mut events: Vec<_> = classes.iter().map(Class::to_string).collect();
        events.push("ObjectComplementOf(:C0)".into());
        events.push("ObjectUnionOf(:C1 ObjectComplementOf(:C2))".into());
        let complete = |w: World| w | (!w & 1) << 5 | usize::from(w & 6 != 4) << 6;
        let worlds = (0..1 << classes.len())
            .filter(is_possible)
            .map(complete)
            .collect();
        Case {
            certain,
            events,
            worlds,
            has_conjunctions: true,
        }
    });
}
