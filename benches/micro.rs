//! Times reading, saturation and the cutting-plane loop apart, within one process.
//!
//! `cargo bench` uses a generated pair of 40,000 classes, for which it needs Python.
//! `cargo bench -- FILE...` uses the given ontologies and mappings.

use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use elog::{Control, KnowledgeBase, Logic, ReadOptions, RepairOptions, Source};

const FEWEST_RUNS: usize = 3;
const TIME_PER_BENCHMARK: Duration = Duration::from_secs(2);

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let (flags, files): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with("--"));
    // `cargo test --all-targets` runs this too, without that flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let paths = match files.is_empty() {
        true => generate(folder.path())?,
        false => files.into_iter().map(PathBuf::from).collect(),
    };
    let sources: Vec<Source> = paths.iter().map(Source::file).collect();
    let read = || KnowledgeBase::read(&sources, &ReadOptions::default());
    let (base, control) = (read()?, Control::new());

    println!("| benchmark | median ms | fastest ms | runs |\n| --- | --: | --: | --: |");
    measure("read", read)?;
    for logic in [Logic::El, Logic::Extended, Logic::Dl] {
        let mut options = RepairOptions::default();
        options.reasoning.logic = logic;
        measure(&format!("saturate (check, {logic})"), || {
            elog::check(&base, &options.reasoning, &control)
        })?;
        if logic != Logic::Dl {
            measure(&format!("saturate (classify, {logic})"), || {
                elog::classify(&base, &options.reasoning, &control)
            })?;
        }
        measure(&format!("loop (repair, {logic})"), || {
            elog::repair(&base, &options, &control)
        })?;
    }
    Ok(())
}

fn generate(folder: &Path) -> Result<Vec<PathBuf>> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/generate.py");
    match Command::new("python3")
        .arg("-B")
        .args([&script, folder])
        .status()
    {
        Ok(status) if status.success() => Ok(["left.owl", "right.owl", "mappings.rdf"]
            .map(|name| folder.join(name))
            .into()),
        _ => Err(
            "python3 could not run benches/generate.py; name input files after `cargo bench --`"
                .into(),
        ),
    }
}

fn measure<T>(name: &str, task: impl Fn() -> elog::Result<T>) -> Result<()> {
    let mut times = Vec::new();
    let started = Instant::now();
    while times.len() < FEWEST_RUNS || started.elapsed() < TIME_PER_BENCHMARK {
        let start = Instant::now();
        let answer = black_box(task()?);
        times.push(start.elapsed().as_secs_f64() * 1e3);
        drop(answer);
    }
    times.sort_by(f64::total_cmp);
    println!(
        "| {name} | {:.2} | {:.2} | {} |",
        times[times.len() / 2],
        times[0],
        times.len()
    );
    Ok(())
}
