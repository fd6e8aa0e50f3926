//! A server of our own on a free port, and just enough HTTP to talk to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only so that a broken test fails instead of hanging.
const PATIENCE: Duration = Duration::from_secs(180);

pub fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

pub struct Reply {
    pub status: u16,
    head: String,
    pub text: String,
}

impl Reply {
    pub fn read(stream: &TcpStream) -> Self {
        let (mut reader, mut head) = (BufReader::new(stream), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert!(reader.read_line(&mut head).unwrap() > 0, "no reply: {head}");
        }
        let mut reply = Self {
            status: head[9..12].parse().unwrap(),
            head,
            text: String::new(),
        };
        let length = reply.header("content-length").parse().unwrap();
        reader.take(length).read_to_string(&mut reply.text).unwrap();
        reply
    }

    pub fn header(&self, name: &str) -> &str {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(':'));
        let found = headers.find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map_or("", |(_, value)| value.trim())
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    #[track_caller]
    pub fn is_refusal(&self, status: u16, cause: &str) {
        let refusal = self.json(status);
        assert!(
            refusal["error"].as_str().unwrap().contains(cause),
            "{refusal}"
        );
    }
}

/// A process that this test started, and the port on 127.0.0.1 that it announced.
pub struct Service {
    process: Child,
    pub port: u16,
}

impl Service {
    /// The port is the number that follows `marker` in the output.
    pub fn start(command: &mut Command, marker: &str) -> Self {
        let process = command.stdout(Stdio::piped()).spawn();
        let process = process.unwrap_or_else(|cause| panic!("{command:?} cannot start: {cause}"));
        let mut service = Self { process, port: 0 };
        let output = BufReader::new(service.process.stdout.as_mut().unwrap());
        let port = output.lines().find_map(|line| {
            let line = line.unwrap();
            let digits = line.split_once(marker)?.1.split(['/', '.']).next()?;
            digits.parse().ok()
        });
        service.port = port.expect("no port was announced");
        service
    }

    pub fn elog_in(folder: &Path, arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_elog"));
        command.args(["serve", "--port", "0"]).args(arguments);
        Self::start(command.current_dir(folder), "http://127.0.0.1:")
    }

    /// A server in the folder of the examples.
    pub fn elog(arguments: &[&str]) -> Self {
        Self::elog_in(&super::example(""), arguments)
    }

    pub fn host(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    /// A connection on which `bytes` were sent.
    pub fn open(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    pub fn send(&self, method: &str, path: &str, body: impl AsRef<[u8]>) -> Reply {
        let (host, length) = (self.host(), body.as_ref().len());
        let head =
            format!("{method} {path} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\n\r\n");
        Reply::read(&self.open([head.as_bytes(), body.as_ref()].concat()))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn task(&self, task: &str, request: &Value) -> Reply {
        self.send("POST", &format!("/api/v1/{task}"), request.to_string())
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// An example, as a file in a request.
pub fn file(name: &str) -> Value {
    json!({ "name": name, "text": std::fs::read_to_string(super::example(name)).unwrap() })
}
