//! Parsing on a second thread, some declarations ahead of their reader.
//!
//! That thread has a copy of the parser, and so names of its own. Each declaration brings its new
//! ones along, so the reader's parser ends up just as if it had done the work.

use std::iter::Flatten;
use std::mem::{replace, take};
use std::sync::mpsc::{IntoIter, Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{Builder, Scope};

use cranelift_entity::{EntityRef, PrimaryMap};
use sealc_ir::{Symbol, Threads, name_count, on_fresh_stack};

use super::renumber::Renumber;
use super::{Parsed, Parser};
use crate::ast::Ast;

/// Declarations are handed over for this many bytes of text at once, so that the threads seldom meet.
const BATCH: u32 = 16 << 10;
/// How many batches may wait. More would leave the cache.
const WAITING: usize = 4;
/// About this much text makes one node.
const BYTES_PER_NODE: usize = 8;

/// The rest of a parser's declarations.
pub struct Declarations(Option<Feed>);

struct Feed {
    parcels: Flatten<IntoIter<Vec<Parcel>>>,
    /// Trees go back when they are used, to be filled again.
    used: Sender<Ast>,
    /// The reader's symbol for each of the other thread's.
    symbols: PrimaryMap<Symbol, Symbol>,
    /// Whether any two differ, as they do once the reader has made up a name.
    has_drifted: bool,
}

/// One declaration, with its tree and the names that were new in it.
struct Parcel {
    parsed: Parsed,
    ast: Ast,
    names: Vec<String>,
}

impl Declarations {
    /// Those that `parser` has yet to read. A thread of `scope` starts on them, if it can help.
    pub fn of<'s>(parser: &Parser<'s>, threads: Threads, scope: &'s Scope<'s, '_>) -> Self {
        let start = || {
            let ((sender, batches), (used, spare)) = (sync_channel(WAITING), channel());
            let copy = parser.clone();
            let parse = move || on_fresh_stack(|| copy.send_all(&sender, &spare));
            Builder::new().spawn_scoped(scope, parse).ok()?;
            let symbols = (0..name_count(&parser.names)).map(Symbol::new).collect();
            Some(Feed { parcels: batches.into_iter().flatten(), used, symbols, has_drifted: false })
        };
        let nodes = parser.lexer.remainder().len() / BYTES_PER_NODE;
        Declarations(threads.can_help_with(nodes).then(start).flatten())
    }

    /// What [`Parser::next_item`] gives, and does to the tree and the names of `parser`.
    pub fn next(&mut self, parser: &mut Parser<'_>) -> Option<Parsed> {
        let Some(Feed { parcels, used, symbols, has_drifted }) = &mut self.0 else {
            return parser.next_item();
        };
        let Parcel { mut parsed, ast, names } = parcels.next()?;
        for name in names {
            let symbol = parser.names.intern(&name);
            *has_drifted |= symbols.push(symbol) != symbol;
        }
        _ = used.send(replace(&mut parser.ast, ast));
        if *has_drifted {
            Renumber(symbols).declaration(&mut parsed, &mut parser.ast);
        }
        parser.note_alternatives(&parsed);
        Some(parsed)
    }
}

impl Parser<'_> {
    /// Parses the rest of the text, or stops when nobody listens.
    fn send_all(mut self, sender: &SyncSender<Vec<Parcel>>, spare: &Receiver<Ast>) {
        let (mut batch, mut start, mut known) =
            (Vec::new(), self.span.start, name_count(&self.names));
        while let Some(parsed) = self.next_item() {
            let count = name_count(&self.names);
            let new = replace(&mut known, count)..count;
            let names = new.map(|index| self.names[Symbol::new(index)].to_owned()).collect();
            let ast = replace(&mut self.ast, spare.try_recv().unwrap_or_default());
            batch.push(Parcel { parsed, ast, names });
            if self.span.start - start >= BATCH {
                start = self.span.start;
                let Ok(()) = sender.send(take(&mut batch)) else { return };
            }
        }
        _ = sender.send(batch);
    }
}
