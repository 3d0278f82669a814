//! A program as it is written: its header, its declarations, and the aliases that they need.

use std::mem::{replace, take};
use std::rc::Rc;

use sealc_grammar::{Param, Token};
use sealc_ir::{Decl, DeclKind, Level, Symbol, Term, TermId, Type, Var};
use sealc_layout::{self as layout, Lines, Page};

use crate::aliases::Alias;
use crate::inert::inert;
use crate::listing::Paragraph;
use crate::printer::{Name, Printer};
use crate::skeleton::Free;
use crate::terms::{Annotation, Place};
use crate::types::{self, Part, Tightness};

/// A generous guess, so that the text is seldom copied as it grows.
const BYTES_PER_NODE: usize = 16;

/// An alias, on one line.
#[derive(Clone, Debug)]
pub struct Equation {
    /// Its name and its parameters.
    pub head: String,
    /// The type that it stands for.
    pub body: String,
}

impl Printer<'_> {
    pub fn program(&mut self) -> String {
        let module = self.module;
        let mut out = format!("calculus {}\n", module.dialect().name);
        out.reserve(BYTES_PER_NODE * module.nodes().len());
        self.header(&mut out);
        let mut previous = Token::Calculus;
        for decl in sealc_ir::read_ahead(module) {
            let is_written = self.declaration(decl);
            for (name, mut lines) in self.pending_declarations() {
                if replace(&mut previous, Token::Type) != Token::Type {
                    self.start_paragraph(Token::Type, |_| name.to_string(), &mut out);
                }
                lines.render(&mut out);
                out.push('\n');
            }
            if !is_written && decl.comment.is_none() {
                continue;
            }
            let keyword = match decl.kind {
                DeclKind::Alias(_) => Token::Type,
                DeclKind::Assume => Token::Assume,
                DeclKind::Def(_) => Token::Def,
            };
            let is_new_kind = replace(&mut previous, keyword) != keyword;
            if is_new_kind || decl.comment.is_some() || keyword == Token::Def {
                self.start_paragraph(keyword, |it| it.naming.name(decl.var).to_owned(), &mut out);
            }
            self.comment(decl.comment, &mut out);
            if is_written {
                let start = out.len();
                self.flush(&mut out);
                if let Some(trace) = &mut self.trace {
                    trace.listing.declarations.push((start..out.len() - 1, decl.var));
                }
            }
        }
        out
    }

    /// One term, after any new aliases that it needs.
    pub fn lone_term(&mut self, term: TermId) -> String {
        let mut out = String::new();
        layout::term(self, Place::inferred(term));
        for (_, mut lines) in self.pending_declarations() {
            lines.render(&mut out);
            out.push('\n');
        }
        self.flush(&mut out);
        out
    }

    fn header(&mut self, out: &mut String) {
        let module = self.module;
        let chains = module.levels.chains();
        let stands_alone = chains.is_empty() && module.comment.is_some();
        if stands_alone {
            out.push('\n');
        }
        self.comment(module.comment, out);
        let names = |levels: &[Level]| Vec::from_iter(levels.iter().copied().map(Name::Level));
        if !chains.is_empty() {
            layout::levels(self, chains.iter().map(|chain| names(chain)));
            self.flush(out);
        }
        if !module.observer.is_empty() {
            layout::observer(self, names(&module.observer));
            self.flush(out);
        }
    }

    /// Leaves a blank line, unless a comment ended with one.
    fn start_paragraph(
        &mut self,
        keyword: Token,
        name: impl Fn(&Self) -> String,
        out: &mut String,
    ) {
        if !out.ends_with("\n\n") {
            out.push('\n');
        }
        if let Some(name) = self.trace.is_some().then(|| name(self))
            && let Some(trace) = &mut self.trace
        {
            trace.listing.paragraphs.push(Paragraph { start: out.len(), keyword, name });
        }
    }

    fn comment(&self, comment: Option<Symbol>, out: &mut String) {
        out.extend(comment.map(|comment| inert(&self.module.names[comment])));
    }

    /// Writes `decl`, unless it is an alias that had to be declared earlier.
    fn declaration(&mut self, &Decl { var, ref kind, .. }: &Decl) -> bool {
        let module = self.module;
        self.scope.written = Default::default();
        for &(quantifier, name) in module.quantifier_names.get(&var).into_iter().flatten().rev() {
            self.scope.written.entry(quantifier).or_default().push(name);
        }
        match *kind {
            DeclKind::Alias(_) => {
                let Some(alias) = self.aliases.in_place(var) else { return false };
                self.with_params(&alias, Printer::users_alias);
                self.aliases.mark_declared(module, var);
            }
            DeclKind::Assume => {
                self.naming.name_global(var);
                layout::assumption(self, Name::Declared(var), module[var].ty.into());
            }
            DeclKind::Def(body) => self.definition(var, body),
        }
        true
    }

    /// `def f (x : s) : t = body`, with as many parameters as the body starts with lambdas.
    fn definition(&mut self, var: Var, mut body: TermId) {
        let (module, mut params) = (self.module, Vec::new());
        let mut ty = module[var].ty;
        while let (Term::Lam(param, inner), Type::Fun(from, to)) =
            (module[body].term, module.types.view(ty))
            && module[param].ty == from
            && !self.aliases.is_named(ty)
        {
            let param = Param { is_enclosed: true, ..self.annotated(param) };
            params.push((param, Some(Place::checked(body))));
            (body, ty) = (inner, to);
        }
        self.naming.name_global(var);
        let result = Some(Annotation(ty, Some(body)));
        layout::definition(self, Name::Declared(var), params, result, Place::checked(body));
    }

    /// One of the user's aliases, which may be a synonym of an earlier one.
    fn users_alias(&mut self, alias: &Alias) {
        match self.aliases.find_declared(self.module, &self.scope, alias.ty) {
            Some(_) => self.alias(alias, Part::Type(alias.ty, Tightness::Arrow)),
            None => self.alias(alias, Part::Node(alias.ty)),
        }
    }

    fn alias(&mut self, alias: &Alias, body: Part) {
        let params = alias.params.iter().copied().map(types::Name::Variable);
        layout::alias(&mut self.type_writer(), alias.into(), params, body);
    }

    /// Runs `write` with the parameters of `alias` in scope.
    fn with_params<T>(&mut self, alias: &Alias, write: impl FnOnce(&mut Self, &Alias) -> T) -> T {
        let module = self.module;
        for &param in &alias.params {
            let hint = if let Free::Param(var) = param { module.name(var) } else { "a" };
            let name = self.scope.claim_variable(module, hint);
            self.scope.outer.insert(param, name);
        }
        let written = write(self, alias);
        take(&mut self.scope.outer).values().for_each(|name| self.scope.release(name));
        written
    }

    /// What `write` gives for each alias that was used but not declared, parts before wholes.
    fn pending<T>(&mut self, write: impl Fn(&mut Self, &Alias) -> T) -> Vec<T> {
        let (interrupted, mut written) = (take(&mut self.pen.lines), Vec::new());
        while let Some((rank, alias)) = self.aliases.next_pending() {
            written.push((rank, self.with_params(&alias, &write)));
        }
        self.pen.lines = interrupted;
        written.sort_by_key(|&(rank, _)| rank);
        written.into_iter().map(|(_, alias)| alias).collect()
    }

    fn pending_declarations(&mut self) -> Vec<(Rc<str>, Lines)> {
        self.pending(|this, alias| {
            this.alias(alias, Part::Node(alias.ty));
            (alias.name.clone(), take(&mut this.pen.lines))
        })
    }

    /// Each alias that was used but not declared, parts before wholes.
    pub fn pending_equations(&mut self) -> Vec<Equation> {
        self.pending(|this, alias| {
            let mut writer = this.type_writer();
            writer.write_name(alias.into());
            for &param in &alias.params {
                writer.lines().text(" ");
                writer.write_name(types::Name::Variable(param));
            }
            let head = writer.lines().take_line();
            layout::ty(&mut writer, Part::Node(alias.ty));
            Equation { head, body: writer.lines().take_line() }
        })
    }

    /// Renders what was written as the next lines of `out`.
    fn flush(&mut self, out: &mut String) {
        self.pen.lines.render(out);
        out.push('\n');
        if let Some(trace) = &mut self.trace {
            trace.follow(&self.pen.lines);
        }
    }
}
