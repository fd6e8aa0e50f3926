//! Real ontologies and alignments with known optima, judged by the OWL API, ELK and Konclude.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use elog::{
    Control, KnowledgeBase, Logic, ReadOptions, RepairOptions, Source, Status, Summary, Syntax,
};

use super::options;

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared")
        .join(path)
}

fn read(files: &[&str], threshold: Option<f64>) -> KnowledgeBase {
    let sources: Vec<_> = files
        .iter()
        .map(|file| Source::file(shared("data").join(file)))
        .collect();
    let mut options = ReadOptions::default();
    options.threshold = threshold;
    KnowledgeBase::read(&sources, &options).unwrap()
}

struct Case {
    name: String,
    inputs: String,
    threshold: f64,
    uncertain: Option<usize>,
    total_weight: f64,
    objective: f64,
    upper_bound: f64,
}

impl Case {
    fn all() -> Vec<Self> {
        let table = std::fs::read_to_string(shared("data/expected.tsv")).unwrap();
        let case = |line: &str| {
            let cells: Vec<_> = line.split('\t').collect();
            let [threshold, total_weight, objective, upper_bound] =
                [2, 4, 5, 6].map(|column| cells[column].parse().unwrap());
            let (name, inputs, uncertain) =
                (cells[0].into(), cells[1].into(), cells[3].parse().ok());
            Self {
                name,
                inputs,
                threshold,
                uncertain,
                total_weight,
                objective,
                upper_bound,
            }
        };
        table.lines().skip(1).map(case).collect()
    }

    fn is_conference_at_a_tenth(&self) -> bool {
        self.inputs.starts_with("conference/") && self.threshold == 0.1
    }

    /// The table counts cells, where `a = b` and `b = a` are one axiom.
    fn cells_stated_both_ways(&self) -> usize {
        let Some(alignment) = self.inputs.split(' ').nth(2) else {
            return 0;
        };
        let text = std::fs::read_to_string(shared("data").join(alignment)).unwrap();
        let mut pairs = BTreeSet::new();
        for cell in text.split("<Cell").skip(1) {
            let after = |start, end| cell.split_once(start).unwrap().1.split(end).nth(1).unwrap();
            let measure = after("<measure", ['>', '<']).trim();
            if measure.parse::<f64>().unwrap() >= self.threshold {
                pairs.insert(["<entity1", "<entity2"].map(|tag| after(tag, ['"', '\''])));
            }
        }
        pairs
            .iter()
            .filter(|[a, b]| a < b && pairs.contains(&[*b, *a]))
            .count()
    }

    /// The summary and the repaired ontology.
    fn repair(&self, options: &RepairOptions) -> (Summary, Vec<u8>) {
        let base = read(
            &self.inputs.split(' ').collect::<Vec<_>>(),
            Some(self.threshold),
        );
        let repair = elog::repair(&base, options, &Control::new()).unwrap();
        assert_eq!(repair.summary().status, Status::Optimal, "{}", self.name);
        (
            repair.summary().clone(),
            repair.ontology(Syntax::OwlXml).unwrap(),
        )
    }
}

fn judge(question: &str, ontology: &[u8]) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("repaired.owx");
    std::fs::write(&path, ontology).unwrap();
    let output = Command::new(shared("tools/judge"))
        .arg(question)
        .arg(&path)
        .output()
        .unwrap();
    let answer = String::from_utf8_lossy(&output.stdout);
    answer
        .trim()
        .parse()
        .unwrap_or_else(|_| panic!("{answer}{}", String::from_utf8_lossy(&output.stderr)))
}

#[test]
#[ignore = "needs ../shared"]
fn el_reaches_the_known_optima() {
    let cases = Case::all();
    assert_eq!(cases.len(), 51);
    for case in cases {
        let (summary, _) = case.repair(&options(Logic::El));
        let range = case.objective - 1e-4..=case.upper_bound + 1e-4;
        assert!(
            range.contains(&summary.objective),
            "{}: {}",
            case.name,
            summary.objective
        );
        assert!(
            (summary.total_weight - case.total_weight).abs() < 1e-4,
            "{}",
            case.name
        );
        if let Some(cells) = case.uncertain {
            let axioms = cells - case.cells_stated_both_ways();
            assert_eq!(summary.uncertain, axioms, "{}", case.name);
        }
    }
}

#[test]
#[ignore = "needs ../shared and Java"]
fn the_default_logic_satisfies_other_reasoners_on_the_large_cases() {
    let logmap = [("anatomy@0.1", 938.08), ("fma-nci-lily", 851.72)];
    for case in Case::all() {
        let rival = logmap.iter().find(|(name, _)| *name == case.name);
        if rival.is_some() || case.inputs.starts_with("learning/") || case.name == "fma-nci@0.2" {
            let (summary, ontology) = case.repair(&RepairOptions::default());
            assert_eq!(
                judge(
                    if rival.is_some() {
                        "unsat-dl"
                    } else {
                        "unsat-el"
                    },
                    &ontology
                ),
                0,
                "{}",
                case.name
            );
            assert!(
                rival.is_none_or(|&(_, weight)| summary.objective > weight),
                "{}",
                case.name
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared and Java"]
fn conference_repairs_are_coherent_in_owl_2_dl() {
    let (mut total, mut left) = (0.0, 0);
    for case in Case::all()
        .into_iter()
        .filter(Case::is_conference_at_a_tenth)
    {
        let (dl, dl_ontology) = case.repair(&options(Logic::Dl));
        let (extended, ontology) = case.repair(&options(Logic::Extended));
        assert_eq!(judge("unsat-dl", &dl_ontology), 0, "{}", case.name);
        assert!(
            extended.objective >= dl.objective - 1e-9,
            "a rule is unsound on {}",
            case.name
        );
        total += dl.objective;
        left += if ontology == dl_ontology {
            0
        } else {
            judge("unsat-dl", &ontology)
        };
    }
    assert!(
        total >= 170.34 && left <= 10,
        "objective {total}, {left} unsatisfiable classes"
    );
}

/// The subsumptions that an ontology entails among `classes`; `None` for an unsatisfiable class.
fn hierarchy(
    base: &KnowledgeBase,
    classes: &BTreeSet<String>,
    logic: Logic,
) -> Vec<Option<BTreeSet<String>>> {
    let classification = elog::classify(base, &options(logic).reasoning, &Control::new()).unwrap();
    let supers = |class: &String| {
        Some(
            classification
                .superclasses(class)?
                .into_iter()
                .map(str::to_owned)
                .collect(),
        )
    };
    classes.iter().map(supers).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn classification_agrees_with_elk() {
    let mut within_el = 0;
    for entry in std::fs::read_dir(shared("data/classification/elk")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() != "owl" {
            continue;
        }
        let input = read(&[path.to_str().unwrap()], None);
        let folder = tempfile::tempdir().unwrap();
        let written = folder.path().join("taxonomy.nt");
        let mut in_el =
            elog::classify(&input, &options(Logic::El).reasoning, &Control::new()).unwrap();
        in_el.write(&written, None).unwrap();
        let triples = std::fs::read_to_string(&written).unwrap();
        let declarations = triples
            .lines()
            .filter(|line| line.starts_with('<') && line.ends_with("owl#Class> ."));
        let classes = declarations
            .map(|line| line[1..line.find('>').unwrap()].to_owned())
            .filter(|iri| !iri.contains("/owl#"))
            .collect();
        // A taxonomy need not mention a class that has only owl:Thing above it.
        let declared: String = BTreeSet::iter(&classes)
            .map(|class| format!("Declaration(Class(<{class}>))"))
            .collect();
        let sources = [
            Source::file(path.with_extension("taxonomy")),
            Source::memory("classes", format!("Ontology({declared})")),
        ];
        let expected = hierarchy(
            &KnowledgeBase::read(&sources, &ReadOptions::default()).unwrap(),
            &classes,
            Logic::El,
        );
        assert_eq!(
            hierarchy(&input, &classes, Logic::Extended),
            expected,
            "{}",
            path.display()
        );
        if in_el.left_aside.is_empty() {
            within_el += 1;
            assert_eq!(
                hierarchy(&input, &classes, Logic::El),
                expected,
                "{}",
                path.display()
            );
            assert_eq!(
                hierarchy(
                    &read(&[written.to_str().unwrap()], None),
                    &classes,
                    Logic::El
                ),
                expected,
                "{}",
                path.display()
            );
        }
    }
    assert!(within_el >= 35, "{within_el}");
    let galen = read(&["classification/galen-el.nt.gz"], None);
    assert_eq!(
        elog::classify(&galen, &Default::default(), &Control::new())
            .unwrap()
            .subsumptions,
        453_710
    );
}

#[test]
#[ignore = "needs ../shared"]
fn sssom_sets_and_tables_are_solved() {
    let mut distinct = RepairOptions::default();
    distinct.no_new_equivalences = true;
    for files in [
        &[
            "obo/hp.obo",
            "obo/doid.obo",
            "obo/hp_doid_pistoia.sssom.tsv",
        ][..],
        &["mappings/ptable/brain.ptable.tsv"],
    ] {
        let base = read(files, None);
        let repair = elog::repair(&base, &distinct, &Control::new()).unwrap();
        assert_eq!(repair.summary().status, Status::Optimal);
        assert!(!repair.summary().removed.is_empty());
    }
}
