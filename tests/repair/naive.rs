//! A naive reasoner for EL++ that shares nothing with elog's: it builds a canonical model and evaluates in it.

use super::random::{Axiom, CLASSES, Class, INDIVIDUALS, ROLES};

/// A set of elements.
type Set = u64;

/// A class that no axiom mentions.
const FRESH: usize = CLASSES;

/// The first elements are the individuals. One element stands for all successors that one existential asks for.
#[derive(Clone, PartialEq, Default)]
struct Model {
    size: usize,
    classes: [Set; CLASSES + 1],
    /// By individual: the elements that are it.
    nominals: [Set; INDIVIDUALS],
    /// By role and element: its successors.
    edges: [Vec<Set>; ROLES],
    /// By role: the elements with a true loop, not just an edge to another element of their kind.
    loops: [Set; ROLES],
    witnesses: Vec<(usize, Class, usize)>,
    is_broken: bool,
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize - set.leading_zeros() as usize)
        .filter(move |element| set >> element & 1 == 1)
}

impl Model {
    fn new_element(&mut self) -> usize {
        self.edges.iter_mut().for_each(|edges| edges.push(0));
        self.size += 1;
        self.size - 1
    }

    fn with_successor_in(&self, role: usize, targets: Set) -> Set {
        (0..self.size)
            .filter(|&x| self.edges[role][x] & targets != 0)
            .fold(0, |set, x| set | 1 << x)
    }

    fn successors(&self, role: usize, sources: Set) -> Set {
        members(sources).fold(0, |set, x| set | self.edges[role][x])
    }

    fn extension(&self, class: &Class) -> Set {
        match class {
            Class::Top => (1 << self.size) - 1,
            Class::Bottom => 0,
            Class::Named(named) => self.classes[*named],
            Class::Nominal(individual) => self.nominals[*individual],
            Class::And(a, b) => self.extension(a) & self.extension(b),
            Class::Some(role, filler) => self.with_successor_in(*role, self.extension(filler)),
            Class::HasValue(role, individual) => {
                self.with_successor_in(*role, self.nominals[*individual])
            }
            Class::HasSelf(role) => self.loops[*role],
        }
    }

    fn put(&mut self, set: Set, class: &Class) {
        match class {
            _ if set == 0 => {}
            Class::Top => {}
            Class::Bottom => self.is_broken = true,
            Class::Named(named) => self.classes[*named] |= set,
            Class::Nominal(individual) => self.nominals[*individual] |= set,
            Class::And(a, b) => [a, b].into_iter().for_each(|part| self.put(set, part)),
            Class::Some(role, filler) => {
                let known = self
                    .witnesses
                    .iter()
                    .find(|(r, f, _)| r == role && f == &**filler);
                let witness = known.map(|&(_, _, element)| element).unwrap_or_else(|| {
                    let element = self.new_element();
                    self.witnesses.push((*role, (**filler).clone(), element));
                    self.put(1 << element, filler);
                    element
                });
                members(set).for_each(|x| self.edges[*role][x] |= 1 << witness);
            }
            Class::HasValue(role, individual) => {
                members(set).for_each(|x| self.edges[*role][x] |= 1 << individual)
            }
            Class::HasSelf(role) => self.loops[*role] |= set,
        }
    }

    fn apply(&mut self, rule: &Rule) {
        match rule {
            Rule::Sub(sub, sup) => self.put(self.extension(sub), sup),
            Rule::Range(role, class) => {
                self.put(self.successors(*role, self.extension(&Class::Top)), class)
            }
            Rule::Chain(chain, sup) => {
                for x in 0..self.size {
                    self.edges[*sup][x] |= chain
                        .iter()
                        .fold(1 << x, |set, &role| self.successors(role, set));
                }
                self.loops[*sup] |= chain
                    .iter()
                    .fold(Set::MAX, |set, &role| set & self.loops[role]);
            }
        }
    }

    /// Elements that are one individual share everything.
    fn equate(&mut self, same: Set) {
        let spread = |set: &mut Set| *set |= if *set & same == 0 { 0 } else { same };
        self.classes
            .iter_mut()
            .chain(&mut self.nominals)
            .chain(&mut self.loops)
            .for_each(spread);
        for role in 0..ROLES {
            self.edges[role].iter_mut().for_each(spread);
            let successors = self.successors(role, same);
            members(same).for_each(|x| self.edges[role][x] = successors);
            self.loops[role] |= if successors & same == 0 { 0 } else { same };
        }
    }

    /// The canonical model with one more element, which is in `class`.
    fn with_member(rules: &[Rule], class: &Class) -> (Self, Set) {
        let mut model = Self::default();
        for individual in 0..INDIVIDUALS {
            model.nominals[individual] = 1 << model.new_element();
        }
        let member = 1 << model.new_element();
        model.put(member, class);
        loop {
            let before = model.clone();
            rules.iter().for_each(|rule| model.apply(rule));
            (0..INDIVIDUALS).for_each(|individual| model.equate(model.nominals[individual]));
            for role in 0..ROLES {
                members(model.loops[role]).for_each(|x| model.edges[role][x] |= 1 << x);
            }
            if model.is_broken || model == before {
                return (model, member);
            }
        }
    }
}

enum Rule {
    Sub(Class, Class),
    Range(usize, Class),
    Chain(Vec<usize>, usize),
}

fn some(role: usize, filler: Class) -> Class {
    Class::Some(role, filler.into())
}

fn and(a: &Class, b: &Class) -> Class {
    Class::And(a.clone().into(), b.clone().into())
}

fn rules(axiom: &Axiom) -> Vec<Rule> {
    use Class::{Bottom, HasValue, Nominal, Top};
    match axiom.clone() {
        Axiom::Sub(sub, sup) => vec![Rule::Sub(sub, sup)],
        Axiom::Equivalent(a, b) => vec![Rule::Sub(a.clone(), b.clone()), Rule::Sub(b, a)],
        Axiom::Disjoint(all) => (0..all.len())
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(|(i, j)| Rule::Sub(and(&all[i], &all[j]), Bottom))
            .collect(),
        Axiom::SubRole(chain, sup) => vec![Rule::Chain(chain, sup)],
        Axiom::EquivalentRoles(r, s) => vec![Rule::Chain(vec![r], s), Rule::Chain(vec![s], r)],
        Axiom::Transitive(role) => vec![Rule::Chain(vec![role, role], role)],
        Axiom::Reflexive(role) => vec![Rule::Sub(Top, Class::HasSelf(role))],
        Axiom::Domain(role, class) => vec![Rule::Sub(some(role, Top), class)],
        Axiom::Range(role, class) => vec![Rule::Range(role, class)],
        Axiom::Member(individual, class) => vec![Rule::Sub(Nominal(individual), class)],
        Axiom::Related(role, a, b) => vec![Rule::Sub(Nominal(a), HasValue(role, b))],
        Axiom::Unrelated(role, a, b) => {
            vec![Rule::Sub(and(&Nominal(a), &HasValue(role, b)), Bottom)]
        }
        Axiom::Same(a, b) => vec![Rule::Sub(Nominal(a), Nominal(b))],
        Axiom::Different(a, b) => vec![Rule::Sub(and(&Nominal(a), &Nominal(b)), Bottom)],
    }
}

pub struct Reasoner(Vec<Rule>);

impl Reasoner {
    pub fn new<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> Self {
        Self(axioms.into_iter().flat_map(rules).collect())
    }

    pub fn subsumes(&self, sub: &Class, sup: &Class) -> bool {
        let (model, member) = Model::with_member(&self.0, sub);
        model.is_broken || model.extension(sup) & member != 0
    }

    pub fn is_coherent(&self) -> bool {
        (0..CLASSES).all(|class| !self.subsumes(&Class::Named(class), &Class::Bottom))
    }

    pub fn entails(&self, axiom: &Axiom) -> bool {
        let fresh = Class::Named(FRESH);
        rules(axiom).into_iter().all(|rule| match rule {
            Rule::Sub(sub, sup) => self.subsumes(&sub, &sup),
            Rule::Range(role, class) => {
                self.subsumes(&some(role, fresh.clone()), &some(role, and(&fresh, &class)))
            }
            Rule::Chain(chain, sup) => {
                let path = chain
                    .iter()
                    .rev()
                    .fold(fresh.clone(), |filler, &role| some(role, filler));
                self.subsumes(&path, &some(sup, fresh.clone()))
            }
        })
    }
}
