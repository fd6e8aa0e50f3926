//! `elog repair --report`.

use serde_json::{Value, json};

use super::{AWKWARD_LABELS, COLD, EXAMPLE, awkward_ontology, elog, example, ontology};

/// The report of this name on one ontology, and what the command printed.
fn report_on(text: &str, name: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ofn"), text).unwrap();
    let ran = elog(folder.path(), &["repair", "in.ofn", "--report", name]);
    let printed = String::from_utf8([ran.stdout, ran.stderr].concat()).unwrap();
    assert!(ran.status.success(), "{printed}");
    let report = std::fs::read_to_string(folder.path().join(name));
    (report.unwrap(), printed)
}

/// The JSON report on the example, and the output of `--json`.
fn example_report(more: &[&str]) -> (Value, Value) {
    let folder = tempfile::tempdir().unwrap();
    for name in EXAMPLE {
        std::fs::copy(example(name), folder.path().join(name)).unwrap();
    }
    std::fs::write(folder.path().join("cold.pins"), COLD).unwrap();
    let arguments = [
        &["repair", "--json", "--report", "r.json"],
        &EXAMPLE[..],
        more,
    ];
    let printed = elog(folder.path(), &arguments.concat()).stdout;
    let report = std::fs::read(folder.path().join("r.json")).unwrap();
    [report, printed]
        .map(|bytes| serde_json::from_slice(&bytes).unwrap())
        .into()
}

fn list<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().unwrap()
}

#[test]
fn the_json_report_extends_the_summary() {
    let (report, summary) = example_report(&[]);
    for (key, value) in summary.as_object().unwrap() {
        if !["removed", "seconds", "written"].contains(&key.as_str()) {
            assert_eq!(&report[key], value, "{key}");
        }
    }
    let (removed, kept) = (list(&report, "removed"), list(&report, "kept"));
    assert_eq!((removed.len(), kept.len()), (2, 8));
    for (own, printed) in removed.iter().zip(list(&summary, "removed")) {
        for (key, value) in printed.as_object().unwrap() {
            assert_eq!(&own[key], value, "{key}");
        }
        for axiom in &list(own, "conflict")[1..] {
            let mut known = kept.iter().chain(list(&report, "context"));
            let statement = known.find(|each| &each["axiom"] == axiom).unwrap();
            assert!(statement["drawing"].is_object(), "{axiom}");
        }
    }
}

#[test]
fn a_margin_is_what_a_pin_costs() {
    let (free, _) = example_report(&[]);
    let (pinned, _) = example_report(&["--keep", "cold.pins"]);
    let cost = free["objective"].as_f64().unwrap() - pinned["objective"].as_f64().unwrap();
    let removal = &free["removed"][0];
    assert_eq!(removal["axiom"], COLD);
    for bound in ["lower", "upper"] {
        assert!((removal["margin"][bound].as_f64().unwrap() - cost).abs() < 1e-9);
    }
    assert!(cost > 0.1 && removal["margin"]["tie"] == false);
    assert!(pinned["verdict"].as_str().unwrap().ends_with("the pins."));
    let pin = &pinned["pins"][0];
    assert_eq!((&pin["axiom"], &pin["pin"]), (&json!(COLD), &json!("keep")));
}

#[test]
fn ties_and_hopeless_axioms_are_named() {
    assert!(
        report_on(&awkward_ontology(), "r.md")
            .0
            .contains("| **tie** |")
    );
    let hopeless =
        ontology("SubClassOf(Annotation(:confidence \"0.5\") :A :B) DisjointClasses(:A :B)");
    assert!(
        report_on(&hopeless, "r.md")
            .0
            .contains("| cannot be kept |")
    );
    let report: Value = serde_json::from_str(&report_on(&hopeless, "r.json").0).unwrap();
    assert_eq!(
        report["removed"][0]["margin"],
        json!({ "lower": null, "upper": null, "tie": false })
    );
}

#[test]
fn reports_repeat_exactly_and_hold_no_terminal_escapes() {
    for name in ["r.md", "r.HTML", "r.json"] {
        let (report, printed) = report_on(&awkward_ontology(), name);
        assert_eq!(report, report_on(&awkward_ontology(), name).0);
        for text in [report, printed] {
            assert!(text.contains("31m"), "{name} lacks the label");
            assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{name}");
        }
    }
}

#[test]
fn labels_stay_text_in_markdown() {
    let (report, _) = report_on(&awkward_ontology(), "r.md");
    for markup in [
        "<script", "<img", "<!--", "](x)", "`b`", "@someone", "https://",
    ] {
        assert!(!report.contains(markup), "{markup} in {report}");
    }
    assert!(report.contains(r"\[a\]\(x)\|\`b\`&lt;!--&lt;img/src=x&gt;"));
    let row = report.lines().find(|line| line.contains("**tie**"));
    assert_eq!(row.unwrap().replace(r"\|", "").matches('|').count(), 6);
}

#[test]
fn labels_stay_data_in_html() {
    let (page, _) = report_on(&awkward_ontology(), "r.html");
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    let (data, _) = rest.split_once('<').unwrap();
    let report: Value = serde_json::from_str(data).unwrap();
    for label in AWKWARD_LABELS {
        assert!(
            list(&report, "nodes")
                .iter()
                .any(|node| node["label"] == label)
        );
    }
}

#[test]
fn an_unknown_extension_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ofn"), awkward_ontology()).unwrap();
    let ran = elog(folder.path(), &["repair", "in.ofn", "--report", "r.pdf"]);
    assert_eq!(ran.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ran.stderr).contains(".html, .md or .json"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_removal_of_a_large_alignment_has_its_conflict_and_margin() {
    let folder = tempfile::tempdir().unwrap();
    let data = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data/fma-nci");
    let [fma, nci, lily] = ["fma.owl", "nci.owl", "lily.rdf"].map(|name| format!("{data}/{name}"));
    let arguments = [
        "repair",
        &fma,
        &nci,
        &lily,
        "--mappings-out=m.rdf",
        "--report=r.json",
    ];
    assert!(elog(folder.path(), &arguments).status.success());
    let report = std::fs::read(folder.path().join("r.json")).unwrap();
    let report: Value = serde_json::from_slice(&report).unwrap();
    let (removed, kept) = (list(&report, "removed"), list(&report, "kept"));
    assert_eq!(report["uncertain"], removed.len() + kept.len());
    assert!(removed.len() > 100);
    for removal in removed {
        assert!(list(removal, "conflict").len() > 1, "{removal}");
        assert!(removal["margin"].is_object(), "{removal}");
    }
}
