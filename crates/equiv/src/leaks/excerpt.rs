//! Excerpts: copies of just the part of a program that one definition needs.
//!
//! A witness is a whole program, which is copied, verified and printed. To keep a question about
//! all definitions linear, each witness but the first is built on an excerpt. An excerpt has its
//! own names and shared sugar, so that nothing in it grows with the rest of the program.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, VarRole};
use sealc_ir::{
    Binder, Budget, Code, Decl, DeclKind, Diagnostic, EntityRef, Limits, Module, Origin, TermId,
    TypeError, TypeId, Var, sugar, sugar_mut,
};
use sealc_surface::SugarCopy;
use sealc_surface::generics::ModuleCopier;

use crate::program::Capability;

/// Makes excerpts of one program. Together they count against the work limit, because definitions
/// that build on each other have excerpts that overlap.
pub struct Excerpts<'m> {
    module: &'m Module,
    /// The index of each declaration in the program.
    indices: FxHashMap<Var, usize>,
    /// The first and the last key or coercion of each type, which any witness may need.
    capabilities: Vec<Var>,
    /// The index of each alias, for those that are printed only where a spelling mentions them.
    spelled_aliases: FxHashMap<AliasId, usize>,
    /// For each type, the indices of the first and the last alias that the printer uses for every
    /// occurrence of that type.
    classic_aliases: FxHashMap<TypeId, [usize; 2]>,
    budget: Budget,
}

impl<'m> Excerpts<'m> {
    /// Indexes the simply typed `module`, so that each excerpt takes time in proportion to its
    /// size.
    pub fn new(module: &'m Module, limits: &Limits) -> Self {
        let (mut spelled_aliases, mut classic_aliases) =
            (FxHashMap::default(), FxHashMap::default());
        for (index, decl) in module.decls.iter().enumerate() {
            let DeclKind::Alias(_) = decl.kind else { continue };
            if let Some(VarRole::Alias(alias)) = sugar(module).var(decl.var).role {
                spelled_aliases.insert(alias, index);
                if !sugar(module).shared.types.aliases[alias].is_classic {
                    continue;
                }
            }
            classic_aliases.entry(module[decl.var].ty).or_insert([index; 2])[1] = index;
        }
        let mut capabilities = FxHashMap::default();
        for var in module.assumptions() {
            if let Some(kind) = Capability::of(module, var) {
                capabilities.entry(kind).or_insert([var; 2])[1] = var;
            }
        }
        Excerpts {
            module,
            indices: module.decls.iter().map(|decl| decl.var).zip(0..).collect(),
            capabilities: capabilities.into_values().flatten().collect(),
            spelled_aliases,
            classic_aliases,
            budget: Budget::new(limits),
        }
    }

    /// Returns a program with the definition `target` and all that it needs, and the variable of
    /// `target` in that program.
    ///
    /// # Errors
    /// Fails if the excerpts so far have together passed the work limit.
    pub fn of(&mut self, target: Var) -> Result<(Module, Var), Diagnostic> {
        // Fail before copying anything if the limit is already passed.
        self.spend(1)?;
        let (program, target) = self.copy(target).map_err(|_| {
            let message = format!("a copy of `{}` is not simply typed", self.module.name(target));
            Diagnostic::error(Code::Internal, message)
        })?;
        self.spend(program.decls.len() + program.nodes().len() + program.types.iter().len())?;
        Ok((program, target))
    }

    /// Returns the excerpt for `target`, in which `target` is called `name` and counts as written
    /// by the user.
    pub fn renaming(&mut self, target: Var, name: &str) -> Result<(Module, Var), Diagnostic> {
        let (mut program, old) = self.of(target)?;
        let name = program.names.intern(name);
        let new = program.bind(Binder { name, origin: Origin::User, ..program[old] });
        let spelling = sugar(&program).var(old);
        sugar_mut(&mut program).set_var(new, spelling);
        program.decls.iter_mut().filter(|decl| decl.var == old).for_each(|decl| decl.var = new);
        Ok((program, new))
    }

    fn spend(&mut self, work: usize) -> Result<(), Diagnostic> {
        self.budget.spend(work as u64).map_err(|_| {
            self.budget.charge(u64::MAX);
            Diagnostic::error(Code::Limit, "the evidence for all definitions passed the work limit")
                .with_help("ask about this one by its name, or raise the limit with `--max-work`")
        })
    }

    /// Returns the indices of the assumptions and definitions in the excerpt for `target`,
    /// in order.
    fn needed_by(&self, target: Var) -> Vec<usize> {
        let (mut pending, mut found) =
            ([&self.capabilities[..], &[target]].concat(), FxHashSet::default());
        while let Some(var) = pending.pop() {
            if let Some(&index) = self.indices.get(&var)
                && found.insert(index)
                && let DeclKind::Def(body) = self.module.decls[index].kind
            {
                self.module.for_each_use(body, |used| pending.push(used));
            }
        }
        let mut indices = Vec::from_iter(found);
        indices.sort_unstable();
        indices
    }

    fn copy(&self, target: Var) -> Result<(Module, Var), TypeError> {
        let module = self.module;
        let mut out = Module::new(module.dialect(), module.levels.clone());
        out.observer.clone_from(&module.observer);
        let mut shared = SugarCopy::new(module, &mut out);
        let (mut copier, mut decls) = (ModuleCopier::with_names(module), FxHashMap::default());
        // The definitions mention aliases, whose declarations may mention more.
        let mut wanted = self.needed_by(target);
        while !wanted.is_empty() {
            let (vars, nodes) = (out.vars().len(), out.nodes().len());
            for index in wanted {
                decls.insert(index, copy_declaration(&mut copier, &mut out, &module.decls[index])?);
            }
            let (vars, nodes) = (vars..out.vars().len(), nodes..out.nodes().len());
            for var in vars.map(Var::new) {
                let original = sugar(&out).var(var);
                let copy = shared.var(&mut out, original);
                sugar_mut(&mut out).set_var(var, copy);
            }
            for term in nodes.map(TermId::new) {
                let original = sugar(&out).form(term);
                let copy = shared.form(&mut out, original);
                sugar_mut(&mut out).set_form(term, copy);
            }
            let spelled = shared.mentioned.drain(..).filter_map(|it| self.spelled_aliases.get(&it));
            let classic = copier.copied_types().filter_map(|ty| self.classic_aliases.get(&ty));
            wanted = spelled
                .chain(classic.flatten())
                .copied()
                .filter(|it| !decls.contains_key(it))
                .collect();
            wanted.sort_unstable();
            wanted.dedup();
        }
        let mut decls = Vec::from_iter(decls);
        decls.sort_unstable_by_key(|&(index, _)| index);
        out.decls.extend(decls.into_iter().map(|(_, decl)| decl));
        Ok((out, copier.vars[&target]))
    }
}

fn copy_declaration(
    copier: &mut ModuleCopier<'_>,
    out: &mut Module,
    decl: &Decl,
) -> Result<Decl, TypeError> {
    let kind = match &decl.kind {
        DeclKind::Alias(params) => {
            DeclKind::Alias(params.iter().map(|&param| copier.bind_type(out, param)).collect())
        }
        DeclKind::Assume => DeclKind::Assume,
        DeclKind::Def(body) => DeclKind::Def(copier.term(out, *body)?),
    };
    Ok(Decl::new(copier.bind(out, decl.var), kind))
}
