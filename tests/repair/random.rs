//! Small random ontologies that use every construct of EL++.

use std::fmt;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const CLASSES: usize = 4;
pub const ROLES: usize = 3;
pub const INDIVIDUALS: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Class {
    Top,
    Bottom,
    Named(usize),
    Nominal(usize),
    And(Box<Class>, Box<Class>),
    Some(usize, Box<Class>),
    HasValue(usize, usize),
    HasSelf(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Axiom {
    Sub(Class, Class),
    Equivalent(Class, Class),
    Disjoint(Vec<Class>),
    /// One role or a chain, and the role above it.
    SubRole(Vec<usize>, usize),
    EquivalentRoles(usize, usize),
    Transitive(usize),
    Reflexive(usize),
    Domain(usize, Class),
    Range(usize, Class),
    Member(usize, Class),
    Related(usize, usize, usize),
    Unrelated(usize, usize, usize),
    Same(usize, usize),
    Different(usize, usize),
}

#[derive(Clone, Debug)]
pub struct Ontology {
    pub certain: Vec<Axiom>,
    pub uncertain: Vec<(Axiom, f64)>,
}

struct Generator {
    rng: ChaCha8Rng,
    has_individuals: bool,
    has_loops: bool,
    /// OWL 2 EL restricts how chains and ranges mix, so an ontology has one or the other.
    has_chains: bool,
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count)
    }

    fn two_of(&mut self, count: usize) -> (usize, usize) {
        let first = self.below(count - 1);
        (first, first + 1 + self.below(count - 1 - first))
    }

    fn class(&mut self, depth: usize) -> Class {
        match self.below(if depth == 0 { 12 } else { 24 }) {
            0 if self.below(3) == 0 => Class::Top,
            1 if self.below(4) == 0 => Class::Bottom,
            2 if self.has_individuals => Class::Nominal(self.below(INDIVIDUALS)),
            3 if self.has_individuals => {
                Class::HasValue(self.below(ROLES), self.below(INDIVIDUALS))
            }
            4 if self.has_loops => Class::HasSelf(self.below(ROLES)),
            12..=15 => {
                let (a, b) = self.distinct_classes(depth - 1);
                Class::And(a.into(), b.into())
            }
            16.. => Class::Some(self.below(ROLES), self.class(depth - 1).into()),
            _ => Class::Named(self.below(CLASSES)),
        }
    }

    /// In a fixed order, so that equal axioms look equal.
    fn distinct_classes(&mut self, depth: usize) -> (Class, Class) {
        loop {
            let (a, b) = (self.class(depth), self.class(depth));
            if a.to_string() < b.to_string() {
                return (a, b);
            }
        }
    }

    fn axiom(&mut self) -> Axiom {
        let (role, other) = (self.below(ROLES), self.below(ROLES));
        let (one, another) = (self.below(INDIVIDUALS), self.below(INDIVIDUALS));
        match self.below(32) {
            0..=1 => {
                let (a, b) = self.distinct_classes(1);
                Axiom::Equivalent(a, b)
            }
            2..=6 => {
                let depth = self.below(2);
                let (a, b) = self.distinct_classes(depth);
                Axiom::Disjoint(vec![a, b])
            }
            7 if self.below(3) == 0 => Axiom::Disjoint((0..3).map(Class::Named).collect()),
            8..=9 if role != other => Axiom::SubRole(vec![role], other),
            10 => {
                let (r, s) = self.two_of(ROLES);
                Axiom::EquivalentRoles(r, s)
            }
            11 => Axiom::Transitive(role),
            12 if self.has_loops => Axiom::Reflexive(role),
            13..=14 => Axiom::Domain(role, self.class(1)),
            15..=17 if self.has_chains => Axiom::SubRole(
                (0..2 + self.below(4) / 3)
                    .map(|_| self.below(ROLES))
                    .collect(),
                role,
            ),
            15..=17 => Axiom::Range(role, self.class(1)),
            18..=19 if self.has_individuals => Axiom::Member(one, self.class(1)),
            20 if self.has_individuals => Axiom::Related(role, one, another),
            21 if self.has_individuals => match self.below(3) {
                0 => Axiom::Unrelated(role, one, another),
                1 => Axiom::Same(0, 1),
                _ => Axiom::Different(0, 1),
            },
            22..=26 => Axiom::Sub(Class::Named(self.below(CLASSES)), self.class(2)),
            _ => Axiom::Sub(self.class(2), self.class(1)),
        }
    }
}

/// No axiom occurs twice.
pub fn ontology(seed: u64) -> Ontology {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (has_individuals, has_loops, has_chains) = (
        rng.random_bool(0.5),
        rng.random_bool(0.3),
        rng.random_bool(0.5),
    );
    let mut generator = Generator {
        rng,
        has_individuals,
        has_loops,
        has_chains,
    };
    let (certain, uncertain) = (1 + generator.below(5), 3 + generator.below(5));
    let mut axioms = Vec::new();
    while axioms.len() < certain + uncertain {
        let axiom = generator.axiom();
        if !axioms.contains(&axiom) {
            axioms.push(axiom);
        }
    }
    let weighted = |axiom| (axiom, (generator.below(20) as f64 - 4.0) / 8.0);
    let uncertain = axioms
        .split_off(certain)
        .into_iter()
        .map(weighted)
        .collect();
    Ontology {
        certain: axioms,
        uncertain,
    }
}

pub const NAMESPACE: &str = "http://example.org/";

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Top => write!(f, "owl:Thing"),
            Self::Bottom => write!(f, "owl:Nothing"),
            Self::Named(class) => write!(f, ":C{class}"),
            Self::Nominal(individual) => write!(f, "ObjectOneOf(:i{individual})"),
            Self::And(a, b) => write!(f, "ObjectIntersectionOf({a} {b})"),
            Self::Some(role, filler) => write!(f, "ObjectSomeValuesFrom(:r{role} {filler})"),
            Self::HasValue(role, individual) => {
                write!(f, "ObjectHasValue(:r{role} :i{individual})")
            }
            Self::HasSelf(role) => write!(f, "ObjectHasSelf(:r{role})"),
        }
    }
}

impl fmt::Display for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sub(sub, sup) => write!(f, "SubClassOf({sub} {sup})"),
            Self::Equivalent(a, b) => write!(f, "EquivalentClasses({a} {b})"),
            Self::Disjoint(all) => write!(
                f,
                "DisjointClasses({})",
                all.iter()
                    .map(Class::to_string)
                    .collect::<Vec<_>>()
                    .join(" ")
            ),
            Self::SubRole(chain, sup) => match chain[..] {
                [sub] => write!(f, "SubObjectPropertyOf(:r{sub} :r{sup})"),
                _ => {
                    let chain: Vec<_> = chain.iter().map(|role| format!(":r{role}")).collect();
                    write!(
                        f,
                        "SubObjectPropertyOf(ObjectPropertyChain({}) :r{sup})",
                        chain.join(" ")
                    )
                }
            },
            Self::EquivalentRoles(r, s) => write!(f, "EquivalentObjectProperties(:r{r} :r{s})"),
            Self::Transitive(role) => write!(f, "TransitiveObjectProperty(:r{role})"),
            Self::Reflexive(role) => write!(f, "ReflexiveObjectProperty(:r{role})"),
            Self::Domain(role, class) => write!(f, "ObjectPropertyDomain(:r{role} {class})"),
            Self::Range(role, class) => write!(f, "ObjectPropertyRange(:r{role} {class})"),
            Self::Member(individual, class) => write!(f, "ClassAssertion({class} :i{individual})"),
            Self::Related(role, a, b) => write!(f, "ObjectPropertyAssertion(:r{role} :i{a} :i{b})"),
            Self::Unrelated(role, a, b) => {
                write!(f, "NegativeObjectPropertyAssertion(:r{role} :i{a} :i{b})")
            }
            Self::Same(a, b) => write!(f, "SameIndividual(:i{a} :i{b})"),
            Self::Different(a, b) => write!(f, "DifferentIndividuals(:i{a} :i{b})"),
        }
    }
}

/// In functional syntax.
impl fmt::Display for Ontology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "Prefix(:=<{NAMESPACE}>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\nOntology("
        )?;
        (0..CLASSES).try_for_each(|class| writeln!(f, "Declaration(Class(:C{class}))"))?;
        self.certain
            .iter()
            .try_for_each(|axiom| writeln!(f, "{axiom}"))?;
        for (axiom, weight) in &self.uncertain {
            writeln!(
                f,
                "{}",
                axiom.to_string().replacen(
                    '(',
                    &format!("(Annotation(:confidence \"{weight}\") "),
                    1
                )
            )?;
        }
        writeln!(f, ")")
    }
}
