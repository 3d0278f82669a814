//! Which assumptions and arguments of the second program stand for which inputs of the first.

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Level, Term, Var};

use super::names;
use crate::calculus;
use crate::equivalence::mismatch;
use crate::program::{self, ShapedProgram};
use crate::shape::{Shape, ShapeId, Shapes};

/// How the inputs and the type of a definition of the second program line up with the first's.
pub(super) struct Link {
    pub theirs: Var,
    /// The assumptions that both programs have, with the shape that they share.
    pub inputs: Vec<([Var; 2], ShapeId)>,
    /// The leading arguments that only the second definition takes. Each is an assumption of the
    /// first program, or `None` for a key or a coercion.
    pub leading: Vec<Option<Var>>,
    pub shape: ShapeId,
    /// The level whose labels the second program may leave out: the least one,
    /// if it has qualifiers.
    pub implied: Option<Level>,
}

impl Link {
    pub fn new(
        programs: [&ShapedProgram<'_>; 2],
        both: [Var; 2],
        shapes: &mut Shapes,
    ) -> Result<Link, Diagnostic> {
        let ([program, foreign], [ours, theirs]) = (programs, both);
        let (module, other) = (program.module, foreign.module);
        let implied = module.levels.least().filter(|_| calculus::has_qualifiers(other.dialect()));
        let clash =
            |[a, b]: [Var; 2]| mismatch(&names([module, other], [a, b]), [(module, a), (other, b)]);

        let mut unmatched: FxHashMap<_, _> =
            program::inputs(module).map(|it| (module.name(it), it)).collect();
        let only_in_one = |owner: &str, name: &str| {
            let message = format!("the assumptions do not match: only {owner} assumes `{name}`");
            Diagnostic::error(Code::Usage, message)
        };
        let mut inputs = Vec::new();
        for counterpart in program::inputs(other) {
            let (name, shape) = (other.name(counterpart), foreign.shape_of(counterpart));
            if let Some(input) = unmatched.remove(name) {
                let common = shapes.common([program.shape_of(input), shape], implied);
                inputs.push((
                    [input, counterpart],
                    common.ok_or_else(|| clash([input, counterpart]))?,
                ));
            } else if !shapes.facts(shape).is_singleton {
                return Err(only_in_one("the other program", name));
            }
        }
        let is_polymorphic = calculus::is_polymorphic(other.dialect());
        let is_data = |&input: &Var| !is_polymorphic && !program.is_irrelevant(module[input].ty);
        if let Some(input) = unmatched.into_values().filter(is_data).min() {
            return Err(only_in_one("one program", module.name(input)));
        }

        let (wanted, mut found) = (program.shape_of(ours), foreign.shape_of(theirs));
        let mut leading = Vec::new();
        if is_polymorphic {
            let used = program.reach(&[ours]);
            let is_data = |var: &Var| used.contains(var) && !program.is_irrelevant(module[*var].ty);
            let in_order = module.assumptions().filter(is_data).collect();
            (leading, found) = [named_inputs(programs, theirs), in_order]
                .into_iter()
                .find_map(|inputs| pass_inputs(program, inputs, [wanted, found], shapes))
                .ok_or_else(|| clash(both))?;
        }
        let shape = shapes.common([wanted, found], implied).ok_or_else(|| clash(both))?;
        Ok(Link { theirs, inputs, leading, shape, implied })
    }

    /// Returns the assumptions of the first program that the second definition takes as arguments.
    pub fn arguments(&self) -> Vec<Var> {
        self.leading.iter().flatten().copied().collect()
    }
}

/// Returns the assumptions of the first program that the leading parameters of `theirs` are named
/// after.
fn named_inputs([program, foreign]: [&ShapedProgram<'_>; 2], theirs: Var) -> Vec<Var> {
    let (module, other) = (program.module, foreign.module);
    let by_name: FxHashMap<_, _> =
        program::inputs(module).map(|it| (module.name(it), it)).collect();
    let (mut inputs, mut next) = (Vec::new(), foreign.body(theirs));
    while let Some(term) = next {
        next = match other[term].term {
            Term::Generic(_, _, body) | Term::Ascribe(body, _) => Some(body),
            Term::Lam(param, body) if foreign.is_irrelevant(other[param].ty) => Some(body),
            Term::Lam(param, body) if let Some(&input) = by_name.get(other.name(param)) => {
                inputs.push(input);
                Some(body)
            }
            _ => None,
        };
    }
    inputs
}

/// Passes `inputs` to a function of shape `found` until its result matches `wanted`. Returns the
/// arguments that it took, with `None` for each key or coercion, and the shape of that result.
fn pass_inputs(
    program: &ShapedProgram<'_>,
    inputs: Vec<Var>,
    [wanted, mut found]: [ShapeId; 2],
    shapes: &mut Shapes,
) -> Option<(Vec<Option<Var>>, ShapeId)> {
    let (mut inputs, mut leading) = (inputs.into_iter(), Vec::new());
    while shapes.common([wanted, found], None).is_none() {
        found = match shapes.view(found) {
            // Keys and coercions may come before, between and after the inputs.
            Shape::Thunk(rest) => {
                leading.push(None);
                rest
            }
            Shape::Fun(from, rest) => {
                let input = inputs.next()?;
                shapes.common([program.shape_of(input), from], None)?;
                leading.push(Some(input));
                rest
            }
            _ => return None,
        };
    }
    Some((leading, found))
}
