//! Synthesises the spelling of a term's type from those of its parts. This follows the typing
//! rules, without levels.

use std::iter::successors;

use rustc_hash::FxHashMap;
use sealc_ir::schema::{Meta, TypeSchema};
use sealc_ir::sugar::{SugarId, VarSugar};
use sealc_ir::{
    Connective, Decl, DeclKind, EntityRef, Module, Op, Own, Role, Rules, Side, Term, TermId, Type,
    TypeId, Var, is_quantifier, rule_set, sugar, sugar_mut,
};

use crate::speller::{Speller, of_var};

impl Speller {
    /// Creates a speller for a program that is fully elaborated.
    pub fn of(module: &Module) -> Speller {
        let mut speller = Speller::new(sugar(module).shared.types.clone());
        let is_unwritten = |&(var, _): &(_, _)| of_var(module, var) == SugarId::UNWRITTEN;
        speller.bodies = module.definitions().filter(is_unwritten).collect();
        for (_, node) in module.nodes() {
            match node.term {
                Term::Binding(_, var, source, _) => {
                    _ = speller.sources.insert(var, (source, Connective::Fun, Side::Right))
                }
                Term::Let(var, value, _) if is_unwritten(&(var, value)) => {
                    _ = speller.values.insert(var, value)
                }
                _ => {}
            }
        }
        speller
    }

    /// Returns the spelling of the type of `var` at its uses. The variable of a `bind` or an arm is
    /// printed with no annotation, so it takes the names in the type of the term that it comes
    /// from.
    pub(crate) fn var(&mut self, module: &Module, var: Var) -> SugarId {
        let content = self.sources.get(&var).copied().and_then(|(source, connective, side)| {
            let whole = *self.terms.get(source)?;
            Some(side.pick(self.split(whole, connective)))
        });
        match content.map(|content| self.resolve(content, &mut FxHashMap::default())) {
            Some(content) if !self.sugars.is_nameless(content) => {
                self.completed(content, of_var(module, var))
            }
            _ => of_var(module, var),
        }
    }

    /// Returns the spelling of the type of the term `id`, which may have unknowns.
    pub fn term(&mut self, module: &Module, id: TermId) -> SugarId {
        while self.terms.len() <= id.index() {
            let next = self.terms.next_key();
            let written =
                sugar(module).shared.forms.from(sugar(module).form(next)).find_map(|it| it.ty);
            let spelling = written.unwrap_or_else(|| self.synthesize(module, next));
            self.terms.push(spelling);
        }
        self.terms[id]
    }

    /// Overrides the spelling of the term `id`, which must be the latest term.
    pub fn assume(&mut self, module: &Module, id: TermId, spelling: SugarId) {
        self.term(module, id);
        self.terms[id] = spelling;
    }

    /// Forgets the spellings of the terms from `first` on, because those terms have changed.
    pub fn forget_terms(&mut self, first: TermId) {
        let mut terms = Vec::from(std::mem::take(&mut self.terms));
        terms.truncate(first.index());
        self.terms = terms.into();
    }

    /// Skips the terms before `first`, whose spellings will never be asked for.
    pub fn skip_to(&mut self, first: TermId) {
        self.forget_terms(first);
        (self.terms.len()..first.index()).for_each(|_| _ = self.terms.push(SugarId::UNWRITTEN));
    }

    /// Derives the spelling of the term `id` from its parts, ignoring its own written forms.
    pub(crate) fn synthesize(&mut self, module: &Module, id: TermId) -> SugarId {
        let of = |id| self.terms.get(id).copied().unwrap_or(SugarId::UNWRITTEN);
        match module[id].term {
            Term::Var(var) if let Some(&body) = self.bodies.get(&var).or(self.values.get(&var)) => {
                of(body)
            }
            Term::Var(var) => self.var(module, var),
            Term::Unit | Term::Inject(_, TypeId::BOOL, _) => SugarId::PLAIN,
            Term::Lam(var, body) => self.binary(Connective::Fun, of_var(module, var), of(body)),
            Term::App(function, _) => self.split(of(function), Connective::Fun)[1],
            Term::Pair(first, second) => self.binary(Connective::Pair, of(first), of(second)),
            Term::Project(side, pair) => side.pick(self.split(of(pair), Connective::Pair)),
            Term::Inject(side, _, value) => {
                let [left, right] =
                    side.pick([[of(value), SugarId::UNWRITTEN], [SugarId::UNWRITTEN, of(value)]]);
                self.binary(Connective::Sum, left, right)
            }
            Term::Case(_, arms) => {
                let [left, right] = arms.map(|arm| of(arm.body));
                if left == SugarId::UNWRITTEN { right } else { left }
            }
            Term::Unary(op, _, operand) => match module.dialect().role(op) {
                _ if Rules(module.dialect()).is_of_qualifier(op) => of(operand),
                Role::Constructor(_) => self.label(of(operand)),
                _ => self.content(of(operand)),
            },
            term @ Term::Instance(..) if let Some(phrase) = Own::phrase(term) => {
                self.phrase(module, phrase, SugarId::UNWRITTEN).1
            }
            Term::Let(.., inner)
            | Term::Binding(.., inner)
            | Term::Ascribe(inner, _)
            | Term::Generic(.., inner)
            | Term::Instance(_, inner, _) => of(inner),
        }
    }

    /// Returns the spellings of the operands of `phrase` and of the whole, by its typing rule. What
    /// the `expected` spelling leaves open comes from the variables, and then from the operands.
    pub fn phrase(
        &mut self,
        module: &Module,
        phrase: Own,
        expected: SugarId,
    ) -> (Vec<SugarId>, SugarId) {
        let (premises, conclusion) = self.rule(module, phrase.op);
        self.unify(conclusion, expected);
        for ((assumed, _), operand) in premises.iter().zip(phrase.operands(module)) {
            for (&wanted, &var) in assumed.iter().zip(operand.variables.iter()) {
                self.unify(wanted, of_var(module, var));
            }
        }
        for (&(_, wanted), operand) in premises.iter().zip(phrase.operands(module)) {
            let found = self.term(module, operand.body);
            self.unify(wanted, found);
        }
        (premises.into_iter().map(|(_, wanted)| wanted).collect(), conclusion)
    }

    /// Instantiates the typing rule of the phrase `op` with a new unknown for each metavariable.
    /// Returns the spellings of each operand's variables and of the operand, and the spelling of
    /// the whole.
    pub fn rule(&mut self, module: &Module, op: Op) -> (Vec<(Vec<SugarId>, SugarId)>, SugarId) {
        let Some(rule) = rule_set(module).typing(op) else {
            return (Vec::new(), SugarId::UNWRITTEN);
        };
        let mut metas = FxHashMap::default();
        let mut spell = |schema| self.schema(module, schema, &mut metas);
        let operands = rule.premises.iter().map(|premise| {
            (premise.assumptions.iter().map(|(_, ty)| spell(ty)).collect(), spell(&premise.ty))
        });
        (operands.collect(), spell(&rule.conclusion))
    }

    fn schema(
        &mut self,
        module: &Module,
        schema: &TypeSchema,
        metas: &mut FxHashMap<usize, SugarId>,
    ) -> SugarId {
        match schema {
            &TypeSchema::Meta(Meta::Type(meta)) => {
                *metas.entry(meta).or_insert_with(|| self.unknown())
            }
            TypeSchema::Meta(_) | TypeSchema::Unit => SugarId::PLAIN,
            TypeSchema::Call(..) => self.unknown(),
            TypeSchema::Label(_, content)
            | TypeSchema::Qualified(_, _, content)
            | TypeSchema::Quantified(_, content) => self.schema(module, content, metas),
            TypeSchema::Binary(connective, both) => {
                let [left, right] = both.each_ref().map(|part| self.schema(module, part, metas));
                self.binary(*connective, left, right)
            }
            TypeSchema::Own(op, _, parts) => {
                let parts =
                    Vec::from_iter(parts.iter().map(|part| self.schema(module, part, metas)));
                match parts[..] {
                    [content] if module.dialect().role(*op) == Role::Qualifier => content,
                    _ => self.own(&parts),
                }
            }
        }
    }
}

/// Extends the spelling of the latest definition, `var`, after a pass has added parameters in front
/// of its original type `ty`.
pub fn spell_added_parameters(module: &mut Module, var: Var, ty: TypeId) {
    let Some(&Decl { kind: DeclKind::Def(mut body), .. }) =
        module.decls.last().filter(|it| it.var == var)
    else {
        return;
    };
    let written = sugar(module).var(var);
    let result = |&ty: &TypeId| match module.types.view(ty) {
        Type::Fun(_, result) => Some(result),
        view @ Type::Binder(_, body) if is_quantifier(view) => Some(body),
        _ => None,
    };
    let arrows = |ty| {
        successors(Some(ty), result)
            .filter(|&it| matches!(module.types.view(it), Type::Fun(..)))
            .count()
    };
    let (Some(spelling), true) = (written.ty, module[var].ty != ty) else { return };
    let (count, mut added) = (arrows(module[var].ty).saturating_sub(arrows(ty)), Vec::new());
    while added.len() < count
        && let term @ (Term::Lam(param, inner) | Term::Generic(_, param, inner)) = module[body].term
    {
        added.extend(matches!(term, Term::Lam(..)).then(|| of_var(module, param)));
        body = inner;
    }
    let sugars = &mut sugar_mut(module).shared_mut().types;
    let spelling =
        added.into_iter().rfold(spelling, |to, from| sugars.binary(Connective::Fun, from, to));
    sugar_mut(module).set_var(var, VarSugar { ty: Some(spelling), ..written });
}
