//! `elog mln`.

use std::path::PathBuf;

use elog::mln::{Problem, World};
use elog::{Source, Status};

use super::terminal::{self, RunFlags};
use super::{Answer, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The declarations and formulas
    program: PathBuf,
    /// Atoms that are known to be true or false; may be repeated
    #[arg(short, long, value_name = "FILE")]
    evidence: Vec<PathBuf>,
    /// The atoms to report [default: those of all open predicates]
    #[arg(short, long, value_name = "FILE")]
    query: Option<PathBuf>,
    /// Write the true atoms to this file instead of printing them
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Ground every formula at the start (no cutting plane inference)
    #[arg(long)]
    no_cpi: bool,
    /// Give each ground formula its own row (no cutting plane aggregation)
    #[arg(long)]
    no_aggregate: bool,
    /// Stop once the objective is proven to be within this share of the best, such as 0.01
    #[arg(long, value_name = "G", default_value_t = 0.0, value_parser = terminal::non_negative)]
    gap: f64,
    /// Refuse to ground more literals than this
    #[arg(long, value_name = "N", default_value_t = Problem::MAX_LITERALS)]
    max_literals: usize,
    #[command(flatten)]
    flags: RunFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut problem = Problem::new(Source::file(&arguments.program));
    problem.evidence = arguments.evidence.iter().map(Source::file).collect();
    problem.query = arguments.query.as_ref().map(Source::file);
    problem.cpi = !arguments.no_cpi;
    problem.aggregate = !arguments.no_aggregate;
    problem.gap = arguments.gap;
    problem.max_literals = arguments.max_literals;
    let run = arguments.flags.start();
    let world = problem.solve(&run.control)?;
    drop(run);

    terminal::warn(&world.warnings);
    if let Some(path) = &arguments.output {
        world.write(path)?;
    }
    if arguments.flags.json {
        terminal::print_json(&world);
    } else if arguments.output.is_some() {
        terminal::print(&summary(&world));
    } else {
        if !world.true_atoms.is_empty() {
            terminal::print(&world.true_atoms.join("\n"));
        }
        terminal::note(&summary(&world));
    }
    Ok(Answer::Yes)
}

fn summary(world: &World) -> String {
    let verdict = match world.status {
        Status::Optimal => "proven optimal".to_owned(),
        _ => format!(
            "not proven optimal: the best is at most {:.4}",
            world.upper_bound
        ),
    };
    format!(
        "Objective {:.4}, {verdict}. Cost {:.4}.\nTrue atoms: {}. ILP rows: {}. Rounds: {}.",
        world.objective,
        world.cost,
        world.true_atoms.len(),
        world.constraints,
        world.rounds
    )
}
