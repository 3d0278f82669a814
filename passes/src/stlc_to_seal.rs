//! `stlc-to-seal`, the inverse of `seal-to-stlc`.
//!
//! Each term falls into one of three categories, by its type:
//!
//! - An *image* type is the translation of a sealing type, such as `alpha[l] -> bool`. A term of
//!   such a type is translated directly.
//! - A *key* has a type `alpha[l]`. It is dropped unread, since all keys of a level are alike.
//! - Any other term is *junk*, as the paper calls it: a pair of keys, for example. Junk is reduced
//!   away where it is used: see [`junk`].

mod junk;
mod pending;
mod sharing;
mod strategy;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_calculi::{Seal, SealOp, Stlc};
use sealc_ir::{Budget, Code, Decl, DeclKind, Diagnostic, Level, Term, TermId, Type, TypeId, Var};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, TypeMap};

use pending::{Env, Static};
use sharing::Sharing;

type Cx<'m> = Rewriter<'m, Stlc, Seal>;

/// Turns functions of keys into seals, and assumed keys into the observer.
pub struct StlcToSeal;

impl Pass for StlcToSeal {
    type From = Stlc;
    type To = Seal;

    const NAME: &str = "stlc-to-seal";
    const ABOUT: &str = "turns functions of keys back into seals (partial)";

    fn ty(ty: Type, map: &mut TypeMap<'_>) -> TypeId {
        match ty {
            // alpha[l] -> t ↦ [t]_l
            Type::Fun(key, content)
                if let Type::Base(_, level) = map.input.types.view(key)
                    && map[content] != TypeId::UNKNOWN =>
            {
                map.out.types.labelled(SealOp::Sealed, level, map[content])
            }
            _ => map.copy(ty),
        }
    }

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        strategy::run(cx)
    }
}

/// The category of an STLC type, which decides how its terms are translated.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Category {
    /// The translation of a sealing type.
    Image,
    /// The type `alpha[l]` of the keys of a level.
    Key(Level),
    /// Any other type.
    Junk,
}

fn category(cx: &mut Cx<'_>, ty: TypeId) -> Category {
    match cx.input.types.view(ty) {
        Type::Base(_, level) => Category::Key(level),
        _ if cx.ty(ty) == TypeId::UNKNOWN => Category::Junk,
        _ => Category::Image,
    }
}

fn category_of(cx: &mut Cx<'_>, term: TermId) -> Category {
    category(cx, cx.input[term].ty)
}

/// The state of the inverse translation.
struct Inverse<'a> {
    arena: &'a Bump,
    env: Env<'a>,
    /// The top-level definitions that have no translation, and are inlined at their uses.
    helpers: FxHashMap<Var, Static<'a>>,
    sharing: Sharing<'a>,
    budget: Budget,
}

impl Translate<Stlc, Seal> for Inverse<'_> {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        let input = cx.input.module();
        let (binder, name) = (input[decl.var], input.name(decl.var));
        match (&decl.kind, category(cx, binder.ty)) {
            (_, Category::Image) => cx.copy_declaration(self, decl)?,
            (DeclKind::Alias(_), _) => {}
            (DeclKind::Assume, Category::Key(level)) if cx.out.observer.contains(&level) => {}
            (DeclKind::Assume, Category::Key(level)) => cx.out.observer.push(level),
            (DeclKind::Assume, Category::Junk) => check_coercion(cx, decl.var)?,
            (&DeclKind::Def(body), _) => {
                let why = format!("the type of `{name}` is the image of no sealing type");
                if input.definitions().next_back().is_some_and(|(last, _)| last == decl.var) {
                    let error = Diagnostic::error(
                        Code::Untranslatable,
                        format!("the last definition has no translation: {why}"),
                    );
                    return Err(error
                        .with_label(binder.span, "defined here")
                        .with_help(KEYS_ARE_ARGUMENTS)
                        .into());
                }
                let warning = Diagnostic::warning(
                    Code::LeftOut,
                    format!("a helper is inlined and left out: {why}"),
                );
                cx.warn(warning.with_label(binder.span, "defined here"));
                cx.count("helpers inlined", 1);
                self.helpers.insert(decl.var, self.sharing.helper(decl.var, body));
            }
        }
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        // Reducing junk may translate this term many times, so each visit is charged.
        self.budget.spend(2)?;
        let outer = self.env;
        let term = match cx.input.term(id) {
            _ if junk::eliminates_junk(cx, id) => {
                self.reduce(cx, Static::Delayed(id, outer), None)?
            }
            Term::Var(var) => cx.add(Term::Var(self.residual(cx, var, outer))),
            // \k : alpha[l]. m ↦ [m]_l
            Term::Lam(key, body) if let Category::Key(level) = category(cx, cx.input[key].ty) => {
                let content = cx.term(self, body)?;
                cx.add(Term::Unary(SealOp::Seal, level, content))
            }
            // m k ↦ m^l
            Term::App(function, key) if let Category::Key(level) = category_of(cx, key) => {
                let sealed = cx.term(self, function)?;
                cx.add(Term::Unary(SealOp::Unseal, level, sealed))
            }
            _ => cx.copy(self, id)?,
        };
        self.env = outer;
        Ok(term)
    }

    fn entered(&mut self, var: Var, image: Var) {
        self.env = self.env.bind(self.arena, var, Static::Residual(image));
    }
}

const KEYS_ARE_ARGUMENTS: &str =
    "in the image of a sealing type, `alpha[l]` stands only directly left of an arrow";

/// Checks that an assumption of junk type is a coercion `alpha[m] -> alpha[l]` with `l ⊑ m`.
fn check_coercion(cx: &Cx<'_>, assumption: Var) -> Outcome<()> {
    let (types, levels, name) = (&cx.input.types, &cx.input.levels, cx.input.name(assumption));
    let (why, help) = match types.view(cx.input[assumption].ty) {
        Type::Fun(from, to)
            if let (Type::Base(_, from), Type::Base(_, to)) =
                (types.view(from), types.view(to)) =>
        {
            if levels.is_below(to, from) {
                return Ok(());
            }
            let (from, to) = (levels.name(from), levels.name(to));
            let why = format!(
                "forges authority: it makes a key for {to} from one for {from}, and {to} is not below {from}"
            );
            (why, "a coercion may only go down the order of levels")
        }
        _ => (
            "is no key or coercion, and its type is the image of no sealing type".to_owned(),
            KEYS_ARE_ARGUMENTS,
        ),
    };
    let error = Diagnostic::error(Code::Untranslatable, format!("the assumption `{name}` {why}"));
    Err(error.with_label(cx.input[assumption].span, "assumed here").with_help(help).into())
}
