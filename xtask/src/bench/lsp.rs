//! The least of an LSP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    last_id: u64,
}

impl Client {
    pub fn start(command: &mut Command) -> Result<Client> {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        Ok(Client { server, input, output: BufReader::new(output), last_id: 0 })
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        Ok(self
            .input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    pub fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(json!({"method": method, "params": params}))
    }

    /// Gives the request's id.
    pub fn ask(&mut self, method: &str, params: Value) -> Result<u64> {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}))?;
        Ok(self.last_id)
    }

    /// The next reply or notification. The server's own requests get an empty answer.
    pub fn receive(&mut self) -> Result<Value> {
        loop {
            let (mut length, mut line) = (0, String::new());
            while line != "\r\n" {
                line.clear();
                ensure!(self.output.read_line(&mut line)? > 0, "the server has gone");
                if let Some(number) = line.strip_prefix("Content-Length:") {
                    length = number.trim().parse()?;
                }
            }
            let mut body = vec![0; length];
            self.output.read_exact(&mut body)?;
            let message: Value = serde_json::from_slice(&body)?;
            if message["method"].is_null() || message["id"].is_null() {
                return Ok(message);
            }
            self.send(json!({"id": message["id"], "result": null}))?;
        }
    }

    pub fn reply(&mut self, id: u64) -> Result<Value> {
        loop {
            let mut message = self.receive()?;
            if message["id"] == id {
                return Ok(message["result"].take());
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
