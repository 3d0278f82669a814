//! `stlc-to-sysf`: levels become type variables, and each definition is closed over what it uses.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_calculi::{Stlc, Sysf, SysfOp};
use sealc_ir::{
    Binder, Budget, Decl, DeclKind, EntityRef, Level, LevelSet, LevelSets, Limit, Limits, Module,
    Operator, Origin, Program, Span, Term, TermId, Type, TypeId, Var, Visit, by_type,
};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

type Cx<'m> = Rewriter<'m, Stlc, Sysf>;

/// Closes each definition over its levels and then its assumptions, as Tse and Zdancewic do.
pub struct StlcToSysf;

impl Pass for StlcToSysf {
    type From = Stlc;
    type To = Sysf;

    const NAME: &str = "stlc-to-sysf";
    const ABOUT: &str = "closes each definition over its levels and assumptions";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        let Type::Base(_, level) = ty else { return map.copy(ty) };
        let name = map.out.names.intern(map.input.levels.name(level));
        let var = map.out.bind_type(Binder {
            name,
            ty: TypeId::UNKNOWN,
            span: Span::default(),
            origin: Origin::User,
        });
        map.out[var].ty
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let input = cx.input.module();
        let types: Vec<_> = input.types.iter().map(|(ty, _)| cx.ty(ty)).collect();
        let mut closures = Closures::of(input, &types, &cx.out, &cx.limits)?;
        closures.check_cost(&cx.limits)?;
        cx.out.levels = Arc::default();
        cx.program(&mut closures)
    }

    fn promise(input: Program<'_, Stlc>, types: &[TypeId], out: &mut Module) -> Vec<(Var, TypeId)> {
        let mut unlimited = Limits::default();
        unlimited.work = u64::MAX;
        let closures = Closures::of(&input, types, out, &unlimited).expect("there is no limit");
        let closed_type = |(var, _): (Var, _)| {
            let (closure, ty) = (&closures.0[&var], |var: Var| types[input[var].ty.index()]);
            let open =
                closure.assumptions.iter().rfold(ty(var), |to, &from| out.types.fun(ty(from), to));
            let body = out.types.close(open, &closure.levels);
            let closed = closure
                .levels
                .iter()
                .fold(body, |body, _| out.types.binder(SysfOp::Forall.erase(), None, body));
            (var, closed)
        };
        input.definitions().map(closed_type).collect()
    }
}

/// The levels and assumptions that a declaration depends on, each in the order of declaration.
struct Closure {
    /// The type variables of the output that stand for the levels.
    levels: Vec<Var>,
    assumptions: Vec<Var>,
}

struct Closures(FxHashMap<Var, Closure>);

impl Closures {
    /// Computes the closure of each definition and alias. A use of a definition must pass on all
    /// that the definition depends on, and that work counts against `limits`.
    fn of(
        input: &Module,
        types: &[TypeId],
        out: &Module,
        limits: &Limits,
    ) -> Result<Closures, Limit> {
        let mut budget = Budget::new(limits);
        let mut sets = LevelSets::new(&input.levels);
        let mut variables = FxHashMap::<Level, Var>::default();
        let in_type = by_type(&input.types, |id, ty, in_type| {
            if let (Type::Base(_, level), Type::Param(variable)) =
                (ty, out.types.view(types[id.index()]))
            {
                variables.insert(level, variable);
                return sets.single(level);
            }
            ty.parts().fold(LevelSet::EMPTY, |all, part| sets.union(all, in_type[part]))
        });

        let mut found = FxHashMap::<Var, (LevelSet, Vec<usize>)>::default();
        for (place, decl) in input.decls.iter().enumerate() {
            let mut levels = in_type[input[decl.var].ty];
            let mut assumptions = Vec::from_iter((decl.kind == DeclKind::Assume).then_some(place));
            if let DeclKind::Def(body) = decl.kind {
                let mut uses = Vec::new();
                input.walk(body, |visit| {
                    let Visit::Term(id) = visit else { return };
                    levels = sets.union(levels, in_type[input[id].ty]);
                    if let Term::Var(var) = input[id].term {
                        uses.extend(found.get(&var));
                    }
                });
                for (more_levels, more_assumptions) in uses {
                    let nodes = sets.bits(*more_levels).count_ones(..) + 2 * more_assumptions.len();
                    budget.spend(nodes as u64)?;
                    levels = sets.union(levels, *more_levels);
                    assumptions.extend(more_assumptions);
                }
                assumptions.sort_unstable();
                assumptions.dedup();
            }
            found.insert(decl.var, (levels, assumptions));
        }

        let closure = |(levels, places): (LevelSet, Vec<usize>)| Closure {
            levels: sets.bits(levels).ones().map(|level| variables[&Level::new(level)]).collect(),
            assumptions: places.into_iter().map(|place| input.decls[place].var).collect(),
        };
        input.assumptions().for_each(|assumption| _ = found.remove(&assumption));
        Ok(Closures(found.into_iter().map(|(var, needs)| (var, closure(needs))).collect()))
    }

    /// Fails early if a single definition would pass the work limit. Each type abstraction has its
    /// own type, so the cost is quadratic in the binders. The rewriter counts the total later.
    fn check_cost(&self, limits: &Limits) -> Result<(), Limit> {
        const WORK_PER_TYPE: usize = 2;
        self.0.values().try_for_each(|Closure { levels, assumptions }| {
            let types = levels.len() * (levels.len() + 2 * assumptions.len());
            Budget::new(limits).spend((WORK_PER_TYPE * types) as u64)
        })
    }
}

impl Translate<Stlc, Sysf> for Closures {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        match decl.kind {
            DeclKind::Assume => {}
            DeclKind::Alias(_) => {
                cx.declare(decl, DeclKind::Alias(self.0[&decl.var].levels.clone()))
            }
            // d = e ↦ d = /\levels. \assumptions. e
            DeclKind::Def(body) => {
                let params: Vec<_> =
                    self.0[&decl.var].assumptions.iter().map(|&var| cx.bind(var)).collect();
                let (body, levels) = (cx.term(self, body)?, &self.0[&decl.var].levels);
                cx.count("binders added", (levels.len() + params.len()) as u64);
                let body =
                    params.into_iter().rfold(body, |body, param| cx.add(Term::Lam(param, body)));
                let body = levels.iter().rfold(body, |body, &level| {
                    cx.add(Term::Generic(SysfOp::Abstract, level, body))
                });
                let var = cx.bind_as(decl.var, cx.out[body].ty);
                cx.out.decls.push(Decl { var, kind: DeclKind::Def(body), comment: decl.comment });
            }
        }
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let mut term = cx.copy(self, id)?;
        // d ↦ d [levels] assumptions
        if let Term::Var(var) = cx.input.term(id)
            && let Some(closure) = self.0.get(&var)
        {
            for &level in &closure.levels {
                term = cx.add(Term::Instance(SysfOp::Instantiate, term, cx.out[level].ty));
            }
            for &assumption in &closure.assumptions {
                let argument = cx.add(Term::Var(cx.var(assumption)));
                term = cx.add(Term::App(term, argument));
            }
        }
        Ok(term)
    }
}
