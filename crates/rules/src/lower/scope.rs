//! Resolves the metavariables of one declaration, and lowers its levels, types and terms to
//! schemas.

use std::cell::RefCell;
use std::sync::OnceLock;

use indexmap::IndexSet;
use sealc_ir::schema::{
    FunctionDefinition, IndexKind, IndexSchema, LevelSchema, Meta, PredicateDefinition, Property,
    TermSchema, TypeFunction, TypeSchema,
};
use sealc_ir::{Connective, Form, Op, Role, Span};

use super::spec::{DefinitionCases, Spec};
use crate::Result;
use crate::ast::{FormId, Level, LevelNode, Name, Term, TermNode, Type, TypeNode};
use crate::parse::{Help, error, suggest};

/// The IR's handle on a predicate or function. Its cases are filled in later, so that they can
/// refer to the handle recursively.
#[derive(Clone, Copy)]
pub(super) enum DefinitionHandle {
    Predicate(Property),
    Function(TypeFunction),
}

/// The state that is shared while all the declarations of a calculus are lowered.
pub(super) struct Context<'p> {
    pub spec: &'p Spec<'p>,
    pub forms: Vec<(Op, Form)>,
    pub index: Option<IndexKind>,
    /// The handle of each of [`Spec::definitions`], in the same order.
    pub defined: Vec<DefinitionHandle>,
    /// Numbers the metavariables. A name has the same number in every declaration, so a reduction
    /// can use the metavariables of its form's typing rule.
    names: RefCell<IndexSet<&'static str>>,
}

impl<'p> Context<'p> {
    pub fn new(spec: &'p Spec<'p>, forms: Vec<(Op, Form)>, index: Option<IndexKind>) -> Self {
        let defined = spec.definitions.iter().map(|it| match it.cases {
            DefinitionCases::Predicate(_) => {
                let definition = PredicateDefinition::Cases(Box::leak(Box::new(OnceLock::new())));
                DefinitionHandle::Predicate(Property { name: it.name, definition })
            }
            DefinitionCases::Function(_) => DefinitionHandle::Function(TypeFunction {
                name: it.name,
                failure: format!("the function `{}` has no case for the type here", it.name).leak(),
                definition: FunctionDefinition::Cases(Box::leak(Box::new(OnceLock::new()))),
            }),
        });
        Context { spec, forms, index, defined: defined.collect(), names: RefCell::default() }
    }

    pub fn op(&self, form: FormId) -> Op {
        self.forms[form.0].0
    }

    /// Returns the index of the predicate or function called `name`. The error calls it a `kind`.
    pub fn find(&self, name: &Name, kind: &str) -> Result<usize> {
        let names = || self.spec.definitions.iter().map(|it| it.name);
        names().position(|it| it == name.node).ok_or_else(|| {
            let unknown = error(name.span, format!("no {kind} is called `{}`", name.node));
            suggest(unknown, name.node, names())
                .help(format!("`{kind} {}` declares one", name.node))
        })
    }

    /// Creates an empty scope for one declaration.
    pub fn scope(&self) -> Scope<'_> {
        let (uses, bound, indices, quantified, calls, is_about_a_variable) = Default::default();
        Scope {
            context: self,
            uses,
            bound,
            indices,
            quantified,
            calls,
            is_about_a_variable,
            position: Position::Rule,
        }
    }
}

/// Where a type is written, which decides what it may contain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// In a typing rule or a term. Here a whole `forall a. t` is lowered to one metavariable.
    Rule,
    /// On the left side of a case. Joins, meets, constant levels and calls are not allowed here.
    Pattern,
    /// On the right side of a case.
    Result,
    /// After `means`, where a type may be `labelled`.
    Meaning,
}

/// A use of a predicate or a function.
pub(super) struct Call {
    /// The callee's index in [`Spec::definitions`].
    pub callee: usize,
    pub argument: TypeSchema,
    pub span: Span,
}

/// The names that one declaration has used so far.
pub(super) struct Scope<'c> {
    pub context: &'c Context<'c>,
    pub position: Position,
    /// Each occurrence of a metavariable so far.
    pub uses: Vec<(Meta, Name)>,
    /// The metavariables for variables that the declaration's terms bind.
    pub bound: Vec<Meta>,
    /// The names that stand for indices of the judgement.
    pub indices: Vec<(&'static str, IndexSchema)>,
    /// The form, `a` and `t` of each `forall a. t` in a typing rule.
    pub quantified: Vec<(FormId, &'static str, &'static str)>,
    /// Each use of a predicate or a function so far.
    pub calls: Vec<Call>,
    /// Whether the declaration is the typing rule for variables.
    pub is_about_a_variable: bool,
}

fn sort_of(meta: Meta) -> &'static str {
    match meta {
        Meta::Level(_) => "a level",
        Meta::Type(_) => "a type",
        Meta::Term(_) => "a term",
    }
}

impl Scope<'_> {
    /// Records a use of the name `node` as a metavariable of `sort`, and returns the metavariable.
    /// Fails if the declaration has already used the name at another sort.
    pub fn meta(
        &mut self,
        sort: fn(usize) -> Meta,
        node: &'static str,
        span: Span,
    ) -> Result<Meta> {
        let meta = sort(self.context.names.borrow_mut().insert_full(node).0);
        if let Some(&(other, _)) =
            self.uses.iter().find(|(it, name)| name.node == node && *it != meta)
        {
            let message =
                format!("`{node}` is {} here, and {} before", sort_of(meta), sort_of(other));
            return Err(error(span, message).help(
                "give one of the two another name\n\
                 the brackets after a word hold only levels, since the types of a form are inferred",
            ));
        }
        self.uses.push((meta, Name { node, span }));
        Ok(meta)
    }

    /// Returns every metavariable that has occurred so far.
    pub fn metas(&self) -> Vec<Meta> {
        self.uses.iter().map(|&(meta, _)| meta).collect()
    }

    /// Checks that each metavariable so far is in `known` or is a variable that a term binds.
    pub fn require_bound(&self, known: &[Meta], help: &str) -> Result<()> {
        match self.uses.iter().find(|(meta, _)| !known.contains(meta) && !self.bound.contains(meta))
        {
            Some((_, name)) => {
                Err(error(name.span, format!("nothing says what `{}` stands for", name.node))
                    .help(help))
            }
            None => Ok(()),
        }
    }

    pub fn level(&mut self, level: &Level) -> Result<LevelSchema> {
        Ok(match &level.node {
            LevelNode::Name(name) => LevelSchema::Meta(self.meta(Meta::Level, name, level.span)?),
            _ if self.position == Position::Pattern => {
                return Err(error(level.span, "a level in a pattern is a metavariable")
                    .help("name it, and compare it after `if`"));
            }
            LevelNode::Least => LevelSchema::Least,
            LevelNode::Greatest => LevelSchema::Greatest,
            LevelNode::Join(both) => {
                LevelSchema::Join([self.level(&both[0])?, self.level(&both[1])?].into())
            }
            LevelNode::Meet(both) => {
                LevelSchema::Meet([self.level(&both[0])?, self.level(&both[1])?].into())
            }
            LevelNode::Number(_) => {
                return Err(error(level.span, "a number is no level").help(
                    "a count stands only in the index of a judgement, and in conditions on that",
                ));
            }
        })
    }

    pub fn levels(&mut self, levels: &[Level]) -> Result<Vec<LevelSchema>> {
        levels.iter().map(|level| self.level(level)).collect()
    }

    pub fn ty(&mut self, ty: &Type) -> Result<TypeSchema> {
        let misplaced = |what: &str| Err(error(ty.span, format!("{what} cannot stand here")));
        Ok(match &ty.node {
            TypeNode::Name(name)
                if self.quantified.iter().any(|it| [it.1, it.2].contains(name)) =>
            {
                return Err(error(ty.span, format!("`{name}` belongs under its quantifier"))
                    .help("outside it, substitute for the variable, as in `t[a := s]`"));
            }
            TypeNode::Name(name) => TypeSchema::Meta(self.meta(Meta::Type, name, ty.span)?),
            TypeNode::Unit => TypeSchema::Unit,
            TypeNode::Bool => {
                TypeSchema::Binary(Connective::Sum, [TypeSchema::Unit, TypeSchema::Unit].into())
            }
            TypeNode::Binary(connective, both) => {
                TypeSchema::Binary(*connective, [self.ty(&both[0])?, self.ty(&both[1])?].into())
            }
            TypeNode::Own(form, levels, parts) => {
                let (op, Form { role, .. }) = self.context.forms[form.0];
                let mut levels = self.levels(levels)?;
                let mut parts =
                    parts.iter().map(|part| self.ty(part)).collect::<Result<Vec<_>>>()?;
                match (role, levels.len(), parts.len()) {
                    (Role::Qualifier, 1, 1) => {
                        TypeSchema::Qualified(op, levels.remove(0), parts.remove(0).into())
                    }
                    _ => TypeSchema::Own(op, levels, parts),
                }
            }
            TypeNode::Labelled(content, level) if self.position == Position::Meaning => {
                TypeSchema::Label(self.level(level)?, self.ty(content)?.into())
            }
            TypeNode::Labelled(..) => {
                return misplaced("`labelled`").help("it stands only after `means`");
            }
            _ if self.position == Position::Meaning => {
                return misplaced("this type")
                    .help("a meaning has only shared types and `labelled`");
            }
            TypeNode::Quantified(form, a, body) => self.quantified_type(*form, a, body)?,
            TypeNode::Substituted(a, both) => self.instance(a, both, ty.span)?,
            TypeNode::Call(..) if self.position == Position::Pattern => return misplaced("a call"),
            TypeNode::Call(name, levels, argument) => self.call(name, levels, argument)?,
        })
    }

    /// Returns the metavariable that stands for a whole `forall a. t`. It is named after the body
    /// `t`.
    pub fn quantified_meta(&mut self, body: &'static str, span: Span) -> Result<Meta> {
        self.meta(Meta::Type, body, span)
    }

    fn quantified_type(&mut self, form: FormId, a: &Name, body: &Type) -> Result<TypeSchema> {
        match body.node {
            TypeNode::Name(t) if self.quantified.contains(&(form, a.node, t)) => {
                Ok(TypeSchema::Meta(self.quantified_meta(t, body.span)?))
            }
            _ if self.position != Position::Rule => {
                let (earlier, body) = (self.uses.len(), self.ty(body)?);
                if let Some((_, name)) = self.uses[earlier..].iter().find(|it| it.1.node == a.node)
                {
                    return Err(error(name.span, "a case cannot speak of a quantified variable"));
                }
                Ok(TypeSchema::Quantified(self.context.op(form), body.into()))
            }
            _ => Err(error(body.span, "here, the body of a quantifier must be a metavariable")
                .help("write `forall a. t` in the typing rule, and `t[a := s]` for an instance")),
        }
    }

    /// Lowers `t[a := s]`, an instance of some `forall a. t` in the same rule.
    fn instance(
        &mut self,
        a: &Name,
        [body, argument]: &[Type; 2],
        span: Span,
    ) -> Result<TypeSchema> {
        let is_it =
            |it: &&(_, _, _)| matches!(body.node, TypeNode::Name(t) if (it.1, it.2) == (a.node, t));
        let Some(&(form, _, t)) = self.quantified.iter().find(is_it) else {
            return Err(error(
                span,
                format!("no quantifier of this rule binds `{}` in that type", a.node),
            )
            .help("`t[a := s]` goes with a type such as `forall a. t` in the same typing rule"));
        };
        let (op, form) = self.context.forms[form.0];
        let failure = format!("the rule for this needs a type `{}`", form.sketch("l")).leak();
        let function = TypeFunction {
            name: "substitution",
            failure,
            definition: FunctionDefinition::Instance(op),
        };
        let arguments =
            vec![TypeSchema::Meta(self.quantified_meta(t, body.span)?), self.ty(argument)?];
        Ok(TypeSchema::Call(function, Vec::new(), arguments))
    }

    fn call(&mut self, name: &Name, levels: &[Level], argument: &Type) -> Result<TypeSchema> {
        let callee = self.context.find(name, "function")?;
        let (DefinitionHandle::Function(function), DefinitionCases::Function(cases)) =
            (self.context.defined[callee], &self.context.spec.definitions[callee].cases)
        else {
            return Err(error(
                name.span,
                format!("`{}` is a predicate, and no function", name.node),
            ));
        };
        let wanted = cases.last().map_or(0, |case| case.node.levels.len());
        if wanted != levels.len() {
            let message =
                format!("`{}` takes {wanted} levels, and has {} here", name.node, levels.len());
            return Err(error(name.span, message));
        }
        let (levels, span, argument) = (self.levels(levels)?, argument.span, self.ty(argument)?);
        self.calls.push(Call { callee, argument: argument.clone(), span });
        Ok(TypeSchema::Call(function, levels, vec![argument]))
    }

    /// Records that a term binds the variable `name`, and returns its metavariable.
    pub fn binder(&mut self, name: &Name) -> Result<Meta> {
        let meta = self.meta(Meta::Term, name.node, name.span)?;
        Ok(*self.bound.push_mut(meta))
    }

    /// Lowers `body` in the scope of `variables`.
    pub fn under(&mut self, variables: &[Name], body: &Term) -> Result<TermSchema> {
        let variables = variables.iter().map(|x| self.binder(x)).collect::<Result<Vec<_>>>()?;
        let body = self.term(body)?;
        Ok(if variables.is_empty() { body } else { TermSchema::Under(variables, body.into()) })
    }

    fn both(
        &mut self,
        [a, b]: &[Term; 2],
        variable: Option<&Name>,
    ) -> Result<Box<[TermSchema; 2]>> {
        Ok([self.term(a)?, self.under(variable.map_or(&[], std::slice::from_ref), b)?].into())
    }

    pub fn term(&mut self, term: &Term) -> Result<TermSchema> {
        Ok(match &term.node {
            TermNode::Name(name) => TermSchema::Meta(self.meta(Meta::Term, name, term.span)?),
            TermNode::Unit => TermSchema::Unit,
            TermNode::Bool(side) => TermSchema::Bool(*side),
            TermNode::Pair(both) => TermSchema::Pair(self.both(both, None)?),
            TermNode::Project(side, pair) => TermSchema::Project(*side, self.term(pair)?.into()),
            TermNode::Inject(side, content) => {
                TermSchema::Inject(*side, self.term(content)?.into())
            }
            TermNode::Lambda(x, ty, body) => {
                let ty = ty.as_ref().map(|ty| self.ty(ty)).transpose()?;
                TermSchema::Lambda(self.binder(x)?, ty, self.term(body)?.into())
            }
            TermNode::Apply(both) => TermSchema::Apply(self.both(both, None)?),
            TermNode::Let(x, both) => TermSchema::Let(self.both(both, Some(x))?),
            TermNode::Open(x, both) => TermSchema::Open(self.both(both, Some(x))?),
            TermNode::Case(scrutinee, arms) => {
                let [left, right] = &**arms;
                let scrutinee = self.term(scrutinee)?;
                let left = self.under(&left.variables, &left.body)?;
                TermSchema::Case(
                    [scrutinee, left, self.under(&right.variables, &right.body)?].into(),
                )
            }
            TermNode::Ascribed(inner, ty) => {
                TermSchema::Ascribed(self.term(inner)?.into(), self.ty(ty)?)
            }
            TermNode::Own(form, levels, operands) => {
                let levels = self.levels(levels)?;
                let operands = operands.iter().map(|it| self.under(&it.variables, &it.body));
                let operands = operands.collect::<Result<_>>()?;
                TermSchema::Own(self.context.op(*form), levels, operands)
            }
            TermNode::Substituted(x, both) => {
                TermSchema::With(self.meta(Meta::Term, x.node, x.span)?, self.both(both, None)?)
            }
            TermNode::Generic(..) | TermNode::Instance(..) => {
                return Err(error(term.span, "only its own rules and a pass can have this form"));
            }
            TermNode::Call(name, ..) => {
                return Err(error(name.span, "only a pass has functions that give terms"));
            }
        })
    }
}
