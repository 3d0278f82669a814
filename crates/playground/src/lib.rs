//! The WebAssembly module of the playground: the `sealc` command and its language server, on a
//! folder in memory.
//!
//! The playground has no job of its own. Its editor is a client of the server, and each of its tools
//! runs a command. The page is in `web`, where `worker.ts` calls the functions below. Their
//! arguments and results are JSON, with the types that `web/sealc/protocol.ts` gives.

#![cfg(target_family = "wasm")]

mod overview;

use std::sync::LazyLock;

use sealc::Compiler;
use sealc_cli::browser::{Outcome, call};
use sealc_driver::Driver;
use sealc_loader::memory::{Folder, mount};
use sealc_lsp::Server;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

static DRIVER: LazyLock<Driver> = LazyLock::new(|| Driver::new(Compiler::new().registry().clone()));

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Tells the worker how far a long job has got.
    fn progress(done: f64, total: f64);
    /// Tells the worker why this module is about to trap, since a panic cannot unwind here.
    fn panicked(message: &str);
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

/// Runs `sealc` with `arguments` in a folder of `files`, a list of pairs of a name and a text.
///
/// The result has the exit code, both standard streams, and each file that was written.
#[wasm_bindgen]
pub fn run(arguments: Vec<String>, files: &str) -> Result<String, JsError> {
    let files: Vec<(String, String)> = serde_json::from_str(files)?;
    let before =
        Folder::from_iter(files.into_iter().map(|(name, text)| (name.into(), text.into())));
    mount(before.clone());
    let Outcome { exit, results, messages } =
        call(&DRIVER, &arguments, |done, total| progress(done as f64, total as f64));
    let after = mount(Folder::new()).into_iter();
    let written = after.filter(|(name, bytes)| before.get(name) != Some(bytes)).map(
        |(name, bytes)| json!({"name": name.to_string_lossy(), "text": String::from_utf8_lossy(&bytes)}),
    );
    let written = Vec::from_iter(written);
    Ok(json!({"exit": exit, "results": results, "messages": messages, "written": written})
        .to_string())
}

/// A session of the language server.
#[wasm_bindgen]
pub struct Session(Server<'static>);

#[wasm_bindgen]
impl Session {
    /// Starts a session, whose first message must be `initialize`.
    pub fn start() -> Session {
        Session(Server::new(&DRIVER))
    }

    /// Handles one message of the protocol, and returns the list of those that answer it.
    pub fn handle(&mut self, message: &str) -> String {
        Value::from(self.0.handle(message).continue_value().unwrap_or_default()).to_string()
    }

    /// Describes the open document at `uri`. The result is `null` if that is no program.
    pub fn overview(&self, uri: &str) -> String {
        Value::from(self.0.program(uri).as_ref().map(overview::of)).to_string()
    }
}
