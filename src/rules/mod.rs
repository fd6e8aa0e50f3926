//! The first-order rule engine as a grounder for a repair.

use std::path::{Path, PathBuf};

use crate::control::Control;
use crate::cutting_planes::{Grounder, Program};
use crate::error::{Error, Result};
use crate::files::Source;
use crate::knowledge::KnowledgeBase;
use crate::reasoning::Problem;

/// A grounder for the users' rule `files`, and for the completion rules too if `with_completion`.
///
/// Atom i of `program` is uncertain axiom i of `base`, with its weight; `problem.choices()` says whether it asserts
/// the axiom and whether entailment must make it true. `problem.saturation.reasoner` has the normal form, its names
/// and the goals; classes in `problem.exempt` need not be satisfiable. With `with_completion` and the logic `el`
/// this is the only grounder, apart from the saturation for `goals.distinct`. Otherwise the saturation runs beside
/// it. The second result is the weight of the soft groundings when none is violated, which joins the objective.
pub(crate) fn grounder(
    _base: &KnowledgeBase,
    _problem: &Problem,
    _with_completion: bool,
    _files: &[Source],
    _program: &mut Program,
    _control: &Control,
) -> Result<(Box<dyn Grounder>, f64)> {
    Err(Error::usage("the rule engine is not built yet"))
}

/// The repair problem as a Markov logic program and evidence, as files in `folder`.
pub(crate) fn emit(
    _base: &KnowledgeBase,
    _problem: &Problem,
    _program: &Program,
    _files: &[Source],
    _folder: &Path,
) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    Err(Error::usage("the rule engine is not built yet"))
}
