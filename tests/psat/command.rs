//! The examples, through the command line.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn run_in(folder: &str, line: &str, more: &[&str]) -> Ran {
    let output = Command::new(env!("CARGO_BIN_EXE_elog"))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
        .args(line.split(' '))
        .args(more)
        .output()
        .unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(line: &str, more: &[&str]) -> Ran {
    run_in("ontologies/probabilities", line, more)
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    pub fn range(&self) -> Value {
        assert_eq!(self.code, 0, "{}", self.err);
        json!([self.json()["lower"], self.json()["upper"]])
    }
}

fn range(inputs: &str, query: &str) -> Value {
    run(&format!("bounds {inputs} --json --query"), &[query]).range()
}

#[test]
fn john_may_have_dengue_in_every_world() {
    let ran = run("psat dengue.ofn dengue.pbox --json", &[]);
    assert_eq!(
        (ran.code, &ran.json()["satisfiable"], ran.err.as_str()),
        (0, &json!(true), "")
    );
    let worlds = ran.json()["worlds"].as_array().unwrap().clone();
    let total: f64 = worlds
        .iter()
        .map(|world| world["probability"].as_f64().unwrap())
        .sum();
    assert!((total - 1.0).abs() < 1e-9);
    let query = "P(ClassAssertion(ObjectSomeValuesFrom(:suspectOf :Dengue) :john))";
    assert_eq!(range("dengue.ofn dengue.pbox", query), json!([0.2, 1.0]));
}

#[test]
fn the_covid_example_is_unsatisfiable_by_every_method() {
    for method in ["auto", "mincut", "ilp"] {
        let ran = run("psat covid.ofn --json --method", &[method]);
        assert_eq!((ran.code, &ran.json()["satisfiable"]), (1, &json!(false)));
        assert_eq!(
            ran.json()["conflict"][1]["text"],
            "P(Covid19 SubClassOf Nothing) = 0.9"
        );
    }
    let ran = run(
        "bounds covid.ofn --json --query",
        &["P(SubClassOf(:Fever :Cough))"],
    );
    assert_eq!((ran.code, &ran.json()["lower"]), (1, &Value::Null));
}

#[test]
fn lyme_needs_room_for_the_likelier_cause() {
    assert_eq!(run("psat lyme.ofn lyme-0.3.pbox", &[]).code, 0);
    let ran = run("psat lyme.ofn lyme-0.05.pbox", &[]);
    assert_eq!((ran.code, ran.out.lines().count()), (1, 3));
    assert!(
        ran.out.contains("<= 0.05  (lyme-0.05.pbox, line 5)"),
        "{}",
        ran.out
    );
}

#[test]
fn counting_successors_needs_the_dl_logic() {
    let inputs = "successors.ofn successors.pbox";
    assert_eq!(
        range(&format!("{inputs} --logic dl"), "P(:D)"),
        json!([0.3, 1.0])
    );
    assert_eq!(
        range(&format!("{inputs} --logic dl"), "P(:D | :A & :B)"),
        json!([1.0, 1.0])
    );
    let ran = run(&format!("bounds {inputs} --logic el --query P(:D)"), &[]);
    assert!(
        ran.out.contains("in [0, 1]") && ran.out.contains("Left aside"),
        "{}",
        ran.out
    );
    assert!(!ran.out.contains("These are the tightest"), "{}", ran.out);
}

#[test]
fn the_minimum_cut_alone_overlooks_an_implication_and_says_so() {
    assert_eq!(run("psat chain.ofn chain.pbox", &[]).code, 1);
    let ran = run("psat chain.ofn chain.pbox --method mincut", &[]);
    assert!(
        ran.code == 0 && ran.out.starts_with("Satisfiable (relaxed)"),
        "{}",
        ran.out
    );
    let ran = run("psat chain.ofn chain.pbox --method mincut --json", &[]);
    assert_eq!(ran.json()["relaxed"], true);
}

#[test]
fn the_minimum_cut_refuses_what_is_not_graphic() {
    let ran = run("psat dengue.ofn dengue.pbox --method mincut", &[]);
    assert!(
        ran.code == 2 && ran.err.contains("(HighFever and Rash)"),
        "{}",
        ran.err
    );
    assert_eq!(run("psat birds.ofn --method mincut", &[]).code, 2);
}

#[test]
fn prontos_annotations_are_conditional_constraints() {
    assert_eq!(
        range("birds.ofn", "P(:Penguin | :Bird)"),
        json!([0.0, 0.105263158])
    );
    assert_eq!(
        range("birds.ofn", "P(:Flies | :Penguin)"),
        json!([0.0, 0.05])
    );
    assert_eq!(
        range("birds.ofn", "P(:Flies | owl:Nothing)"),
        json!([null, null])
    );
}

#[test]
fn bad_queries_and_limits_have_their_exit_codes() {
    for query in [
        "P(:Bird",
        "P(:Bird) = 1",
        "P(SubClassOf(:Bird :Flies))",
        "P(no:Bird)",
    ] {
        let ran = run("bounds birds.ofn --query", &[query]);
        assert!(ran.code == 2 && ran.err.contains(query), "{}", ran.err);
    }
    let ran = run("bounds birds.ofn --query P(:Brid)", &[]);
    assert!(
        ran.err.contains("#Brid>, which no input mentions"),
        "{}",
        ran.err
    );
    assert_eq!(run("psat birds.ofn --time-limit 0", &[]).code, 4);
}
