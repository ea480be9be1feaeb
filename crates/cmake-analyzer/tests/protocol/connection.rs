//! A running server, and the messages to and from it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

/// Only ends a test that would hang.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Connection {
    process: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    last_id: u64,
    /// All that the server has sent.
    pub received: Vec<Value>,
    /// The answer to `workspace/configuration`, for each scope's URI or for "".
    pub sections: Value,
}

impl Connection {
    pub fn start(prepare: impl FnOnce(&mut Command)) -> Connection {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cmake-analyzer"));
        prepare(command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()));
        let mut process = command.spawn().unwrap();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        let input = process.stdin.take();
        Connection { process, input, output, last_id: 0, received: Vec::new(), sections: json!({}) }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Gives the request's id.
    pub fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    pub fn reply_to(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        let mut reply = self.reply_to(id);
        assert!(reply["error"].is_null(), "{method} failed: {reply}");
        reply["result"].take()
    }

    /// The error of a request that must fail.
    #[track_caller]
    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        let mut reply = self.reply_to(id);
        assert!(reply["error"].is_object(), "{method} did not fail: {reply}");
        reply["error"].take()
    }

    /// The last message that is `wanted`, once there is one.
    #[track_caller]
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        self.wait_until(|received| received.iter().rfind(|it| wanted(it)).cloned())
    }

    /// Takes messages, and answers the server's requests, until `found` finds something in them.
    #[track_caller]
    pub fn wait_until<T>(&mut self, found: impl Fn(&[Value]) -> Option<T>) -> T {
        loop {
            if let Some(result) = found(&self.received) {
                return result;
            }
            let Ok(message) = self.output.recv_timeout(PATIENCE) else {
                let last = &self.received[self.received.len().saturating_sub(5)..];
                panic!("nothing more came after {:#}", json!(last));
            };
            if message["method"].is_string() && !message["id"].is_null() {
                let section =
                    |item: &Value| self.sections[item["scopeUri"].as_str().unwrap_or("")].clone();
                let items = message["params"]["items"].as_array();
                let result: Option<Vec<_>> = items.map(|items| items.iter().map(section).collect());
                self.send(json!({"id": message["id"], "result": result}));
            }
            self.received.push(message);
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        let end =
            std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected), "the server is still running");
        self.process.wait().unwrap()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let length: usize = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    let mut rest = vec![0; "\r\n".len() + length];
    input.read_exact(&mut rest).ok()?;
    serde_json::from_slice(&rest).ok()
}
