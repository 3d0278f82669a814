//! Tests the exporter on programs that are built directly as IR, and on unknown calculi.

use sealc_export::{Language, export};
use sealc_ir::{
    AnyCalculus, Arm, Calculus, Code, Decl, DeclKind, Dialect, Form, Module, Node, Notation,
    Operator, Role, Side, Span, Term, TermId, Type, TypeId, Var,
};

const LANGUAGES: [Language; 3] = [Language::Ocaml, Language::Haskell, Language::Coq];
const DEPTH: usize = 20_000;

struct Builder(Module);

impl Builder {
    fn var(&mut self, ty: TypeId) -> Var {
        self.0.generate("x", ty, Span::default())
    }

    fn add(&mut self, term: Term, ty: TypeId) -> TermId {
        self.0.push(Node { term, ty, span: Span::default() })
    }

    /// Adds a definition whose body is `()` wrapped [`DEPTH`] times. `wrap` is given the term so
    /// far, its type, and the term `()`.
    fn nest(&mut self, wrap: impl Fn(&mut Builder, TermId, TypeId, TermId) -> TermId) {
        let unit = self.add(Term::Unit, TypeId::UNIT);
        let body = (0..DEPTH).fold(unit, |inner, _| wrap(self, inner, self.0[inner].ty, unit));
        let var = self.var(self.0[body].ty);
        self.0.decls.push(Decl::new(var, DeclKind::Def(body)));
    }
}

#[test]
fn deep_terms_and_types_give_files_in_proportion() {
    let mut program = Builder(Module::new(Dialect::of::<AnyCalculus>(), Default::default()));
    program.nest(|it, inner, ty, unit| {
        let pair = it.0.types.intern(Type::Pair(ty, TypeId::UNIT));
        it.add(Term::Pair(inner, unit), pair)
    });
    program.nest(|it, inner, ty, unit| {
        let var = it.var(ty);
        it.add(Term::Let(var, inner, unit), ty)
    });
    program.nest(|it, inner, ty, _| {
        let (var, function) = (it.var(TypeId::UNIT), it.0.types.fun(TypeId::UNIT, ty));
        it.add(Term::Lam(var, inner), function)
    });
    program.nest(|it, inner, ty, unit| {
        let sum = it.0.types.intern(Type::Sum(TypeId::UNIT, TypeId::BOOL));
        let scrutinee = it.add(Term::Inject(Side::Left, sum, unit), sum);
        let left = Arm { var: it.var(TypeId::UNIT), body: inner };
        let right = Arm { var: it.var(TypeId::BOOL), body: unit };
        it.add(Term::Case(scrutinee, [left, right]), ty)
    });
    for language in LANGUAGES {
        let size = export(&program.0, language, "Deep").unwrap().len() as u64;
        let nodes = program.0.size();
        assert!((nodes..100 * nodes).contains(&size), "{size} bytes of {language:?}");
    }
}

#[test]
fn a_calculus_with_other_forms_is_refused() {
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Boxed;

    impl Operator for Boxed {
        const FORMS: &[(Self, Form<Self>)] =
            &[(Boxed, Form::new("Boxed", Role::Type, Notation::Brackets))];
    }

    impl Calculus for Boxed {
        type Op = Boxed;

        const NAME: &str = "boxed";
        const ABOUT: &str = "a calculus with a labelled type";
    }

    let module = Module::new(Dialect::of::<Boxed>(), Default::default());
    for language in LANGUAGES {
        assert_eq!(export(&module, language, "Boxed").unwrap_err().code, Code::Usage);
    }
}

#[test]
fn a_program_with_an_unknown_type_is_refused() {
    let mut module = Module::new(Dialect::of::<AnyCalculus>(), Default::default());
    let var = module.generate("x", TypeId::UNKNOWN, Span::default());
    module.decls.push(Decl::new(var, DeclKind::Assume));
    let error = export(&module, Language::Ocaml, "a").unwrap_err();
    assert_eq!(error.message, "a type is not fully known");
}
