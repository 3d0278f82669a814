//! Undoes what a round trip through the sealing calculus or SDCC does to a `bind`. Here `U` is a
//! combinator:
//!
//! ```text
//! U (eta[l] e)                  ↦  e
//! U (bind x = a in eta[l] e)    ↦  bind x = a in e
//! (\x. b) (bind z = a in z)     ↦  bind x = a in b
//! ```
//!
//! The rules apply from the bottom up, so one visit undoes any number of round trips.

use rustc_hash::FxHashMap;
use sealc_ir::{AnyCalculus, Level, LevelSet, LoopingTypes, Module, Role, Term, TermId, Type};
use sealc_pipeline::{Outcome, Translate};
use sealc_surface::starts_case;

use super::clearance::Clearance;
use super::combinators::Combinators;
use super::labels::LetParts;
use super::{Cx, Step};

pub(super) struct Undo<'m> {
    has_work: bool,
    combinators: Combinators,
    clearance: Clearance<'m>,
    looping: LoopingTypes<'m>,
    /// The levels that each term of the output needs from the observer. Empty sets are left out.
    needs: FxHashMap<TermId, LevelSet>,
    undone: u64,
}

impl Step for Undo<'_> {
    const COUNTER: &'static str = "binds restored";

    fn has_work(&self) -> bool {
        self.has_work
    }

    fn rewrites(&self) -> u64 {
        self.undone
    }
}

/// Whether the term `id` is `bind z = a in z`, the image of an unseal.
fn is_unseal(module: &Module, id: TermId) -> bool {
    matches!(module[id].term, Term::Binding(_, var, _, body) if module[body].term == Term::Var(var))
}

impl Translate<AnyCalculus, AnyCalculus> for Undo<'_> {
    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let outside = self.clearance.enter(id);
        let copy = cx.copy(self, id)?;
        self.clearance.visible = outside;
        let undone = self.without_combinator(cx, id, copy).or_else(|| self.as_bind(cx, id, copy));
        self.undone += u64::from(undone.is_some());
        let (image, needs) = (undone.unwrap_or(copy), self.clearance.needs(id));
        self.needs.extend((needs != LevelSet::EMPTY).then_some((image, needs)));
        Ok(image)
    }
}

impl<'m> Undo<'m> {
    pub fn new(module: &'m Module) -> Self {
        let (combinators, mut clearance) = (Combinators::of(module), Clearance::new(module));
        // If labels make no level visible, the third rule's condition does not depend on the
        // context. Test it here, to avoid a copy that changes nothing.
        let mut may_bind = |id: TermId, opened: TermId| match module[opened].term {
            Term::Binding(_, _, source, _) if is_unseal(module, opened) => {
                module.dialect().flow.uses_observer()
                    || level_of(module, source).is_some_and(|level| {
                        clearance.may_rebind(
                            (level, LevelSet::EMPTY),
                            module[opened].ty,
                            module[id].ty,
                        )
                    })
            }
            _ => false,
        };
        let has_work = module.nodes().any(|(id, node)| {
            combinators.level(node.term).is_some()
                || LetParts::of_let(module, node.term).is_some_and(|it| may_bind(id, it.source))
        });
        let looping = LoopingTypes::of(module);
        Undo { has_work, combinators, clearance, looping, needs: FxHashMap::default(), undone: 0 }
    }

    /// Rewrites `U (eta[l] e)` or `U (bind x = a in eta[l] e)`. `copy` is the image of the term
    /// `id`.
    fn without_combinator(&mut self, cx: &mut Cx<'_>, id: TermId, copy: TermId) -> Option<TermId> {
        let (Term::App(function, labelled), Term::App(_, argument)) =
            (cx.input.term(id), cx.out[copy].term)
        else {
            return None;
        };
        let level = self.combinators.level(cx.input.term(function))?;
        self.clearance.may_unlabel(level, cx.input[labelled].ty, cx.input[id].ty).then_some(())?;
        let image = match cx.out[argument].term {
            Term::Binding(op, var, source, body) => {
                let term = Term::Binding(op, var, source, content(&cx.out, body)?);
                cx.out.try_add(term, cx.span).ok()?
            }
            _ => content(&cx.out, argument)?,
        };
        (cx.out[image].ty == cx.out[copy].ty).then_some(image)
    }

    /// Rewrites `(\x. b) (bind z = a in z)` to `bind x = a in b`. `copy` is the image of `id`.
    fn as_bind(&mut self, cx: &mut Cx<'_>, id: TermId, copy: TermId) -> Option<TermId> {
        let LetParts { var, source: opened, body } = LetParts::of_let(&cx.out, cx.out[copy].term)?;
        let Term::Binding(op, _, source, _) = cx.out[opened].term else { return None };
        (is_unseal(&cx.out, opened) && !starts_case(&cx.input, id)).then_some(())?;
        let level = level_of(&cx.out, source)?;
        let needs = self.needs.get(&source).copied().unwrap_or(LevelSet::EMPTY);
        let was = cx.input[LetParts::of_let(&cx.input, cx.input.term(id))?.source].ty;
        // The source of a `bind` is always evaluated, but the value of a `let` may not be. So the
        // rewrite could make a terminating program loop.
        (!self.looping.contains(was)).then_some(())?;
        self.clearance.may_rebind((level, needs), was, cx.input[id].ty).then_some(())?;
        let bind = cx.out.try_add(Term::Binding(op, var, source, body), cx.span).ok()?;
        (cx.out[bind].ty == cx.out[copy].ty).then_some(bind)
    }
}

/// The operand of the term `id`, if that term is a labelling constructor such as `eta[l] e`.
fn content(module: &Module, id: TermId) -> Option<TermId> {
    let Term::Unary(op, _, content) = module[id].term else { return None };
    matches!(module.dialect().role(op), Role::Constructor(_)).then_some(content)
}

fn level_of(module: &Module, labelled: TermId) -> Option<Level> {
    let Type::Labelled(_, level, _) = module.types.view(module[labelled].ty) else { return None };
    Some(level)
}
