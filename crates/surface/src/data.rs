//! A variant is a sum and a record is a pair, each nested to the right in the order of its members.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, Data, VarRole};
use sealc_ir::{
    Connective, DeclKind, Module, Node, Side, Span, Term, TermId, Type, TypeId, Types, Var, sugar,
};

/// The way to the member `index` of `count`, from the outside in.
pub fn path(index: usize, count: usize) -> impl DoubleEndedIterator<Item = Side> + Clone {
    std::iter::repeat_n(Side::Right, index).chain((index + 1 < count).then_some(Side::Left))
}

/// The type whose members have these types. There is at least one.
pub fn nest(types: &mut Types, connective: Connective, members: &[TypeId]) -> TypeId {
    let join = |rest, member| types.intern(connective.join(member, rest));
    members.iter().copied().rev().reduce(join).unwrap_or(TypeId::UNIT)
}

/// The type of each member of `ty`, if it has that shape.
pub fn members(
    types: &Types,
    (connective, count): (Connective, usize),
    mut ty: TypeId,
) -> Option<Vec<TypeId>> {
    let mut members = Vec::with_capacity(count);
    for _ in 1..count {
        let [first, rest] = connective.split(types.view(ty))?;
        members.push(first);
        ty = rest;
    }
    members.push(ty);
    Some(members)
}

/// Each sum on the `way` into `ty`, and the summand at its end.
pub fn sums(
    types: &Types,
    mut ty: TypeId,
    way: impl Iterator<Item = Side>,
) -> (Vec<TypeId>, TypeId) {
    let mut enter = |side: Side| {
        let summands = Connective::Sum.split(types.view(ty)).unwrap_or([TypeId::UNKNOWN; 2]);
        std::mem::replace(&mut ty, side.pick(summands))
    };
    (way.map(&mut enter).collect(), ty)
}

/// `payload` under the injections along `way` into the sum `ty`.
pub fn inject(
    module: &mut Module,
    ty: TypeId,
    way: impl Iterator<Item = Side> + Clone,
    payload: TermId,
    span: Span,
) -> TermId {
    let steps = Vec::from_iter(way.clone().zip(sums(&module.types, ty, way).0));
    steps.into_iter().rfold(payload, |value, (side, sum)| {
        module.push(Node { term: Term::Inject(side, sum, value), ty: sum, span })
    })
}

/// The constructor that the term `id` starts with, of `count`, and its payload.
pub fn constructor_of(module: &Module, mut id: TermId, count: usize) -> Option<(usize, TermId)> {
    for index in 0..count - 1 {
        let Term::Inject(side, sum, value) = module[id].term else { return None };
        // Under subtyping a value may have a smaller type than its place.
        let is_exact = Connective::Sum.split(module.types.view(sum))?[1] == module[value].ty;
        match side {
            Side::Left => return Some((index, value)),
            Side::Right if is_exact || index + 2 == count => id = value,
            Side::Right => return None,
        }
    }
    Some((count - 1, id))
}

/// The tuple of `fields`, of which there is at least one.
pub fn tuple(module: &mut Module, fields: &[TermId], span: Span) -> TermId {
    let pair = |rest, first| module.add(Term::Pair(first, rest), span);
    fields.iter().copied().rev().reduce(pair).expect("a record has a field")
}

/// The `count` fields of the term `id`, if it is a tuple.
pub fn fields_of(module: &Module, mut id: TermId, count: usize) -> Option<Vec<TermId>> {
    let mut fields = Vec::with_capacity(count);
    for _ in 1..count {
        let Term::Pair(first, rest) = module[id].term else { return None };
        fields.push(first);
        id = rest;
    }
    fields.push(id);
    Some(fields)
}

/// The projections of `record` along `way`.
pub fn project(
    module: &mut Module,
    record: TermId,
    way: impl Iterator<Item = Side>,
    span: Span,
) -> TermId {
    way.fold(record, |pair, side| module.add(Term::Project(side, pair), span))
}

/// The record that the term `id` projects along `way`, if it does.
pub fn record_of(
    module: &Module,
    id: TermId,
    way: impl DoubleEndedIterator<Item = Side>,
) -> Option<TermId> {
    way.rev().try_fold(id, |id, wanted| match module[id].term {
        Term::Project(side, pair) if side == wanted => Some(pair),
        _ => None,
    })
}

/// The declaration of an alias, in one program.
#[derive(Clone, Debug)]
pub struct Declared {
    /// Its variable.
    pub var: Var,
    /// Its parameters. A pass may add some after those that were written.
    pub params: Vec<Var>,
    /// Whether it still has the shape that its constructors or fields stand for.
    pub is_data: bool,
}

/// Whether two types must have the same qualifiers to be the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Qualifiers {
    /// They must.
    Compared,
    /// They need not: an elimination sees through those.
    Ignored,
}

impl Declared {
    /// The declaration of each alias of `module` that has sugar.
    pub fn all(module: &Module) -> FxHashMap<AliasId, Declared> {
        let declared = module.decls.iter().filter_map(|decl| {
            match (&decl.kind, sugar(module).var(decl.var).role) {
                (DeclKind::Alias(params), Some(VarRole::Alias(alias))) => Some((
                    alias,
                    Declared::new(
                        module,
                        sugar(module).shared.types.aliases[alias].data.as_ref(),
                        decl.var,
                        params.clone(),
                    ),
                )),
                _ => None,
            }
        });
        declared.collect()
    }

    /// The declaration of `var`, which was written as `data`.
    pub fn new(module: &Module, data: Option<&Data>, var: Var, params: Vec<Var>) -> Declared {
        let is_data = data.is_some_and(|data| {
            members(&module.types, data.shape(), module[var].ty).is_some_and(|members| {
                (0..members.len()).all(|it| !data.is_constant(it) || members[it] == TypeId::UNIT)
            })
        });
        Declared { var, params, is_data }
    }

    /// The arguments with which the alias stands for `ty`. One that it does not mention is `None`.
    pub fn arguments(
        &self,
        module: &Module,
        ty: TypeId,
        qualifiers: Qualifiers,
    ) -> Option<Vec<Option<TypeId>>> {
        arguments(module, &self.params, [module[self.var].ty, ty], qualifiers)
    }
}

/// Whether two types differ only in their qualifiers.
pub fn agree(module: &Module, both: [TypeId; 2]) -> bool {
    arguments(module, &[], both, Qualifiers::Ignored).is_some()
}

/// What `params` must stand for in the first of two types to give the second.
fn arguments(
    module: &Module,
    params: &[Var],
    both: [TypeId; 2],
    qualifiers: Qualifiers,
) -> Option<Vec<Option<TypeId>>> {
    let (types, mut arguments) = (&module.types, vec![None; params.len()]);
    let (mut later, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = Some(both);
    while let Some(both) = next.take().or_else(|| later.pop()) {
        let [ours, theirs] = match qualifiers {
            Qualifiers::Compared => both,
            Qualifiers::Ignored => both.map(|it| module.dialect().shape(types, it)),
        };
        let [view, other] = [ours, theirs].map(|it| types.view(it));
        match view {
            Type::Param(var) if let Some(place) = params.iter().position(|&it| it == var) => {
                let first = *arguments[place].get_or_insert(theirs);
                if first != theirs {
                    self::arguments(module, &[], [first, theirs], qualifiers)?;
                }
            }
            // The second is a type that inference has yet to find.
            _ if (ours == theirs && (params.is_empty() || !types.has_params(ours)))
                || other == Type::Unknown => {}
            _ if view.map(|_| TypeId::UNIT) != other.map(|_| TypeId::UNIT) => return None,
            _ if seen.insert([ours, theirs]) => {
                later.extend(view.parts().zip(other.parts()).map(<[_; 2]>::from))
            }
            _ => {}
        }
    }
    // An argument cannot mention a quantifier of the alias itself.
    let binds = || seen.iter().any(|&[ours, _]| sealc_ir::is_quantifier(types.view(ours)));
    let escapes = arguments.iter().flatten().any(|&it| types.is_loose(it)) && binds();
    (!escapes).then_some(arguments)
}

/// The type variables that `ty` mentions, in the order in which they first occur.
pub fn params_in(types: &Types, ty: TypeId) -> Vec<Var> {
    let (mut later, mut seen, mut params) = (vec![ty], FxHashSet::default(), Vec::new());
    while let Some(part) = later.pop() {
        match types.view(part) {
            _ if !types.has_params(part) || !seen.insert(part) => {}
            Type::Param(var) => params.push(var),
            view => later.extend(view.parts().rev()),
        }
    }
    params
}
