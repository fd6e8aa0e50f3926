//! `elog explain` and `elog marginals`, as a user meets them.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::with_header;

pub struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        assert!(self.code < Some(2), "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    fn assert_refused(&self, words: &str) {
        assert!(
            self.code == Some(2) && self.err.contains(words),
            "{}",
            self.err
        );
    }
}

/// Runs in the folder of examples.
pub fn elog(arguments: &[&str]) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
    let output = command
        .args(arguments)
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("ontologies"))
        .output()
        .unwrap();
    Ran {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn path_in(folder: &tempfile::TempDir, name: &str) -> String {
    folder.path().join(name).display().to_string()
}

#[test]
fn explain_lists_axioms_and_exits_1_without_an_entailment() {
    let json = elog(&["explain", "jaguar.owl", "--json"]).json();
    let justifications = json["justifications"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(
            justifications
                .iter()
                .map(|each| each.as_array().unwrap().len())
        ),
        [3, 4]
    );
    assert!(
        justifications[0][0]
            .as_str()
            .unwrap()
            .starts_with("SubClassOf(<http://example.org/jaguar#Jaguar> <")
    );
    let ran = elog(&["explain", "jaguar.owl", "--limit", "1"]);
    assert!(
        ran.out
            .contains("Jaguar SubClassOf Brand  [1.2, jaguar.owl]")
            && ran.out.contains("--limit"),
        "{}",
        ran.out
    );
    for question in [
        ["--class", "Cat"],
        ["--axiom", "SubClassOf(:Animal :Cat)"],
        ["--threshold", "1"],
    ] {
        let ran = elog(&["explain", "jaguar.owl", question[0], question[1], "--json"]);
        assert_eq!(
            (ran.code, &ran.json()["justifications"]),
            (Some(1), &Value::Array(Vec::new()))
        );
    }
}

#[test]
fn a_name_is_an_iri_a_curie_a_local_name_or_a_label() {
    let folder = tempfile::tempdir().unwrap();
    let input = path_in(&folder, "names.ofn");
    let axioms = "AnnotationAssertion(rdfs:label :C_1 \"big \u{1b}[31m& cat\") SubClassOf(:C_1 owl:Nothing)
                  AnnotationAssertion(rdfs:label :C_1 \"Raubkatze\"@de) SubClassOf(:Twin <http://other.org/Twin>)
                  ObjectPropertyDomain(:eats :Twin)";
    std::fs::write(&input, with_header(axioms)).unwrap();
    let explain = |flag, text| elog(&["explain", &input, flag, text]);
    for name in [
        "http://example.org/C_1",
        "<http://example.org/C_1>",
        ":C_1",
        "C_1",
        "raubkatze",
        "big \u{1b}[31m& cat",
    ] {
        let ran = explain("--class", name);
        assert!(
            ran.code == Some(0) && !ran.out.contains('\u{1b}'),
            "{name}: {}",
            ran.err
        );
    }
    assert_eq!(
        explain(
            "--axiom",
            "SubClassOf('big \u{1b}[31m& cat' ObjectSomeValuesFrom(eats :Twin))"
        )
        .code,
        Some(0)
    );
    for ambiguous in [
        explain("--class", "Twin"),
        explain("--axiom", "SubClassOf(C_1 Twin)"),
    ] {
        ambiguous.assert_refused("<http://example.org/Twin>");
        ambiguous.assert_refused("<http://other.org/Twin>");
    }
    explain("--class", "eats").assert_refused("an object property");
    explain("--class", "Twi").assert_refused("similar");
    explain("--limit", "0").assert_refused("at least 1");
    explain("--axiom", "Declaration(Class(:C_1))").assert_refused("cannot tell");
    for broken in [
        "",
        "SubClassOf(:C_1",
        "C_1 SubClassOf Twin",
        "SubClassOf(\"é",
        "SubClassOf(:C_1 <a",
    ] {
        explain("--axiom", broken).assert_refused("functional syntax");
    }
    assert!(
        explain("--axiom", "SubClassOf(:Twin :Typo)")
            .err
            .contains("no input mentions <http://example.org/Typo>")
    );
    let beyond = "SubClassOf(:C_1 ObjectComplementOf(:Twin))";
    elog(&["explain", &input, "--logic", "el", "--axiom", beyond])
        .assert_refused("--logic extended");
}

#[test]
fn queries_are_answered_in_order() {
    let queries = [
        "DisjointClasses(:Jaguar :Brand)",
        "SubClassOf(:Jaguar :Cat) & SubClassOf(:Jaguar :Brand)",
    ];
    let json = elog(&[
        "marginals",
        "jaguar.owl",
        "--json",
        "--query",
        queries[0],
        "--query",
        queries[1],
    ])
    .json();
    let probabilities = json["marginals"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| format!("{:.4}", each["probability"].as_f64().unwrap()));
    assert_eq!(Vec::from_iter(probabilities), ["0.6013", "0.0000"]);
}

const CLINIC: [&str; 4] = [
    "marginals",
    "clinic.owl",
    "registry.owl",
    "clinic-registry.sssom.tsv",
];

#[test]
fn a_seed_gives_the_same_bytes_at_any_thread_count() {
    let sampled = |seed, threads| {
        let flags = [
            "--json",
            "--sample",
            "--sweeps",
            "50",
            "--seed",
            seed,
            "--threads",
            threads,
        ];
        elog(&[&CLINIC[..], &flags].concat())
    };
    assert_eq!(sampled("7", "1").out, sampled("7", "3").out);
    assert_ne!(
        sampled("7", "1").json()["marginals"],
        sampled("8", "1").json()["marginals"]
    );
}

#[test]
fn probabilities_are_written_back_without_changing_the_weights() {
    let folder = tempfile::tempdir().unwrap();
    let before = elog(&["marginals", "jaguar.owl"]).out;
    for name in ["out.owl", "out.ttl", "out.ofn"] {
        let output = path_in(&folder, name);
        elog(&["marginals", "jaguar.owl", "--json", "-o", &output]).json();
        assert_eq!(elog(&["marginals", &output]).out, before);
        // Writing over the input replaces its probabilities.
        elog(&[
            "marginals",
            &output,
            "--json",
            "--threshold",
            "0.6",
            "-o",
            &output,
        ])
        .json();
        let text = std::fs::read_to_string(&output).unwrap();
        assert!(
            text.contains("0.489713") && !text.contains("0.6013") && !text.contains("0.3742"),
            "{text}"
        );
    }
    elog(&[
        "marginals",
        "jaguar.owl",
        "-o",
        &path_in(&folder, "out.tsv"),
    ])
    .assert_refused("no input is a mapping file");

    let output = path_in(&folder, "out.sssom.tsv");
    let json = elog(&[&CLINIC[..], &["--json", "-o", &output]].concat()).json();
    let text = std::fs::read_to_string(&output).unwrap();
    assert!(
        text.lines()
            .find(|line| !line.starts_with('#'))
            .unwrap()
            .contains("probability")
    );
    for marginal in json["marginals"].as_array().unwrap() {
        let rounded = (marginal["probability"].as_f64().unwrap() * 1e6).round() / 1e6;
        assert!(
            text.contains(&format!("\t{rounded}")),
            "{marginal} is not in {text}"
        );
    }
}
