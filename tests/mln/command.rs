//! The command line, on the examples that the manual uses.

use std::process::{Command, Output};

fn elog(example: &str, flags: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/ontologies/mln"));
    command.args([
        "mln",
        &format!("{example}.mln"),
        "-e",
        &format!("{example}.db"),
    ]);
    command.args(flags).output().unwrap()
}

#[test]
fn the_query_is_answered_on_stdout() {
    let output = elog("blight", &["-q", "blight.query"]);
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "spray(Brook)\nspray(Mill)\n"
    );
    assert!(String::from_utf8_lossy(&output.stderr).contains("proven optimal"));
}

#[test]
fn json_and_the_output_file_agree_at_any_thread_count() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("world.db");
    let [one, four] = ["1", "4"].map(|threads| {
        elog(
            "reviewers",
            &["--json", "--threads", threads, "-o", file.to_str().unwrap()],
        )
    });
    assert_eq!(one.stdout, four.stdout);
    let json: serde_json::Value = serde_json::from_slice(&one.stdout).unwrap();
    assert_eq!(json["status"], "optimal");
    assert!((json["objective"].as_f64().unwrap() - 2.2).abs() < 1e-9);
    assert!(
        ["cost", "constraints", "rounds"]
            .iter()
            .all(|key| json[key].is_number())
    );
    let written = std::fs::read_to_string(&file).unwrap();
    assert_eq!(
        json["true_atoms"],
        serde_json::json!(Vec::from_iter(written.lines()))
    );
    assert_eq!(
        written,
        "reviews(Ada, Lattices)\nreviews(Bo, Parsing)\nreviews(Cy, Tableaux)\n"
    );
}

#[test]
fn failures_have_their_exit_codes_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [clash, file] =
        ["clash.db", "world.db"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&clash, "reviews(Ada, Parsing)").unwrap();
    let cases = [
        (["-e", "missing.db"], 2),
        (["-e", &clash], 3),
        (["--max-literals", "2"], 4),
        (["--time-limit", "0"], 4),
    ];
    for ([flag, value], code) in cases {
        assert_eq!(
            elog("reviewers", &[flag, value, "-o", &file]).status.code(),
            Some(code),
            "{flag} {value}"
        );
        assert!(!std::fs::exists(&file).unwrap());
    }
}
