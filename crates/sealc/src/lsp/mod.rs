//! The language server. It answers one message at a time, and checks a document whole at each change.

mod document;
mod hover;
mod outline;
mod positions;
mod server;
mod tokens;

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;

use lsp_server::{ErrorCode, Message};
use sealc_ir::{Code, Diagnostic};
use serde_json::json;

use crate::Compiler;
use server::Server;

/// Whether the client asked for `shutdown` before it left.
pub(crate) enum Ending {
    ShutDown,
    Abandoned,
}

/// Serves standard input and output until the client leaves.
pub(crate) fn serve(compiler: &Compiler) -> Result<Ending, Diagnostic> {
    let mut server = Server::new(compiler);
    match converse(&mut server) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(Code::Io, format!("cannot talk to the client: {error}")))
        }
        _ => Ok(if server.is_shut_down() { Ending::ShutDown } else { Ending::Abandoned }),
    }
}

/// It reads the stream itself because `lsp_server::Connection` ends at the first bad message.
fn converse(server: &mut Server<'_>) -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    loop {
        match Message::read(&mut input) {
            Ok(None) => return Ok(()),
            Ok(Some(message)) => match server.handle(message) {
                ControlFlow::Break(()) => return Ok(()),
                ControlFlow::Continue(Some(reply)) => reply.write(&mut output)?,
                ControlFlow::Continue(None) => {}
            },
            Err(error) if is_in_body(&error) => refuse_body(&mut output)?,
            Err(error) => return Err(error),
        }
    }
}

/// Whether the message was framed well, so that the next one can still be found.
fn is_in_body(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| {
        cause.is::<std::string::FromUtf8Error>()
            || cause.to_string().starts_with("malformed LSP payload")
    })
}

/// The answer has a null id, which `lsp_server::Response` cannot hold.
fn refuse_body(output: &mut impl Write) -> io::Result<()> {
    let error = json!({"code": ErrorCode::ParseError as i32, "message": "not a JSON-RPC message"});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
