//! The Alignment format, as matchers write it.

use super::{Folder, assert_all_read_as, changed, repair_with_menu, sample};

#[test]
fn matchers_spellings_mean_the_same() {
    let clean = sample("menu.rdf");
    let result = repair_with_menu(&clean).json();
    assert_eq!(
        (&result["uncertain"], &result["objective"]),
        (&6.into(), &3.05.into())
    );
    let forms = [
        ("alignment#", "alignment"),
        ("&amp;", "&"),
        (">&lt;<", "><<"),
        (">&gt;<", ">><"),
        (">&lt;<", "><![CDATA[<]]><"),
        (">=<", ">fr.inrialpes.exmo.align.impl.rel.EquivRelation<"),
        (">=<", "> Equivalence <"),
        ("<relation>=</relation>", ""),
        (">0.", ">0,"),
        ("http://www.w3.org/2001/XMLSchema#float", "xsd:string"),
        ("  </map>\n  <map>\n", ""),
        ("rdf:resource", "resource"),
        (
            "<entity1 rdf:resource=\"http://example.org/menu#Drink\"/>",
            "<entity1><x:Class rdf:about=\"http://example.org/menu#Drink\"/></entity1>",
        ),
    ];
    let mut forms = forms.map(|(old, new)| changed(&clean, old, new)).to_vec();
    forms.extend([sample("entities.rdf"), sample("menu.sssom.tsv")]);
    assert_all_read_as(&clean, &forms);
}

#[test]
fn the_output_is_the_input_less_the_removed_cell() {
    let clean = sample("menu.rdf");
    let folder = Folder::new().with("in.rdf", &clean);
    folder
        .repair("menu.ofn in.rdf --mappings-out kept.rdf --rejected-out rejected.rdf")
        .json();
    let mut maps: Vec<_> = clean.split("  <map>\n").collect();
    assert!(maps.remove(2).contains("pepper 2"));
    assert_eq!(folder.text("kept.rdf"), maps.join("  <map>\n"));
    let rejected = folder.text("rejected.rdf");
    assert_eq!(rejected.matches("<Cell>").count(), 1);
    assert!(
        [
            "menu matcher",
            "salt &amp; pepper 2",
            "rejection_reason",
            "unsatisfiable"
        ]
        .iter()
        .all(|words| rejected.contains(words)),
        "{rejected}"
    );
}

#[test]
fn every_output_is_valid_rdf_though_the_input_is_not() {
    let sloppy = changed(
        &changed(&sample("entities.rdf"), "&amp;", "&"),
        ">&lt;<",
        "><<",
    );
    let folder = Folder::new()
        .with("a.rdf", sloppy)
        .with("b.tsv", sample("menu.sssom.tsv"))
        .with(
            "c.rdf",
            sample("menu.rdf")
                .replace("xmlns:x", "xmlns:y")
                .replace("x:note", "y:note"),
        );
    folder
        .repair("menu.ofn a.rdf b.tsv c.rdf --mappings-out kept.rdf --rejected-out rejected.rdf")
        .warns("unescaped `&` or `<`");
    for (name, cells) in [("kept.rdf", 12), ("rejected.rdf", 3)] {
        let text = folder.text(name);
        let triples = oxrdfxml::RdfXmlParser::new()
            .for_slice(&text)
            .map(Result::unwrap);
        assert_eq!(
            triples
                .filter(|triple| triple.predicate.as_str().ends_with("alignment#entity1"))
                .count(),
            cells
        );
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let clean = sample("menu.rdf");
    let cases = [
        (">0.25<", ">1,250<", "may separate decimals or thousands"),
        (
            "?>",
            "?><!DOCTYPE r [<!ENTITY e ''>]>&e;",
            "line 1: an entity is used outside the root",
        ),
        (
            ">0.25<",
            ">NaN<",
            "line 21: the confidence `NaN` is not a finite number",
        ),
        (">0.25<", ">1e999<", "line 21: the confidence `1e999`"),
        (">0.25<", "><", "line 21: a confidence is empty"),
        (
            "<entity2 rdf:resource=\"http://example.org/cafe#Snack\"/>",
            "",
            "line 44: the cell has no <entity2",
        ),
        (
            "pepper 1",
            "&nbsp;",
            "line 13: the entity `&nbsp;` is not declared",
        ),
        ("0</level>", "0", "<level> of line 5 is still open"),
    ];
    for (old, new, words) in cases {
        repair_with_menu(changed(&clean, old, new)).is_refused(words);
    }
    repair_with_menu(changed(&sample("entities.rdf"), ">0.25<", ">high<")).is_refused("line 29:");
    repair_with_menu(clean.repeat(2)).is_refused("a second root element");
    for end in clean
        .match_indices('\n')
        .map(|(at, _)| at)
        .filter(|&at| at + 1 < clean.len())
        .step_by(5)
    {
        repair_with_menu(&clean[..end]).is_refused("cut short");
    }
}
