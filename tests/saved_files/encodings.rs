//! Encodings, line ends and packing, in every reader.

use std::process::Command;

use super::{ELOG, Folder, assert_all_read_as, changed, gzip, repair_with_menu, sample};

const ONTOLOGIES: [&str; 7] = [
    "menu.owl", "menu.owx", "menu.ttl", "menu.nt", "menu.ofn", "menu.omn", "menu.obo",
];
const MAPPINGS: [&str; 3] = ["menu.rdf", "menu.sssom.tsv", "menu.ptable.tsv"];

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into_owned()
}

#[test]
fn every_reader_takes_every_saved_form() {
    for name in ONTOLOGIES.into_iter().chain(MAPPINGS) {
        let clean = sample(name);
        let marked = format!("\u{feff}{clean}");
        let forms = [
            ("byte-order mark", marked.clone().into_bytes()),
            (
                "UTF-16LE",
                utf16(&marked.replace("UTF-8", "UTF-16"), u16::to_le_bytes),
            ),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&clean, u16::to_le_bytes)),
            (
                "Latin-1, declared in XML",
                windows_1252(&clean.replace("UTF-8", "ISO-8859-1")),
            ),
            ("Windows-1252", windows_1252(&clean)),
            ("CRLF", clean.replace('\n', "\r\n").into_bytes()),
            ("CR", clean.replace('\n', "\r").into_bytes()),
            (
                "blank lines around",
                format!("\n\n{clean}\n\n").into_bytes(),
            ),
            ("no last line break", clean.trim_end().into()),
            ("gzip", gzip(clean.as_bytes())),
            ("gzip of UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ];
        let result = |content: &[u8]| {
            let folder = Folder::new().with("input", content);
            let arguments = if MAPPINGS.contains(&name) {
                "input --mappings-out out"
            } else {
                "input -o out --format functional"
            };
            (folder.repair(arguments).decision(), folder.text("out"))
        };
        let (decision, output) = result(clean.as_bytes());
        assert!(output.contains("rêpe"), "{output}");
        let body = |text: &str| text.rsplit("?>").next().unwrap().trim().to_owned();
        for (form, content) in forms {
            let (own_decision, own_output) = result(&content);
            assert_eq!(
                (&own_decision, body(&own_output)),
                (&decision, body(&output)),
                "{name}: {form}"
            );
        }
    }
}

#[test]
fn every_syntax_gives_the_known_repair() {
    for name in ONTOLOGIES {
        let result = Folder::new().with(name, sample(name)).repair(name).json();
        assert_eq!(
            (&result["objective"], &result["removed_weight"]),
            (&0.9.into(), &0.25.into()),
            "{name}"
        );
    }
}

#[test]
fn a_guessed_encoding_is_told() {
    let text = changed(&sample("menu.ofn"), "flambée", "à 5 €");
    let folder = Folder::new().with("a.ofn", windows_1252(&text));
    folder
        .repair("a.ofn")
        .warns("a.ofn, line 3: the encoding is not UTF-8");
    assert!(folder.text("a.repaired.ofn").contains("à 5 €"));
}

#[test]
fn confidences_may_have_any_numeric_type_or_none() {
    let clean = sample("menu.ofn");
    let typed = ["", "^^xsd:string", "^^xsd:float", "^^xsd:decimal"]
        .map(|datatype| changed(&clean, "^^xsd:double", datatype));
    let result = |text: &String| {
        Folder::new()
            .with("a", text)
            .repair("a --dry-run")
            .decision()
    };
    assert!(typed.iter().all(|text| result(text) == result(&clean)));
}

#[test]
fn entities_relative_iris_and_missing_declarations_change_nothing() {
    let [rdf, owl_xml, turtle] = ["menu.owl", "menu.owx", "menu.ttl"].map(sample);
    let with_entity = |text: &str| {
        changed(
            &changed(text, "http://example.org/menu#", "&m;"),
            "?>",
            "?><!DOCTYPE x [<!ENTITY m 'http://example.org/menu#'>]>",
        )
    };
    let forms = [
        with_entity(&rdf),
        with_entity(&owl_xml),
        changed(
            &rdf,
            "http://www.w3.org/2001/XMLSchema#double",
            "&xsd;double",
        ),
        changed(
            &changed(&rdf, "about=\"http://example.org/menu#", "about=\"#"),
            "resource=\"http://example.org/menu#",
            "resource=\"#",
        ),
        changed(&turtle, ":Food", "<#Food>"),
        changed(
            &changed(&turtle, "a owl:Class ;", ""),
            ":Food a owl:Class .",
            "",
        ),
    ];
    assert_all_read_as(&rdf, &forms);
}

#[test]
fn standard_input_is_an_input() {
    let folder = Folder::new().with("packed", gzip(sample("menu.rdf").as_bytes()));
    let stdin = std::fs::File::open(folder.path("packed")).unwrap();
    let piped = folder.run(
        Command::new(ELOG)
            .args(["repair", "menu.ofn", "-", "--dry-run", "--json"])
            .stdin(stdin),
    );
    assert_eq!(
        piped.decision(),
        repair_with_menu(sample("menu.rdf")).decision()
    );
    folder.repair("- -").is_refused("only once");
}

#[test]
fn what_is_no_input_is_named() {
    let packed = gzip(sample("menu.owl").as_bytes());
    let cases: [(&[u8], &str); 9] = [
        (b" \n", "input: the file is empty"),
        (b"# only this\n", "only comments"),
        (&packed[..packed.len() / 2], "cut short"),
        (b"PK\x03\x04....", "spreadsheet workbook"),
        (b"<!DOCTYPE html><html><br></html>", "web page"),
        (b"{\"graphs\": []}", "no JSON"),
        (b"<?xml version='1.0'?><book/>", "not RDF/XML"),
        (b"version https://git-lfs.example\n", "Git LFS"),
        (
            b"\nshopping list",
            "input, line 2: `shopping list` starts no format",
        ),
    ];
    for (content, words) in cases {
        repair_with_menu(content).is_refused(words);
    }
    Folder::new()
        .repair("menu.ofn absent.owl other.owl")
        .is_refused("absent.owl: no such file");
}
