//! A derivation as an indented tree. A deep one is split into parts, so that indentation is capped.

use std::collections::VecDeque;
use std::fmt::Write;

use sealc_grammar::Spelling;

use crate::phrases::{Phrases, Room, numbered};
use crate::{Derivation, Inference};

/// A premise this far in starts a part of its own, if it has premises that have premises.
const DEEPEST: usize = 10;
const ROOM: Room = Room { term: 60, ty: 52 };

pub(crate) fn write(derivation: &Derivation<'_>, spelling: Spelling) -> String {
    let mut tree = Tree {
        phrases: Phrases::new(derivation, spelling, ROOM),
        out: String::new(),
        waiting: VecDeque::new(),
        parts: 0,
    };
    tree.inference(derivation.root(), "", 0);
    while let Some((name, part)) = tree.waiting.pop_front() {
        _ = writeln!(tree.out, "\n{name}:");
        tree.inference(part, "", 0);
    }
    let (mut out, legend) = (tree.out, tree.phrases.legend());
    if !legend.is_empty() {
        out.push_str("\nwhere\n");
    }
    legend.iter().for_each(|equation| out.extend(["  ", equation, "\n"]));
    out
}

struct Tree<'d> {
    phrases: Phrases<'d>,
    out: String,
    /// The parts that are named but not yet written.
    waiting: VecDeque<(String, Inference<'d>)>,
    parts: usize,
}

impl<'d> Tree<'d> {
    /// Finishes the current line with `inference`, and writes its premises after `margin`.
    fn inference(&mut self, inference: Inference<'d>, margin: &str, depth: usize) {
        if depth >= DEEPEST && inference.premises().any(|premise| premise.premises().len() > 0) {
            self.parts += 1;
            let name = numbered('D', self.parts);
            _ = writeln!(self.out, "see {name}");
            return self.waiting.push_back((name, inference));
        }
        _ = write!(self.out, "{}  {}", inference.name(), self.phrases.judgement(inference));
        let conditions = self.phrases.conditions(inference);
        if !conditions.is_empty() {
            _ = write!(self.out, "   since {}", conditions.join(" and "));
        }
        self.out.push('\n');
        let count = inference.premises().len();
        for (index, premise) in inference.premises().enumerate() {
            let [branch, trunk] =
                if index + 1 < count { ["├─ ", "│  "] } else { ["└─ ", "   "] };
            self.out.extend([margin, branch]);
            self.inference(premise, &format!("{margin}{trunk}"), depth + 1);
        }
    }
}
