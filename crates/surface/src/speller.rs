//! Infers the *spelling* of each type, which is how it is written: `u2` and `bool * bool` are two
//! spellings of one type. This runs beside type inference, and can never fail.
//!
//! It is unification in which the first spelling wins. An *unknown* is an inference variable for a
//! spelling, and is solved by whatever it first meets. Two known spellings that differ both stay.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, Structure, SugarId, TypeSugar, TypeSugars};
use sealc_ir::{
    Connective, Module, Origin, Side, TermId, Type, TypeId, Var, descend, held_level,
    is_quantifier, sugar,
};

/// Most unifications end within this many steps. Only longer ones record the pairs that they have
/// seen, which guards against cycles and shared parts.
const QUICK_STEPS: usize = 64;

/// The spellings of a program, with the solutions of their unknowns.
#[derive(Clone, Default)]
pub struct Speller {
    /// The table in which spellings are interned.
    pub sugars: TypeSugars,
    solutions: Vec<Option<SugarId>>,
    /// A cache of [`Speller::nominal`], for aliases without unknowns.
    nominals: FxHashMap<SugarId, SugarId>,
    /// A cache of [`Speller::substitute`], since a large alias may have many uses.
    instances: FxHashMap<(SugarId, Vec<SugarId>), SugarId>,
    /// A cache of [`Speller::members`], for spellings without unknowns.
    members: FxHashMap<(SugarId, Connective, usize), Vec<SugarId>>,
    /// The spelling of each term's type, computed on demand.
    pub(crate) terms: PrimaryMap<TermId, SugarId>,
    /// The body of each generated definition.
    pub(crate) bodies: FxHashMap<Var, TermId>,
    /// The value of each generated `let`.
    pub(crate) values: FxHashMap<Var, TermId>,
    /// For each variable of a `bind` or of a `case` arm, the term that it takes its value from, and
    /// the part of that term's spelling that belongs to the variable.
    pub(crate) sources: FxHashMap<Var, (TermId, Connective, Side)>,
}

/// Returns the spelling of the type of `var`.
pub fn of_var(module: &Module, var: Var) -> SugarId {
    match (sugar(module).var(var).ty, module[var].origin) {
        (Some(spelling), _) => spelling,
        (None, Origin::Generated) => SugarId::UNWRITTEN,
        (None, Origin::User) => SugarId::PLAIN,
    }
}

/// Returns the two parts of `ty` that the sides of a [`TypeSugar::Binary`] describe. A labelled
/// type is spelled as a function, so `T[l] t` has the parts `unit` and `t`.
pub fn parts_of(module: &Module, mut ty: TypeId, connective: Connective) -> Option<[TypeId; 2]> {
    let types = &module.types;
    while let view @ Type::Binder(_, body) = types.view(ty)
        && is_quantifier(view)
    {
        ty = body;
    }
    let content = match types.view(module.dialect().shape(types, ty)) {
        Type::Labelled(_, _, content) => content,
        Type::Binder(_, mut list) => {
            while let Type::Pair(item, rest) = types.view(list)
                && held_level(types, item).is_some()
            {
                list = rest;
            }
            match types.view(list) {
                Type::Pair(only, rest) if types.view(rest) == Type::Unit => only,
                _ => list,
            }
        }
        view => return connective.split(view),
    };
    (connective == Connective::Fun).then_some([TypeId::UNIT, content])
}

impl Speller {
    /// Creates a speller that starts from `sugars`.
    pub fn new(sugars: TypeSugars) -> Speller {
        Speller { sugars, ..Speller::default() }
    }

    /// Creates an unknown, which unification may solve later.
    pub fn unknown(&mut self) -> SugarId {
        self.solutions.push(None);
        self.sugars.intern(TypeSugar::Unknown(self.solutions.len() - 1))
    }

    /// Forgets every unknown. No spelling that is still in use may mention one.
    pub fn forget_unknowns(&mut self) {
        self.solutions.clear();
    }

    /// Builds the spelling of a function, pair or sum.
    #[inline]
    pub fn binary(&mut self, connective: Connective, left: SugarId, right: SugarId) -> SugarId {
        self.sugars.binary(connective, left, right)
    }

    /// Builds the spelling of a labelled type such as `T[l] t`, where `content` spells `t`.
    pub fn label(&mut self, content: SugarId) -> SugarId {
        self.binary(Connective::Fun, SugarId::PLAIN, content)
    }

    /// Builds the spelling of an own type from the spellings of its `parts`. Several parts are
    /// encoded as a list, as they are in the type.
    pub fn own(&mut self, parts: &[SugarId]) -> SugarId {
        let content = match *parts {
            [only] => only,
            _ => parts
                .iter()
                .rfold(SugarId::PLAIN, |rest, &it| self.binary(Connective::Pair, it, rest)),
        };
        self.label(content)
    }

    /// Builds the spelling of the sum or product that a variant or record stands for. The members
    /// `a`, `b` and `c` of a record give `a * (b * c)`.
    pub fn nest(&mut self, connective: Connective, members: &[SugarId]) -> SugarId {
        let join = |rest, member| self.binary(connective, member, rest);
        members.iter().copied().rev().reduce(join).unwrap_or(SugarId::PLAIN)
    }

    /// Follows solved unknowns from `spelling` to its representative, and halves the path.
    fn root(&mut self, mut spelling: SugarId) -> SugarId {
        while let Some((unknown, solution)) = self.solution(spelling) {
            spelling = self.solution(solution).map_or(solution, |(_, next)| next);
            self.solutions[unknown] = Some(spelling);
        }
        spelling
    }

    /// Returns the number of the unknown `spelling` and its solution, if it is a solved unknown.
    fn solution(&self, spelling: SugarId) -> Option<(usize, SugarId)> {
        let TypeSugar::Unknown(unknown) = *self.sugars.view(spelling) else { return None };
        Some((unknown, (*self.solutions.get(unknown)?)?))
    }

    /// Unfolds the alias `spelling` by one step, or returns `None` if it is not an alias.
    pub(crate) fn unfolded(&mut self, spelling: SugarId) -> Option<SugarId> {
        let TypeSugar::Alias(alias, arguments) = self.sugars.view(spelling).clone() else {
            return None;
        };
        Some(self.substitute(self.sugars.aliases[alias].body, &arguments))
    }

    /// Unfolds the alias `spelling`, or returns `None` if it is not an alias. If it has no
    /// unknowns, a whole chain of synonyms is skipped at once.
    fn unfold_synonyms(&mut self, spelling: SugarId) -> Option<SugarId> {
        let end = (!self.sugars.is_open(spelling)).then(|| self.nominal(spelling));
        end.filter(|&it| it != spelling).or_else(|| self.unfolded(spelling))
    }

    /// Unfolds synonyms until the outermost node of `spelling` is a data type or not an alias.
    /// After `type a = u2`, the spelling `a` gives `u2`, but the name of a variant or record stays.
    pub fn nominal(&mut self, mut spelling: SugarId) -> SugarId {
        let mut passed = Vec::new();
        for _ in 0..self.max_unfoldings() {
            spelling = self.root(spelling);
            spelling = self.sugars.bare(spelling);
            let next = match self.nominals.get(&spelling) {
                Some(&known) => Some(known),
                None if self.data_type(spelling).is_some() => None,
                None => self.unfolded(spelling),
            };
            let Some(next) = next else {
                self.nominals.extend(passed.into_iter().map(|it| (it, spelling)));
                return spelling;
            };
            passed.extend((!self.sugars.is_open(spelling)).then_some(spelling));
            spelling = next;
        }
        SugarId::UNWRITTEN
    }

    /// Returns a bound on repeated unfolding. In an ill-typed program, an unknown can lead back to
    /// the alias that contains it.
    fn max_unfoldings(&self) -> usize {
        self.sugars.aliases.len() + self.solutions.len() + 1
    }

    /// Returns the variant or record type that `spelling` names, if any.
    pub fn data_type(&self, spelling: SugarId) -> Option<AliasId> {
        match *self.sugars.view(spelling) {
            TypeSugar::Alias(alias, _) if self.sugars.aliases[alias].data.is_some() => Some(alias),
            _ => None,
        }
    }

    /// Returns the spelling of each constructor's payload, or each field, of the data type
    /// `spelling`.
    pub fn members(
        &mut self,
        spelling: SugarId,
        (connective, count): (Connective, usize),
    ) -> Vec<SugarId> {
        if let Some(known) = self.members.get(&(spelling, connective, count)) {
            return known.clone();
        }
        let (mut rest, mut members) = (self.unfolded(spelling).unwrap_or(spelling), Vec::new());
        for _ in 1..count {
            let [member, later] = self.split(rest, connective);
            members.push(member);
            rest = later;
        }
        members.push(rest);
        if !self.sugars.is_open(spelling) {
            self.members.insert((spelling, connective, count), members.clone());
        }
        members
    }

    /// Returns the spellings of the two parts of a function, pair or sum.
    pub fn split(&mut self, mut spelling: SugarId, connective: Connective) -> [SugarId; 2] {
        if spelling == SugarId::PLAIN || spelling == SugarId::UNWRITTEN {
            return [spelling; 2];
        }
        for _ in 0..self.max_unfoldings() {
            spelling = self.nominal(spelling);
            match self.unfolded(spelling) {
                Some(body) => spelling = body,
                None => break,
            }
        }
        match *self.sugars.view(spelling) {
            TypeSugar::Binary(its, left, right) if its == connective => [left, right],
            TypeSugar::Unknown(unknown) => {
                let [left, right] = [self.unknown(), self.unknown()];
                self.solutions[unknown] = Some(self.binary(connective, left, right));
                [left, right]
            }
            TypeSugar::Plain | TypeSugar::Number => [SugarId::PLAIN; 2],
            _ => [SugarId::UNWRITTEN; 2],
        }
    }

    /// Returns the spelling of `t`, given that of a labelled type such as `T[l] t`.
    pub fn content(&mut self, spelling: SugarId) -> SugarId {
        self.split(spelling, Connective::Fun)[1]
    }

    /// Solves the unknowns in `a` and `b`, which spell the same type, by matching one to the other.
    pub fn unify(&mut self, a: SugarId, b: SugarId) {
        let (mut later, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut next, mut steps) = (Some([a, b]), 0);
        while let Some(both) = next.take().or_else(|| later.pop()) {
            steps += 1;
            let [a, b] = both.map(|it| self.root(it));
            let is_open = self.sugars.is_open(a) || self.sugars.is_open(b);
            if a == b || !is_open || a == SugarId::UNWRITTEN || b == SugarId::UNWRITTEN {
                continue;
            }
            match (self.sugars.view(a).clone(), self.sugars.view(b).clone()) {
                (TypeSugar::Unknown(unknown), _) => self.solutions[unknown] = Some(b),
                (_, TypeSugar::Unknown(unknown)) => self.solutions[unknown] = Some(a),
                _ if steps > QUICK_STEPS && (!seen.insert([a, b]) || seen.len() > MAX_STEPS) => {}
                (TypeSugar::Alias(ours, left), TypeSugar::Alias(theirs, right))
                    if ours == theirs =>
                {
                    later.extend(left.iter().zip(&*right).map(|(&a, &b)| [a, b]));
                }
                _ if let Some(body) = self.unfold_synonyms(a) => next = Some([body, b]),
                _ if let Some(body) = self.unfold_synonyms(b) => next = Some([a, body]),
                (TypeSugar::Binary(connective, ..), _) | (_, TypeSugar::Binary(connective, ..)) => {
                    let [left, right] = [a, b].map(|it| self.split(it, connective));
                    later.extend((left[1] != right[1]).then_some([left[1], right[1]]));
                    next = Some([left[0], right[0]]);
                }
                _ => {}
            }
        }
    }

    /// Returns `spelling` with each unwritten part replaced by that part of `other`, which spells
    /// the same type. Neither has unknowns.
    pub fn completed(&mut self, spelling: SugarId, other: SugarId) -> SugarId {
        if spelling == other || self.sugars.size(spelling) as usize > MAX_STEPS {
            return spelling;
        }
        match (self.sugars.view(spelling).clone(), self.sugars.view(other).clone()) {
            (TypeSugar::Unwritten, _) => other,
            (TypeSugar::Alias(ours, arguments), TypeSugar::Alias(theirs, others))
                if ours == theirs =>
            {
                let complete = |(&ours, &theirs)| descend(|| self.completed(ours, theirs));
                let arguments = arguments.iter().zip(&*others).map(complete).collect();
                self.sugars.intern(TypeSugar::Alias(ours, arguments))
            }
            (TypeSugar::Binary(connective, left, right), _) => {
                let others = self.split(other, connective);
                let [left, right] = [(left, others[0]), (right, others[1])]
                    .map(|(ours, theirs)| descend(|| self.completed(ours, theirs)));
                self.binary(connective, left, right)
            }
            _ => spelling,
        }
    }

    /// Replaces each alias parameter in `spelling` by its argument.
    pub fn substitute(&mut self, spelling: SugarId, arguments: &[SugarId]) -> SugarId {
        if !self.sugars.is_open(spelling) {
            return spelling;
        }
        let key = (spelling, arguments.to_vec());
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        let replace = |_: &mut Speller, leaf: &TypeSugar| match *leaf {
            TypeSugar::Parameter(place) => arguments.get(place).copied().map(Leaf::Final),
            _ => None,
        };
        let instance = self.rewrite(spelling, &replace, &mut FxHashMap::default());
        self.instances.insert(key, instance);
        instance
    }

    /// Replaces each unknown in `spelling` by its solution, or by [`SugarId::UNWRITTEN`] if it has
    /// none. `done` caches results between calls.
    pub fn resolve(
        &mut self,
        spelling: SugarId,
        done: &mut FxHashMap<SugarId, SugarId>,
    ) -> SugarId {
        let replace = |this: &mut Speller, leaf: &TypeSugar| match *leaf {
            TypeSugar::Unknown(unknown) => {
                Some(this.solutions[unknown].map_or(Leaf::Final(SugarId::UNWRITTEN), Leaf::Open))
            }
            _ => None,
        };
        self.rewrite(spelling, &replace, done)
    }

    /// Rebuilds `spelling`, replacing each leaf for which `replace` returns something.
    fn rewrite(
        &mut self,
        spelling: SugarId,
        replace: &impl Fn(&mut Speller, &TypeSugar) -> Option<Leaf>,
        done: &mut FxHashMap<SugarId, SugarId>,
    ) -> SugarId {
        if !self.sugars.is_open(spelling) {
            return spelling;
        }
        if let Some(&known) = done.get(&spelling) {
            return known;
        }
        // This entry ends the recursion if the spelling contains itself.
        done.insert(spelling, SugarId::UNWRITTEN);
        let view = self.sugars.view(spelling).clone();
        let leaf = replace(self, &view);
        // A replaced leaf takes the structure of its replacement, and drops its own.
        let structure = self.sugars.structure(spelling).filter(|_| leaf.is_none()).cloned();
        let mut part = |part| descend(|| self.rewrite(part, replace, done));
        let structure = structure.map(|Structure { former, parts }| Structure {
            former,
            parts: parts.into_iter().map(&mut part).collect(),
        });
        let result = match (leaf, view) {
            (Some(Leaf::Final(result)), _) => result,
            (Some(Leaf::Open(next)), _) => part(next),
            (None, TypeSugar::Binary(connective, left, right)) => {
                let (left, right) = (part(left), part(right));
                self.binary(connective, left, right)
            }
            (None, TypeSugar::Alias(alias, arguments)) => {
                let arguments = arguments.iter().copied().map(part).collect();
                self.sugars.intern(TypeSugar::Alias(alias, arguments))
            }
            (None, _) => spelling,
        };
        let result = structure.map_or(result, |it| self.sugars.with_structure(result, it));
        done.insert(spelling, result);
        result
    }
}

/// The most steps spent on comparing two spellings. Aliases with parameters can unfold to something
/// far larger than their type.
pub(crate) const MAX_STEPS: usize = 1 << 12;

/// What a parameter or an unknown is replaced by.
enum Leaf {
    /// A spelling that is used as it is.
    Final(SugarId),
    /// A spelling that is rewritten in turn.
    Open(SugarId),
}
