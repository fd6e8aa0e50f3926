//! Ontology files as users meet them: through the command line, and in the eyes of the OWL API.

use std::path::Path;
use std::process::{Command, Output};

const EXTENSIONS: [&str; 5] = ["owl", "ttl", "nt", "owx", "ofn"];

const ZOO: &str = "format-version: 1.2
ontology: zoo

[Term]
id: ZOO:1
name: jaguar
is_a: ZOO:2 {confidence=\"0.9\"} ! cat
is_a: ZOO:3 {confidence=\"0.4\"} ! car

[Term]
id: ZOO:2
name: cat
disjoint_from: ZOO:3

[Term]
id: ZOO:3
name: car
";

fn repair(input: &Path, output: &Path) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
    command
        .args(["repair", "--json", "-o"])
        .args([output, input])
        .output()
        .unwrap()
}

#[track_caller]
fn summary(run: &Output) -> serde_json::Value {
    assert!(
        run.status.success(),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
    serde_json::from_slice(&run.stdout).unwrap()
}

#[test]
fn a_repaired_obo_file_is_the_input_less_one_line() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("zoo.obo"), folder.path().join("out.obo"));
    std::fs::write(&input, ZOO).unwrap();
    summary(&repair(&input, &output));
    let wanted = ZOO.replace("is_a: ZOO:3 {confidence=\"0.4\"} ! car\n", "");
    assert_eq!(std::fs::read_to_string(output).unwrap(), wanted);
}

#[test]
fn the_kept_weight_survives_a_tour_of_the_syntaxes() {
    let folder = tempfile::tempdir().unwrap();
    let mut input = folder.path().join("zoo.obo");
    std::fs::write(&input, ZOO).unwrap();
    for (step, extension) in EXTENSIONS.iter().chain(&["owl"]).enumerate() {
        let output = folder.path().join(format!("{step}.{extension}"));
        let summary = summary(&repair(&input, &output));
        assert_eq!(summary["objective"], 0.9);
        assert_eq!(summary["uncertain"], if step == 0 { 2 } else { 1 });
        input = output;
    }
}

#[test]
fn extreme_nesting_exits_2_and_writes_nothing() {
    let nest = |open: &str, close: &str| [open.repeat(100_000), close.repeat(100_000)].concat();
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("deep"), folder.path().join("out.owl"));
    for text in [
        format!(
            "Ontology(SubClassOf(<e:A> {}))",
            nest("ObjectComplementOf(", ")")
        ),
        format!("Ontology: Class: <e:A> SubClassOf: {}", nest("(", ")")),
        format!(
            "<Ontology>{}</Ontology>",
            nest("<ObjectUnionOf>", "</ObjectUnionOf>")
        ),
        format!(
            "<rdf:RDF xmlns:rdf='e:' xmlns='e:'>{}</rdf:RDF>",
            nest("<A><p>", "</p></A>")
        ),
    ] {
        std::fs::write(&input, text).unwrap();
        let run = repair(&input, &output);
        let message = String::from_utf8_lossy(&run.stderr);
        assert!(
            run.status.code() == Some(2) && message.contains("nested") && !output.exists(),
            "{message}"
        );
    }
}

#[test]
#[ignore = "needs ../shared and Java"]
fn the_owl_api_finds_the_input_in_the_output() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let folder = tempfile::tempdir().unwrap();
    let cases = EXTENSIONS.map(|extension| ("mappings/sssom/cob.owl", extension));
    let others = [
        ("conference/ontologies/edas.owl", "ttl"),
        ("obo/doid.obo", "ofn"),
    ];
    for (name, extension) in cases.into_iter().chain(others) {
        let (input, output) = (
            shared.join("data").join(name),
            folder.path().join(format!("out.{extension}")),
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
        command.args(["repair", "--json", "--tolerate-unsatisfiable", "-o"]);
        summary(&command.args([&output, &input]).output().unwrap());
        let diff = Command::new(shared.join("tools/judge"))
            .arg("diff")
            .args([&input, &output])
            .output()
            .unwrap();
        assert!(diff.status.success(), "{name} as {extension}: {diff:?}");
    }
}
