//! The metavariables that the left side of a case binds.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::ast::{Level, LevelNode, Name, Operand, Term, TermNode, Type, TypeNode};
use crate::parse::{Help, error};
use crate::pass::body::Signature;

/// The left side of the first case of each function, which fixes the function's arity.
pub(super) type Signatures<'c> = FxHashMap<&'static str, &'c Signature>;

/// What a metavariable stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MetaSort {
    Level,
    Type,
    TypeVariable,
    Term,
    Variable,
}

impl MetaSort {
    pub fn noun(self) -> &'static str {
        match self {
            MetaSort::Level => "a level",
            MetaSort::Type => "a type",
            MetaSort::TypeVariable => "a type variable",
            MetaSort::Term => "a term",
            MetaSort::Variable => "a variable",
        }
    }

    fn is_of_terms(self) -> bool {
        matches!(self, MetaSort::Term | MetaSort::Variable)
    }
}

type Binder = (&'static str, MetaSort);

/// The names in scope while one case of a pass is checked.
pub(super) struct CaseScope<'s> {
    pub signatures: Option<&'s Signatures<'s>>,
    /// Each name of the left side, with its sort and the bound variables that may be free in its
    /// value. In `\x. b`, for example, `x` may be free in `b`.
    pub declared: FxHashMap<&'static str, (MetaSort, Vec<Binder>)>,
    /// The variables that are bound around the part that is being checked.
    pub binders: Vec<Binder>,
}

impl<'s> CaseScope<'s> {
    pub fn new(signatures: Option<&'s Signatures<'s>>) -> Self {
        CaseScope { signatures, declared: FxHashMap::default(), binders: Vec::new() }
    }

    /// Declares a name of the left side. A level or type may be named twice, and the two
    /// occurrences must then match equal values.
    pub fn declare(&mut self, name: &Name, sort: MetaSort) -> Result<()> {
        let message = match self.declared.get(name.node).map(|it| it.0) {
            _ if name.node == "_" => return Ok(()),
            None => {
                let free = match sort {
                    MetaSort::Term => self.binders.clone(),
                    MetaSort::Type => {
                        self.binders.iter().copied().filter(|it| !it.1.is_of_terms()).collect()
                    }
                    MetaSort::Variable | MetaSort::TypeVariable => vec![(name.node, sort)],
                    MetaSort::Level => Vec::new(),
                };
                self.declared.insert(name.node, (sort, free));
                return Ok(());
            }
            Some(MetaSort::TypeVariable) if sort == MetaSort::Type => return Ok(()),
            Some(earlier) if earlier == sort && !sort.is_of_terms() => return Ok(()),
            Some(earlier) => format!("`{}` already stands for {}", name.node, earlier.noun()),
        };
        Err(error(name.span, message).help("give this one another name"))
    }

    /// Runs `check` with `names` bound.
    pub fn under(
        &mut self,
        names: &[Name],
        sort: MetaSort,
        check: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.binders.extend(names.iter().map(|name| (name.node, sort)));
        check(self)?;
        self.binders.truncate(self.binders.len() - names.len());
        Ok(())
    }

    pub fn level_pattern(&mut self, level: &Level) -> Result<()> {
        match level.node {
            LevelNode::Name(node) => {
                self.declare(&Name { node, span: level.span }, MetaSort::Level)
            }
            LevelNode::Least | LevelNode::Greatest => Ok(()),
            _ => Err(error(level.span, "a level on the left side is a name, `bot` or `top`")
                .help("name it, and add a condition such as `if k = l + m`")),
        }
    }

    pub fn type_pattern(&mut self, ty: &Type) -> Result<()> {
        match &ty.node {
            &TypeNode::Name(node) => self.declare(&Name { node, span: ty.span }, MetaSort::Type),
            TypeNode::Unit | TypeNode::Bool => Ok(()),
            TypeNode::Binary(_, parts) => parts.iter().try_for_each(|it| self.type_pattern(it)),
            TypeNode::Own(_, levels, parts) => {
                levels.iter().try_for_each(|level| self.level_pattern(level))?;
                parts.iter().try_for_each(|part| self.type_pattern(part))
            }
            TypeNode::Quantified(_, name, body) => {
                self.declare(name, MetaSort::TypeVariable)?;
                self.under(one(name), MetaSort::TypeVariable, |this| this.type_pattern(body))
            }
            TypeNode::Substituted(..) | TypeNode::Labelled(..) | TypeNode::Call(..) => {
                Err(error(ty.span, "the left side of a case has only forms and names"))
            }
        }
    }

    pub fn term_pattern(&mut self, term: &Term) -> Result<()> {
        match &term.node {
            &TermNode::Name(node) => self.declare(&Name { node, span: term.span }, MetaSort::Term),
            TermNode::Unit | TermNode::Bool(_) => Ok(()),
            TermNode::Pair(both) | TermNode::Apply(both) => {
                both.iter().try_for_each(|part| self.term_pattern(part))
            }
            TermNode::Project(_, part) | TermNode::Inject(_, part) => self.term_pattern(part),
            TermNode::Lambda(name, ty, body) => {
                ty.iter().try_for_each(|ty| self.type_pattern(ty))?;
                self.body_pattern(one(name), MetaSort::Variable, body)
            }
            TermNode::Let(name, both) => {
                self.term_pattern(&both[0])?;
                self.body_pattern(one(name), MetaSort::Variable, &both[1])
            }
            TermNode::Case(scrutinee, arms) => {
                self.term_pattern(scrutinee).and_then(|()| self.operand_patterns(&arms[..]))
            }
            TermNode::Ascribed(part, ty) | TermNode::Instance(_, part, ty) => {
                self.term_pattern(part).and_then(|()| self.type_pattern(ty))
            }
            TermNode::Own(_, levels, operands) => {
                levels.iter().try_for_each(|level| self.level_pattern(level))?;
                self.operand_patterns(operands)
            }
            TermNode::Generic(_, name, body) => {
                self.body_pattern(one(name), MetaSort::TypeVariable, body)
            }
            TermNode::Substituted(..) | TermNode::Open(..) | TermNode::Call(..) => {
                Err(error(term.span, "the left side of a case has only forms and names"))
            }
        }
    }

    fn operand_patterns(&mut self, operands: &[Operand]) -> Result<()> {
        operands
            .iter()
            .try_for_each(|it| self.body_pattern(&it.variables, MetaSort::Variable, &it.body))
    }

    fn body_pattern(&mut self, names: &[Name], sort: MetaSort, body: &Term) -> Result<()> {
        names.iter().try_for_each(|name| self.declare(name, sort))?;
        self.under(names, sort, |this| this.term_pattern(body))
    }
}

pub(super) fn one<T>(item: &T) -> &[T] {
    std::slice::from_ref(item)
}
