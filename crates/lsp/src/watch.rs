//! Asks the editor to say when an imported file or a calculus file changes on disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::address::uri_of;
use super::client::Client;
use super::rpc::request;

/// The notification by which the editor tells of a change to a watched file.
pub(super) const METHOD: &str = "workspace/didChangeWatchedFiles";

/// The files that the editor has been asked to watch.
#[derive(Default)]
pub(super) struct Watch {
    files: BTreeSet<PathBuf>,
    /// How many times `files` has changed, which numbers the current registration.
    generation: u64,
}

impl Watch {
    /// Returns the requests that make the editor watch exactly `files`, or none if it already does.
    pub fn update(&mut self, files: BTreeSet<PathBuf>, client: &Client) -> Vec<Value> {
        if files == self.files {
            return Vec::new();
        }
        let [old, new] = [self.generation, self.generation + 1].map(|it| format!("imports-{it}"));
        let mut requests = Vec::new();
        if !self.files.is_empty() {
            // The protocol misspells this field, and cannot change that.
            let params = json!({"unregisterations": [{"id": old, "method": METHOD}]});
            requests.push(request(&format!("end-{old}"), "client/unregisterCapability", params));
        }
        if !files.is_empty() {
            let watchers = files.iter().map(|path| json!({"globPattern": pattern(path, client)}));
            let options = json!({"watchers": Vec::from_iter(watchers)});
            let registration = json!({"id": new, "method": METHOD, "registerOptions": options});
            let params = json!({"registrations": [registration]});
            requests.push(request(&new, "client/registerCapability", params));
        }
        (self.files, self.generation) = (files, self.generation + 1);
        requests
    }
}

/// Returns a glob pattern for the file at `path`. A relative pattern is best, since it makes an
/// editor watch outside its workspace, but not every editor supports one.
fn pattern(path: &Path, client: &Client) -> Value {
    // A glob has no escapes, so `?` stands for each character that would have a meaning in it.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.replace(['*', '[', ']', '{', '}', '\\'], "?");
    match path.parent().filter(|_| client.supports_relative_patterns()) {
        Some(directory) => json!({"baseUri": uri_of(directory), "pattern": name}),
        None => json!(format!("**/{name}")),
    }
}
