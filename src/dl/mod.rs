//! Conflicts found by a complete OWL 2 DL reasoner.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::control::Control;
use crate::error::Result;
use crate::files::ontology::{Axiom, Iri};

/// What must not follow from a set of axioms, beyond inconsistency.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    /// Classes that must be satisfiable.
    pub classes: Vec<Iri>,
    /// Properties that must not be forced to be empty.
    pub object_properties: Vec<Iri>,
    pub data_properties: Vec<Iri>,
    /// Within each group no two classes may be equivalent, unless the certain axioms alone make them so.
    pub distinct: Vec<FxHashSet<Iri>>,
    /// Axioms that must not be entailed.
    pub unentailed: Vec<Axiom>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Breach {
    Inconsistent,
    Unsatisfiable(Iri),
    EmptyProperty(Iri),
    Equivalent(Iri, Iri),
    /// An index into [`Demands::unentailed`].
    Entailed(usize),
}

/// A minimal set of uncertain axioms that, with the certain ones, causes a breach.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    pub breach: Breach,
    /// Indexes into the uncertain axioms; empty if the certain ones suffice.
    pub uncertain: Vec<usize>,
}

/// A reasoner over fixed certain axioms and changing subsets of the uncertain ones.
pub(crate) struct DlReasoner<'a> {
    certain: Vec<&'a Axiom>,
    uncertain: Vec<&'a Axiom>,
}

impl<'a> DlReasoner<'a> {
    /// `program` is Konclude; without it the choice is this module's.
    pub fn new(
        _certain: Vec<&'a Axiom>,
        _uncertain: Vec<&'a Axiom>,
        _program: Option<PathBuf>,
        _control: &Control,
    ) -> Result<Self> {
        todo!()
    }

    /// All breaches under the certain axioms and the `active` uncertain ones.
    pub fn breaches(&mut self, _active: &[usize], _demands: &Demands) -> Result<Vec<Breach>> {
        todo!()
    }

    /// Some minimal conflicts among `active`, and none only if no breach was found.
    pub fn conflicts(&mut self, _active: &[usize], _demands: &Demands) -> Result<Vec<Conflict>> {
        todo!()
    }

    /// A minimal set of certain axioms (as indexes) that causes `breach` together with `active`.
    pub fn certain_support(
        &mut self,
        _active: &[usize],
        _breach: &Breach,
        _demands: &Demands,
    ) -> Result<Vec<usize>> {
        todo!()
    }

    /// Why the last answer of "no breach" proves less than it should: a time-out, or a construct that the
    /// reasoner is incomplete for. `None` if that check was complete.
    pub fn doubt(&self) -> Option<&str> {
        todo!()
    }
}
