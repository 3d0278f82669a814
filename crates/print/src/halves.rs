//! Prints a large program on two threads. The text is the same as on one.
//!
//! A declaration affects later ones only if it *introduces* a fresh name or an alias. So a second
//! printer can start in the middle, once it has printed the earlier declarations that introduce
//! something. It guesses which those are. Its text is used only if the first printer finds that the
//! guess missed none.

use std::ops::Range;
use std::panic::resume_unwind;
use std::thread;

use sealc_grammar::Spelling;
use sealc_ir::{
    Decl, DeclKind, EntitySet, Module, PrimaryMap, TypeId, Var, Visit, by_type, on_fresh_stack,
    read_ahead,
};

use crate::aliases::annotation;
use crate::declarations::{Draft, Spacing};
use crate::printer::Printer;
use crate::survey::Survey;

/// The percentage of declarations for the first printer. It is over half, since the second printer
/// has to scan them too.
const FIRST_SHARE: usize = 54;

/// The output of the second printer, with the assumptions that it rests on.
struct SecondHalf {
    /// The declarations of the first half that it did not print.
    skipped: EntitySet<Var>,
    /// The state in which the second printer assumed the first half to end.
    spacing: Spacing,
    text: String,
}

pub(crate) fn print(module: &Module, spelling: Spelling) -> String {
    let (count, middle) = (module.decls.len(), module.decls.len() * FIRST_SHARE / 100);
    let survey = Survey::of_program(module);
    thread::scope(|scope| {
        let copy = survey.clone();
        let second = || on_fresh_stack(|| SecondHalf::print(Printer::new(copy, spelling), middle));
        let second = (middle > 0).then(|| thread::Builder::new().spawn_scoped(scope, second).ok());
        let mut printer = Printer::new(survey, spelling);
        let mut draft = printer.start_program();
        let introducers = write(&mut printer, 0..middle, &mut draft);
        let second = second.flatten().map(|it| it.join().unwrap_or_else(|it| resume_unwind(it)));
        match second.filter(|it| it.follows(&draft, &introducers)) {
            Some(second) => draft.text.push_str(&second.text),
            None => _ = write(&mut printer, middle..count, &mut draft),
        }
        draft.text
    })
}

/// Prints the declarations in `range`, and returns those that introduced a name or an alias.
fn write(printer: &mut Printer<'_>, range: Range<usize>, draft: &mut Draft) -> Vec<Var> {
    let decls = read_ahead(printer.module).take(range.end).skip(range.start);
    let introduced_count = |printer: &Printer<'_>| {
        printer.naming.introduced_count() + printer.aliases.introduced_count()
    };
    let introduces = |decl: &&Decl| {
        let before = introduced_count(printer);
        printer.add_declaration(decl, draft);
        introduced_count(printer) != before
    };

    decls.filter(introduces).map(|decl| decl.var).collect()
}

impl SecondHalf {
    fn print(mut printer: Printer<'_>, middle: usize) -> SecondHalf {
        let module = printer.module;
        let (mut draft, mut skipped) = (printer.start_program(), EntitySet::new());
        let mut unmentioned = UnmentionedTypes::of(&printer);
        for (index, decl) in read_ahead(module).take(middle).enumerate() {
            match unmentioned.may_introduce(&printer, decl) || index + 1 == middle {
                true => printer.add_declaration(decl, &mut draft),
                false => _ = skipped.insert(decl.var),
            }
        }
        let (spacing, start) = (draft.spacing(), draft.text.len());
        write(&mut printer, middle..module.decls.len(), &mut draft);
        draft.text.drain(..start);
        SecondHalf { skipped, spacing, text: draft.text }
    }

    /// Checks that this half's assumptions hold, so that its text can be appended to `first`.
    fn follows(&self, first: &Draft, introducers: &[Var]) -> bool {
        self.spacing == first.spacing() && !introducers.iter().any(|&it| self.skipped.contains(it))
    }
}

/// For each type, whether it contains a large type and no declaration has mentioned it yet.
struct UnmentionedTypes(PrimaryMap<TypeId, bool>);

impl UnmentionedTypes {
    fn of(printer: &Printer<'_>) -> UnmentionedTypes {
        UnmentionedTypes(by_type(&printer.module.types, |id, ty, has_large| {
            printer.aliases.large.contains(id) || ty.parts().any(|part| has_large[part])
        }))
    }

    fn may_introduce(&mut self, printer: &Printer<'_>, decl: &Decl) -> bool {
        let (module, naming) = (printer.module, &printer.naming);
        let DeclKind::Def(body) = decl.kind else { return true };
        let mut is_new = |ty| std::mem::take(&mut self.0[ty]);
        let mut may_introduce = is_new(module[decl.var].ty) | naming.is_renamed(decl.var);
        module.walk(body, |visit| match visit {
            Visit::Term(id) => {
                may_introduce |= annotation(module, module[id].term).is_some_and(&mut is_new)
            }
            Visit::Enter(var) => may_introduce |= naming.is_renamed(var),
            Visit::Leave(_) => {}
        });
        may_introduce
    }
}
