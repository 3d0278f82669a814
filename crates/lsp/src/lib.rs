//! The language server, which speaks the Language Server Protocol on standard input and output.
//!
//! It handles one message at a time, and checks the whole document again at each change.
//! `server.rs` says which code answers which message, and is the place to start. `workspace.rs`
//! holds the open documents, and `document.rs` what is known of each. Most other modules answer one
//! kind of request.
//!
//! If the document is `def main = true`, a hover on `main` goes like this, less the envelope and
//! some fields:
//!
//! ```text
//! --> textDocument/hover  {"position": {"line": 0, "character": 4}}
//! <-- {"contents": {"kind": "plaintext", "value": "main : bool\n\nobserver: {}"}}
//! ```

mod address;
mod check;
mod client;
mod completion;
mod document;
mod fixes;
mod formatting;
mod hover;
mod message;
mod outline;
mod positions;
mod rpc;
mod server;
mod sync;
mod tokens;
mod types;
mod watch;
mod wire;
mod workspace;

use std::io::{self, ErrorKind};
use std::ops::ControlFlow;

use sealc_driver::Driver;
use sealc_ir::{Code, Diagnostic, Limits};

pub use document::Program;
use rpc::{ErrorCode, ResponseError};
pub use server::Server;

/// How a session with the client ended.
pub enum Ending {
    /// The client asked for `shutdown` before it left.
    ShutDown,
    /// The client left without asking for `shutdown`.
    Abandoned,
}

/// Serves standard input and output until the client leaves.
pub fn serve(driver: &Driver) -> Result<Ending, Diagnostic> {
    let mut server = Server::new(driver);
    // A message may be twice as long as a file. JSON's escapes make a text longer, and a file that
    // is a little too large should get a diagnostic and not end the session.
    let longest = driver.limits.file_size.max(Limits::default().file_size).saturating_mul(2);
    match message_loop(&mut server, longest) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(Code::Io, format!("cannot talk to the client: {error}")))
        }
        _ => Ok(if server.is_shut_down() { Ending::ShutDown } else { Ending::Abandoned }),
    }
}

/// Reads and answers messages of at most `longest` bytes, until `exit` or the end of the input.
fn message_loop(server: &mut Server<'_>, longest: u64) -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    loop {
        let body = match wire::read(&mut input, longest) {
            Ok(Some(body)) => body,
            Ok(None) => return Ok(()),
            // After a broken header, there is no way to find the start of the next message.
            Err(error) => {
                let reply = ResponseError(ErrorCode::ParseError, error.to_string());
                _ = wire::write(&mut output, &rpc::response(Default::default(), Err(reply)));
                return Err(error);
            }
        };
        match server.handle(&body) {
            ControlFlow::Break(()) => return Ok(()),
            ControlFlow::Continue(replies) => {
                replies.iter().try_for_each(|it| wire::write(&mut output, it))?
            }
        }
    }
}
