//! The open documents, and the diagnostics that the editor shows for them and their imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gen_lsp_types as lsp;
use lsp::PublishDiagnosticsParams as Publication;
use rustc_hash::FxHashSet;
use sealc_driver::{Driver, RULES_EXTENSION};
use sealc_loader::{Loader, real_path};

use super::address::Address;
use super::client::Client;
use super::document::Document;
use super::sync::Buffer;

pub(super) struct Workspace<'c> {
    driver: &'c Driver,
    documents: BTreeMap<Address, Document>,
    /// The diagnostics that were last sent for each file. A file with none has no entry.
    published: BTreeMap<Address, Publication>,
}

impl<'c> Workspace<'c> {
    pub fn new(driver: &'c Driver) -> Self {
        Workspace { driver, documents: BTreeMap::new(), published: BTreeMap::new() }
    }

    pub fn document(&self, uri: &lsp::Uri) -> Option<&Document> {
        self.documents.get(&Address::of(uri))
    }

    /// Closes the document at `uri`, and returns its buffer.
    pub fn take(&mut self, uri: &lsp::Uri) -> Option<Buffer> {
        self.documents.remove(&Address::of(uri)).map(|document| document.buffer)
    }

    /// Returns a loader that takes the editor's text for each open file.
    pub fn loader(&self) -> Loader<'_> {
        let mut loader = Loader::new(&self.driver.limits);
        for document in self.documents.values() {
            if let (Some(path), Some(text)) = (&document.real_path, &document.buffer.text) {
                loader.overlay(path, text);
            }
        }
        loader
    }

    /// Checks the text in `buffer`, which becomes an open document.
    pub fn check(&mut self, buffer: Buffer) {
        let known = self.documents.values().filter(|other| other.buffer.text.is_some());
        let uris = known.filter_map(|other| Some((other.real_path.as_deref()?, &other.buffer.uri)));
        let document = Document::new(buffer, &self.loader(), &uris.collect(), self.driver);
        self.documents.insert(Address::of(&document.buffer.uri), document);
    }

    /// Rechecks each document that may depend on the `changed` one. `None` means that some file
    /// changed on disk.
    pub fn check_dependents(&mut self, changed: Option<&lsp::Uri>) {
        let changed = changed.map(Address::of);
        let path = changed.as_ref().and_then(Address::path);
        // A new calculus file can matter to any document, since it may replace a built-in calculus.
        let is_calculus = path.and_then(Path::extension).is_some_and(|it| it == RULES_EXTENSION);
        let real = path.map(real_path);
        let is_changed = |file: &PathBuf| changed.is_none() || Some(real_path(file)) == real;
        let dependents = self.documents.iter().filter(|(address, document)| {
            let may_depend = is_calculus
                || !document.imports.is_empty()
                || document.check.calculus_files.iter().any(is_changed);
            may_depend && Some(*address) != changed.as_ref()
        });
        for uri in Vec::from_iter(dependents.map(|(_, document)| document.buffer.uri.clone())) {
            self.take(&uri).into_iter().for_each(|buffer| self.check(buffer));
        }
    }

    /// Forgets the text of every document, since one of them changed in an unknown way.
    pub fn lose_track(&mut self) {
        for document in std::mem::take(&mut self.documents).into_values() {
            self.check(Buffer { text: None, ..document.buffer });
        }
    }

    /// Returns the files to watch: each import and calculus file, and the target of any that is a
    /// symbolic link.
    pub fn needed_files(&self) -> BTreeSet<PathBuf> {
        let documents = self.documents.values();
        let paths = documents.flat_map(|it| it.imports.iter().chain(&it.check.calculus_files));
        let with_target = |path: &PathBuf| {
            let directory = real_path(path.parent().unwrap_or(path));
            [directory.join(path.file_name().unwrap_or_default()), real_path(path)]
        };
        paths.flat_map(with_target).collect()
    }

    /// Returns the diagnostics to send: always those of the `changed` document, and then those of
    /// each other file whose diagnostics differ from the last ones sent.
    ///
    /// The caller must send them, since they are recorded as sent.
    pub fn publish(&mut self, changed: Option<&lsp::Uri>, client: &Client) -> Vec<Publication> {
        let cleared = |uri: &lsp::Uri| Publication::new(uri.clone(), None, Vec::new());
        let (mut old, mut new) = (std::mem::take(&mut self.published), self.diagnostics(client));
        // A file that was closed, or whose errors were fixed, has to be cleared.
        for uri in changed.into_iter().chain(old.values().map(|it| &it.uri)) {
            new.entry(Address::of(uri)).or_insert_with(|| cleared(uri));
        }
        let changed = changed.and_then(|uri| new.remove_entry(&Address::of(uri)));
        let files =
            changed.map(|it| (it, true)).into_iter().chain(new.into_iter().map(|it| (it, false)));
        let mut to_send = Vec::new();
        for ((address, current), is_changed) in files {
            let mut last = old.remove(&address).unwrap_or_else(|| cleared(&current.uri));
            // An editor that compares URIs as text would keep the diagnostics that it was sent
            // under the old spelling, so those are cleared.
            if last.uri != current.uri {
                to_send.push(cleared(&last.uri));
                last.diagnostics.clear();
            }
            if is_changed || last.diagnostics != current.diagnostics {
                to_send.push(current.clone());
            }
            if !current.diagnostics.is_empty() {
                self.published.insert(address, current);
            }
        }
        to_send
    }

    /// Returns the diagnostics of all open documents, by the file that each is in. A diagnostic
    /// that several documents share is listed once.
    fn diagnostics(&self, client: &Client) -> BTreeMap<Address, Publication> {
        let mut files = BTreeMap::new();
        let mut in_imports = Vec::new();
        for (address, document) in &self.documents {
            let (own, others) = document.diagnostics(client);
            let version = document.buffer.version.filter(|_| client.supports_versions());
            files.insert(
                address.clone(),
                Publication::new(document.buffer.uri.clone(), version, own),
            );
            in_imports.extend(others);
        }
        for (uri, diagnostic) in in_imports {
            let empty = || Publication::new(uri.clone(), None, Vec::new());
            files.entry(Address::of(&uri)).or_insert_with(empty).diagnostics.push(diagnostic);
        }
        for file in files.values_mut() {
            let mut seen = FxHashSet::default();
            file.diagnostics.retain(|it| seen.insert(dedup_key(it)));
        }
        files
    }
}

/// Returns the range of a diagnostic and the first line of its message. The later lines are advice,
/// which may differ between a file's own check and that of an importer.
fn dedup_key(diagnostic: &lsp::Diagnostic) -> (lsp::Range, String) {
    let text = match &diagnostic.message {
        lsp::Message::String(text) => text,
        lsp::Message::MarkupContent(content) => &content.value,
    };
    (diagnostic.range, text.lines().next().unwrap_or_default().to_owned())
}
