//! The benchmarks' inputs.

use super::command::elog;

fn data(path: &str) -> String {
    format!("{}/../shared/data/{path}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
#[ignore = "needs ../shared/data"]
fn ekaw_crowd_converges() {
    let json = elog(&["marginals", &data("learning/ekaw-crowd.owl"), "--json"]).json();
    let marginals = json["marginals"].as_array().unwrap();
    assert_eq!(
        (marginals.len(), json["converged"].as_bool()),
        (2507, Some(true))
    );
    assert!(
        marginals
            .iter()
            .all(|each| each["standard_error"].as_f64().unwrap() < 0.02)
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_root_of_fma_nci_lily_is_explained() {
    let inputs = ["fma.owl", "nci.owl", "lily.rdf"].map(|name| data(&format!("fma-nci/{name}")));
    let run = |command| elog(&[command, &inputs[0], &inputs[1], &inputs[2], "--json"]).json();
    let explained = run("explain")["entailments"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| each["class"].clone())
        .collect();
    assert_eq!(serde_json::Value::Array(explained), run("check")["roots"]);
}
