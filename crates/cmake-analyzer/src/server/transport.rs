//! Carries messages between standard input and output and the service, in order.
//!
//! The library's own transport ends at the first malformed message, runs handlers in any order and
//! lets a panic through.

use std::io;
use std::panic::AssertUnwindSafe;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp_server::LspService;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_service::Service;

use super::backend::{self, Backend};
use super::frames::{self, Frame};
use super::{session, uri};

/// How long the last replies may take to reach a client that has stopped reading.
const FLUSH_TIMEOUT: Duration = Duration::from_secs(2);

enum Incoming {
    Call(Request),
    Reply(Response),
    /// With the answer to it.
    Malformed(Response),
    End,
}

/// Returns when the client has left, and tells whether it asked for a shutdown before.
pub async fn serve(flags: ide::Options) -> bool {
    let (incoming, mut messages) = unbounded_channel();
    let output = Output::start(incoming.clone());
    start_reading(incoming.clone());

    let (mut service, socket) = backend::service(flags);
    let (calls, mut replies) = socket.split();
    let to_client = output.clone();
    tokio::spawn(calls.for_each(move |call| {
        to_client.send(&call);
        std::future::ready(())
    }));

    let mut was_shut_down = false;
    while let Some(message) = messages.recv().await {
        match message {
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => {
                was_shut_down |= call.method() == "shutdown";
                if call.method() == "initialize" {
                    follow_client_process(&call, incoming.clone());
                }
                dispatch(&mut service, call, output.clone());
            }
            Incoming::Reply(reply) => _ = replies.send(reply).await,
            Incoming::Malformed(answer) => output.send(&answer),
            Incoming::End => break,
        }
    }
    output.flush();
    was_shut_down
}

/// Runs the handler up to its first wait, by which time it has made its change or taken its snapshot.
fn dispatch(service: &mut LspService<Backend>, call: Request, output: Output) {
    let id = call.id().cloned();
    let handler = AssertUnwindSafe(service.call(call)).catch_unwind();
    let mut handled = Box::pin(async move {
        let reply = match handler.await {
            Ok(Ok(Some(reply))) => Some(reply),
            Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
            Err(panic) => id.map(|id| Response::from_error(id, session::bug(&*panic))),
        };
        reply.inspect(|reply| output.send(reply));
    });
    if (&mut handled).now_or_never().is_none() {
        tokio::spawn(handled);
    }
}

fn start_reading(incoming: UnboundedSender<Incoming>) {
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(frame) = frames::read(&mut input) {
            _ = incoming.send(decode(frame));
        }
        _ = incoming.send(Incoming::End);
    });
}

fn decode(frame: Frame) -> Incoming {
    let refuse = |id, kind: Error, cause: String| {
        Incoming::Malformed(Response::from_error(id, Error { message: cause.into(), ..kind }))
    };
    let Frame::Body(body) = frame else {
        let cause = "the message has no usable `Content-Length`";
        return refuse(Id::Null, Error::parse_error(), cause.into());
    };
    let mut message: Value = match serde_json::from_slice(&body) {
        Ok(message) => message,
        Err(error) => return refuse(Id::Null, Error::parse_error(), format!("not JSON: {error}")),
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let decoded = if message.get("result").or(message.get("error")).is_some() {
        serde_json::from_value(message).map(Incoming::Reply)
    } else if message.get("method").is_some() {
        tidy(&mut message);
        serde_json::from_value(message).map(Incoming::Call)
    } else {
        Err(serde::de::Error::missing_field("method"))
    };
    decoded.unwrap_or_else(|error| {
        refuse(id.unwrap_or_default(), Error::invalid_request(), format!("not JSON-RPC: {error}"))
    })
}

/// Evens out what some clients send and the library would refuse.
fn tidy(call: &mut Value) {
    if call["method"] == "shutdown" {
        call.as_object_mut().map(|call| call.remove("params"));
    } else if let Some(params) = call.get_mut("params") {
        uri::escape_all_in(params);
    }
}

/// An editor that is killed can leave our input open, in a process that inherited it.
fn follow_client_process(initialize: &Request, incoming: UnboundedSender<Incoming>) {
    let id = initialize.params().and_then(|params| params.get("processId")?.as_i64());
    // A client outside this container has an id that means nothing here.
    let Some(id) = id.and_then(|id| id.try_into().ok()).filter(|&id| is_running(id)) else {
        return;
    };
    tokio::spawn(async move {
        while is_running(id) {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        _ = incoming.send(Incoming::End);
    });
}

#[cfg(unix)]
fn is_running(process: i32) -> bool {
    // SAFETY: signal 0 is not delivered; the call only tells whether the process exists.
    let exists = || unsafe { libc::kill(process, 0) } == 0;
    process > 0 && (exists() || io::Error::last_os_error().raw_os_error() == Some(libc::EPERM))
}

/// Here the end of the input is the only sign.
#[cfg(not(unix))]
fn is_running(_: i32) -> bool {
    false
}

enum Outgoing {
    Body(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

/// Writes on a thread of its own, so that a client that is slow to read blocks nothing.
#[derive(Clone)]
struct Output(mpsc::Sender<Outgoing>);

impl Output {
    fn start(incoming: UnboundedSender<Incoming>) -> Output {
        let (sender, outgoing) = mpsc::channel();
        thread::spawn(move || {
            _ = outgoing.iter().try_for_each(|item| match item {
                Outgoing::Body(body) => frames::write(&mut io::stdout().lock(), &body),
                Outgoing::Flush(done) => done.send(()).map_err(io::Error::other),
            });
            _ = incoming.send(Incoming::End);
        });
        Output(sender)
    }

    fn send(&self, message: &impl Serialize) {
        let body = serde_json::to_vec(message).expect("a message holds nothing but JSON values");
        _ = self.0.send(Outgoing::Body(body));
    }

    fn flush(&self) {
        let (done, flushed) = mpsc::channel();
        _ = self.0.send(Outgoing::Flush(done));
        _ = flushed.recv_timeout(FLUSH_TIMEOUT);
    }
}
