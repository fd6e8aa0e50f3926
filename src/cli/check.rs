//! `elog check`.

use super::inputs::{InputFlags, LogicFlags};
use super::terminal::RunFlags;
use super::{Answer, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    logic: LogicFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let reasoning = arguments.logic.reasoning()?;
    let run = arguments.run.start();
    let check = elog::check(arguments.inputs.read()?, &reasoning, &run.control)?;
    run.warn(&check.warnings);
    drop(run);
    arguments.run.show(&check);
    Ok(if check.is_coherent() {
        Answer::Yes
    } else {
        Answer::No
    })
}
