//! Input files as people save them, from the command line.

mod alignments;
mod encodings;
mod imports;
mod limits;
mod outputs;
mod real_data;
mod tables;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};

const ELOG: &str = env!("CARGO_BIN_EXE_elog");

fn sample(name: &str) -> String {
    std::fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/saved_files/samples")
            .join(name),
    )
    .unwrap()
}

/// `text` with every `old` replaced, of which there must be one.
fn changed(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no {old} in {text}");
    text.replace(old, new)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A scratch folder that holds the ontology `menu.ofn`.
struct Folder(tempfile::TempDir);

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("menu.ofn", sample("menu.ofn"))
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, command: &mut Command) -> Outcome {
        let output = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn repair(&self, arguments: &str) -> Outcome {
        self.run(
            Command::new(ELOG)
                .args(["repair", "--json"])
                .args(arguments.split(' ')),
        )
    }
}

impl Outcome {
    fn json(&self) -> Value {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// What must not depend on how a file was saved.
    fn decision(&self) -> Value {
        let all = self.json();
        let removed: Vec<_> = all["removed"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| &each["axiom"])
            .collect();
        json!([
            all["uncertain"],
            all["total_weight"],
            all["objective"],
            removed
        ])
    }

    #[track_caller]
    fn warns(&self, words: &str) -> &Self {
        assert!(
            self.code == Some(0) && self.stderr.contains(words),
            "{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    fn is_refused(&self, words: &str) {
        assert!(
            self.code == Some(2) && self.stderr.contains(words),
            "{:?}: {}",
            self.code,
            self.stderr
        );
    }
}

/// Repairs one file, under a name that tells nothing, together with the menu.
fn repair_with_menu(content: impl AsRef<[u8]>) -> Outcome {
    Folder::new()
        .with("input", content)
        .repair("menu.ofn input --dry-run")
}

#[track_caller]
fn assert_all_read_as(clean: &str, forms: &[String]) {
    let expected = repair_with_menu(clean).decision();
    for form in forms {
        let outcome = repair_with_menu(form);
        assert_eq!(outcome.code, Some(0), "{}\n{form}", outcome.stderr);
        assert_eq!(outcome.decision(), expected, "{form}");
    }
}
