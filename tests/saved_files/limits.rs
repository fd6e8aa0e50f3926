//! Hostile sizes are refused, within 1 GB of memory.
#![cfg(target_os = "linux")]

use std::process::Command;

use super::{ELOG, Folder, changed, gzip, sample};

const DEEP: usize = 100_000;

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, words: &str) {
    let script = "ulimit -v 1000000 && exec \"$0\" repair input --threads 2";
    Folder::new()
        .with("input", content)
        .run(Command::new("sh").args(["-c", script, ELOG]))
        .is_refused(words);
}

fn nested(open: &str, middle: &str, close: &str) -> String {
    [&open.repeat(DEEP), middle, &close.repeat(DEEP)].concat()
}

#[test]
fn deep_nesting_is_refused_in_every_syntax() {
    let cases = [
        (
            "menu.owl",
            "<rdfs:label>crêpe flambée</rdfs:label>",
            nested(
                "<owl:complementOf><owl:Class>",
                "",
                "</owl:Class></owl:complementOf>",
            ),
        ),
        (
            "menu.owx",
            "<Literal>crêpe flambée</Literal>",
            nested("<ObjectComplementOf>", "", "</ObjectComplementOf>"),
        ),
        ("menu.rdf", "menu matcher", nested("<a>/>", "", "</a>")),
        (
            "menu.ofn",
            ":Drink :Food",
            nested("ObjectComplementOf(", ":Drink", ")") + " :Food",
        ),
        (
            "menu.ttl",
            "disjointWith :Food",
            format!(
                "disjointWith {}",
                nested("[ a owl:Class ; owl:complementOf ", ":Food", "]")
            ),
        ),
        (
            "menu.omn",
            "With: Food",
            format!("With: {}", nested("not (", "Food", ")")),
        ),
        ("menu.sssom.tsv", "\"1.10\"", nested("[", "", "]")),
    ];
    for (name, old, new) in cases {
        assert_refused(changed(&sample(name), old, &new), "which is elog's limit");
    }
    assert_refused(
        changed(
            &sample("menu.sssom.tsv"),
            "\"1.10\"",
            &format!("\n#  {}x", "- ".repeat(DEEP)),
        ),
        "limit",
    );
}

#[test]
fn entity_bombs_are_refused() {
    let document = |entities: &str, body: &str| {
        changed(
            &changed(
                &sample("menu.owl"),
                "?>",
                &format!("?><!DOCTYPE r [{entities}]>"),
            ),
            "flambée",
            body,
        )
    };
    let chain = |length: usize, width: usize| -> String {
        let links = (1..=length)
            .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(width)));
        links.chain(["<!ENTITY e0 'ha'>".into()]).collect()
    };
    assert_refused(
        document(&chain(20, 10), "&e20;"),
        "entities expand to more than",
    );
    assert_refused(
        document(
            &format!("<!ENTITY e '{}'>", "x".repeat(DEEP)),
            &"&e;".repeat(DEEP),
        ),
        "entities expand to more than",
    );
    assert_refused(
        document(&chain(DEEP, 1), &format!("&e{DEEP};")),
        "nested more than 32 deep",
    );
    assert_refused(document("<!ENTITY e '&e;'>", "&e;"), "refers to itself");
    assert_refused(
        document(
            &format!("<!ENTITY e '{}'>", nested("<a>", "", "</a>")),
            "&e;",
        ),
        "nested more than 2000 deep",
    );
}

#[test]
fn a_yaml_bomb_is_refused() {
    let levels = (1..12).map(|n| format!("#a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9)));
    assert_refused(
        format!(
            "#a0: &a0 [x]\n{}{}",
            levels.collect::<String>(),
            sample("menu.sssom.tsv")
        ),
        "limit",
    );
}

#[test]
fn a_gzip_bomb_is_refused() {
    assert_refused(
        gzip(&vec![b' '; 1 << 20]).repeat(3000),
        "unpacks to more than 200 times its size",
    );
}
