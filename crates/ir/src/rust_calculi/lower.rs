//! Lowering an implementation of [`Calculus`] to a [`Description`].

use std::any;
use std::sync::{Mutex, PoisonError};

use super::{Calculus, Figure};
use crate::form::check_forms;
use crate::module::{DescriptionRef, Hooks};
use crate::{Description, Dialect, Label, Op, Operator, RuleSet};

impl Dialect {
    /// Returns the calculus `C` as a run-time value.
    pub const fn of<C: Calculus>() -> &'static Dialect {
        const {
            &Dialect {
                name: C::NAME,
                about: C::ABOUT,
                flow: C::FLOW,
                observer: C::OBSERVER,
                inference: C::INFERENCE,
                reduction: C::REDUCTION,
                link: DescriptionRef::Deferred(match C::FROM_FILE {
                    Some(read) => read,
                    None => lowered::<C>,
                }),
            }
        }
    }
}

/// Returns the dialect of `C`, which is built on first use and then cached.
fn lowered<C: Calculus>() -> &'static Dialect {
    static KNOWN: Mutex<Vec<(any::TypeId, &Dialect)>> = Mutex::new(Vec::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let is_wanted = |entry: &&(any::TypeId, _)| entry.0 == any::TypeId::of::<C>();
    if let Some(&(_, dialect)) = known().iter().find(is_wanted) {
        return dialect;
    }
    // A figure may ask for another calculus, so the lock must not be held while it runs.
    let dialect = describe::<C>().into_dialect();
    let mut known = known();
    known.push((any::TypeId::of::<C>(), dialect));
    known.iter().find(is_wanted).map_or(dialect, |entry| entry.1)
}

fn describe<C: Calculus>() -> Description {
    let (forms, rule_set) = match check_forms::<C::Op>() {
        Ok(()) => {
            let forms = C::Op::FORMS.iter().map(|&(op, form)| (op.erase(), form.erase()));
            (forms.collect(), Figure::compile(C::figure))
        }
        Err(flaw) => (Vec::new(), RuleSet { flaw: Some(flaw), ..RuleSet::default() }),
    };
    Description {
        about: C::ABOUT,
        flow: C::FLOW,
        observer: C::OBSERVER,
        inference: C::INFERENCE,
        reduction: C::REDUCTION,
        meaning: C::MEANING.into(),
        security: C::SECURITY,
        rule_prefix: C::RULE_PREFIX,
        key: C::KEY.map(Operator::erase),
        forms,
        rule_set,
        explain: C::explain,
        hooks: Some(hooks::<C>()),
        ..Description::new(C::NAME)
    }
}

fn hooks<C: Calculus>() -> Hooks {
    Hooks {
        check_levels: C::check_levels,
        label: |types, levels, label, ty| C::label(types, levels, label.map(C::Op::restore), ty),
        reduce: |levels, eliminator, constructor| {
            let restore = |label: Label<Op>| label.map(C::Op::restore);
            let left = C::reduce(levels, restore(eliminator), constructor.map(restore));
            left.map(|label| label.map(C::Op::erase))
        },
        taint: |Label { op, level }| {
            C::taint(C::Op::restore(op), level).map(|op| Label { op: op.erase(), level })
        },
        type_of: |cx, term| C::type_of(cx, term.restore()),
        fits: C::fits,
        effect: |module, term| C::effect(module, term.restore()),
        protection: C::protection,
    }
}
