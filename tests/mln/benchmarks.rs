//! Tuffy's and RockIt's sample networks.

use elog::mln::{Problem, World};
use elog::{Control, Source, Status};

use crate::evaluator::{Formula, Kind, Network, atom};

fn path(name: &str, file: &str) -> String {
    format!(
        "{}/../shared/data/mln/{name}/{file}",
        env!("CARGO_MANIFEST_DIR")
    )
}

fn lines(path: &str) -> impl Iterator<Item = &'static str> + use<> {
    let text: &'static str = std::fs::read_to_string(path).unwrap().leak();
    let uncommented = text
        .split("/*")
        .map(|part| part.split_once("*/").map_or(part, |ends| ends.1));
    uncommented
        .flat_map(str::lines)
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// These files have clauses only.
fn clause(text: &'static str) -> Formula {
    if let Some((variable, body)) = text
        .strip_prefix("EXIST ")
        .and_then(|rest| rest.split_once(' '))
    {
        return Formula::Exists(variable, clause(body).into());
    }
    let literal = |text: &'static str| match text.trim().strip_prefix('!') {
        Some(text) => Formula::Not(Formula::Atom(atom(text)).into()),
        None => Formula::Atom(atom(text)),
    };
    Formula::Or(text.split(" v ").map(literal).collect())
}

fn read(name: &str) -> Network {
    let mut network = Network::default();
    for line in lines(&path(name, "prog.mln")) {
        let (first, rest) = line
            .split_once(' ')
            .map_or((line, ""), |(first, rest)| (first, rest.trim()));
        let (kind, text) = if let Ok(weight) = first.parse() {
            (Kind::Weight(weight), rest)
        } else if let Some(variable) = first.strip_suffix(':') {
            (Kind::WeightOf(variable), rest)
        } else if let Some((text, bound)) = rest.split_once(" <= ") {
            (
                Kind::Cardinality(first.trim_matches('|'), "<=", bound.parse().unwrap()),
                text,
            )
        } else if let Some(text) = line.strip_suffix('.') {
            (Kind::Hard, text)
        } else {
            let declared = atom(line.trim_start_matches('*'));
            network
                .predicates
                .insert(declared[0], (line.starts_with('*'), declared[1..].to_vec()));
            continue;
        };
        network.formulas.push((kind, clause(text)));
    }
    let evidence = lines(&path(name, "evidence.db"));
    network.evidence = evidence
        .map(|line| (atom(line.trim_start_matches('!')), !line.starts_with('!')))
        .collect();
    network.collect_constants();
    network
}

fn solve(name: &str, gap: f64, setting: (bool, bool)) -> World {
    let mut problem = Problem::new(Source::file(path(name, "prog.mln")));
    problem
        .evidence
        .push(Source::file(path(name, "evidence.db")));
    (problem.gap, (problem.cpi, problem.aggregate)) = (gap, setting);
    problem.solve(&Control::new()).unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn small_samples_have_one_optimum_in_every_setting() {
    // Without CPI, codi is beyond the size limit.
    for (name, settings) in [("smoke", 4), ("rc1000", 4), ("codi", 2)] {
        let settings = crate::SETTINGS[..settings].iter();
        let (network, worlds) = (
            read(name),
            Vec::from_iter(settings.map(|&setting| solve(name, 0.0, setting))),
        );
        for world in &worlds {
            assert_eq!(world.status, Status::Optimal, "{name}");
            assert!(
                (network.audit(world) - worlds[0].objective).abs() < 1e-4,
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn class_is_solved_to_optimality() {
    let world = solve("class", 0.0, (true, true));
    assert_eq!(world.status, Status::Optimal);
    assert!((read("class").audit(&world) - 986_903.76).abs() < 1e-2);
}

#[test]
#[ignore = "needs ../shared/data"]
fn cse_is_solved_to_one_percent() {
    let world = solve("cse", 0.01, (true, true));
    let objective = read("cse").audit(&world);
    assert!(world.upper_bound - objective <= 0.01 * objective);
}
