//! The language server: a client of the [`Workspace`](crate::workspace::Workspace) that speaks the
//! Language Server Protocol on standard input and output. It never writes a file.

mod actions;
mod client;
mod diagnostics;
mod navigation;
mod positions;
mod project;
mod protocol;
mod server;
mod uris;
mod waiver_comment;
mod watch;

use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use lsp_server::{ErrorCode, Message};

use self::client::{Refusal, respond};
use self::server::Server;

#[derive(PartialEq)]
pub enum Ending {
    AfterShutdown,
    WithoutShutdown,
}

/// Serves one editor until it says `exit` or goes away.
pub fn serve() -> Ending {
    let inbox = listen();
    let Some(mut server) = wait_for_initialize(&inbox) else {
        return Ending::WithoutShutdown;
    };
    loop {
        // Work starts only when no message waits, so edits that are out of date are never analysed.
        match inbox.recv_timeout(server.time_until_work()) {
            Ok(Message::Request(request)) if request.method == "shutdown" => {
                respond(request.id, Ok(serde_json::Value::Null));
                wait_for_exit(&inbox);
                return Ending::AfterShutdown;
            }
            Ok(Message::Request(request)) => {
                respond(request.id, server.answer(&request.method, request.params));
            }
            Ok(message) if is_exit(&message) => return Ending::WithoutShutdown,
            Ok(Message::Notification(note)) => server.take_note(&note.method, note.params),
            Ok(Message::Response(_)) => {}
            Err(RecvTimeoutError::Timeout) => server.work(),
            Err(RecvTimeoutError::Disconnected) => return Ending::WithoutShutdown,
        }
    }
}

/// Reads messages on a thread of its own. One that makes no sense is passed over.
fn listen() -> Receiver<Message> {
    let (sender, inbox) = mpsc::channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            match Message::read(&mut input) {
                Ok(Some(message)) => {
                    if sender.send(message).is_err() {
                        return;
                    }
                }
                Err(error) if error.kind() == ErrorKind::InvalidData => {
                    client::log("a message that is not JSON-RPC was skipped");
                }
                Ok(None) | Err(_) => return,
            }
        }
    });
    inbox
}

fn wait_for_initialize(inbox: &Receiver<Message>) -> Option<Server> {
    for message in inbox.iter().take_while(|message| !is_exit(message)) {
        let Message::Request(request) = message else {
            continue;
        };
        if request.method != "initialize" {
            let refusal = Refusal::new(ErrorCode::ServerNotInitialized, "send `initialize` first");
            respond(request.id, Err(refusal));
            continue;
        }
        match protocol::read(request.params) {
            Ok(parameters) => {
                let server = Server::new(parameters);
                respond(request.id, Ok(server.introduction()));
                return Some(server);
            }
            Err(refusal) => respond(request.id, Err(refusal)),
        }
    }
    None
}

fn wait_for_exit(inbox: &Receiver<Message>) {
    for message in inbox.iter().take_while(|message| !is_exit(message)) {
        if let Message::Request(request) = message {
            let refusal = Refusal::new(ErrorCode::InvalidRequest, "the server is shut down");
            respond(request.id, Err(refusal));
        }
    }
}

fn is_exit(message: &Message) -> bool {
    matches!(message, Message::Notification(note) if note.method == "exit")
}
