//! A program as the Coq theory sees it: keys, assumptions and definitions, with `term`s as bodies.

use cranelift_entity::PrimaryMap;
use sealc_equiv::Capability;
use sealc_ir::{
    Arm, Budget, Code, Decl, DeclKind, Diagnostic, Level, Limits, Module, Role, Side, Term, TermId,
    TypeId, Var, descend,
};

use sealc_surface::is_written;

use crate::calculus::Calculus;
use crate::types::{TypeRef, TypeTable};

/// Coq walks about this many nodes of a type in the time that it takes for one node of a term.
const TYPE_NODES_PER_STEP: u64 = 8;

/// A constructor of `term` in `Definitions.v`, with its subterms still in the module.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Var(Var),
    Unit,
    Let(Var, TermId, TermId),
    Lam(Var, TermId),
    App(TermId, TermId),
    Pair(TermId, TermId),
    Project(Side, TermId),
    Inject(Side, TermId),
    Case(TermId, [Arm; 2]),
    /// `[e]_l` in the sealing calculus, and `eta[l] e` in the others.
    Label(Level, TermId),
    Unseal(Level, TermId),
    Bind(Var, TermId, TermId),
}

/// A `program` of `Definitions.v`.
pub(crate) struct Program<'m> {
    pub module: &'m Module,
    pub calculus: Calculus,
    /// The assumed keys and coercions.
    pub keys: Vec<Var>,
    /// The other assumptions, which are the program's inputs.
    pub assumptions: Vec<Var>,
    pub definitions: Vec<(Var, TermId)>,
    /// The level of the source that each level of this program stands for.
    levels: PrimaryMap<Level, Level>,
    types: PrimaryMap<TypeId, TypeRef>,
}

impl<'m> Program<'m> {
    /// Makes a source program of the declarations `decls`, whose terms are in `module`.
    pub fn source(
        module: &'m Module,
        decls: &[Decl],
        table: &mut TypeTable,
    ) -> Result<Self, Diagnostic> {
        Program::new(module, decls, module.levels.iter().collect(), table)
    }

    /// Makes a program of `module`, whose levels must be those of `source`, in any order.
    pub fn target(
        module: &'m Module,
        source: &Module,
        table: &mut TypeTable,
    ) -> Result<Self, Diagnostic> {
        let levels = sealc_equiv::same_levels(source, module)
            .map_err(|error| Diagnostic::error(Code::Mistranslated, error.message))?;
        Program::new(module, &module.decls, levels, table)
    }

    fn new(
        module: &'m Module,
        decls: &[Decl],
        levels: PrimaryMap<Level, Level>,
        table: &mut TypeTable,
    ) -> Result<Self, Diagnostic> {
        let calculus = Calculus::of(module.dialect())?;
        let (mut keys, mut assumptions, mut definitions) = (Vec::new(), Vec::new(), Vec::new());
        for &Decl { var, ref kind, .. } in decls {
            match *kind {
                DeclKind::Alias(_) => {}
                DeclKind::Assume if Capability::of(module, var).is_some() => keys.push(var),
                DeclKind::Assume => assumptions.push(var),
                DeclKind::Def(body) => definitions.push((var, body)),
            }
        }
        let types = table.import(module, |level| levels[level]);
        Ok(Program { module, calculus, keys, assumptions, definitions, levels, types })
    }

    /// Returns the last definition that the user wrote, which is the point of the program.
    pub fn last_definition(&self) -> Option<Var> {
        self.definitions.iter().map(|it| it.0).rfind(|&var| is_written(self.module, var))
    }

    /// Returns the level of the source that `level`, of this program, stands for.
    pub fn level(&self, level: Level) -> Level {
        self.levels[level]
    }

    pub fn type_of_var(&self, var: Var) -> TypeRef {
        self.types[self.module[var].ty]
    }

    pub fn type_of(&self, term: TermId) -> TypeRef {
        self.types[self.module[term].ty]
    }

    /// Returns the outermost constructor of `term`.
    pub fn form(&self, term: TermId) -> Form {
        match self.module[term].term {
            Term::Var(var) => Form::Var(var),
            Term::Unit => Form::Unit,
            Term::Let(var, value, body) => Form::Let(var, value, body),
            Term::Lam(var, body) => Form::Lam(var, body),
            Term::App(function, argument) => Form::App(function, argument),
            Term::Pair(first, second) => Form::Pair(first, second),
            Term::Project(side, pair) => Form::Project(side, pair),
            Term::Inject(side, _, content) => Form::Inject(side, content),
            Term::Case(scrutinee, arms) => Form::Case(scrutinee, arms),
            Term::Ascribe(inner, _) => descend(|| self.form(inner)),
            Term::Unary(op, level, operand) => match self.module.dialect().form(op).role {
                Role::Constructor(_) => Form::Label(self.level(level), operand),
                _ => Form::Unseal(self.level(level), operand),
            },
            Term::Binding(_, var, source, body) => Form::Bind(var, source, body),
            Term::Generic(..) | Term::Instance(..) => {
                unreachable!("the four calculi have no polymorphism and no phrases")
            }
        }
    }

    /// Checks that Coq can type the program within the work limit. Coq shares neither subterms nor
    /// the parts of types, so its work may be exponential in the size of the module.
    pub fn check_size(&self, table: &TypeTable, limits: &Limits) -> Result<(), Diagnostic> {
        let cost_of_type = |ty: TypeId| table[self.types[ty]].size / TYPE_NODES_PER_STEP;
        let mut costs = PrimaryMap::<TermId, u64>::new();
        for (_, node) in self.module.nodes() {
            let mut cost = 1 + cost_of_type(node.ty);
            node.term.for_each_child(|_, child| cost = cost.saturating_add(costs[child]));
            costs.push(cost);
        }
        let assumed = self.keys.iter().chain(&self.assumptions);
        let assumed = assumed.map(|&var| (var, cost_of_type(self.module[var].ty)));
        let defined = self.definitions.iter().map(|&(var, body)| (var, costs[body]));
        let mut budget = Budget::new(limits);
        assumed.chain(defined).try_for_each(|(var, cost)| {
            budget.spend(cost).map_err(|limit| {
                let mut error = Diagnostic::from(limit);
                error.message = format!(
                    "Coq would need more than {} steps to check the program up to `{}`, since it \
                     walks each term and type as a tree",
                    limits.work,
                    self.module.name(var)
                );
                error
            })
        })
    }
}
