//! The header and the declarations of a program.

use std::mem::{discriminant, take};

use sealc_ir::{Decl, DeclKind, Level, ReadAhead, Symbol, Term, TermId, Type, Var, Word};

use super::aliases::Alias;
use super::skeleton::Free;
use super::terms::Context;
use super::{Listing, Printer, inert};
use crate::layout::{Break, Layout};

/// A generous guess, so that the text is seldom copied as it grows.
const BYTES_PER_NODE: usize = 16;

impl Printer<'_> {
    pub(super) fn program(mut self) -> Listing {
        let module = self.module;
        let mut out = format!("calculus {}\n", module.dialect().name);
        out.reserve(BYTES_PER_NODE * module.nodes().len());
        self.header(&mut out);
        let (mut previous, alias) = (None, DeclKind::Alias(Vec::new()));
        let mut separate = |out: &mut String, kind: &DeclKind, has_comment: bool| {
            let is_new_kind = previous.replace(discriminant(kind)) != Some(discriminant(kind));
            if (is_new_kind || has_comment || matches!(kind, DeclKind::Def(_)))
                && !out.ends_with("\n\n")
            {
                out.push('\n');
            }
        };
        let mut read_ahead = ReadAhead::default();
        for decl in &module.decls {
            if let DeclKind::Def(body) = decl.kind {
                read_ahead.up_to(module, body);
            }
            let is_written = self.declaration(decl);
            for mut pending in self.pending_aliases() {
                separate(&mut out, &alias, false);
                pending.render(&mut out);
                out.push('\n');
            }
            if is_written || decl.comment.is_some() {
                separate(&mut out, &decl.kind, decl.comment.is_some());
                self.comment(decl.comment, &mut out);
            }
            if is_written {
                self.flush(&mut out);
            }
        }
        Listing { text: out, ..self.traced }
    }

    fn header(&mut self, out: &mut String) {
        let module = self.module;
        let chains = module.levels.chains();
        let stands_alone = chains.is_empty() && module.comment.is_some();
        if stands_alone {
            out.push('\n');
        }
        self.comment(module.comment, out);
        if !chains.is_empty() {
            self.layout.text("levels ");
            for (index, chain) in chains.iter().enumerate() {
                if index > 0 {
                    self.layout.text(",");
                    self.layout.space(Break::Fill, 2);
                }
                self.levels(chain, self.spelling.of(Word::new(" <").or(" ⊑")));
            }
            self.flush(out);
        }
        if !module.observer.is_empty() {
            self.layout.text("observer ");
            self.levels(&module.observer, ",");
            self.flush(out);
        }
    }

    fn levels(&mut self, levels: &[Level], separator: &str) {
        self.layout.open();
        for (index, &level) in levels.iter().enumerate() {
            if index > 0 {
                self.layout.text(separator);
                self.layout.space(Break::Fill, 2);
            }
            self.level(level);
        }
        self.layout.close();
    }

    fn comment(&self, comment: Option<Symbol>, out: &mut String) {
        out.extend(comment.map(|comment| inert(&self.module.names[comment])));
    }

    /// Writes `decl`, unless it is an alias that had to be declared earlier.
    fn declaration(&mut self, decl: &Decl) -> bool {
        let (module, ty) = (self.module, self.module[decl.var].ty);
        self.scope.written = Default::default();
        for &(quantifier, name) in
            module.quantifier_names.get(&decl.var).into_iter().flatten().rev()
        {
            self.scope.written.entry(quantifier).or_default().push(name);
        }
        match decl.kind {
            DeclKind::Alias(_) => {
                let Some(alias) = self.aliases.in_place(decl.var) else {
                    return false;
                };
                self.alias(&alias, true);
                self.aliases.mark_declared(self.module, decl.var);
            }
            DeclKind::Assume => {
                self.global("assume ", decl.var);
                self.layout.text(" :");
                self.layout.space(Break::Fill, 2);
                self.ty(ty);
            }
            DeclKind::Def(body) => self.definition(decl.var, body),
        }
        true
    }

    fn global(&mut self, keyword: &str, var: Var) {
        self.layout.text(keyword);
        self.naming.name_global(var);
        self.declared_name(var);
    }

    /// `def f (x : s) : t = body`, with as many parameters as the body starts with lambdas.
    fn definition(&mut self, var: Var, mut body: TermId) {
        let module = self.module;
        let mut ty = module[var].ty;
        let closers = self.closers.len();
        self.layout.open();
        self.layout.open();
        self.global("def ", var);
        while let (Term::Lam(param, inner), Type::Fun(from, to)) =
            (module[body].term, module.types.view(ty))
            && module[param].ty == from
            && !self.aliases.is_named(ty)
        {
            self.layout.space(Break::Fill, 4);
            self.begin(body);
            self.layout.text("(");
            self.annotated(param);
            self.layout.text(")");
            (body, ty) = (inner, to);
        }
        self.layout.space(Break::Fill, 4);
        self.layout.text(": ");
        self.type_writer().write_for(ty, body);
        self.layout.text(" =");
        self.layout.close();
        self.layout.space(Break::Line, 2);
        self.term(body, Context::CHECKED);
        self.close_down_to(closers);
        self.layout.close();
    }

    /// `type A a = t`. If it `may_be_synonym`, an earlier alias for `t` is written for it.
    fn alias(&mut self, alias: &Alias, may_be_synonym: bool) {
        let (module, ty) = (self.module, alias.ty);
        self.layout.text("type ");
        self.layout.text(&alias.name);
        for &param in &alias.params {
            let name = self.scope.claim_variable(
                module,
                if let Free::Param(var) = param { module.name(var) } else { "a" },
            );
            self.layout.space(Break::Fill, 4);
            self.layout.text(&name);
            self.scope.outer.insert(param, name);
        }
        self.layout.text(" =");
        self.layout.space(Break::Fill, 2);
        if may_be_synonym && self.aliases.find_declared(module, &self.scope, ty).is_some() {
            self.ty(ty)
        } else {
            self.type_writer().spell_out(ty)
        }
        for name in take(&mut self.scope.outer).into_values() {
            self.scope.release(&name);
        }
    }

    /// The declaration of each alias that was used but not declared, parts before wholes.
    pub(super) fn pending_aliases(&mut self) -> impl Iterator<Item = Layout> + use<> {
        let mut finished = Vec::new();
        while let Some((rank, alias)) = self.aliases.next_pending() {
            let interrupted = take(&mut self.layout);
            self.alias(&alias, false);
            finished.push((rank, std::mem::replace(&mut self.layout, interrupted)));
        }
        finished.sort_by_key(|&(rank, _)| rank);
        finished.into_iter().map(|(_, alias)| alias)
    }

    pub(super) fn declare_pending_aliases(&mut self, out: &mut String) {
        for mut layout in self.pending_aliases() {
            layout.render(out);
            out.push('\n');
        }
    }

    /// Renders what was written as the next lines of `out`.
    pub(super) fn flush(&mut self, out: &mut String) {
        self.layout.render(out);
        out.push('\n');
        if let Some(trace) = &mut self.trace {
            self.traced
                .terms
                .extend(trace.terms.drain(..).map(|(range, id)| (self.layout.locate(range), id)));
            self.traced.binders.extend(
                trace.binders.drain(..).map(|(range, var)| (self.layout.locate(range), var)),
            );
        }
    }
}
