//! The rule engine in a repair: the completion rules, users' formulas, and the export.

mod agreement;
#[path = "../repair/random.rs"]
mod random;
mod users;

use elog::{
    Control, Engine, KnowledgeBase, Logic, Outputs, ReadOptions, RepairOptions, Result, Source,
    Summary, mln,
};

fn read(text: &str) -> KnowledgeBase {
    KnowledgeBase::read(&[Source::memory("test.ofn", text)], &ReadOptions::default()).unwrap()
}

fn options(engine: Engine) -> RepairOptions {
    let mut options = RepairOptions::default();
    (options.reasoning.logic, options.engine) = (Logic::El, engine);
    options
}

fn repair(base: &KnowledgeBase, options: &RepairOptions) -> Result<Summary> {
    Ok(elog::repair(base, options, &Control::new())?
        .summary()
        .clone())
}

/// Exports the repair problem and solves it as a network of its own.
fn exported_objective(base: &KnowledgeBase, options: &RepairOptions) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let mut outputs = Outputs::default();
    outputs.mln = Some(folder.path().into());
    elog::repair(base, options, &Control::new())
        .unwrap()
        .write(&outputs, &Control::new())
        .unwrap();
    let file = |name| Source::file(folder.path().join(name));
    let mut problem = mln::Problem::new(file("prog.mln"));
    (problem.evidence, problem.query) = (vec![file("evidence.db")], Some(file("query.db")));
    problem.solve(&Control::new()).unwrap().objective
}
