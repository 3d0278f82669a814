//! The values of variants and records: constructors, record terms, and the reading of a field.

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{AliasId, Data, TermSugar, VarSugar};
use sealc_ir::{
    Binder, Code, Connective, Diagnostic, Origin, Span, Symbol, Term, TermId, TypeError, TypeId,
    Var, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::data::{self, Qualifiers};
use sealc_syntax::ast::{self, ExprId, Name};

use super::applied::Applied;
use super::local::Bounds;
use crate::calls::Operand;
use crate::recovery::ERROR;
use crate::types::type_error;
use crate::{Elaborator, Expected, Failure, Fallible};

/// A message lists at most this many fields.
const MAX_FIELDS: usize = 24;

impl Elaborator<'_> {
    /// Infers the type of a value of the data type `alias`. `operands` are its payload or its
    /// fields, each with the index of its constructor or field.
    fn type_of_value(
        &mut self,
        alias: AliasId,
        operands: &mut [(usize, Operand)],
        span: Span,
        expected: Option<Spelled>,
    ) -> Fallible<Applied> {
        let is_polymorphic = self.speller.sugars.aliases[alias].arity > 0;
        let arguments = (is_polymorphic && self.has_subtyping())
            .then(|| self.data_arguments(alias, operands, span, expected))
            .transpose()?;
        let applied = self.applied(alias, arguments.as_deref(), span);
        if let Some(expected) = expected.filter(|_| is_polymorphic) {
            if arguments.is_none() {
                self.module.types.unify(applied.whole.0, expected.0);
            }
            self.speller.unify(applied.whole.1, expected.1);
        }
        Ok(applied)
    }

    /// Infers the type arguments of `alias` under subtyping. They come from the `expected` type if
    /// that is an instance of `alias`, and otherwise from the types of `operands`.
    fn data_arguments(
        &mut self,
        alias: AliasId,
        operands: &mut [(usize, Operand)],
        span: Span,
        expected: Option<Spelled>,
    ) -> Fallible<Vec<TypeId>> {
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
        for (index, operand) in &mut *operands {
            if let Operand::Written(id) = *operand {
                *operand = self.operand(id);
            }
            if let Operand::Elaborated(term) = *operand {
                bounds.constrain(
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
        if arguments.is_none() && self.hides_types(operands.iter().map(|it| it.1), expected) {
            return Err(Failure::Echo);
        }
        let name = self.alias_name(alias);
        arguments.ok_or_else(|| {
            self.needs_annotation(
                span,
                &format!("this value of `{name}`"),
                &format!("(… : {name} t)"),
            )
        })
    }

    /// Elaborates the constructor `name`, alone or applied to a `payload`.
    pub(crate) fn constructor(
        &mut self,
        name: Name,
        payload: Option<ExprId>,
        span: Span,
        expected: Expected,
    ) -> TermId {
        let mut payload = payload.map(Operand::Written);
        self.construct(name, &mut payload, span, expected)
            .unwrap_or_else(|failure| self.faulty_application(failure, payload, span))
    }

    fn construct(
        &mut self,
        name: Name,
        payload: &mut Option<Operand>,
        span: Span,
        expected: Expected,
    ) -> Fallible<TermId> {
        let (alias, index) = self.constructor_named(name)?;
        let is_constant = self.speller.sugars.data(alias).is_constant(index);
        if is_constant && payload.is_some() {
            return Err(self.wrong_payload(name, span, is_constant));
        }
        let is_function = payload.is_none() && !is_constant;
        let expected =
            if is_function { self.parts(expected, Connective::Fun)[1] } else { expected };
        let mut operand = payload.map(|operand| (index, operand));
        let applied = self.type_of_value(alias, operand.as_mut_slice(), span, expected.ty());
        *payload = operand.map(|(_, operand)| operand);
        let Applied { whole, members } = applied?;
        self.spend_on_member(index, span);
        let param = is_function.then(|| self.generated_var("x", members[index], span));
        let content = match *payload {
            Some(operand) => self.check_operand(operand, members[index]),
            None => self.add(param.map_or(Term::Unit, Term::Var), span),
        };
        let path = data::path(index, members.len());
        let value = data::inject(&mut self.module, whole.0, path, content, span);
        let value = self.mark(value, TermSugar::Constructor(alias, index), Some(whole.1));
        Ok(param.map_or(value, |param| self.add(Term::Lam(param, value), span)))
    }

    /// Binds a variable that does not occur in the text. `hint` suggests its printed name.
    pub(super) fn generated_var(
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

    /// Returns the error for a constant constructor with a payload, or for any other without one.
    pub(super) fn wrong_payload(&self, name: Name, span: Span, is_constant: bool) -> Failure {
        let name = &self.parser.names[name.symbol];
        let (message, help) = match is_constant {
            true => (format!("`{name}` holds no value"), format!("write `{name}` alone")),
            false => (
                format!("`{name}` holds a value, so it needs a pattern for that"),
                format!("write `{name} _`, or `{name} x` to name it"),
            ),
        };
        type_error(message, span).with_help(help).into()
    }

    /// Elaborates a record, `{x = a, y = b}`.
    pub(crate) fn record(&mut self, id: ExprId, expected: Option<Spelled>) -> TermId {
        let (fields, span) =
            (std::mem::take(&mut self.parser.ast.fields[id]), self.parser.ast.exprs[id].1);
        let (alias, indices) = self.fields_named(fields.iter().map(|it| it.0));
        let is_misnamed = indices.contains(&None);
        // The value of an unknown or repeated field is still checked, for errors of its own.
        let (mut operands, mut misnamed_values) = (Vec::new(), Vec::new());
        for ((name, value), index) in fields.into_iter().zip(indices) {
            match (index, value) {
                (Some(index), _) => {
                    let value = value.unwrap_or_else(|| self.name_as_term(name));
                    operands.push((index, Operand::Written(value)))
                }
                (None, value) => {
                    misnamed_values.extend(value.map(|value| self.check(value, ERROR)))
                }
            }
        }
        let applied = alias.ok_or(Failure::Echo).and_then(|alias| {
            Ok((alias, self.type_of_value(alias, &mut operands, span, expected)?))
        });
        let order = Vec::from_iter(operands.iter().map(|it| it.0));
        let mut values = Vec::from_iter(operands.into_iter().map(|(index, operand)| {
            let ty = applied.as_ref().map_or(ERROR, |(_, applied)| applied.members[index]);
            (index, self.check_operand(operand, ty))
        }));
        values.sort_unstable();
        let values = Vec::from_iter(values.into_iter().map(|it| it.1));
        let outcome = applied.and_then(|(alias, applied)| match is_misnamed {
            // Missing fields are not reported, since they may be the misspelt ones.
            true => Err(Failure::Echo),
            false => self.require_all_fields(alias, &order, span).map(|()| (alias, applied.whole)),
        });
        match outcome {
            Ok((alias, whole)) => {
                let tuple = data::tuple(&mut self.module, &values, span);
                self.mark(tuple, TermSugar::Record(alias, order.into()), Some(whole.1))
            }
            Err(failure) => self.error_term(failure, &[values, misnamed_values].concat(), span),
        }
    }

    /// Adds `name` to the syntax tree as a term or pattern, as when `{x}` stands for `{x = x}`.
    pub(super) fn name_as_term(&mut self, name: Name) -> ExprId {
        self.parser.ast.exprs.push((ast::Expr::Name(name), name.span))
    }

    fn require_all_fields(&self, alias: AliasId, given: &[usize], span: Span) -> Fallible<()> {
        let data = self.speller.sugars.data(alias);
        if given.len() == data.shape().1 {
            return Ok(());
        }
        let given = FxHashSet::from_iter(given);
        let missing = (0..data.shape().1).filter(|it| !given.contains(it));
        let names = self.list_fields(missing.map(|it| data.name(it)));
        let message = format!("this `{}` lacks {names}", self.alias_name(alias));
        Err(Diagnostic::error(Code::TypeMismatch, message)
            .with_label(span, "a record gives every field")
            .into())
    }

    /// Formats up to [`MAX_FIELDS`] of `fields` as a list for a message.
    fn list_fields(&self, mut fields: impl Iterator<Item = Symbol>) -> String {
        let first = fields.by_ref().take(MAX_FIELDS);
        let names = Vec::from_iter(first.map(|it| format!("`{}`", &self.parser.names[it])));
        names.join(", ") + if fields.next().is_some() { " and more" } else { "" }
    }

    /// Elaborates `record.name`.
    pub(crate) fn field(&mut self, record: ExprId, name: Name, span: Span) -> TermId {
        let mut record = self.infer(record);
        let (ty, place) = (self.of_term(record), self.module[record].span);
        let member = if self.is_sole_constructor(name) {
            self.constructor_named(name)
        } else {
            self.field_named(name)
        };
        let (alias, index) = match member {
            Ok(member) => member,
            Err(failure) => {
                let failure = self.with_fields(failure, ty);
                return self.error_term(failure, &[record], span);
            }
        };
        let Applied { members, .. } = self.as_data(alias, ty, place).unwrap_or_else(|needed| {
            let error = TypeError::Mismatch { at: record, expected: needed.whole.0 };
            let failure = self.ill_typed(error, Some(needed.whole));
            record = self.cast(failure, record, needed.whole);
            needed
        });
        self.spend_on_member(index, span);
        let field = data::project(&mut self.module, record, data::path(index, members.len()), span);
        self.mark(field, TermSugar::Field(alias, index), Some(members[index].1))
    }

    /// Whether `name` is the only constructor of its type, and is not a field. `e.Wrap` extracts
    /// the payload of such a constructor.
    fn is_sole_constructor(&self, name: Name) -> bool {
        let Some(constructor) = self.surface.constructors.get(name.symbol) else { return false };
        !self.is_field(name.symbol)
            && constructor.alias.is_none_or(|alias| self.speller.sugars.data(alias).is_wrapper())
    }

    /// Replaces the help of `failure` by a list of the fields of `ty`, if that is a record type.
    fn with_fields(&mut self, mut failure: Failure, ty: Spelled) -> Failure {
        let spelling = self.speller.nominal(ty.1);
        if let (Failure::Error(error), Some(alias)) =
            (&mut failure, self.speller.data_type(spelling))
            && let Data::Record(fields) = self.speller.sugars.data(alias)
        {
            let fields = self.list_fields(fields.iter().copied());
            error.help = Some(format!("`{}` has {}", self.alias_name(alias), fields));
        }
        failure
    }
}
