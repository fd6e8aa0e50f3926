//! Seeded random networks against brute force.

use elog::{Control, ErrorKind, Status};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::evaluator::{Atom, Formula, Kind, Network};

const DECLARATIONS: &str = "t = {A, B}\nu = {K, L, M}\nfloat_ = {1.5, -0.75}\n\
    *edge(t, u)\n*worth(t, float_)\np(t)\nq(u)\nr(t, u)\nflag\n";

fn signature() -> Network {
    let predicates = [
        ("edge", (true, vec!["t", "u"])),
        ("worth", (true, vec!["t", "float_"])),
        ("p", (false, vec!["t"])),
        ("q", (false, vec!["u"])),
        ("r", (false, vec!["t", "u"])),
        ("flag", (false, vec![])),
    ];
    let domains = [
        ("t", ["A", "B"].into()),
        ("u", ["K", "L", "M"].into()),
        ("float_", ["1.5", "-0.75"].into()),
    ];
    Network {
        predicates: predicates.into(),
        domains: domains.into(),
        ..Network::default()
    }
}

fn ground_atoms(network: &Network, predicate: &'static str) -> Vec<Atom> {
    network.predicates[predicate]
        .1
        .iter()
        .fold(vec![vec![predicate]], |atoms, kind| {
            let longer = |atom: &Atom| {
                Vec::from_iter(
                    network.domains[kind]
                        .iter()
                        .map(|name| [atom, &[*name][..]].concat()),
                )
            };
            atoms.iter().flat_map(longer).collect()
        })
}

struct Generator(ChaCha8Rng);

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.0).unwrap().clone()
    }

    fn atom(&mut self) -> Formula {
        let (t, u) = (
            self.pick(&["x", "x", "y", "A"]),
            self.pick(&["k", "k", "l", "M"]),
        );
        let atoms = [
            vec!["edge", t, u],
            vec!["p", t],
            vec!["q", u],
            vec!["r", t, u],
            vec!["r", t, u],
            vec!["flag"],
        ];
        Formula::Atom(self.pick(&atoms))
    }

    fn signed(&mut self, formula: Formula) -> Formula {
        if self.0.random() {
            Formula::Not(formula.into())
        } else {
            formula
        }
    }

    fn several(&mut self, least: usize, depth: usize) -> Vec<Formula> {
        (0..self.0.random_range(least..4))
            .map(|_| self.formula(depth))
            .collect()
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let formula = match if depth == 0 {
            9
        } else {
            self.0.random_range(0..10)
        } {
            0 | 1 => Formula::Or(self.several(2, depth - 1)),
            2 | 3 => Formula::And(self.several(2, depth - 1)),
            4 => Formula::Implies([self.formula(depth - 1), self.formula(depth - 1)].into()),
            5 => Formula::Equivalent([self.formula(depth - 1), self.formula(depth - 1)].into()),
            6 => {
                let typed = Formula::Atom(vec![self.pick(&["r", "edge"]), "x", "k"]);
                let parts = vec![self.signed(typed), self.formula(depth - 1)];
                let body = self.pick(&[Formula::Or, Formula::And])(parts);
                self.pick(&[Formula::Exists, Formula::Forall])(self.pick(&["x", "k"]), body.into())
            }
            7 => {
                let parts = [
                    Formula::Atom(vec!["q", "k"]),
                    Formula::Equal("k", self.pick(&["l", "K"])),
                    Formula::Atom(vec!["r", "x", "l"]),
                ];
                let parts = parts.map(|part| self.signed(part)).into();
                self.pick(&[Formula::Or, Formula::And])(parts)
            }
            _ => self.atom(),
        };
        self.signed(formula)
    }

    fn statement(&mut self) -> (Kind, Formula) {
        let weight = Kind::Weight(self.pick(&[-2.0, -1.0, -0.3, 0.0, 0.4, 1.0, 1.0, 2.5]));
        match self.0.random_range(0..14) {
            0..=3 => (weight, Formula::Or(self.several(1, 0))),
            4 | 5 => (weight, Formula::And(self.several(2, 0))),
            6 | 7 => (weight, Formula::And(vec![self.formula(2), self.formula(1)])),
            8 => (weight, Formula::Or(vec![self.formula(2), self.formula(0)])),
            9 => (Kind::Hard, self.formula(2)),
            10 | 11 => (
                Kind::Hard,
                Formula::Implies(
                    [Formula::And(vec![self.atom(), self.atom()]), self.atom()].into(),
                ),
            ),
            12 => (
                Kind::WeightOf("w"),
                Formula::Implies([Formula::Atom(vec!["worth", "x", "w"]), self.formula(1)].into()),
            ),
            _ => {
                let mut literals = self.several(0, 0);
                literals.truncate(1);
                literals.push(self.signed(Formula::Atom(vec!["r", "x", "k"])));
                let (counted, relation) =
                    (self.pick(&["x", "k"]), self.pick(&["<=", "<=", ">=", "="]));
                (
                    Kind::Cardinality(counted, relation, self.pick(&[1, 1, 2])),
                    Formula::Or(literals),
                )
            }
        }
    }

    /// A network, and the atoms that its evidence leaves open.
    fn network(&mut self) -> (Network, Vec<Atom>) {
        let (mut network, mut open) = (signature(), Vec::new());
        for predicate in ["edge", "worth", "flag", "p", "q", "r"] {
            for atom in ground_atoms(&network, predicate) {
                if network.predicates[predicate].0 || open.len() == 7 || self.0.random_bool(0.3) {
                    network.evidence.insert(atom, self.0.random_bool(0.4));
                } else {
                    open.push(atom);
                }
            }
        }
        network.formulas = (0..self.0.random_range(1..8))
            .map(|_| self.statement())
            .collect();
        (network, open)
    }
}

fn text(formula: &Formula) -> String {
    let joined = |parts: &[Formula], between| {
        format!("({})", Vec::from_iter(parts.iter().map(text)).join(between))
    };
    match formula {
        Formula::Atom(atom) => format!("{}({})", atom[0], atom[1..].join(", ")),
        Formula::Equal(left, right) => format!("({left} = {right})"),
        Formula::Not(inner) => format!("!{}", text(inner)),
        Formula::Or(parts) => joined(parts, " v "),
        Formula::And(parts) => joined(parts, " ^ "),
        Formula::Implies(sides) => joined(&sides[..], " => "),
        Formula::Equivalent(sides) => joined(&sides[..], " <=> "),
        Formula::Exists(variable, body) => format!("(EXIST {variable} {})", text(body)),
        Formula::Forall(variable, body) => format!("(FORALL {variable} {})", text(body)),
    }
}

fn files(network: &Network) -> (String, String) {
    let formulas = network
        .formulas
        .iter()
        .map(|(kind, formula)| match (kind, text(formula)) {
            (Kind::Hard, text) => format!("{text}.\n"),
            (Kind::Weight(weight), text) => format!("{weight} {text}\n"),
            (Kind::WeightOf(variable), text) => format!("{variable}: {text}\n"),
            (Kind::Cardinality(counted, relation, bound), text) => {
                format!("|{counted}| {text} {relation} {bound}\n")
            }
        });
    let evidence = network.evidence.iter().map(|(atom, &value)| {
        format!(
            "{}{}\n",
            if value { "" } else { "!" },
            text(&Formula::Atom(atom.clone()))
        )
    });
    (
        DECLARATIONS.to_owned() + &formulas.collect::<String>(),
        evidence.collect(),
    )
}

#[test]
fn every_setting_matches_brute_force() {
    let cases = std::env::var("ELOG_RANDOM_CASES").map_or(400, |cases| cases.parse().unwrap());
    let mut conflicts = 0;
    for seed in 0..cases {
        let (network, open) = Generator(ChaCha8Rng::seed_from_u64(seed)).network();
        let subset = |bits: u32| {
            (0..)
                .zip(&open)
                .filter(|(at, _)| bits >> at & 1 == 1)
                .map(|pair| pair.1.clone())
                .collect()
        };
        let scores = (0..1 << open.len()).filter_map(|bits| network.score(&subset(bits)));
        let best = scores.map(|score| score.objective).reduce(f64::max);
        conflicts += u64::from(best.is_none());
        let (program, evidence) = files(&network);
        for setting in crate::SETTINGS {
            let case = format!("seed {seed}, {setting:?}\n{program}\n{evidence}");
            let mut problem = crate::problem(&program, &evidence);
            (problem.cpi, problem.aggregate) = setting;
            match (problem.solve(&Control::new()), best) {
                (Ok(world), Some(best)) => {
                    assert!(
                        (world.objective - best).abs() < 1e-6,
                        "{world:?}, not {best}: {case}"
                    );
                    assert_eq!(world.status, Status::Optimal, "{case}");
                    network.audit(&world);
                }
                (Err(error), None) if error.kind() == ErrorKind::Conflict => {
                    assert!(
                        error.to_string().contains("test.mln, line "),
                        "{error}: {case}"
                    );
                }
                (found, _) => panic!("{found:?}, not {best:?}: {case}"),
            }
        }
    }
    assert!(
        conflicts > cases / 20 && conflicts < cases / 2,
        "{conflicts} conflicts"
    );
}
