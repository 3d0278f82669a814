//! The language server. It answers one message at a time, and checks a document whole at each change.

mod address;
mod check;
mod client;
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
mod watch;
mod wire;
mod workspace;

use std::io::{self, ErrorKind};
use std::ops::ControlFlow;

use sealc_driver::Driver;
use sealc_ir::{Code, Diagnostic, Limits};

use rpc::{ErrorCode, Message, Refusal};
use server::Server;

/// Whether the client asked for `shutdown` before it left.
pub enum Ending {
    /// It did.
    ShutDown,
    /// It did not.
    Abandoned,
}

/// Serves standard input and output until the client leaves.
pub fn serve(driver: &Driver) -> Result<Ending, Diagnostic> {
    let mut server = Server::new(driver);
    // Escapes make a text longer, and one that is a little too large should get its diagnostic.
    let longest = driver.limits.file_size.max(Limits::default().file_size).saturating_mul(2);
    match converse(&mut server, longest) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(Code::Io, format!("cannot talk to the client: {error}")))
        }
        _ => Ok(if server.is_shut_down() { Ending::ShutDown } else { Ending::Abandoned }),
    }
}

fn converse(server: &mut Server<'_>, longest: u64) -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    loop {
        let body = match wire::read(&mut input, longest) {
            Ok(Some(body)) => body,
            Ok(None) => return Ok(()),
            // Without its length, the next message cannot be found.
            Err(error) => {
                let refusal = Refusal(ErrorCode::ParseError, error.to_string());
                _ = wire::write(&mut output, &rpc::response(Default::default(), Err(refusal)));
                return Err(error);
            }
        };
        match server.handle(Message::parse(&body)) {
            ControlFlow::Break(()) => return Ok(()),
            ControlFlow::Continue(replies) => {
                replies.iter().try_for_each(|it| wire::write(&mut output, it))?
            }
        }
    }
}
