//! Prints a program's header and declarations, and declares the aliases that they need.

use std::mem::{replace, take};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use sealc_grammar::{Body, FirstBar, Token, reserves};
use sealc_ir::sugar::{Data, Link, SugarId, TypeSugar};
use sealc_ir::{
    Connective, Decl, DeclKind, Level, Symbol, Term, TermId, Type, Var, quantifier_names, sugar,
};
use sealc_layout::{self as layout, Lines, Page};
use sealc_surface::{data, lattices, of_var};

use crate::aliases::{Alias, alias_id, is_classic};
use crate::listing::Paragraph;
use crate::place::{Annotation, Name, Param, PlacedTerm};
use crate::printer::Printer;
use crate::sanitize::escape_controls;
use crate::skeleton::FreeVar;
use crate::spellings::Spelled;
use crate::sugared::or_spelled;
use crate::types::{self, TypeNode, TypePrecedence};

/// The bytes of output to reserve for each node: generous, so that the text is seldom copied.
const BYTES_PER_NODE: usize = 16;

/// The declaration of an alias, as two strings of one line each.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The alias's name, followed by its parameters.
    pub head: String,
    /// The type that the alias stands for.
    pub body: String,
}

/// The text of a program so far.
pub(crate) struct Draft {
    pub text: String,
    /// The keyword of the last declaration in `text`.
    previous: Token,
}

/// The facts about the text so far that decide whether a blank line precedes the next declaration.
#[derive(PartialEq, Eq)]
pub(crate) struct Spacing {
    previous: Token,
    is_blank: bool,
}

impl Draft {
    pub fn spacing(&self) -> Spacing {
        Spacing { previous: self.previous, is_blank: self.text.ends_with("\n\n") }
    }
}

impl Printer<'_> {
    pub fn program(&mut self) -> String {
        let mut draft = self.start_program();
        sealc_ir::read_ahead(self.module).for_each(|decl| self.add_declaration(decl, &mut draft));
        draft.text
    }

    /// Prints each of the definitions `wanted` by itself. The aliases come into scope in their order.
    pub fn definitions(&mut self, wanted: &FxHashSet<Var>) -> Vec<String> {
        let mut texts = Vec::new();
        for decl in &self.module.decls {
            let mut draft = Draft { text: String::new(), previous: Token::Def };
            match decl.kind {
                DeclKind::Alias(_) => self.add_declaration(decl, &mut draft),
                _ if !wanted.contains(&decl.var) => self.naming.name_global(decl.var),
                _ => {
                    self.add_declaration(decl, &mut draft);
                    texts.push(draft.text.trim().to_owned());
                }
            }
        }
        texts
    }

    /// Prints the header: the `calculus`, `levels` and `observer` lines.
    pub fn start_program(&mut self) -> Draft {
        let mut text = format!("calculus {}\n", self.module.dialect().name);
        text.reserve(BYTES_PER_NODE * self.module.nodes().len());
        self.header(&mut text);
        Draft { text, previous: Token::Calculus }
    }

    /// Adds `decl` with its comment, after any new aliases that it needs.
    pub fn add_declaration(&mut self, decl: &Decl, Draft { text: out, previous }: &mut Draft) {
        let is_written = self.declaration(decl);
        for (name, mut lines) in self.pending_declarations() {
            if replace(previous, Token::Type) != Token::Type {
                self.start_paragraph(Token::Type, |_| name.to_string(), out);
            }
            lines.render(out);
            out.push('\n');
        }
        if !is_written && decl.comment.is_none() {
            return;
        }
        let keyword = match decl.kind {
            DeclKind::Alias(_) => Token::Type,
            DeclKind::Assume => Token::Assume,
            DeclKind::Def(_) => Token::Def,
        };
        let is_new_kind = replace(previous, keyword) != keyword;
        if is_new_kind || decl.comment.is_some() || keyword == Token::Def {
            self.start_paragraph(keyword, |it| it.naming.name(decl.var).to_owned(), out);
        }
        self.comment(decl.comment, out);
        if is_written {
            let start = out.len();
            self.flush(out);
            if let Some(trace) = &mut self.trace {
                trace.listing.declarations.push((start..out.len() - 1, decl.var));
            }
        }
    }

    /// Prints `term`, whose type has `spelling`, after any new aliases that it needs.
    pub fn lone_term(&mut self, term: TermId, spelling: SugarId) -> String {
        let mut out = String::new();
        layout::term(self, self.sugar.spelled(PlacedTerm::stated(term), spelling));
        for (_, mut lines) in self.pending_declarations() {
            lines.render(&mut out);
            out.push('\n');
        }
        self.flush(&mut out);
        out
    }

    /// Returns the chains of the `levels` line. They keep their written form, such as a powerset,
    /// unless a pass has replaced the poset or the calculus reserves one of the names.
    fn chains(&self) -> Vec<Vec<Link<Name>>> {
        let (module, levels) = (self.module, &self.module.levels);
        let is_reserved = |link| {
            lattices::names(link).iter().any(|&&it| reserves(module.dialect(), &module.names[it]))
        };
        match &sugar(module).shared.order {
            Some(order)
                if Arc::ptr_eq(&order.levels, levels)
                    && !order.chains.iter().flatten().any(is_reserved) =>
            {
                let chain = |chain: &Vec<Link<_>>| {
                    chain.iter().map(|link| link.map(|&it| Name::Member(it))).collect()
                };
                order.chains.iter().map(chain).collect()
            }
            _ => levels
                .chains()
                .iter()
                .map(|chain| chain.iter().map(|&it| Link::Level(Name::LevelInHeader(it))).collect())
                .collect(),
        }
    }

    fn header(&mut self, out: &mut String) {
        let module = self.module;
        let chains = module.levels.chains();
        let stands_alone = chains.is_empty() && module.comment.is_some();
        if stands_alone {
            out.push('\n');
        }
        self.comment(module.comment, out);
        let names =
            |levels: &[Level]| Vec::from_iter(levels.iter().copied().map(Name::LevelInHeader));
        if !chains.is_empty() {
            layout::levels(self, self.chains());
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
        out.extend(comment.map(|comment| escape_controls(&self.module.names[comment])));
    }

    /// Writes a declaration, and returns whether it did. Operators and hoisted aliases are skipped.
    fn declaration(&mut self, &Decl { var, ref kind, .. }: &Decl) -> bool {
        let module = self.module;
        self.scope.written = Default::default();
        self.sugar.forget_places();
        for &(quantifier, name) in quantifier_names(module, var).iter().rev() {
            self.scope.written.entry(quantifier).or_default().push(name);
        }
        match *kind {
            DeclKind::Alias(_) => {
                let Some(alias) = self.aliases.in_place(var) else { return false };
                self.with_params(&alias, |this, alias| this.user_alias(var, alias));
                self.aliases.mark_declared(module, var);
            }
            DeclKind::Assume => {
                self.naming.name_global(var);
                layout::assumption(
                    self,
                    Name::Declared(var),
                    Spelled(module[var].ty, of_var(module, var)).into(),
                );
            }
            DeclKind::Def(_) if self.sugar.is_operator(var) => return false,
            DeclKind::Def(body) => self.definition(var, body),
        }
        true
    }

    /// Writes `def f (x : s) : t = body`. The leading lambdas of `body` become the parameters.
    fn definition(&mut self, var: Var, body: TermId) {
        let (module, mut params) = (self.module, Vec::new());
        let (sugars, mut ty) =
            (&sugar(module).shared.types, Spelled(module[var].ty, of_var(module, var)));
        let mut body = self.sugar.spelled(PlacedTerm::checked(body), ty.1);
        while let (Term::Lam(param, inner), Type::Fun(from, to)) =
            (module[body.id].term, module.types.view(ty.0))
            && module[param].ty == from
            // A calculus in Rust may have a rule that gives a lambda another type.
            && module.types.view(module[body.id].ty) == Type::Fun(from, module[inner].ty)
            && !self.is_written_by_name(ty)
            && self.sugar.view(body).is_none()
        {
            let [of_param, of_result] = ty.split(sugars, Connective::Fun);
            let inner = self.sugar.forms.under(param, inner);
            params.push((
                Param { is_enclosed: true, ..or_spelled(self.annotated(param), of_param) },
                Some(body),
            ));
            (body, ty) =
                (self.sugar.spelled(PlacedTerm::checked(inner), of_result), Spelled(to, of_result));
        }
        self.naming.name_global(var);
        let result = Some(Annotation(ty, Some(body.id)));
        layout::definition(self, (Name::Declared(var), Vec::new()), params, result, body);
    }

    /// Checks whether the whole of `ty` is written as an alias, which parameters would split up.
    fn is_written_by_name(&self, ty: Spelled) -> bool {
        let sugars = &self.sugar.forms.speller.borrow().sugars;
        match self.aliases.spellings.name(self.module, sugars, &self.scope, ty) {
            Ok(_) => true,
            Err(spelling) => self.aliases.is_named(sugars, Spelled(ty.0, spelling)),
        }
    }

    /// Declares the user's alias `var`, which may be a data type or a synonym of an earlier alias.
    fn user_alias(&mut self, var: Var, alias: &Alias) {
        let ty = Spelled(alias.ty, alias.spelling);
        let data = alias_id(self.module, var).and_then(|it| self.sugar.forms.data(it));
        let is_synonym = match is_classic(self.module, var) {
            true => self.aliases.find_declared(self.module, &self.scope, alias.ty).is_some(),
            false => {
                ty.1 != SugarId::PLAIN
                    && !matches!(sugar(self.module).shared.types.view(ty.1), TypeSugar::Binary(..))
            }
        };
        match data {
            Some(data) => self.alias(alias, self.members(ty, data)),
            None if is_synonym => {
                self.alias(alias, Body::Type(TypeNode::Type(ty, TypePrecedence::Arrow)))
            }
            None => self.alias(alias, Body::Type(TypeNode::Expanded(ty))),
        }
    }

    /// Returns the constructors or fields of the data type `whole`, with their types.
    fn members(&self, mut whole: Spelled, data: &Data) -> Body<TypeNode, types::Name> {
        let ((connective, count), sugars) = (data.shape(), &sugar(self.module).shared.types);
        let types = data::members(&self.module.types, data.shape(), whole.0).unwrap_or_default();
        let members = types.into_iter().enumerate().map(|(index, ty)| {
            let mut spelling = whole.1;
            if index + 1 < count {
                [spelling, whole.1] = whole.split(sugars, connective);
            }
            (
                types::Name::Text(self.member(data.name(index)).into()),
                TypeNode::Type(Spelled(ty, spelling), TypePrecedence::Arrow),
            )
        });
        match data {
            Data::Record(_) => Body::Record(members.collect()),
            Data::Variant(constructors) => {
                // Without the bar, `type T = A` would be read as a synonym of a type `A`.
                let bar = if count == 1 && data.is_constant(0) {
                    FirstBar::Written
                } else {
                    FirstBar::Omitted
                };
                Body::Variant(
                    bar,
                    members
                        .zip(&**constructors)
                        .map(|((name, ty), it)| (name, it.has_payload.then_some(ty)))
                        .collect(),
                )
            }
        }
    }

    fn alias(&mut self, alias: &Alias, body: Body<TypeNode, types::Name>) {
        let params = alias.params.iter().copied().map(types::Name::Variable);
        self.write_types(|writer| layout::alias(writer, alias.into(), params, body));
    }

    /// Runs `write` with the parameters of `alias` in scope.
    fn with_params<T>(&mut self, alias: &Alias, write: impl FnOnce(&mut Self, &Alias) -> T) -> T {
        let module = self.module;
        for &param in &alias.params {
            let hint = if let FreeVar::Param(var) = param { module.name(var) } else { "a" };
            let name = self.scope.claim_variable(module, hint);
            self.scope.outer.insert(param, name);
        }
        let written = write(self, alias);
        take(&mut self.scope.outer).values().for_each(|name| self.scope.release(name));
        written
    }

    /// Calls `write` for each alias that was used but not declared. The results are sorted so that
    /// an alias comes after those that it mentions.
    fn pending<T>(&mut self, write: impl Fn(&mut Self, &Alias) -> T) -> Vec<T> {
        let (interrupted, mut written) = (take(&mut self.tokens.lines), Vec::new());
        while let Some((rank, alias)) = self.aliases.next_pending() {
            written.push((rank, self.with_params(&alias, &write)));
        }
        self.tokens.lines = interrupted;
        written.sort_by_key(|&(rank, _)| rank);
        written.into_iter().map(|(_, alias)| alias).collect()
    }

    fn pending_declarations(&mut self) -> Vec<(Rc<str>, Lines)> {
        self.pending(|this, alias| {
            this.alias(alias, Body::Type(TypeNode::Expanded(Spelled(alias.ty, alias.spelling))));
            (alias.name.clone(), take(&mut this.tokens.lines))
        })
    }

    /// Prints each alias that was used but not declared, after those that it mentions.
    pub fn pending_equations(&mut self) -> Vec<Equation> {
        self.pending(|this, alias| {
            this.write_types(|writer| {
                writer.write_name(alias.into());
                for &param in &alias.params {
                    writer.lines().text(" ");
                    writer.write_name(types::Name::Variable(param));
                }
                let head = writer.lines().take_line();
                layout::ty(writer, TypeNode::Expanded(Spelled(alias.ty, alias.spelling)));
                Equation { head, body: writer.lines().take_line() }
            })
        })
    }

    /// Renders what was written as the next lines of `out`.
    fn flush(&mut self, out: &mut String) {
        self.tokens.lines.render(out);
        out.push('\n');
        if let Some(trace) = &mut self.trace {
            trace.relocate(&self.tokens.lines);
        }
    }
}
