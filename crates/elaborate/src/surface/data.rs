//! The declarations of variants and records, and the scopes of their constructors and fields.

use rustc_hash::FxHashSet;
use sealc_grammar::{Body, Lexer, Token, canonical_name};
use sealc_ir::sugar::{AliasId, Constructor, Data};
use sealc_ir::{Code, Connective, Diagnostic, Span, Symbol, TypeId};
use sealc_print::Spelled;
use sealc_syntax::Namespace;
use sealc_syntax::ast::{self, Name, TypeExprId};

use crate::types::{plain, type_error};
use crate::{Elaborator, Failure, Fallible};

/// A constructor or a field.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// The data type that has this member, or `None` if its declaration has an error.
    pub alias: Option<AliasId>,
    index: usize,
    pub span: Span,
}

impl Elaborator<'_> {
    /// Elaborates the body of a variant type, which is a nest of sums.
    pub(crate) fn variant(
        &mut self,
        constructors: &[(Name, Option<TypeExprId>)],
    ) -> (Spelled, Option<Data>) {
        let payload = |&(_, ty): &(_, Option<_>)| ty.map_or(plain(TypeId::UNIT), |ty| self.ty(ty));
        let payloads = Vec::from_iter(constructors.iter().map(payload));
        let constructor = |&(name, ty): &(Name, Option<_>)| Constructor {
            name: name.symbol,
            has_payload: ty.is_some(),
        };
        let data = Data::Variant(constructors.iter().map(constructor).collect());
        (self.nest(Connective::Sum, &payloads), Some(data))
    }

    /// Elaborates the body of a record type, which is a nest of pairs.
    pub(crate) fn record_type(&mut self, fields: &[(Name, TypeExprId)]) -> (Spelled, Option<Data>) {
        let types = Vec::from_iter(fields.iter().map(|&(_, ty)| self.ty(ty)));
        let data = Data::Record(fields.iter().map(|(name, _)| name.symbol).collect());
        (self.nest(Connective::Pair, &types), Some(data))
    }

    fn nest(&mut self, connective: Connective, members: &[Spelled]) -> Spelled {
        let whole = members
            .iter()
            .copied()
            .rev()
            .reduce(|rest, member| self.connect(connective, [member, rest]));
        whole.expect("a data type has a member")
    }

    /// Declares the constructors or fields in `body`. `alias` is `None` if the type has an error.
    pub(crate) fn declare_members(&mut self, body: &ast::Body, alias: Option<AliasId>) {
        let (names, space): (Vec<_>, _) = match body {
            Body::Type(_) => return,
            Body::Variant(_, all) => (all.iter().map(|it| it.0).collect(), Namespace::Term),
            Body::Record(all) => (all.iter().map(|it| it.0).collect(), Namespace::Field),
        };
        for (index, name) in names.into_iter().enumerate() {
            self.declare_member(space, name, Member { alias, index, span: name.span });
        }
    }

    /// Declares the constructors and fields that the text at `span` seems to have, although it does
    /// not parse. Otherwise each use would be an error, or in a pattern would become a variable.
    pub(crate) fn declare_unparsed_members(&mut self, span: Span) {
        let (text, mut tokens) = (self.files.text(), Vec::new());
        let mut lexer = Lexer::new(&text[..span.end as usize]);
        lexer.bump(span.start as usize);
        while let Some(token) = lexer.next() {
            tokens.push((token, Span::from(lexer.span())));
        }
        let is_variant = tokens.iter().any(|it| matches!(it.0, Token::Bar | Token::Of));
        for &[(before, _), (token, span)] in tokens.array_windows() {
            let space = match (before, token) {
                (Token::Equals | Token::Bar, Token::Name) if is_variant => Namespace::Term,
                (Token::OpenBrace | Token::Comma, Token::Name) => Namespace::Field,
                _ => continue,
            };
            let symbol = self.parser.names.intern(&canonical_name(&text[span.range()]));
            self.declare_member(
                space,
                Name { symbol, span },
                Member { alias: None, index: 0, span },
            );
        }
    }

    /// Declares `name` as a field if `space` is that of fields, and otherwise as a constructor.
    fn declare_member(&mut self, space: Namespace, name: Name, member: Member) {
        let (first, help) = match space {
            Namespace::Field => (
                self.surface.fields.get_anywhere(name.symbol).map(|it| it.span),
                "a field belongs to one type in a program",
            ),
            _ => (
                self.declared_term(name.symbol),
                "a constructor belongs to one type, and shares its name with no definition",
            ),
        };
        if let Some(first) = first {
            self.report(self.duplicate(name, first).with_help(help));
        } else if name.symbol == Symbol::WILDCARD {
            let error = Diagnostic::error(Code::Syntax, "`_` names no constructor or field");
            self.report(error.with_label(name.span, "here"));
        } else if space == Namespace::Field {
            self.surface.fields.declare(name.symbol, member);
        } else {
            self.surface.constructors.declare(name.symbol, member);
            self.outline.constructor(name.symbol);
        }
    }

    /// Brings the members of each data type of the module into scope.
    pub(super) fn resume_data(&mut self) {
        for (&alias, declared) in self.surface.aliases.iter().filter(|(_, it)| it.is_data) {
            let (data, span) = (self.speller.sugars.data(alias), self.module[declared.var].span);
            let members = if let Data::Record(_) = data {
                &mut self.surface.fields
            } else {
                &mut self.surface.constructors
            };
            if let Data::Variant(constructors) = data
                && constructors.len() > 1
            {
                constructors
                    .iter()
                    .for_each(|it| self.parser.refutable_constructors.declare(it.name, ()));
            }
            for index in 0..data.shape().1 {
                members.declare(data.name(index), Member { alias: Some(alias), index, span });
            }
        }
    }

    /// Returns the data type of the constructor `name`, and its index there.
    pub(super) fn constructor_named(&mut self, name: Name) -> Fallible<(AliasId, usize)> {
        let member = self.surface.constructors.get(name.symbol);
        self.use_member(member.ok_or_else(|| self.unknown_constructor(name))?)
    }

    /// Returns the record type of the field `name`, and its index there.
    pub(super) fn field_named(&mut self, name: Name) -> Fallible<(AliasId, usize)> {
        let member = self.surface.fields.get(name.symbol);
        self.use_member(member.ok_or_else(|| self.unknown(Namespace::Field, name))?)
    }

    fn use_member(&mut self, Member { alias, index, span }: Member) -> Fallible<(AliasId, usize)> {
        self.outline.note_use(span);
        Ok((alias.ok_or(Failure::Echo)?, index))
    }

    /// Whether `name` is a constructor of a type with parameters.
    pub(super) fn is_polymorphic_constructor(&self, name: Name) -> bool {
        self.is_polymorphic(self.surface.constructors.get(name.symbol))
    }

    /// Whether `name` is a field of a type with parameters.
    pub(super) fn is_polymorphic_field(&self, name: Name) -> bool {
        self.is_polymorphic(self.surface.fields.get(name.symbol))
    }

    fn is_polymorphic(&self, member: Option<Member>) -> bool {
        member.and_then(|it| it.alias).is_some_and(|it| self.speller.sugars.aliases[it].arity > 0)
    }

    /// Returns the record type of the fields `names`, and the index of each. A field that is
    /// unknown, repeated or of another type is reported, and has no index.
    pub(super) fn fields_named(
        &mut self,
        names: impl Iterator<Item = Name>,
    ) -> (Option<AliasId>, Vec<Option<usize>>) {
        let (mut owner, mut seen) = (None, FxHashSet::default());
        let indices = Vec::from_iter(names.map(|name| {
            let field = self.field_named(name);
            let (alias, index) = self.reported(field)?;
            let (first, first_span) = *owner.get_or_insert((alias, name.span));
            let text = &self.parser.names[name.symbol];
            let error = if alias != first {
                let [ours, theirs] = [alias, first].map(|it| self.alias_name(it));
                let message = format!("`{text}` is a field of `{ours}`, and not of `{theirs}`");
                type_error(message, name.span)
                    .with_label(first_span, format!("this is one of `{theirs}`"))
            } else if !seen.insert(index) {
                Diagnostic::error(Code::Duplicate, format!("the field `{text}` is given twice"))
                    .with_label(name.span, "again here")
            } else {
                return Some(index);
            };
            self.reported(Err(error.into()))
        }));
        (owner.map(|(alias, _)| alias), indices)
    }

    pub(super) fn alias_name(&self, alias: AliasId) -> &str {
        &self.parser.names[self.speller.sugars.aliases[alias].name]
    }
}
