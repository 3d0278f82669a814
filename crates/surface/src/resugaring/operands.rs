//! Works out the spelling that an elimination expects of its operand.
//!
//! Reduction may put any term in that position, such as a `case` that returns bare values. The
//! patterns and the variables of the elimination still say what those values are called.

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{AliasId, Pattern, PatternId, Patterns, SugarId, TypeSugar};
use sealc_ir::{Connective, Side, Term, TermId, Var, descend};

use super::Resugaring;
use crate::Speller;
use crate::patterns::Filling;

/// How many arms are consulted to spell a scrutinee. Each may take time in the size of its type.
const MAX_ARMS: usize = 16;

impl Resugaring<'_> {
    /// Makes the variables in the arms of `cases` take their spellings from the scrutinees. A
    /// variable of a written pattern keeps its own, since the pattern may take it out of a wrapper.
    pub(super) fn spell_arms_by_scrutinees(&mut self, cases: &[TermId]) {
        let fillings = self.matches.values().map(|(_, filling)| filling);
        let in_patterns = FxHashSet::from_iter(fillings.flat_map(|filling| &filling.variables));
        for &id in cases {
            let Term::Case(scrutinee, arms) = self.module[id].term else { continue };
            for (side, arm) in [Side::Left, Side::Right].into_iter().zip(arms) {
                if !in_patterns.contains(&arm.var) {
                    self.speller
                        .get_mut()
                        .sources
                        .insert(arm.var, (scrutinee, Connective::Sum, side));
                }
            }
        }
    }

    /// Returns the spelling of the type of `var` at its uses.
    fn of_var(&self, var: Var) -> SugarId {
        let speller = &mut *self.speller.borrow_mut();
        if let Some(&(source, ..)) = speller.sources.get(&var) {
            speller.term(self.module, source);
        }
        speller.var(self.module, var)
    }

    /// Returns the spelling of the labelled value that the `bind` of `var` opens.
    pub fn bind_source_spelling(&self, var: Var) -> SugarId {
        let content = self.of_var(var);
        self.if_named(|speller| speller.label(content))
    }

    /// Returns the spelling of the scrutinee that `patterns` match, whose variables are in
    /// `filling`.
    pub fn scrutinee_spelling(&self, patterns: &Patterns, filling: &Filling) -> SugarId {
        let whole = patterns.arms.iter().take(MAX_ARMS).fold(SugarId::UNWRITTEN, |known, &arm| {
            let spelling = self.of_pattern(patterns, filling, arm);
            self.speller.borrow_mut().completed(known, spelling)
        });
        self.if_named(|_| whole)
    }

    fn of_pattern(&self, patterns: &Patterns, filling: &Filling, id: PatternId) -> SugarId {
        let part = |id| descend(|| self.of_pattern(patterns, filling, id));
        let binary = |connective, [left, right]: [SugarId; 2]| {
            self.speller.borrow_mut().binary(connective, left, right)
        };
        let data = |alias, members: &mut dyn Iterator<Item = (usize, PatternId)>| {
            let Some(data) = self.data(alias) else { return SugarId::UNWRITTEN };
            if self.speller.borrow().sugars.aliases[alias].arity == 0 {
                return self.any_instance(alias);
            }
            let (connective, count) = data.shape();
            let mut spellings = vec![SugarId::UNWRITTEN; count];
            members.for_each(|(index, inner)| spellings[index] = part(inner));
            let body = self.speller.borrow_mut().nest(connective, &spellings);
            self.instance_like(alias, body)
        };
        match patterns.nodes[id].0 {
            Pattern::Wildcard | Pattern::Unit | Pattern::Bool(_) => SugarId::UNWRITTEN,
            Pattern::Variable(number) => self.of_var(filling.variables[number]),
            Pattern::Number(..) => SugarId::NUMBER,
            Pattern::Pair(first, rest) => binary(Connective::Pair, [part(first), part(rest)]),
            Pattern::Inject(side, inner) => {
                let (known, other) = (part(inner), SugarId::UNWRITTEN);
                binary(Connective::Sum, side.pick([[known, other], [other, known]]))
            }
            Pattern::Constructor(alias, index, payload) => {
                data(alias, &mut payload.into_iter().map(|inner| (index, inner)))
            }
            Pattern::Record(alias, ref fields) => data(alias, &mut fields.iter().copied()),
        }
    }

    /// Returns the spelling of the scrutinee of the `case` `id`, from the variables of its arms.
    pub fn sum_spelling(&self, id: TermId) -> SugarId {
        let Term::Case(_, arms) = self.module[id].term else { return SugarId::UNWRITTEN };
        let [left, right] = arms.map(|arm| self.of_var(arm.var));
        self.if_named(|speller| speller.binary(Connective::Sum, left, right))
    }

    /// Returns the spelling that `build` makes, or the unwritten one if it names no number type or
    /// alias.
    pub fn if_named(&self, build: impl FnOnce(&mut Speller) -> SugarId) -> SugarId {
        let speller = &mut *self.speller.borrow_mut();
        let spelling = build(speller);
        if speller.sugars.is_nameless(spelling) { SugarId::UNWRITTEN } else { spelling }
    }

    /// Returns the spelling of `alias` with the arguments that make it stand for `body`.
    fn instance_like(&self, alias: AliasId, body: SugarId) -> SugarId {
        let speller = &mut *self.speller.borrow_mut();
        let arguments =
            (0..speller.sugars.aliases[alias].arity).map(|_| speller.unknown()).collect();
        let instance = speller.sugars.intern(TypeSugar::Alias(alias, arguments));
        let unfolded = speller.unfolded(instance).unwrap_or(instance);
        speller.unify(unfolded, body);
        speller.resolve(instance, &mut Default::default())
    }

    /// Returns the spelling of `alias` with unwritten arguments.
    pub(super) fn any_instance(&self, alias: AliasId) -> SugarId {
        let sugars = &mut self.speller.borrow_mut().sugars;
        let arguments = vec![SugarId::UNWRITTEN; sugars.aliases[alias].arity];
        sugars.intern(TypeSugar::Alias(alias, arguments.into()))
    }
}
