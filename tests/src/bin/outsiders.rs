//! Runs `sealc` with calculi that each depart from the standard rules in a different way.

use sealc::calculi::Dcc;
use sealc::ir::Role::{Constructor, Eliminator};
use sealc::ir::{
    Effect, FlowRule, Label, LevelSet, LevelSets, Levels, Role, Term, TermId, Type, TypeError,
    TypeId, Types, Typing,
};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate};
use sealc::{Compiler, Module};
use sealc_tests::calculus;

/// Defines a calculus with the forms `T`, `eta` and `bind`, and any more that are listed.
macro_rules! monadic {
    ($calculus:ident $name:literal [$($more:tt)*] $($rules:item)*) => {
        calculus! {
            $calculus $name [
                T: Role::Type, Prefix("T");
                Eta: Constructor(Self::T), Prefix("eta");
                Bind: Eliminator(Self::T), Binding("bind");
                $($more)*
            ]
            $($rules)*
        }
    };
}

/// Defines a calculus with the forms and the flow rule of DCC, and any more forms that are listed.
macro_rules! dcc_with {
    ($calculus:ident $name:literal $forms:tt $($rules:item)*) => {
        monadic! {
            $calculus $name $forms
            const FLOW: FlowRule = FlowRule::Protected;
            fn protection(sets: &mut LevelSets<'_>, ty: Type, part: &dyn Fn(TypeId) -> LevelSet) -> LevelSet {
                Dcc::protection(sets, ty, part)
            }
            $($rules)*
        }
    };
}

// This is DCC under another name, so its answers must match DCC's.
dcc_with!(Twin "twin" []);

// This calculus keeps every default, so any context can open a label.
monadic!(Free "free" []);

dcc_with! {
    Declassifying "declassifying" [Declassify: Eliminator(Self::T), Prefix("declassify");]
    fn effect(module: &Module, term: Term<Self>) -> Effect {
        match term {
            Term::Unary(Self::Declassify, ..) => Effect::None,
            _ => Effect::standard(module, term.erase()),
        }
    }
}

// `declassify[l]` replaces the label of its operand with `l`.
dcc_with! {
    Relabelling "relabelling" [Declassify: Eliminator(Self::T), Prefix("declassify");]
    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        let Term::Unary(Self::Declassify, level, operand) = term else {
            return cx.standard_rule(term.erase());
        };
        let content = cx.content(operand, sealc::ir::Operator::erase(Self::T))?;
        Ok(cx.types.labelled(Self::T, level, content))
    }
}

// `declassify` has no level condition, but takes only a triple.
dcc_with! {
    Choosy "choosy" [Declassify: Eliminator(Self::T), Prefix("declassify");]
    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        if let Term::Unary(Self::Declassify, level, operand) = term {
            let pair = cx.types.intern(Type::Pair(TypeId::BOOL, TypeId::BOOL));
            let triple = cx.types.intern(Type::Pair(TypeId::BOOL, pair));
            let secret = cx.types.labelled(Self::T, level, triple);
            cx.expect(operand, secret)?;
        }
        cx.standard_rule(term.erase())
    }
    fn effect(module: &Module, term: Term<Self>) -> Effect {
        if let Term::Unary(Self::Declassify, ..) = term { Effect::None } else { Effect::standard(module, term.erase()) }
    }
}

// `declassify` has no level condition when its operand is a `let`.
dcc_with! {
    Sly "sly" [Declassify: Eliminator(Self::T), Prefix("declassify");]
    fn effect(module: &Module, term: Term<Self>) -> Effect {
        match term {
            Term::Unary(Self::Declassify, _, it) if matches!(module[it].term, Term::Let(..)) => Effect::None,
            _ => Effect::standard(module, term.erase()),
        }
    }
}

// Labelling a type that already has a label leaves it unchanged.
dcc_with! {
    Flat "flat" []
    fn label(types: &mut Types, _: &Levels, label: Label<Self>, ty: TypeId) -> TypeId {
        if let Type::Labelled(..) = types.view(ty) { ty } else { types.labelled(label.op, label.level, ty) }
    }
}

monadic! {
    Trusting "trusting" []
    const FLOW: FlowRule = FlowRule::Protected;
    fn protection(sets: &mut LevelSets<'_>, _: Type, _: &dyn Fn(TypeId) -> LevelSet) -> LevelSet {
        sets.all()
    }
}

// The typing rule of `bind` puts the opened label on the result, but its reduction does not.
monadic! {
    Wrapping "wrapping" []
    const FLOW: FlowRule = FlowRule::Visible;
    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        let result = cx.standard_rule(term.erase())?;
        let Term::Binding(_, _, source, _) = term else { return Ok(result) };
        let opened = cx.of(source);
        let Type::Labelled(_, level, _) = cx.types.view(opened) else { return Ok(result) };
        Ok(cx.types.labelled(Self::T, level, result))
    }
}

// The typing rule of `open` removes the label, but its reduction keeps it.
monadic! {
    Sticky "sticky" [Open: Eliminator(Self::T), Prefix("open");]
    const FLOW: FlowRule = FlowRule::Visible;
    fn reduce(_: &Levels, _: Label<Self>, constructor: Option<Label<Self>>) -> Option<Label<Self>> {
        constructor
    }
}

calculus! {
    Numbers "numbers" [
        Nat: Role::Type, Atom("nat");
        Zero: Constructor(Self::Nat), Prefix("zero");
        Succ: Constructor(Self::Nat), Prefix("succ");
        Not: Eliminator(Self::Nat), Prefix("not");
        Flip: Constructor(Self::Nat), Prefix("flip");
    ]
    fn type_of(cx: &mut Typing<'_>, term: Term<Self>) -> Result<TypeId, TypeError> {
        let Term::Unary(op, level, operand) = term else { return cx.standard_rule(term.erase()) };
        let number = cx.types.base(Self::Nat, level);
        let [from, to] = match op {
            Self::Zero => [TypeId::UNIT, number],
            Self::Succ => [number; 2],
            Self::Not | Self::Flip | Self::Nat => [TypeId::BOOL; 2],
        };
        cx.expect(operand, from).map(|()| to)
    }
}

/// This faulty pass keeps every type, but makes every number zero.
struct DropSucc;

impl Pass for DropSucc {
    type From = Numbers;
    type To = Numbers;

    const NAME: &str = "drop-succ";
    const ABOUT: &str = "is broken on purpose";

    fn run(cx: &mut Rewriter<'_, Numbers, Numbers>) -> Outcome<()> {
        cx.program(&mut DropSucc)
    }
}

impl Translate<Numbers, Numbers> for DropSucc {
    fn term(&mut self, cx: &mut Rewriter<'_, Numbers, Numbers>, id: TermId) -> Outcome<TermId> {
        match cx.input.term(id) {
            Term::Unary(Numbers::Succ, _, number) => cx.term(self, number),
            _ => cx.copy(self, id),
        }
    }
}

fn main() -> std::process::ExitCode {
    Compiler::new()
        .with_calculus::<Twin>()
        .with_calculus::<Free>()
        .with_calculus::<Declassifying>()
        .with_calculus::<Relabelling>()
        .with_calculus::<Choosy>()
        .with_calculus::<Sly>()
        .with_calculus::<Flat>()
        .with_calculus::<Trusting>()
        .with_calculus::<Wrapping>()
        .with_calculus::<Sticky>()
        .with_pass::<DropSucc>()
        .main()
}
