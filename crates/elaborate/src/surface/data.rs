//! Variants and records: their declarations, their values, and their fields.

use rustc_hash::FxHashSet;
use sealc_grammar::Body;
use sealc_ir::sugar::{AliasId, Constructor, Data, TermSugar, VarSugar};
use sealc_ir::{
    Binder, Code, Connective, Diagnostic, Origin, Span, Symbol, Term, TermId, TypeError, TypeId,
    Var, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::data::{self, Qualifiers};
use sealc_syntax::Space;
use sealc_syntax::ast::{self, ExprId, Name, TypeExprId};

use super::applied::Applied;
use super::local::{Bounds, Operand};
use crate::types::plain;
use crate::{Elaborate, Elaborator, Expected, Failure};

/// A message lists this many fields.
const MOST_FIELDS: usize = 24;

/// A constructor or a field.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// Its type, unless that has an error.
    alias: Option<AliasId>,
    index: usize,
    pub span: Span,
}

impl Elaborator<'_> {
    pub(crate) fn variant(
        &mut self,
        constructors: &[(Name, Option<TypeExprId>)],
    ) -> Elaborate<(Spelled, Data)> {
        let payloads = constructors
            .iter()
            .map(|&(_, ty)| ty.map_or(Ok(plain(TypeId::UNIT)), |ty| self.ty(ty)));
        let payloads = payloads.collect::<Elaborate<Vec<_>>>()?;
        let constructor = |&(name, ty): &(Name, Option<_>)| Constructor {
            name: name.symbol,
            has_payload: ty.is_some(),
        };
        Ok((
            self.nest(Connective::Sum, &payloads),
            Data::Variant(constructors.iter().map(constructor).collect()),
        ))
    }

    pub(crate) fn record_type(
        &mut self,
        fields: &[(Name, TypeExprId)],
    ) -> Elaborate<(Spelled, Data)> {
        let types = fields.iter().map(|&(_, ty)| self.ty(ty)).collect::<Elaborate<Vec<_>>>()?;
        Ok((
            self.nest(Connective::Pair, &types),
            Data::Record(fields.iter().map(|(name, _)| name.symbol).collect()),
        ))
    }

    fn nest(&mut self, connective: Connective, members: &[Spelled]) -> Spelled {
        let whole = members
            .iter()
            .copied()
            .rev()
            .reduce(|rest, member| self.connect(connective, [member, rest]));
        whole.expect("a data type has a member")
    }

    /// Declares the constructors or fields in `body` as those of `alias`, or of a type that has an
    /// error.
    pub(crate) fn declare_members(
        &mut self,
        body: &ast::Body,
        alias: Option<AliasId>,
    ) -> Elaborate<()> {
        let (names, is_record): (Vec<_>, _) = match body {
            Body::Type(_) => return Ok(()),
            Body::Variant(_, constructors) => (constructors.iter().map(|it| it.0).collect(), false),
            Body::Record(fields) => (fields.iter().map(|it| it.0).collect(), true),
        };
        let mut error = None;
        for (index, name) in names.into_iter().enumerate() {
            let first = if is_record {
                self.surface.fields.get_anywhere(name.symbol).map(|it| it.span)
            } else {
                self.declared_term(name.symbol)
            };
            if let Some(first) = first {
                let help = if is_record {
                    "a field belongs to one type in a program"
                } else {
                    "a constructor belongs to one type, and shares its name with no definition"
                };
                error.get_or_insert_with(|| self.duplicate(name, first).with_help(help));
            } else if name.symbol == Symbol::WILDCARD {
                error.get_or_insert_with(|| {
                    Diagnostic::error(Code::Syntax, "`_` names no constructor or field")
                        .with_label(name.span, "here")
                });
            } else {
                let members = if is_record {
                    &mut self.surface.fields
                } else {
                    &mut self.surface.constructors
                };
                members.declare(name.symbol, Member { alias, index, span: name.span });
            }
        }
        error.map_or(Ok(()), |error| Err(error.into()))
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
                constructors.iter().for_each(|it| self.parser.alternatives.declare(it.name, ()));
            }
            for index in 0..data.shape().1 {
                members.declare(data.name(index), Member { alias: Some(alias), index, span });
            }
        }
    }

    /// The type and the number of the constructor `name`.
    pub(super) fn constructor_named(&self, name: Name) -> Elaborate<(AliasId, usize)> {
        let Member { alias, index, .. } = self
            .surface
            .constructors
            .get(name.symbol)
            .ok_or_else(|| self.unknown_constructor(name))?;
        Ok((alias.ok_or(Failure(None))?, index))
    }

    /// Whether `name` is a constructor of a type with parameters.
    pub(super) fn is_open_constructor(&self, name: Name) -> bool {
        self.is_open(self.surface.constructors.get(name.symbol))
    }

    /// Whether `name` is a field of one.
    pub(super) fn is_open_field(&self, name: Name) -> bool {
        self.is_open(self.surface.fields.get(name.symbol))
    }

    fn is_open(&self, member: Option<Member>) -> bool {
        member.and_then(|it| it.alias).is_some_and(|it| self.speller.sugars.aliases[it].arity > 0)
    }

    fn field_named(&self, name: Name) -> Elaborate<(AliasId, usize)> {
        let Some(Member { alias, index, .. }) = self.surface.fields.get(name.symbol) else {
            return Err(self.unknown(Space::Field, name));
        };
        Ok((alias.ok_or(Failure(None))?, index))
    }

    /// The type that the fields `names` belong to, and the number of each.
    pub(super) fn fields_named(
        &self,
        names: impl Iterator<Item = Name>,
    ) -> Elaborate<(AliasId, Vec<usize>)> {
        let (mut owner, mut indices, mut seen) = (None, Vec::new(), FxHashSet::default());
        for name in names {
            let ((alias, index), text) = (self.field_named(name)?, &self.parser.names[name.symbol]);
            let (first, first_span) = *owner.get_or_insert((alias, name.span));
            if alias != first {
                let [ours, theirs] = [alias, first].map(|it| self.alias_name(it));
                let error = Diagnostic::error(
                    Code::TypeMismatch,
                    format!("`{text}` is a field of `{ours}`, and not of `{theirs}`"),
                );
                return Err(error
                    .with_label(name.span, "here")
                    .with_label(first_span, format!("this is one of `{theirs}`"))
                    .into());
            }
            if !seen.insert(index) {
                return Err(Diagnostic::error(
                    Code::Duplicate,
                    format!("the field `{text}` is given twice"),
                )
                .with_label(name.span, "again here")
                .into());
            }
            indices.push(index);
        }
        Ok((owner.expect("a record has a field").0, indices))
    }

    fn alias_name(&self, alias: AliasId) -> &str {
        &self.parser.names[self.speller.sugars.aliases[alias].name]
    }

    /// The type of a value of `alias` whose members with these numbers are `operands`.
    fn type_of_value(
        &mut self,
        alias: AliasId,
        operands: &mut [(usize, Operand)],
        span: Span,
        expected: Expected,
    ) -> Elaborate<Applied> {
        let is_open = self.speller.sugars.aliases[alias].arity > 0;
        let arguments = (is_open && self.has_subtyping())
            .then(|| self.data_arguments(alias, operands, span, expected))
            .transpose()?;
        let applied = self.applied(alias, arguments.as_deref(), span)?;
        if let Some(expected) = expected.filter(|_| is_open) {
            if arguments.is_none() {
                self.module.types.unify(applied.whole.0, expected.0);
            }
            self.speller.unify(applied.whole.1, expected.1);
        }
        Ok(applied)
    }

    /// Under subtyping, the arguments of that type: those of the `expected` one, or else of the
    /// operands.
    fn data_arguments(
        &mut self,
        alias: AliasId,
        operands: &mut [(usize, Operand)],
        span: Span,
        expected: Expected,
    ) -> Elaborate<Vec<TypeId>> {
        let declared = self.surface.aliases[&alias].clone();
        let candidates = expected.map(|it| [it.0, self.shape(it.0)]).into_iter().flatten();
        if let Some(found) = candidates
            .into_iter()
            .find_map(|ty| declared.arguments(&self.module, ty, Qualifiers::Compared))
        {
            return Ok(found.into_iter().map(|it| it.unwrap_or(TypeId::UNIT)).collect());
        }
        let (whole, mut bounds) = (self.module[declared.var].ty, Bounds::default());
        let places =
            data::members(&self.module.types, self.speller.sugars.data(alias).shape(), whole)
                .unwrap_or_default();
        for (index, operand) in operands {
            if let Operand::Written(id) = *operand {
                *operand = self.operand(id)?;
            }
            if let Operand::Elaborated(term) = *operand {
                bounds.learn(
                    (&self.module, places[*index]),
                    (&self.module, self.module[term].ty),
                    true,
                );
            }
        }
        let mentioned = data::params_in(&self.module.types, whole);
        let argument = |param| {
            self.argument_for(&bounds, param)
                .or((!mentioned.contains(&param)).then_some(TypeId::UNIT))
        };
        let arguments: Option<_> = declared.params.iter().copied().map(argument).collect();
        let name = self.alias_name(alias);
        arguments.ok_or_else(|| {
            self.needs_annotation(
                span,
                &format!("this value of `{name}`"),
                &format!("(… : {name} t)"),
            )
        })
    }

    /// `name`, or `name payload`.
    pub(super) fn constructor(
        &mut self,
        name: Name,
        payload: Option<ExprId>,
        span: Span,
        expected: Expected,
    ) -> Elaborate<TermId> {
        let (alias, index) = self.constructor_named(name)?;
        let is_constant = self.speller.sugars.data(alias).is_constant(index);
        let mut operands = Vec::from_iter(payload.map(|it| (index, Operand::Written(it))));
        let is_function = payload.is_none() && !is_constant;
        let expected =
            if is_function { self.parts(expected, Connective::Fun)[1] } else { expected };
        if is_constant && payload.is_some() {
            return Err(self.wrong_payload(name, span, is_constant));
        }
        let Applied { whole, members } =
            self.type_of_value(alias, &mut operands, span, expected)?;
        self.spend_on_member(index, span)?;
        let param = is_function.then(|| self.generated("x", members[index], span));
        let payload = match operands[..] {
            [(_, operand)] => self.check(operand, members[index])?,
            _ => self.add(param.map_or(Term::Unit, Term::Var), span)?,
        };
        let value = data::inject(
            &mut self.module,
            whole.0,
            data::path(index, members.len()),
            payload,
            span,
        );
        let value = self.mark(value, TermSugar::Constructor(alias, index), Some(whole.1));
        param.map_or(Ok(value), |param| self.add(Term::Lam(param, value), span))
    }

    /// A variable that the user does not name.
    pub(super) fn generated(
        &mut self,
        hint: &str,
        Spelled(ty, spelling): Spelled,
        span: Span,
    ) -> Var {
        let name = self.parser.names.intern(hint);
        let var = self.module.bind(Binder { name, ty, span, origin: Origin::Generated });
        sugar_mut(&mut self.module).set_var(var, VarSugar { ty: Some(spelling), role: None });
        var
    }

    /// The error for the constructor `name`, which `is_constant` and has a payload, or the reverse.
    pub(super) fn wrong_payload(&self, name: Name, span: Span, is_constant: bool) -> Failure {
        let name = &self.parser.names[name.symbol];
        let (message, help) = match is_constant {
            true => (format!("`{name}` holds no value"), format!("write `{name}` alone")),
            false => (
                format!("`{name}` holds a value, so it needs a pattern for that"),
                format!("write `{name} _`, or `{name} x` to name it"),
            ),
        };
        Diagnostic::error(Code::TypeMismatch, message)
            .with_label(span, "here")
            .with_help(help)
            .into()
    }

    pub(crate) fn record(&mut self, id: ExprId, expected: Expected) -> Elaborate<TermId> {
        let (fields, span) =
            (std::mem::take(&mut self.parser.ast.fields[id]), self.parser.ast.exprs[id].1);
        let (alias, order) = self.fields_named(fields.iter().map(|it| it.0))?;
        self.require_all_fields(alias, &order, span)?;
        let values = fields
            .into_iter()
            .map(|(name, value)| value.unwrap_or_else(|| self.name_as_term(name)));
        let mut operands = Vec::from_iter(order.iter().copied().zip(values.map(Operand::Written)));
        let Applied { whole, members } =
            self.type_of_value(alias, &mut operands, span, expected)?;
        let values = operands
            .into_iter()
            .map(|(index, operand)| Ok((index, self.check(operand, members[index])?)));
        let mut values = values.collect::<Elaborate<Vec<_>>>()?;
        values.sort_unstable();
        let tuple =
            data::tuple(&mut self.module, &Vec::from_iter(values.into_iter().map(|it| it.1)), span);
        Ok(self.mark(tuple, TermSugar::Record(alias, order.into()), Some(whole.1)))
    }

    /// A node for `name`, where the text has none: `{x}` stands for `{x = x}`.
    pub(super) fn name_as_term(&mut self, name: Name) -> ExprId {
        self.parser.ast.exprs.push((ast::Expr::Name(name), name.span))
    }

    fn require_all_fields(&self, alias: AliasId, given: &[usize], span: Span) -> Elaborate<()> {
        let data = self.speller.sugars.data(alias);
        if given.len() == data.shape().1 {
            return Ok(());
        }
        let given = FxHashSet::from_iter(given);
        let missing = (0..data.shape().1).filter(|it| !given.contains(it));
        let names = self.listed(missing.map(|it| data.name(it)));
        let message = format!("this `{}` lacks {names}", self.alias_name(alias));
        Err(Diagnostic::error(Code::TypeMismatch, message)
            .with_label(span, "a record gives every field")
            .into())
    }

    /// The first of `fields`, as a message lists them.
    fn listed(&self, mut fields: impl Iterator<Item = Symbol>) -> String {
        let first = fields.by_ref().take(MOST_FIELDS);
        let names = Vec::from_iter(first.map(|it| format!("`{}`", &self.parser.names[it])));
        names.join(", ") + if fields.next().is_some() { " and more" } else { "" }
    }

    /// `record.name`
    pub(crate) fn field(&mut self, record: ExprId, name: Name, span: Span) -> Elaborate<TermId> {
        let record = self.term(record, None)?;
        let (ty, place) = (self.of_term(record), self.module[record].span);
        let (alias, index) = match self.wrapper_named(name) {
            Some(wrapper) => (wrapper, 0),
            None => self.field_named(name).map_err(|it| self.with_fields(it, ty))?,
        };
        let Applied { members, .. } = self.as_data(alias, ty, place, |this, whole| {
            this.ill_typed(TypeError::Mismatch { at: record, expected: whole.0 }, Some(whole))
        })?;
        self.spend_on_member(index, span)?;
        let field = data::project(&mut self.module, record, data::path(index, members.len()), span);
        Ok(self.mark(field, TermSugar::Field(alias, index), Some(members[index].1)))
    }

    /// The type whose only constructor is `name`, if no field has that name. `e.Wrap` takes the
    /// payload out of such a constructor, as `e.x` does out of a record of one field.
    fn wrapper_named(&self, name: Name) -> Option<AliasId> {
        let alias = self.surface.constructors.get(name.symbol)?.alias?;
        let is_field = self.is_field(name.symbol);
        (!is_field && self.speller.sugars.data(alias).is_wrapper()).then_some(alias)
    }

    /// `failure`, with the fields that a value of type `ty` does have.
    fn with_fields(&mut self, mut failure: Failure, ty: Spelled) -> Failure {
        let spelling = self.speller.nominal(ty.1);
        if let (Some(error), Some(alias)) = (&mut failure.0, self.speller.data_type(spelling))
            && let Data::Record(fields) = self.speller.sugars.data(alias)
        {
            let fields = self.listed(fields.iter().copied());
            error.help = Some(format!("`{}` has {}", self.alias_name(alias), fields));
        }
        failure
    }
}
