//! The reports, the HTTP API and the review page, as their users meet them.

mod api;
mod browser;
mod client;
mod guards;
mod page;
mod report;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Two vocabularies and their mappings. The best repair removes `COLD` and `HAY_FEVER`.
const EXAMPLE: [&str; 3] = ["clinic.owl", "registry.owl", "clinic-registry.sssom.tsv"];
const COLD: &str =
    "EquivalentClasses(<http://example.org/clinic#C05> <http://example.org/registry#D4>)";
const HAY_FEVER: &str =
    "EquivalentClasses(<http://example.org/clinic#C10> <http://example.org/registry#D6>)";

/// Labels that would be markup, or drive a terminal, if they were not escaped.
const AWKWARD_LABELS: [&str; 4] = [
    "</script><script>document.title='x'</script>",
    "[a](x)|`b`<!--<img/src=x>",
    "\u{1b}[2J\u{9b}31m\u{202e}red",
    "@someone&amp;*https://example.org*",
];

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("ontologies")
        .join(name)
}

fn elog(folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
    command.args(arguments).current_dir(folder);
    command.output().unwrap()
}

fn ontology(axioms: &str) -> String {
    format!(
        "Prefix(:=<http://example.org/>)\nPrefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>)\nOntology(\n{axioms})\n"
    )
}

/// One conflict among four classes with the awkward labels. Either uncertain axiom may go.
fn awkward_ontology() -> String {
    let labels = (0..)
        .zip(AWKWARD_LABELS)
        .map(|(class, label)| format!("AnnotationAssertion(rdfs:label :C{class} \"{label}\")\n"));
    let conflict = "SubClassOf(Annotation(:confidence \"0.5\") :C0 :C1)
        SubClassOf(Annotation(:confidence \"0.5\") :C0 :C2)
        SubClassOf(:C2 :C3) DisjointClasses(:C1 :C3)\n";
    ontology(&(labels.collect::<String>() + conflict))
}

/// Each of `count` classes has two disjoint superclasses, and loses the lighter one.
fn many_removals(count: usize) -> String {
    let pair = |class| {
        format!(
            "SubClassOf(Annotation(:confidence \"0.9\") :Item{class} :Left)
             SubClassOf(Annotation(:confidence \"0.{class:06}1\") :Item{class} :Right)\n"
        )
    };
    ontology(&((0..count).map(pair).collect::<String>() + "DisjointClasses(:Left :Right)"))
}

/// A maximum independent set in a random graph, whose optimum takes far longer to prove than any test runs.
fn endless_ontology() -> String {
    use rand::{RngExt, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut axioms = String::new();
    for a in 0..400 {
        axioms += &format!("SubClassOf(Annotation(:confidence \"0.5\") :X :C{a})\n");
        for b in (0..a).filter(|_| random.random_bool(0.05)) {
            axioms += &format!("DisjointClasses(:C{a} :C{b})\n");
        }
    }
    ontology(&axioms)
}
