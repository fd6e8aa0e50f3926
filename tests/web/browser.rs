//! Headless Chromium, driven through the `chromedriver` on the `PATH`.

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use super::client::{Service, wait_for};

pub struct Browser {
    driver: Service,
    session: String,
    /// Its profile and downloads, and room for a test's own files.
    pub folder: tempfile::TempDir,
}

impl Browser {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--window-size=1440,1000",
        ];
        let user = Command::new("id").arg("-u").output();
        if user.is_ok_and(|user| user.stdout == b"0\n") {
            flags.push("--no-sandbox");
        }
        let profile = format!("--user-data-dir={}/profile", folder.path().display());
        flags.push(&profile);
        let preferences = json!({
            "download.default_directory": folder.path().join("downloads"),
            "profile.default_content_setting_values.automatic_downloads": 1,
        });
        let request = json!({ "capabilities": { "alwaysMatch": {
            "goog:chromeOptions": { "args": flags, "prefs": preferences },
            "goog:loggingPrefs": { "browser": "SEVERE" },
        } } });
        let mut command = Command::new("chromedriver");
        let driver = Service::start(command.arg("--port=0"), "successfully on port ");
        let reply = driver.send("POST", "/session", request.to_string());
        let id = reply.json(200)["value"]["sessionId"].take();
        Self {
            session: format!("/session/{}", id.as_str().unwrap()),
            driver,
            folder,
        }
    }

    fn command(&self, path: &str, body: &Value) -> Value {
        let path = format!("{}/{path}", self.session);
        self.driver.send("POST", &path, body.to_string()).json(200)["value"].take()
    }

    pub fn open(&self, url: &str) {
        self.command("url", &json!({ "url": url }));
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        let script = format!("return {expression}");
        self.command("execute/sync", &json!({ "script": script, "args": [] }))
    }

    /// The text of each element that matches.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({selector:?})]");
        serde_json::from_value(self.evaluate(&(all + ".map(each => each.textContent)"))).unwrap()
    }

    /// The text of the first match, once there is one.
    pub fn text(&self, selector: &str) -> String {
        wait_for(selector, || self.texts(selector).into_iter().next())
    }

    fn element(&self, selector: &str) -> String {
        self.text(selector);
        let found = self.command(
            "element",
            &json!({ "using": "css selector", "value": selector }),
        );
        let id = found.as_object().unwrap().values().next().unwrap();
        format!("element/{}", id.as_str().unwrap())
    }

    pub fn click(&self, selector: &str) {
        self.command(&(self.element(selector) + "/click"), &json!({}));
    }

    pub fn type_in(&self, selector: &str, text: &str) {
        self.command(
            &(self.element(selector) + "/value"),
            &json!({ "text": text }),
        );
    }

    pub fn choose_files(&self, selector: &str, paths: &[PathBuf]) {
        let paths: Vec<_> = paths.iter().map(|path| path.to_str().unwrap()).collect();
        self.type_in(selector, &paths.join("\n"));
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    }

    pub fn downloaded(&self, name: &str) -> String {
        let path = self.folder.path().join("downloads").join(name);
        let read = || std::fs::read_to_string(&path).ok();
        wait_for(name, || read().filter(|text| !text.is_empty()))
    }

    /// No script has failed, and nothing has run into the content security policy.
    pub fn assert_no_faults(&self) {
        let log = self.command("se/log", &json!({ "type": "browser" }));
        let mut entries = log.as_array().unwrap().iter();
        assert!(entries.all(|entry| entry["source"] == "network"), "{log}");
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.send("DELETE", &self.session, "");
    }
}
