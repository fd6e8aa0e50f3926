//! Bad requests get a clear refusal, and the server keeps serving.

use std::io::{Read, Write};
use std::net::Shutdown;

use serde_json::json;

use super::client::{Reply, Service, file};
use super::{elog, example, ontology};

fn still_serves(server: &Service) {
    let report = server.task("repair", &json!({ "inputs": [file("jaguar.owl")] }));
    assert_eq!(report.json(200)["status"], "optimal");
}

#[test]
fn other_hosts_and_origins_are_refused() {
    let server = Service::elog(&[]);
    let host = server.host();
    let status = |headers: &str| {
        let request = format!("GET /api/v1/server HTTP/1.1\r\n{headers}\r\n\r\n");
        Reply::read(&server.open(request)).status
    };
    for headers in [
        format!("Host: {host}\r\nOrigin: http://{host}"),
        "host: localhost:9000\r\nCookie: name=Zoë".into(),
    ] {
        assert_eq!(status(&headers), 200, "{headers}");
    }
    for headers in [
        "Accept: */*".into(),
        format!("Host: example.org:{}", server.port),
        "Host: localhost.example.org".into(),
        format!("Host: {host}.example.org"),
        format!("Host: {host}\r\nOrigin: http://example.org"),
        format!("Host: {host}\r\nOrigin: null"),
        format!("Host: {host}\r\nOrigin: http://127.0.0.1:1"),
        format!("Host: {host}\r\nSec-Fetch-Site: cross-site"),
    ] {
        assert_eq!(status(&headers), 403, "{headers}");
    }
}

#[test]
fn malformed_requests_are_refused() {
    let server = Service::elog(&[]);
    let deep = "[".repeat(100_000);
    for (body, cause) in [
        ("", "JSON"),
        ("{\"inputs\": [", "line 1"),
        (&deep, "JSON"),
        ("{\"inputs\": []}", "no file"),
        ("{\"inputs\": [{\"name\": \"a\"}]}", "one of"),
        ("{\"inputs\": [{\"base64\": \"!\"}]}", "base64"),
        (
            "{\"inputs\": [{\"name\": \"a.gz\", \"base64\": \"H4sIAA==\"}]}",
            "a.gz",
        ),
        (
            "{\"inputs\": [{\"name\": \"a.owl\", \"text\": \"<rdf:RDF\"}]}",
            "a.owl",
        ),
    ] {
        let reply = server.send("POST", "/api/v1/repair", body);
        reply.is_refusal(400, cause);
    }
    let post = format!("POST /api/v1/files HTTP/1.1\r\nHost: {}\r\n", server.host());
    for (request, status, cause) in [
        ("hello\r\n\r\n".into(), 400, "HTTP"),
        (format!("{post}no colon\r\n\r\n"), 400, "HTTP"),
        (format!("{post}Content-Length: -1\r\n\r\n"), 400, "number"),
        (
            format!("{post}Content-Length: 9\r\n\r\nab"),
            400,
            "ends before",
        ),
        (
            format!("{post}Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n"),
            411,
            "Length",
        ),
        (format!("{post}Cookie: {deep}\r\n\r\n"), 431, "too long"),
    ] {
        let stream = server.open(request);
        stream.shutdown(Shutdown::Write).unwrap();
        Reply::read(&stream).is_refusal(status, cause);
    }
    still_serves(&server);
}

#[test]
fn oversized_uploads_are_refused() {
    let server = Service::elog(&["--max-upload", "1"]);
    let upload = |bytes: &[u8]| server.send("POST", "/api/v1/files", bytes);
    let first = upload(&vec![b' '; 1 << 20]).json(201)["id"].take();
    let repeated = json!({ "inputs": vec![json!({ "id": first }); 5] });
    server.task("repair", &repeated).is_refusal(413, "together");
    upload(&vec![b' '; 8 << 20]).is_refusal(413, "--max-upload");
    for length in ["1000000000000000", "99999999999999999999999"] {
        let host = server.host();
        let head = format!(
            "POST /api/v1/repair HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\n\r\n"
        );
        Reply::read(&server.open(head)).is_refusal(413, "--max-upload");
    }
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&vec![b' '; 5 << 20]).unwrap();
    upload(&packer.finish().unwrap()).is_refusal(413, "unpacks");

    for _ in 0..4 {
        upload(&vec![b' '; 1 << 20]).json(201);
    }
    let forgotten = server.task("repair", &json!({ "inputs": [{ "id": first }] }));
    forgotten.is_refusal(404, "upload it again");
    still_serves(&server);
}

#[test]
fn slow_clients_hold_nobody_up() {
    let server = Service::elog(&[]);
    let head = format!(
        "POST /api/v1/files HTTP/1.1\r\nHost: {}\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n",
        server.host()
    );
    let _idle: Vec<_> = (0..40).map(|sent| server.open(&head[..sent])).collect();
    let mut slow = server.open(&head);
    let mut interim = *b"HTTP/1.1 ??? Continue\r\n\r\n";
    slow.read_exact(&mut interim).unwrap();
    assert!(interim.starts_with(b"HTTP/1.1 100"));
    still_serves(&server);
    slow.write_all(b"ab").unwrap();
    Reply::read(&slow).json(201);
}

#[test]
fn an_upload_never_makes_it_read_a_local_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let local = folder.path().join("local.ofn").display().to_string();
    let conflict =
        "SubClassOf(Annotation(:confidence \"0.5\") :Private :B) DisjointClasses(:Private :B)";
    write("local.ofn", &ontology(conflict));
    write(
        "catalog-v001.xml",
        r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
           <uri name="http://example.org/listed" uri="local.ofn"/></catalog>"#,
    );
    write("given.ofn", &ontology(""));
    let server = Service::elog_in(
        folder.path(),
        &["given.ofn", "--catalog", "catalog-v001.xml"],
    );
    let given = server.get("/api/v1/server").json(200)["inputs"][0]["id"].take();
    let name = folder.path().join("importer.ofn");
    for import in [&format!("file://{local}"), "http://example.org/listed"] {
        let text = ontology(&format!("Import(<{import}>)\n"));
        write("importer.ofn", &text);
        let from_disk = elog(folder.path(), &["repair", "--dry-run", "importer.ofn"]);
        assert!(String::from_utf8_lossy(&from_disk.stderr).contains("Private"));
        let request = json!({ "inputs": [{ "id": given }, { "name": name, "text": text }] });
        let reply = server.task("repair", &request);
        assert_eq!(reply.json(200)["unresolved_imports"], json!([import]));
        assert!(!reply.text.contains("Private"));
    }

    let entity = format!(
        r#"<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "file://{local}">]>
        <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
        <rdf:Description rdf:about="http://example.org/a"><rdf:value>&e;</rdf:value></rdf:Description></rdf:RDF>"#
    );
    let harmless = json!([{ "id": given }]);
    for request in [
        json!({ "inputs": [{ "text": entity }] }),
        json!({ "inputs": [local] }),
        json!({ "inputs": [{ "name": local }] }),
        json!({ "inputs": [{ "id": local }] }),
        json!({ "inputs": [{ "path": local }] }),
        json!({ "inputs": harmless, "options": { "catalogs": [local] } }),
        json!({ "inputs": harmless, "options": { "logic": "dl", "reasoner": local } }),
    ] {
        let reply = server.task("repair", &request);
        assert!([400, 404].contains(&reply.status), "{request}");
        assert!(!reply.text.contains("Private"), "{request}");
    }
    server.get("/local.ofn").is_refusal(404, "nothing is at");
}

#[test]
fn a_taken_port_or_a_missing_input_is_bad_usage() {
    let server = Service::elog(&[]);
    for (arguments, cause) in [
        (["serve", "--port", &server.port.to_string()], "--port"),
        (["serve", "--port=0", "missing.owl"], "missing.owl"),
    ] {
        let ran = elog(&example(""), &arguments);
        assert_eq!(ran.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&ran.stderr).contains(cause));
    }
}
