//! Variants as sums and records as pairs, each nested to the right.
//!
//! A *member* is a constructor or a field. `A of s | B of t | C of u` stands for `s + (t + u)`, so
//! `B x` is `inr (inl x)`.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, Data, VarRole};
use sealc_ir::{
    Connective, DeclKind, Module, Node, Side, Span, Term, TermId, Type, TypeId, Types, Var, sugar,
};

/// Returns the sides that lead to member `index` of `count`, from the outside in.
pub fn path(index: usize, count: usize) -> impl DoubleEndedIterator<Item = Side> + Clone {
    std::iter::repeat_n(Side::Right, index).chain((index + 1 < count).then_some(Side::Left))
}

/// Builds the right-nested sum or product of `members`, which must not be empty.
pub fn nest(types: &mut Types, connective: Connective, members: &[TypeId]) -> TypeId {
    let join = |rest, member| types.intern(connective.join(member, rest));
    members.iter().copied().rev().reduce(join).unwrap_or(TypeId::UNIT)
}

/// Splits `ty` into `count` members, if it is a right-nested sum or product of that many.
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

/// Follows `sides` into the sum `ty`. Returns each sum that it passes, and the summand at the end.
pub fn sums(
    types: &Types,
    mut ty: TypeId,
    sides: impl Iterator<Item = Side>,
) -> (Vec<TypeId>, TypeId) {
    let mut enter = |side: Side| {
        let summands = Connective::Sum.split(types.view(ty)).unwrap_or([TypeId::UNKNOWN; 2]);
        std::mem::replace(&mut ty, side.pick(summands))
    };
    (sides.map(&mut enter).collect(), ty)
}

/// Wraps `payload` in the injections that `sides` lists, to build a value of the sum `ty`.
pub fn inject(
    module: &mut Module,
    ty: TypeId,
    sides: impl Iterator<Item = Side> + Clone,
    payload: TermId,
    span: Span,
) -> TermId {
    let steps = Vec::from_iter(sides.clone().zip(sums(&module.types, ty, sides).0));
    steps.into_iter().rfold(payload, |value, (side, sum)| {
        module.push(Node { term: Term::Inject(side, sum, value), ty: sum, span })
    })
}

/// Reads the term `id` as one of `count` constructors, and returns its index and its payload.
pub(crate) fn constructor_of(
    module: &Module,
    mut id: TermId,
    count: usize,
) -> Option<(usize, TermId)> {
    for index in 0..count - 1 {
        let Term::Inject(side, sum, value) = module[id].term else { return None };
        // Under subtyping, the operand of an injection may have a subtype of the summand.
        let is_exact = Connective::Sum.split(module.types.view(sum))?[1] == module[value].ty;
        match side {
            Side::Left => return Some((index, value)),
            Side::Right if is_exact || index + 2 == count => id = value,
            Side::Right => return None,
        }
    }
    Some((count - 1, id))
}

/// Builds the tuple of `fields`, which must not be empty.
pub fn tuple(module: &mut Module, fields: &[TermId], span: Span) -> TermId {
    let pair = |rest, first| module.add(Term::Pair(first, rest), span);
    fields.iter().copied().rev().reduce(pair).expect("a record has a field")
}

/// Reads the term `id` as a tuple of `count` fields.
pub(crate) fn fields_of(module: &Module, mut id: TermId, count: usize) -> Option<Vec<TermId>> {
    let mut fields = Vec::with_capacity(count);
    for _ in 1..count {
        let Term::Pair(first, rest) = module[id].term else { return None };
        fields.push(first);
        id = rest;
    }
    fields.push(id);
    Some(fields)
}

/// Builds the projections that follow `sides` into `record`.
pub fn project(
    module: &mut Module,
    record: TermId,
    sides: impl Iterator<Item = Side>,
    span: Span,
) -> TermId {
    sides.fold(record, |pair, side| module.add(Term::Project(side, pair), span))
}

/// Reads the term `id` as the projections along `sides`, and returns the record that they start
/// from.
pub(crate) fn record_of(
    module: &Module,
    id: TermId,
    sides: impl DoubleEndedIterator<Item = Side>,
) -> Option<TermId> {
    sides.rev().try_fold(id, |id, wanted| match module[id].term {
        Term::Project(side, pair) if side == wanted => Some(pair),
        _ => None,
    })
}

/// The declaration of an alias, in one program.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The variable that the declaration binds.
    pub var: Var,
    /// The alias's parameters. A pass may add some after those that were written.
    pub params: Vec<Var>,
    /// Whether the alias is a data type, and its type still has the shape of its constructors or
    /// fields.
    pub is_data: bool,
}

/// Whether qualifiers count when two types are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Qualifiers {
    /// The types must have the same qualifiers.
    Compared,
    /// The types may differ in their qualifiers, as for the operand of an elimination.
    Ignored,
}

impl Declared {
    /// Returns the declaration of each alias of `module` that has an entry in the sugar tables.
    pub fn all(module: &Module) -> FxHashMap<AliasId, Declared> {
        let declared = module.decls.iter().filter_map(|decl| {
            let DeclKind::Alias(params) = &decl.kind else { return None };
            let VarRole::Alias(alias) = sugar(module).var(decl.var).role? else { return None };
            let data = sugar(module).shared.types.aliases[alias].data.as_ref();
            Some((alias, Declared::new(module, data, decl.var, params.clone())))
        });
        declared.collect()
    }

    /// Describes the alias `var`. `data` holds the constructors or fields that it was written with.
    pub fn new(module: &Module, data: Option<&Data>, var: Var, params: Vec<Var>) -> Declared {
        let is_data = data.is_some_and(|data| {
            members(&module.types, data.shape(), module[var].ty).is_some_and(|members| {
                (0..members.len()).all(|it| !data.is_constant(it) || members[it] == TypeId::UNIT)
            })
        });
        Declared { var, params, is_data }
    }

    /// Finds the arguments for which the alias stands for `ty`. The argument of a phantom parameter
    /// is `None`.
    pub fn arguments(
        &self,
        module: &Module,
        ty: TypeId,
        qualifiers: Qualifiers,
    ) -> Option<Vec<Option<TypeId>>> {
        arguments(module, &self.params, [module[self.var].ty, ty], qualifiers)
    }
}

/// Checks whether two types are equal apart from their qualifiers.
pub fn agree(module: &Module, both: [TypeId; 2]) -> bool {
    arguments(module, &[], both, Qualifiers::Ignored).is_some()
}

/// Matches the first type against the second, and returns what each of `params` stands for.
fn arguments(
    module: &Module,
    params: &[Var],
    both: [TypeId; 2],
    qualifiers: Qualifiers,
) -> Option<Vec<Option<TypeId>>> {
    let (types, mut arguments) = (&module.types, vec![None; params.len()]);
    let (mut worklist, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = Some(both);
    while let Some(both) = next.take().or_else(|| worklist.pop()) {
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
            // An unknown type, which inference has yet to find, matches anything.
            _ if (ours == theirs && (params.is_empty() || !types.has_params(ours)))
                || other == Type::Unknown => {}
            _ if view.map(|_| TypeId::UNIT) != other.map(|_| TypeId::UNIT) => return None,
            _ if seen.insert([ours, theirs]) => {
                worklist.extend(view.parts().zip(other.parts()).map(<[_; 2]>::from))
            }
            _ => {}
        }
    }
    // An argument cannot mention a quantifier of the alias itself.
    let binds = || seen.iter().any(|&[ours, _]| sealc_ir::is_quantifier(types.view(ours)));
    let escapes = arguments.iter().flatten().any(|&it| types.is_loose(it)) && binds();
    (!escapes).then_some(arguments)
}

/// Returns the type variables that `ty` mentions, in the order in which they first occur.
pub fn params_in(types: &Types, ty: TypeId) -> Vec<Var> {
    let (mut worklist, mut seen, mut params) = (vec![ty], FxHashSet::default(), Vec::new());
    while let Some(part) = worklist.pop() {
        match types.view(part) {
            _ if !types.has_params(part) || !seen.insert(part) => {}
            Type::Param(var) => params.push(var),
            view => worklist.extend(view.parts().rev()),
        }
    }
    params
}
