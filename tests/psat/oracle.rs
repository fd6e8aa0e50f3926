//! Which worlds are possible, by the naive reasoner of the repair tests.

#[allow(dead_code)]
#[path = "../repair/naive.rs"]
mod naive;

/// The naive reasoner's vocabulary: the generator's, with spare classes and one spare role.
mod random {
    pub use crate::random::{Axiom, Class, INDIVIDUALS};
    pub const CLASSES: usize = crate::random::CLASSES + 8;
    pub const ROLES: usize = crate::random::ROLES + 1;
}

use crate::random::{Axiom, CLASSES, Class, ROLES};
use naive::Reasoner;

fn some(role: usize, filler: &Class) -> Class {
    Class::Some(role, filler.clone().into())
}

pub fn and(a: &Class, b: &Class) -> Class {
    Class::And(a.clone().into(), b.clone().into())
}

/// The axiom is false exactly if, for one of these pairs, something is in the first class and not in the second.
fn counterexamples(axiom: &Axiom, fresh: &Class) -> Vec<(Class, Class)> {
    use Class::{Bottom, HasSelf, HasValue, Nominal, Top};
    let path = |path: &[usize], sup| {
        let along = path
            .iter()
            .rev()
            .fold(fresh.clone(), |rest, &role| some(role, &rest));
        (along, some(sup, fresh))
    };
    match axiom.clone() {
        Axiom::Sub(sub, sup) => vec![(sub, sup)],
        Axiom::Equivalent(a, b) => vec![(a.clone(), b.clone()), (b, a)],
        Axiom::Disjoint(all) => (0..all.len())
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(|(i, j)| (and(&all[i], &all[j]), Bottom))
            .collect(),
        Axiom::SubRole(chain, sup) => vec![path(&chain, sup)],
        Axiom::EquivalentRoles(r, s) => vec![path(&[r], s), path(&[s], r)],
        Axiom::Transitive(role) => vec![path(&[role, role], role)],
        Axiom::Reflexive(role) => vec![(Top, HasSelf(role))],
        Axiom::Domain(role, class) => vec![(some(role, &Top), class)],
        Axiom::Range(role, class) => vec![(some(role, fresh), some(role, &and(fresh, &class)))],
        Axiom::Member(individual, class) => vec![(Nominal(individual), class)],
        Axiom::Related(role, a, b) => vec![(Nominal(a), HasValue(role, b))],
        Axiom::Unrelated(role, a, b) => vec![(and(&Nominal(a), &HasValue(role, b)), Bottom)],
        Axiom::Same(a, b) => vec![(Nominal(a), Nominal(b))],
        Axiom::Different(a, b) => vec![(and(&Nominal(a), &Nominal(b)), Bottom)],
    }
}

/// Whether one model has a counterexample for each pair. The spare role makes them all exist at once, and since EL++
/// has canonical models, what does not follow for any one of them is false for all together.
fn can_all_exist(reasoner: &Reasoner, pairs: &[(Class, Class)]) -> bool {
    let all = pairs
        .iter()
        .fold(Class::Top, |all, (class, _)| and(&all, &some(ROLES, class)));
    !reasoner.subsumes(&all, &Class::Bottom)
        && pairs
            .iter()
            .all(|(class, outside)| !reasoner.subsumes(&and(&all, class), outside))
}

/// Whether some interpretation satisfies the first axioms and none of the second.
pub fn is_consistent<'a>(
    true_ones: impl Iterator<Item = &'a Axiom>,
    false_ones: impl Iterator<Item = &'a Axiom>,
) -> bool {
    let reasoner = Reasoner::new(true_ones);
    let mut ways = vec![Vec::new()];
    for (axiom, fresh) in false_ones.zip(CLASSES..) {
        let options = counterexamples(axiom, &Class::Named(fresh));
        let longer = |way: &Vec<_>| {
            Vec::from_iter(
                options
                    .iter()
                    .map(|pair| [&way[..], std::slice::from_ref(pair)].concat()),
            )
        };
        ways = ways.iter().flat_map(longer).collect();
    }
    ways.iter().any(|way| can_all_exist(&reasoner, way))
}

/// Whether something can be in one class and in none of the others.
pub fn can_have_member<'a>(
    axioms: &[Axiom],
    class: &Class,
    others: impl Iterator<Item = &'a Class>,
) -> bool {
    let reasoner = Reasoner::new(axioms);
    others
        .chain([&Class::Bottom])
        .all(|other| !reasoner.subsumes(class, other))
}
