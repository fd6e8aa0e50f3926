//! The files of pgel-sat and of Pronto.

use serde_json::json;

use super::command::{Ran, run_in};

fn run(line: &str, more: &[&str]) -> Ran {
    run_in("../shared/data/psat", line, more)
}

#[test]
#[ignore = "needs ../shared/data"]
fn pgel_sats_example_is_satisfiable() {
    for method in ["auto", "mincut", "ilp"] {
        let answer = run("psat pgel-example.owl --json --method", &[method]).json();
        assert_eq!(
            (&answer["satisfiable"], &answer["constraints"]),
            (&json!(true), &json!(2))
        );
        assert_eq!(
            (
                answer["events"].as_array().unwrap().len(),
                &answer["warnings"]
            ),
            (3, &json!([]))
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn prontos_tests_have_prontos_results() {
    for logic in ["el", "extended", "dl"] {
        let input = |name| format!("pronto/test_data/psat/test_{name}.xml --logic {logic} --json");
        for (name, code) in [
            ("sat_2", 0),
            ("sat_3", 0),
            ("sat_4", 0),
            ("g_inconsistent", 0),
            ("unsat_2", 1),
        ] {
            assert_eq!(
                run(&format!("psat {}", input(name)), &[]).code,
                code,
                "{name}"
            );
        }
        for (name, query, range) in [
            ("tlogent_1", "P(:Bird)", [0.5, 0.7]),
            ("tlogent_2", "P(:Bird)", [0.5, 1.0]),
            ("tlogent_3", "P(:WingedFlying)", [0.3, 0.7]),
            ("tlogent_4", "P(:Bird)", [0.0, 1.0]),
        ] {
            let ran = run(&format!("bounds {} --query", input(name)), &[query]);
            assert_eq!(
                (ran.range(), ran.err.as_str()),
                (json!(range), ""),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_breast_cancer_ontology_is_answered() {
    for logic in ["extended", "dl"] {
        let input = format!("pronto/examples/brc/ontologies/cancer_cc.owl --logic {logic} --json");
        let ran = run(&format!("psat {input}"), &[]);
        assert_eq!((ran.code, &ran.json()["constraints"]), (0, &json!(44)));
        assert_eq!(ran.json()["checked_in"], logic);
        assert!(
            ran.err
                .contains("7 Pronto constraint(s) on individuals (Ann, Helen, Julie, Mary)")
        );
        let query = "P(:WomanUnderLifetimeBRCRisk | :WomanWithBRCA1Mutation)";
        assert_eq!(
            run(&format!("bounds {input} --query"), &[query]).range(),
            json!([0.6, 0.8])
        );
    }
}
