//! Syntactic equality of normal forms, up to bound names and the choice of key for each level.
//!
//! This is the relation ≡ of Shikuma and Igarashi (2008), Definition 3.3.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_eval::normal_form;
use sealc_grammar::{Spelling, reserves};
use sealc_ir::{
    Diagnostic, Level, LevelSets, Limits, Module, ObserverUse, Term, TermId, Type, TypeId, Var,
    descend, key_level,
};
use sealc_surface::{of_var, operators, without_sugar};

use crate::equivalence::{equivalence, mismatch};

/// The outcome of comparing two normal forms.
pub struct NormalForms {
    /// Whether the two are equal up to bound names, when all keys of one level count as equal.
    pub are_key_equal: bool,
    /// The two normal forms as they are printed.
    pub texts: [String; 2],
}

/// Compares the normal forms of two definitions, which may come from two programs of one calculus.
/// Levels and assumptions are matched by name.
///
/// # Errors
/// Fails if the two types differ, or if a limit is reached.
pub fn compare_normal_forms(
    both: [(&Module, Var); 2],
    spelling: Spelling,
    limits: &Limits,
) -> Result<NormalForms, Diagnostic> {
    let modules = both.map(|(module, _)| module);
    if !Comparison::new(modules).types(both.map(|(module, var)| module[var].ty)) {
        let names = both.map(|(module, var)| format!("`{}`", module.name(var)));
        return Err(mismatch(&names, both));
    }
    let forms = normalize(both, limits)?;
    let mut are_key_equal = key_equal(&forms);
    // An operator stays whole in these normal forms, but ≡ is about the circuit that it stands for.
    let has_operators = modules.iter().any(|module| !operators::intact(module).is_empty());
    if !are_key_equal && has_operators && !are_told_apart(both, limits) {
        let cores = modules.map(|module| without_sugar(module.clone()));
        are_key_equal = key_equal(&normalize([0, 1].map(|it| (&cores[it], both[it].1)), limits)?);
    }
    let texts = [0, 1].map(|it| {
        let ((module, term), (source, var)) = (&forms[it], both[it]);
        sealc_print::print_value(module, (*term, of_var(source, var)), spelling)
    });
    Ok(NormalForms { are_key_equal, texts })
}

/// Whether some context tells two definitions of one program apart. If one does, their normal forms
/// differ, and there is no need to expand operators into circuits, whose normal forms are
/// exponentially large.
fn are_told_apart([(module, a), (other, b)]: [(&Module, Var); 2], limits: &Limits) -> bool {
    if !std::ptr::eq(module, other) {
        return false;
    }
    let mut module = module.clone();
    if module.dialect().observer == ObserverUse::Declared {
        let sets = LevelSets::new(&other.levels);
        module.observer = sets.maximal(sets.all()).collect();
    }
    equivalence(&module, [a, b], limits).is_ok_and(|answer| answer.witness().is_some())
}

type Form = (Module, TermId);

fn normalize(both: [(&Module, Var); 2], limits: &Limits) -> Result<[Form; 2], Diagnostic> {
    let [a, b] = both.map(|(module, wanted)| {
        let (_, body) = module.definitions().find(|&(var, _)| var == wanted).expect("a definition");
        normal_form(module, body, limits)
    });
    Ok([a?, b?])
}

fn key_equal([(ours, a), (theirs, b)]: &[Form; 2]) -> bool {
    Comparison::new([ours, theirs]).terms([*a, *b])
}

/// The state of a check for α-equivalence between terms of two modules.
struct Comparison<'m> {
    modules: [&'m Module; 2],
    /// The de Bruijn level of each bound variable, on each side.
    depths: [FxHashMap<Var, usize>; 2],
    depth: usize,
    equal_types: FxHashSet<[TypeId; 2]>,
}

impl<'m> Comparison<'m> {
    fn new(modules: [&'m Module; 2]) -> Self {
        let (depths, equal_types) = Default::default();
        Comparison { modules, depths, depth: 0, equal_types }
    }

    fn terms(&mut self, [a, b]: [TermId; 2]) -> bool {
        let (a, b) = (self.modules[0][a], self.modules[1][b]);
        if !self.types([a.ty, b.ty]) {
            return false;
        }
        if key_level(self.modules[0], a.ty).is_some() {
            return true;
        }
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        a.term.for_each_child(|bound, child| ours.push((bound, child)));
        b.term.for_each_child(|bound, child| theirs.push((bound, child)));
        self.forms([a.term, b.term])
            && ours.into_iter().zip(theirs).all(|((x, a), (y, b))| {
                let outer = self.depth;
                x.zip(y).into_iter().for_each(|both| self.enter(both.into()));
                let are_equal = descend(|| self.terms([a, b]));
                self.depth = outer;
                are_equal
            })
    }

    /// Whether two nodes agree in all but their subterms.
    fn forms(&mut self, [a, b]: [Term; 2]) -> bool {
        match (a, b) {
            (Term::Var(x), Term::Var(y)) => self.variables([x, y]),
            (Term::Project(a, _), Term::Project(b, _))
            | (Term::Inject(a, ..), Term::Inject(b, ..)) => a == b,
            (Term::Unary(a, l, _), Term::Unary(b, m, _)) => a == b && self.levels([l, m]),
            (Term::Binding(a, ..), Term::Binding(b, ..))
            | (Term::Generic(a, ..), Term::Generic(b, ..)) => a == b,
            (Term::Instance(a, _, s), Term::Instance(b, _, t)) => a == b && self.types([s, t]),
            _ => std::mem::discriminant(&a) == std::mem::discriminant(&b),
        }
    }

    fn enter(&mut self, both: [Var; 2]) {
        for (side, var) in both.into_iter().enumerate() {
            let module = self.modules[side];
            let is_shared = self.depths[side].insert(var, self.depth).is_some();
            // A shared subterm binds its type variable again, perhaps opposite a different
            // variable, so the remembered equalities of types may not hold.
            if is_shared && module.types.view(module[var].ty) == Type::Param(var) {
                self.equal_types = FxHashSet::default();
            }
        }
        self.depth += 1;
    }

    fn variables(&self, [x, y]: [Var; 2]) -> bool {
        match (self.depths[0].get(&x), self.depths[1].get(&y)) {
            (None, None) => self.names(self.modules[0].name(x), self.modules[1].name(y)),
            (ours, theirs) => ours == theirs,
        }
    }

    fn levels(&self, [l, m]: [Level; 2]) -> bool {
        self.names(self.modules[0].levels.name(l), self.modules[1].levels.name(m))
    }

    /// Whether two names match. A converted program may have a name that its calculus reserves, and
    /// that name is primed in the program's text.
    fn names(&self, ours: &str, theirs: &str) -> bool {
        ours == theirs
            || (theirs.strip_prefix(ours) == Some("'") && reserves(self.modules[0].dialect(), ours))
    }

    fn types(&mut self, both: [TypeId; 2]) -> bool {
        if self.equal_types.contains(&both) {
            return true;
        }
        let [s, t] = [0, 1].map(|side| self.modules[side].types.view(both[side]));
        let have_one_form = match (s, t) {
            (Type::Labelled(a, l, _), Type::Labelled(b, m, _))
            | (Type::Base(a, l), Type::Base(b, m)) => a == b && self.levels([l, m]),
            (Type::Binder(a, _), Type::Binder(b, _)) => a == b,
            (Type::Bound(i), Type::Bound(j)) => i == j,
            (Type::Param(x), Type::Param(y)) => self.variables([x, y]),
            _ => std::mem::discriminant(&s) == std::mem::discriminant(&t),
        };
        let are_equal = have_one_form
            && s.parts().zip(t.parts()).all(|parts| descend(|| self.types(parts.into())));
        self.equal_types.extend(are_equal.then_some(both));
        are_equal
    }
}
