//! Outputs are written whole or not at all.

use super::{Folder, sample};

#[test]
fn one_bad_path_stops_every_output() {
    let folder = Folder::new()
        .with("a.rdf", sample("menu.rdf"))
        .with("kept.rdf", "old");
    folder
        .repair("menu.ofn a.rdf --mappings-out kept.rdf --rejected-out absent/rejected.rdf")
        .is_refused("absent");
    folder
        .repair("menu.ofn a.rdf --mappings-out kept.rdf --rejected-out ./kept.rdf")
        .is_refused("kept.rdf");
    assert_eq!(folder.text("kept.rdf"), "old");
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 3);
}

#[test]
fn a_packed_name_gets_packed_content() {
    let folder = Folder::new();
    folder.repair("menu.ofn -o out.ofn.gz").json();
    assert!(
        std::fs::read(folder.path("out.ofn.gz"))
            .unwrap()
            .starts_with(b"\x1f\x8b")
    );
    assert_eq!(folder.repair("out.ofn.gz --dry-run").json()["uncertain"], 1);
}

#[cfg(unix)]
#[test]
fn links_permissions_and_devices_stay_what_they_are() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("private.ofn", "old");
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    std::fs::set_permissions(folder.path("private.ofn"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("private.ofn", folder.path("link.ofn")).unwrap();
    folder.repair("menu.ofn -o link.ofn").json();
    folder.repair("menu.ofn -o new.ofn").json();
    assert_eq!(folder.text("private.ofn"), folder.text("new.ofn"));
    assert_eq!(
        (mode("private.ofn"), mode("new.ofn")),
        (0o640, mode("menu.ofn"))
    );
    let printed = folder.run(std::process::Command::new(super::ELOG).args([
        "repair",
        "menu.ofn",
        "-o",
        "/dev/stdout",
    ]));
    assert!(
        printed.stdout.contains(&folder.text("new.ofn")),
        "{}",
        printed.stderr
    );
}
