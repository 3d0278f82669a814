//! Parses on a second thread, some declarations ahead of the elaborator.
//!
//! That thread has a copy of the parser, and so its own table of names. Each declaration is sent
//! with the names that were new in it, so the main thread's parser ends up as if it had done the
//! work.

use std::iter::Flatten;
use std::mem::{replace, take};
use std::sync::mpsc::{IntoIter, Receiver, Sender, SyncSender, channel, sync_channel};
use std::thread::{Builder, Scope};

use cranelift_entity::{EntityRef, PrimaryMap};
use sealc_ir::{Symbol, Threads, name_count, on_fresh_stack};

use super::renumber::Renumber;
use super::{Parsed, Parser};
use crate::ast::Ast;

/// How many bytes of text are parsed for one batch. Batches keep the threads from synchronising
/// often.
const BATCH_BYTES: u32 = 16 << 10;
/// How many batches may wait in the channel. More would not fit in the processor's cache.
const MAX_QUEUED_BATCHES: usize = 4;
/// About how many bytes of text make one node.
const BYTES_PER_NODE: usize = 8;

/// The declarations that a parser has yet to read, which a second thread may be parsing already.
pub struct Declarations(Option<Connection>);

/// The main thread's end of the connection to the parsing thread.
struct Connection {
    declarations: Flatten<IntoIter<Vec<ParsedAhead>>>,
    /// Returns used trees to the parsing thread, which reuses their memory.
    used: Sender<Ast>,
    /// Maps each symbol of the parsing thread to the main thread's symbol for the same name.
    symbols: PrimaryMap<Symbol, Symbol>,
    /// Whether `symbols` is not the identity, which happens once the elaborator has generated a
    /// name.
    needs_renumbering: bool,
}

/// One declaration, with its tree and the names that were new in it.
struct ParsedAhead {
    parsed: Parsed,
    ast: Ast,
    names: Vec<String>,
}

impl Declarations {
    /// Takes on the declarations that `parser` has yet to read. If the text is large enough and
    /// `threads` allows, starts to parse them on a thread of `scope`.
    pub fn of<'s>(parser: &Parser<'s>, threads: Threads, scope: &'s Scope<'s, '_>) -> Self {
        let start = || {
            let ((sender, batches), (used, spare)) = (sync_channel(MAX_QUEUED_BATCHES), channel());
            let copy = parser.clone();
            let parse = move || on_fresh_stack(|| copy.send_all(&sender, &spare));
            Builder::new().spawn_scoped(scope, parse).ok()?;
            let symbols = (0..name_count(&parser.names)).map(Symbol::new).collect();
            Some(Connection {
                declarations: batches.into_iter().flatten(),
                used,
                symbols,
                needs_renumbering: false,
            })
        };
        let nodes = parser.lexer.remainder().len() / BYTES_PER_NODE;
        Declarations(threads.can_help_with(nodes).then(start).flatten())
    }

    /// Returns the next declaration, and updates the tree and the names of `parser`, exactly as
    /// [`Parser::next_item`] would.
    pub fn next(&mut self, parser: &mut Parser<'_>) -> Option<Parsed> {
        let Some(Connection { declarations, used, symbols, needs_renumbering }) = &mut self.0
        else {
            return parser.next_item();
        };
        let ParsedAhead { mut parsed, ast, names } = declarations.next()?;
        for name in names {
            let symbol = parser.names.intern(&name);
            *needs_renumbering |= symbols.push(symbol) != symbol;
        }
        _ = used.send(replace(&mut parser.ast, ast));
        if *needs_renumbering {
            Renumber(symbols).declaration(&mut parsed, &mut parser.ast);
        }
        parser.note_refutable_constructors(&parsed);
        Some(parsed)
    }
}

impl Parser<'_> {
    /// Parses the rest of the text and sends it in batches. Stops early if the receiver is dropped.
    fn send_all(mut self, sender: &SyncSender<Vec<ParsedAhead>>, spare: &Receiver<Ast>) {
        let (mut batch, mut start, mut known) =
            (Vec::new(), self.span.start, name_count(&self.names));
        while let Some(parsed) = self.next_item() {
            let count = name_count(&self.names);
            let new = replace(&mut known, count)..count;
            let names = new.map(|index| self.names[Symbol::new(index)].to_owned()).collect();
            let ast = replace(&mut self.ast, spare.try_recv().unwrap_or_default());
            batch.push(ParsedAhead { parsed, ast, names });
            if self.span.start - start >= BATCH_BYTES {
                start = self.span.start;
                let Ok(()) = sender.send(take(&mut batch)) else { return };
            }
        }
        _ = sender.send(batch);
    }
}
