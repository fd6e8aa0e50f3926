//! The API does what the commands do.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::client::{Service, file, wait_for};
use super::{COLD, EXAMPLE, HAY_FEVER, elog, endless_ontology, example};

fn removed(report: &Value) -> Vec<&str> {
    let removed = report["removed"].as_array().unwrap().iter();
    removed
        .map(|each| each["axiom"].as_str().unwrap())
        .collect()
}

#[test]
fn downloads_equal_the_files_of_the_command() {
    let folder = tempfile::tempdir().unwrap();
    for name in EXAMPLE {
        std::fs::copy(example(name), folder.path().join(name)).unwrap();
    }
    let server = Service::elog(&[]);
    let reply = server.task("repair", &json!({ "inputs": EXAMPLE.map(file) }));
    assert_eq!(removed(&reply.json(200)), [COLD, HAY_FEVER]);
    let job = reply.header("Location");
    let draft = server.get(&format!("{job}/draft")).json(200);
    assert_eq!(removed(&draft), [COLD, HAY_FEVER]);
    assert!(draft["removed"][0]["margin"].is_null());
    let offered = server.get(job).json(200)["downloads"].take();
    assert_eq!(offered[0]["name"], "clinic-registry.sssom.repaired.tsv");
    assert_eq!(offered.as_array().unwrap().len(), 6);
    for download in offered.as_array().unwrap() {
        let [id, name] = ["id", "name"].map(|key| download[key].as_str().unwrap());
        let flag = match id {
            "mappings-1" => "--mappings-out",
            "rejected" => "--rejected-out",
            "ontology" => "-o",
            _ => "--report",
        };
        let arguments = [&["repair", flag, name], &EXAMPLE[..]].concat();
        assert!(elog(folder.path(), &arguments).status.success());
        let written = std::fs::read_to_string(folder.path().join(name)).unwrap();
        let served = server.get(&format!("{job}/downloads/{id}"));
        assert!(served.header("Content-Disposition").ends_with(name));
        assert_eq!(served.text, written, "{name}");
    }
}

#[test]
fn a_file_can_be_uploaded_inlined_or_given_on_the_command_line() {
    let server = Service::elog(&["clinic.owl"]);
    let given = server.get("/api/v1/server").json(200)["inputs"][0]["id"].take();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let registry = std::fs::read(example("registry.owl")).unwrap();
    packer.write_all(&registry).unwrap();
    let packed = BASE64_STANDARD.encode(packer.finish().unwrap());
    let mappings = std::fs::read(example(EXAMPLE[2])).unwrap();
    let upload = server.send("POST", "/api/v1/files?name=m%C3%A4p+1.tsv", mappings);
    let id = upload.json(201)["id"].take();
    let request = json!({
        "inputs": [{ "id": given }, { "name": "r.owl.gz", "base64": packed }, { "id": id }],
    });
    let report = server.task("repair", &request).json(200);
    assert_eq!(removed(&report), [COLD, HAY_FEVER]);
    assert_eq!(report["removed"][0]["source"], "mäp 1.tsv");

    let path = format!("/api/v1/files/{}", id.as_str().unwrap());
    server.send("DELETE", &path, "").json(200);
    let reply = server.task("repair", &request);
    reply.is_refusal(404, "upload it again");
}

#[test]
fn options_default_to_the_command_line() {
    let server = Service::elog(&["--threshold", "0.45"]);
    let with = |options| {
        let request = json!({ "inputs": EXAMPLE.map(file), "options": options });
        server.task("repair", &request)
    };
    assert_eq!(removed(&with(json!({})).json(200)), [COLD]);
    let unfiltered = with(json!({ "threshold": null })).json(200);
    assert_eq!(removed(&unfiltered), [COLD, HAY_FEVER]);
    with(json!({ "logic": "fuzzy" })).is_refusal(400, "`logic`");
    with(json!({ "time_limit": -1 })).is_refusal(400, "`time_limit`");
    with(json!({ "time_limit": 0 })).is_refusal(422, "time limit");
}

#[test]
fn pins_overrule_and_may_conflict() {
    let server = Service::elog(&[]);
    let pins = json!([{ "name": "my.pins", "text": COLD }]);
    let mut request = json!({ "inputs": EXAMPLE.map(file), "keep": pins });
    assert!(!removed(&server.task("repair", &request).json(200)).contains(&COLD));
    request["drop"] = pins;
    let reply = server.task("repair", &request);
    reply.is_refusal(409, "my.pins, line 1");
}

#[test]
fn jobs_are_limited_and_can_be_cancelled_while_the_server_keeps_serving() {
    let server = Service::elog(&["--max-jobs", "3"]);
    let endless = json!({ "inputs": [{ "text": endless_ontology() }] });
    let start = || {
        let reply = server.task("repair?wait=false", &endless);
        assert_eq!(reply.json(202)["state"], "running");
        let job = reply.header("Location").to_owned();
        wait_for("a first answer", || {
            server.get(&job).json(200)["progress"]["objective"].as_f64()
        });
        job
    };
    let small = json!({ "inputs": EXAMPLE.map(file) });
    let mut jobs = vec![start(), start()];
    assert_eq!(server.task("repair", &small).json(200)["objective"], 5.9);
    let broken = json!({ "inputs": [{ "name": "cut.ofn", "text": "Ontology(SubClassOf(" }] });
    server.task("repair", &broken).is_refusal(400, "cut.ofn");
    jobs.push(start());
    server.task("repair", &small).is_refusal(429, "limit of 3");
    assert_eq!(server.get("/").status, 200);

    for job in jobs.iter().rev() {
        server.send("POST", &format!("{job}/cancel"), "").json(200);
        let report = server.get(&format!("{job}/result")).json(200);
        assert_eq!(report["status"], "feasible");
        assert!(report["objective"].as_f64() < report["upper_bound"].as_f64());
        server.send("DELETE", job, "").json(200);
        server.get(job).is_refusal(404, "no job");
    }
    server.task("repair", &small).json(200);
}

#[test]
fn the_other_tasks_answer_as_their_commands_do() {
    let server = Service::elog(&[]);
    let dengue = ["probabilities/dengue.ofn", "probabilities/dengue.pbox"].map(file);
    let cases = [
        (
            "marginals jaguar.owl",
            json!({ "inputs": [file("jaguar.owl")] }),
            "marginals",
        ),
        (
            "psat probabilities/dengue.ofn probabilities/dengue.pbox",
            json!({ "inputs": dengue }),
            "worlds",
        ),
        (
            "bounds probabilities/birds.ofn --query P(:Bird)",
            json!({ "inputs": [file("probabilities/birds.ofn")], "query": "P(:Bird)" }),
            "lower",
        ),
        (
            "mln mln/blight.mln -e mln/blight.db",
            json!({ "program": file("mln/blight.mln"), "evidence": [file("mln/blight.db")] }),
            "true_atoms",
        ),
    ];
    for (command, request, key) in cases {
        let arguments: Vec<_> = command.split(' ').chain(["--json"]).collect();
        let printed = elog(&example(""), &arguments).stdout;
        let printed: Value = serde_json::from_slice(&printed).unwrap();
        let answer = server.task(arguments[0], &request).json(200);
        assert!(!answer[key].is_null(), "{command}");
        assert_eq!(answer[key], printed[key], "{command}");
    }
}

#[test]
fn the_openapi_document_matches_the_server() {
    let server = Service::elog(&[]);
    let document = server.get("/openapi.json").json(200);
    for (path, operations) in document["paths"].as_object().unwrap() {
        for method in ["get", "post", "delete"] {
            let reply = server.send(&method.to_uppercase(), path, "");
            match operations.get(method) {
                Some(operation) => {
                    let is_listed = operation["responses"].get(reply.status.to_string());
                    assert!(is_listed.is_some(), "{method} {path}: {}", reply.status);
                    assert!(!reply.text.contains("nothing is at"), "{method} {path}");
                }
                None => assert_eq!(reply.status, 405, "{method} {path}"),
            }
        }
    }
    let keys = |value: &Value| -> Vec<_> { value.as_object().unwrap().keys().cloned().collect() };
    let documented = |schema: &str| keys(&document["components"]["schemas"][schema]["properties"]);
    let description = server.get("/api/v1/server").json(200);
    assert_eq!(documented("Server"), keys(&description));
    assert_eq!(documented("Options"), keys(&description["options"]));
    let reply = server.task("repair", &json!({ "inputs": EXAMPLE.map(file) }));
    let job = server.get(reply.header("Location")).json(200);
    assert_eq!(documented("Job"), keys(&job));
}
