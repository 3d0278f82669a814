//! Printing a large program on two threads, with the text that one would give.
//!
//! A declaration affects later ones only by what it *chooses*: a new name, or an alias. So a second
//! printer that has seen each earlier declaration which chooses can start in the middle. It guesses
//! which those are, and its text is used only if the first printer finds that it missed none.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc;
use std::thread;

use sealc_grammar::Spelling;
use sealc_ir::{
    Decl, DeclKind, EntitySet, Module, PrimaryMap, TypeId, Var, Visit, by_type, on_fresh_stack,
    read_ahead,
};

use crate::aliases::annotation;
use crate::declarations::{Draft, Edge};
use crate::printer::Printer;

/// The first printer's share of the declarations, in hundredths. The second has to skim those too.
const FIRST_SHARE: usize = 56;

/// What the second printer made.
struct SecondHalf {
    /// The declarations of the first half that it did not print.
    skipped: EntitySet<Var>,
    /// How it took the first half to end.
    edge: Edge,
    text: String,
}

pub(crate) fn print(module: &Module, spelling: Spelling) -> String {
    let (count, middle) = (module.decls.len(), module.decls.len() * FIRST_SHARE / 100);
    thread::scope(|scope| {
        let (share, shared) = mpsc::channel();
        let second = move || {
            let printer =
                Printer::surveying(module, spelling, |own| shared.recv().unwrap_or_else(|_| own()));
            SecondHalf::print(printer, middle)
        };
        let second = || on_fresh_stack(second);
        let second = (middle > 0).then(|| thread::Builder::new().spawn_scoped(scope, second).ok());
        let mut printer = Printer::surveying(module, spelling, |own| {
            let survey = own();
            _ = share.send(survey.clone());
            survey
        });
        let mut draft = printer.start_program();
        let choosers = write(&mut printer, 0..middle, &mut draft);
        let second = second.flatten().map(|it| it.join().unwrap_or_else(|it| resume_unwind(it)));
        match second.filter(|it| it.follows(&draft, &choosers)) {
            Some(second) => draft.text.push_str(&second.text),
            None => _ = write(&mut printer, middle..count, &mut draft),
        }
        draft.text
    })
}

/// Prints the declarations in `range`, and gives those that chose something.
fn write(printer: &mut Printer<'_>, range: Range<usize>, draft: &mut Draft) -> Vec<Var> {
    let decls = read_ahead(printer.module).take(range.end).skip(range.start);
    let choices = |printer: &Printer<'_>| printer.naming.choices() + printer.aliases.choices();
    let chooses = |decl: &&Decl| {
        let before = choices(printer);
        printer.add_declaration(decl, draft);
        choices(printer) != before
    };

    decls.filter(chooses).map(|decl| decl.var).collect()
}

impl SecondHalf {
    fn print(mut printer: Printer<'_>, middle: usize) -> SecondHalf {
        let module = printer.module;
        let (mut draft, mut skipped) = (printer.start_program(), EntitySet::new());
        let mut unseen = Unseen::of(&printer);
        for (index, decl) in read_ahead(module).take(middle).enumerate() {
            match unseen.may_choose(&printer, decl) || index + 1 == middle {
                true => printer.add_declaration(decl, &mut draft),
                false => _ = skipped.insert(decl.var),
            }
        }
        let (edge, start) = (draft.edge(), draft.text.len());
        write(&mut printer, middle..module.decls.len(), &mut draft);
        draft.text.drain(..start);
        SecondHalf { skipped, edge, text: draft.text }
    }

    fn follows(&self, first: &Draft, choosers: &[Var]) -> bool {
        self.edge == first.edge() && !choosers.iter().any(|&it| self.skipped.contains(it))
    }
}

/// For each type, whether it has a part that may get an alias, and no declaration has mentioned it.
struct Unseen(PrimaryMap<TypeId, bool>);

impl Unseen {
    fn of(printer: &Printer<'_>) -> Unseen {
        Unseen(by_type(&printer.module.types, |id, ty, has_large| {
            printer.aliases.large.contains(id) || ty.parts().any(|part| has_large[part])
        }))
    }

    fn may_choose(&mut self, printer: &Printer<'_>, decl: &Decl) -> bool {
        let (module, naming) = (printer.module, &printer.naming);
        let DeclKind::Def(body) = decl.kind else { return true };
        let mut is_new = |ty| std::mem::take(&mut self.0[ty]);
        let mut may_choose = is_new(module[decl.var].ty) | naming.is_renamed(decl.var);
        module.walk(body, |visit| match visit {
            Visit::Term(id) => {
                may_choose |= annotation(module, module[id].term).is_some_and(&mut is_new)
            }
            Visit::Enter(var) => may_choose |= naming.is_renamed(var),
            Visit::Leave(_) => {}
        });
        may_choose
    }
}
