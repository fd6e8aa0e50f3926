//! Mapping files as their authors published them.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::{ELOG, Folder};

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/data")
        .join(folder);
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect();
    assert!(!paths.is_empty());
    paths
}

#[test]
#[ignore = "needs ../shared/data"]
fn published_mappings_keep_their_weight_in_both_formats() {
    let folder = Folder::new();
    for path in [
        files_in("mappings/sssom", "tsv"),
        files_in("obo", "tsv"),
        files_in("conference/raw", "rdf"),
    ]
    .concat()
    {
        for output in ["kept.tsv", "kept.rdf"] {
            let first = folder
                .run(
                    Command::new(ELOG)
                        .args(["repair", "--json", "--mappings-out", output])
                        .arg(&path),
                )
                .json();
            let again = folder.repair(&format!("{output} --dry-run")).json();
            let gap = first["objective"].as_f64().unwrap() - again["objective"].as_f64().unwrap();
            assert!(gap.abs() < 1e-9, "{} as {output}", path.display());
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn prontos_relative_imports_are_found() {
    for path in [
        files_in("psat/pronto/test_data/psat", "xml"),
        files_in("psat/pronto/examples/brc/ontologies", "owl"),
    ]
    .concat()
    {
        let outcome = Folder::new().run(Command::new(ELOG).arg("check").arg(&path));
        // This one imports a file that the data lacks.
        let is_incomplete = path.ends_with("test_g_inconsistent.xml");
        assert!(matches!(outcome.code, Some(0 | 1)), "{}", outcome.stderr);
        assert_eq!(
            outcome.stderr.contains("UNRESOLVED"),
            is_incomplete,
            "{}",
            outcome.stderr
        );
    }
}
