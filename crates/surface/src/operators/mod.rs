//! Operators such as `+` and `==`, each of which stands for a private definition at each type.
//!
//! At `u8`, `x + y` is `_add8 x y`. A pass copies that definition like any other. If it comes out
//! unchanged, the printer leaves it out and writes `+`, and evaluation applies it in one step.

mod arithmetic;
mod equality;
mod gates;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{Data, Infix, Primitive, SugarId, VarRole, VarSugar};
use sealc_ir::{
    Arm, Connective, Decl, DeclKind, Label, Module, Role, Rules, SecondaryMap, Side, Span, Term,
    TermId, Type, TypeId, Var, as_boolean, renumber, sugar, sugar_mut,
};

use crate::numbers::Width;
use equality::Equality;
pub use equality::incomparable;
use gates::{Bit, Gates};

/// Returns the name of `primitive` in derivations, reductions and core programs, such as `add`.
pub fn name(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Not => "not",
        Primitive::Resize => "resize",
        Primitive::Infix(infix) => match infix {
            Infix::Or => "or",
            Infix::And => "and",
            Infix::Equal => "eq",
            Infix::NotEqual => "ne",
            Infix::Less => "lt",
            Infix::AtMost => "le",
            Infix::Greater => "gt",
            Infix::AtLeast => "ge",
            Infix::Add => "add",
            Infix::Subtract => "sub",
            Infix::Multiply => "mul",
            Infix::Divide => "div",
            Infix::Remainder => "rem",
        },
    }
}

/// Computes `primitive` on `operands`, as its circuit does, where the result has this `width`. A
/// boolean is a number of one bit.
#[inline]
pub fn compute(primitive: Primitive, operands: &[u128], width: Width) -> u128 {
    let (a, b) = (operands[0], operands[operands.len() - 1]);
    let value = match primitive {
        Primitive::Not => !a,
        Primitive::Resize => a,
        Primitive::Infix(infix) => match infix {
            Infix::Or => a | b,
            Infix::And => a & b,
            Infix::Equal => (a == b).into(),
            Infix::NotEqual => (a != b).into(),
            Infix::Less => (a < b).into(),
            Infix::AtMost => (a <= b).into(),
            Infix::Greater => (a > b).into(),
            Infix::AtLeast => (a >= b).into(),
            Infix::Add => a.wrapping_add(b),
            Infix::Subtract => a.wrapping_sub(b),
            Infix::Multiply => a.wrapping_mul(b),
            Infix::Divide => a.checked_div(b).unwrap_or(u128::MAX),
            Infix::Remainder => a.checked_rem(b).unwrap_or(a),
        },
    };
    value & width.largest()
}

/// Returns `ty` with the qualifier of `source`, if `source` has one.
pub fn tainted(module: &mut Module, ty: TypeId, source: TypeId) -> TypeId {
    let dialect = module.dialect();
    match module.types.view(source) {
        Type::Labelled(op, level, _) if dialect.role(op) == Role::Qualifier => {
            Rules(dialect).label(&mut module.types, &module.levels, Label { op, level }, ty)
        }
        _ => ty,
    }
}

/// Returns the function type from `operands` to `result`. The result gets every qualifier that
/// occurs in the operands.
pub fn signature(module: &mut Module, operands: &[TypeId], mut result: TypeId) -> TypeId {
    if module.dialect().forms().any(|(_, form)| form.role == Role::Qualifier) {
        let (mut worklist, mut seen) = (operands.to_vec(), FxHashSet::default());
        while let Some(part) = worklist.pop() {
            result = tainted(module, result, part);
            worklist.extend(module.types.view(part).parts().filter(|&it| seen.insert(it)));
        }
    }
    operands.iter().rfold(result, |to, &from| module.types.fun(from, to))
}

/// Splits `ty`, the type of `primitive`, into the types of its operands and of its result.
pub fn operand_types(
    module: &Module,
    primitive: Primitive,
    mut ty: TypeId,
) -> Option<(Vec<TypeId>, TypeId)> {
    let mut operands = Vec::new();
    for _ in 0..primitive.arity() {
        let [from, to] = Connective::Fun.split(module.types.view(ty))?;
        operands.push(from);
        ty = to;
    }
    Some((operands, ty))
}

/// Builds the circuit for `primitive` at the type `ty`, or returns `None` if it is not defined
/// there.
pub fn body(module: &mut Module, primitive: Primitive, ty: TypeId, span: Span) -> Option<TermId> {
    let (operands, result) = operand_types(module, primitive, ty)?;
    let width = |ty| Width::of_shape(module, ty).map(Width::bits);
    let (from, to) = match primitive {
        Primitive::Infix(infix) if infix.is_equality() => {
            operands.iter().all(|&it| incomparable(module, it).is_none()).then_some((1, 1))?
        }
        _ => (width(operands[0])?, width(result)?),
    };
    let bit = tainted(module, TypeId::BOOL, result);
    let mut gates = Gates::new(module, bit, span);
    // Under subtyping a circuit may have a smaller type than the operator promises.
    let ascribed = |gates: &mut Gates<'_>, term: TermId| match gates.module[term].ty == result {
        true => term,
        false => gates.add(Term::Ascribe(term, result)),
    };
    let function = match primitive {
        Primitive::Infix(infix) => {
            gates.function([("x", operands[0]), ("y", operands[1])], |gates, both| {
                let term = binary(gates, infix, both, from);
                ascribed(gates, term)
            })
        }
        Primitive::Not => gates.function([("x", operands[0])], |gates, [x]| {
            gates.keep_or_negate(Side::Right, Bit::Wire(x))
        }),
        Primitive::Resize => gates.function([("x", operands[0])], |gates, [x]| {
            let word = [vec![Bit::ZERO; to], gates.unpack(x, from)].concat();
            let term = gates.number(&word[from..]);
            ascribed(gates, term)
        }),
    };
    (module[function].ty == ty).then_some(function)
}

fn binary(gates: &mut Gates<'_>, infix: Infix, both: [Var; 2], bits: usize) -> TermId {
    if infix.is_equality() {
        let is_equal = Equality::default().of(gates, both);
        if infix == Infix::Equal {
            return is_equal;
        }
        let is_equal = Bit::Wire(gates.bind("equal", is_equal));
        return gates.keep_or_negate(Side::Right, is_equal);
    }
    let [x, y] = &both.map(|var| gates.unpack(var, bits));
    let word = match infix {
        Infix::Less => return gates.exceeds(y, x, Bit::ZERO),
        Infix::AtMost => return gates.exceeds(y, x, Bit::ONE),
        Infix::Greater => return gates.exceeds(x, y, Bit::ZERO),
        Infix::AtLeast => return gates.exceeds(x, y, Bit::ONE),
        Infix::Add => gates.sum(x, y),
        Infix::Subtract => gates.difference(x, y).0,
        Infix::Multiply => gates.product(x, y),
        Infix::Divide => Side::Left.pick(gates.division(x, y)),
        Infix::Remainder => Side::Right.pick(gates.division(x, y)),
        Infix::Or | Infix::And | Infix::Equal | Infix::NotEqual => {
            unreachable!("these take no words")
        }
    };
    gates.number(&word)
}

/// Adds the definition of `primitive` at the type `ty` to `module`, if it is defined at that type.
pub fn declare(module: &mut Module, primitive: Primitive, ty: TypeId, span: Span) -> Option<Var> {
    let body = body(module, primitive, ty, span)?;
    let (operands, result) = operand_types(module, primitive, ty)?;
    let width = |ty| Width::of_shape(module, ty);
    let suffix = match (primitive, width(operands[0]), width(result)) {
        (Primitive::Resize, Some(from), Some(to)) => format!("{}_{}", from.bits(), to.bits()),
        (Primitive::Infix(_), Some(width), _) => width.bits().to_string(),
        _ => String::new(),
    };
    let var = module.generate(&format!("_{}{suffix}", name(primitive)), ty, span);
    let (operand, result) = spellings(primitive);

    let sugars = &mut sugar_mut(module).shared_mut().types;
    let ty = operands.iter().fold(result, |to, _| sugars.binary(Connective::Fun, operand, to));
    sugar_mut(module)
        .set_var(var, VarSugar { ty: Some(ty), role: Some(VarRole::Primitive(primitive)) });
    module.decls.push(Decl::new(var, DeclKind::Def(body)));
    Some(var)
}

/// Returns the spelling of the operands of `primitive`, and the spelling of its result.
pub fn spellings(primitive: Primitive) -> (SugarId, SugarId) {
    match primitive {
        Primitive::Not => (SugarId::PLAIN, SugarId::PLAIN),
        Primitive::Infix(infix) if infix.is_equality() => (SugarId::UNWRITTEN, SugarId::PLAIN),
        Primitive::Infix(infix) if !infix.is_arithmetic() => (SugarId::NUMBER, SugarId::PLAIN),
        Primitive::Infix(_) | Primitive::Resize => (SugarId::NUMBER, SugarId::NUMBER),
    }
}

/// Returns the operator that `var` was declared as. A pass may have changed its body since;
/// [`intact`] checks that.
pub fn declared_as(module: &Module, var: Var) -> Option<Primitive> {
    match sugar(module).var(var).role? {
        VarRole::Primitive(primitive) => Some(primitive),
        VarRole::Alias(_) | VarRole::Instance(_) | VarRole::Pattern(_) => None,
    }
}

/// Returns the operator on numbers that [`declare`] would call `declared`, such as `+` for `_add8`.
pub fn named_as(declared: &str) -> Option<Primitive> {
    use Infix::*;
    let stem = declared.strip_prefix('_')?.trim_end_matches(|c: char| !c.is_alphabetic());
    let comparisons = [Equal, NotEqual, Less, AtMost, Greater, AtLeast];
    let infixes = comparisons.into_iter().chain([Add, Subtract, Multiply, Divide, Remainder]);
    infixes.map(Primitive::Infix).chain([Primitive::Resize]).find(|&it| name(it) == stem)
}

/// Checks whether `module` declares a term or a constructor with the name of the predeclared
/// `primitive`, which hides the operator.
pub fn is_redeclared(module: &Module, primitive: Primitive) -> bool {
    let is_predeclared = matches!(primitive, Primitive::Not | Primitive::Resize);
    let Some(name) = module.names.find(name(primitive)).filter(|_| is_predeclared) else {
        return false;
    };
    let terms = module.decls.iter().filter(|it| !matches!(it.kind, DeclKind::Alias(_)));
    let generics = sugar(module).generics.values().map(|it| it.var);
    let mut data = sugar(module).shared.types.aliases.values().filter_map(|it| it.data.as_ref());
    terms.map(|it| it.var).chain(generics).any(|var| module[var].name == name)
        || data.any(|it| matches!(it, Data::Variant(all) if all.iter().any(|it| it.name == name)))
}

/// Returns the operators of `module` whose bodies are still the standard circuits.
///
/// An operator that is only assumed, as in the result of an evaluation, counts too. It was checked
/// while it had a body.
pub fn intact(module: &Module) -> FxHashMap<Var, Primitive> {
    intact_among(module, |var| declared_as(module, var))
}

/// Returns the declarations of `module` that are the operators which `claim` takes them for: each
/// is assumed, or has the standard circuit as its body.
pub fn intact_among(
    module: &Module,
    claim: impl Fn(Var) -> Option<Primitive>,
) -> FxHashMap<Var, Primitive> {
    let mut scratch = Module::new(module.dialect(), module.levels.clone());
    scratch.types = module.types.clone();
    let operator = |decl: &Decl| {
        let primitive = claim(decl.var)?;
        if let DeclKind::Def(found) = decl.kind {
            let wanted = body(&mut scratch, primitive, module[decl.var].ty, Span::default())?;
            are_alike((module, found), (&scratch, wanted)).then_some(())?;
        }
        Some((decl.var, primitive))
    };
    module.decls.iter().filter_map(operator).collect()
}

/// Checks whether two terms are α-equivalent. Their modules must give types the same ids.
fn are_alike((module, found): (&Module, TermId), (other, wanted): (&Module, TermId)) -> bool {
    let (mut worklist, mut binders) = (vec![[found, wanted]], SecondaryMap::new());
    // A term has at most three children.
    let parts = |term: Term| {
        let (mut parts, mut count) = ([None; 3], 0);
        term.for_each_child(|bound, child| {
            parts[count] = Some((bound, child));
            count += 1;
        });
        parts.into_iter().flatten()
    };
    let bare = |term| renumber(term, |_| Var::from_u32(0), |_| TermId::from_u32(0), |ty| ty);
    while let Some([found, wanted]) = worklist.pop() {
        let (ours, theirs) = (module[found], other[wanted]);
        match (ours.term, theirs.term) {
            (Term::Var(var), Term::Var(its)) if binders[its] != Some(var) => return false,
            (a, b) if bare(a) != bare(b) || ours.ty != theirs.ty => return false,
            _ => {}
        }
        for ((var, found), (its, wanted)) in parts(ours.term).zip(parts(theirs.term)) {
            its.into_iter().for_each(|its| binders[its] = var);
            worklist.push([found, wanted]);
        }
    }
    true
}

/// Reads the term `id` as a variable applied to `count` arguments.
pub fn application(module: &Module, mut id: TermId, count: usize) -> Option<(Var, Vec<TermId>)> {
    let mut arguments = vec![id; count];
    for argument in arguments.iter_mut().rev() {
        let Term::App(function, last) = module[id].term else { return None };
        (id, *argument) = (function, last);
    }
    if let Term::Var(var) = module[id].term { Some((var, arguments)) } else { None }
}

/// Checks whether the term `id` is data without variables, on which an operator can compute.
pub fn is_constant(module: &Module, id: TermId) -> bool {
    let (mut worklist, mut seen) = (vec![id], FxHashSet::default());
    while let Some(id) = worklist.pop() {
        match module[id].term {
            Term::Unit | Term::Pair(..) | Term::Inject(..) => {}
            Term::Unary(op, ..) if matches!(module.dialect().role(op), Role::Constructor(_)) => {}
            _ => return false,
        }
        module[id]
            .term
            .for_each_child(|_, child| worklist.extend(seen.insert(child).then_some(child)));
    }
    true
}

/// For the `if` that `&&` or `||` stands for, returns the branch with the right operand and the
/// branch with the constant.
fn open_branch(infix: Infix) -> (Side, Side) {
    if infix == Infix::And { (Side::Left, Side::Right) } else { (Side::Right, Side::Left) }
}

/// Builds `a && b` as `if a then b else false`, or `a || b` as `if a then true else b`.
pub fn logical(module: &mut Module, infix: Infix, [a, b]: [TermId; 2], span: Span) -> TermId {
    let (open, decided) = open_branch(infix);
    Gates::new(module, TypeId::BOOL, span).case(a, "_", |gates, side, _| {
        if side == open { b } else { gates.term(Bit::Constant(decided)) }
    })
}

/// Reads the term `id` as `a && b` or `a || b`, as `infix` says. The variables of its arms must
/// satisfy `is_unused`.
pub(crate) fn logical_operands(
    module: &Module,
    infix: Infix,
    id: TermId,
    is_unused: impl Fn(Var) -> bool,
) -> Option<[TermId; 2]> {
    let Term::Case(a, arms) = module[id].term else { return None };
    let (open, decided) = open_branch(infix);
    let is_if = module.dialect().shape(&module.types, module[a].ty) == TypeId::BOOL
        && arms.iter().all(|&Arm { var, .. }| is_unused(var));
    let is_decided = as_boolean(module, module[decided.pick(arms).body].term) == Some(decided);
    (is_if && is_decided).then_some([a, open.pick(arms).body])
}
