//! The printer's state for a program with sugar: the resugaring, and the context of each place.

use std::cell::RefCell;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use sealc_grammar::has_infix;
use sealc_ir::sugar::{Data, Pattern, PatternId, Patterns, Primitive, Radix, SugarId};
use sealc_ir::{Module, Symbol, Term, TermId, Var, Visit, sugar};
use sealc_layout::TermKind;
use sealc_surface::{Focus, FocusedTerm, Resugaring, View, operators};

use crate::fresh_names::is_valid;
use crate::naming::Naming;
use crate::place::{ContextId, Opening, PlacedTerm};

/// Works out which abbreviations the terms `roots` of `module` are shown with. An operator is used
/// only if the calculus has its symbol, or if its name is not shadowed.
pub fn resugaring<'m>(module: &'m Module, roots: &[TermId]) -> Resugaring<'m> {
    let is_hidden = |primitive, name: Symbol| {
        operators::is_redeclared(module, primitive) || is_captured(module, roots, primitive, name)
    };
    let [has_not, has_resize] = [Primitive::Not, Primitive::Resize].map(|primitive| {
        let name = operators::name(primitive);
        is_valid(module.dialect(), name)
            && !module.names.find(name).is_some_and(|name| is_hidden(primitive, name))
    });
    Resugaring::new(module, roots, |primitive| match primitive {
        Primitive::Infix(infix) => has_infix(module.dialect(), infix),
        Primitive::Not => has_not,
        Primitive::Resize => has_resize,
    })
}

/// Checks whether one of `roots` uses `primitive` in the scope of a variable called `name`.
fn is_captured(module: &Module, roots: &[TermId], primitive: Primitive, name: Symbol) -> bool {
    let (mut binders, mut is_captured) = (0, false);
    let is_operator = |term| match term {
        Term::Var(var) => operators::declared_as(module, var) == Some(primitive),
        _ => false,
    };
    for &root in roots {
        module.walk(root, |visit| match visit {
            Visit::Enter(var) if module[var].name == name => binders += 1,
            Visit::Leave(var) if module[var].name == name => binders -= 1,
            Visit::Term(id) => is_captured |= binders > 0 && is_operator(module[id].term),
            _ => {}
        });
    }
    is_captured
}

/// Who reads the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    /// The text is for sealc, which must be able to read it back as it stands.
    Program,
    /// The text is for a person who knows the term's type. It reads back once it is given that
    /// type.
    Result,
    /// The text is for a person who is told the type of each part. A value is shown as it was
    /// written.
    Derivation,
}

/// The construct that a pattern belongs to.
#[derive(Clone, Copy)]
pub(crate) enum PatternOwner {
    /// The pattern is in an arm of the place's term.
    Arms,
    /// The pattern stands for the binder of this variable.
    Binder(Var),
}

/// What a place holds.
#[derive(Clone, Copy)]
pub(crate) enum SugarContext {
    /// A term, with the next of its written forms to show, and the spelling that the context gives
    /// its type.
    Term(Focus, SugarId),
    /// A pattern, which has no term of its own.
    Pattern(PatternOwner, PatternId),
}

/// The abbreviations of a program, and the contexts in which its terms are being printed.
#[derive(Clone)]
pub(crate) struct Sugar<'m> {
    pub forms: Resugaring<'m>,
    pub audience: Audience,
    /// New names for the constructors and fields that the calculus reserves.
    pub renamed: FxHashMap<Symbol, String>,
    /// The contexts of the places in the current declaration, other than the two commonest.
    contexts: RefCell<PrimaryMap<ContextId, SugarContext>>,
}

impl<'m> Sugar<'m> {
    /// Resugars the terms `roots`. Call this before the survey, since it reserves the names of
    /// constructors in `naming`.
    pub fn of(
        module: &'m Module,
        roots: &[TermId],
        audience: Audience,
        naming: &mut Naming<'_>,
    ) -> Self {
        let forms = resugaring(module, roots);
        let mut renamed = FxHashMap::default();
        for data in sugar(module).shared.types.aliases.keys().filter_map(|alias| forms.data(alias))
        {
            for name in (0..data.shape().1).map(|member| data.name(member)) {
                if !is_valid(module.dialect(), &module.names[name]) {
                    renamed.entry(name).or_insert_with(|| naming.rename_member(name));
                }
                if let Data::Variant(_) = data {
                    naming.reserve(name);
                }
            }
        }
        Sugar { forms, audience, renamed, contexts: RefCell::default() }
    }

    /// Checks whether the declaration of `var` is left out because each use is written as an
    /// operator.
    pub fn is_operator(&self, var: Var) -> bool {
        self.forms.operators.contains_key(&var)
    }

    /// Frees the contexts of the previous declaration's places.
    pub fn forget_places(&mut self) {
        self.contexts.get_mut().clear();
    }

    /// Returns what `place` holds.
    #[inline]
    fn context(&self, place: PlacedTerm) -> SugarContext {
        match place.context {
            ContextId::UNWRITTEN => SugarContext::Term(Focus::OUTERMOST, SugarId::UNWRITTEN),
            ContextId::PLAIN => SugarContext::Term(Focus::OUTERMOST, SugarId::PLAIN),
            stored => self.contexts.borrow()[stored],
        }
    }

    /// Returns `place` with `context` as what it holds.
    #[inline]
    pub fn with(&self, place: PlacedTerm, context: SugarContext) -> PlacedTerm {
        let context = match context {
            SugarContext::Term(Focus::OUTERMOST, SugarId::UNWRITTEN) => ContextId::UNWRITTEN,
            SugarContext::Term(Focus::OUTERMOST, SugarId::PLAIN) => ContextId::PLAIN,
            _ => self.contexts.borrow_mut().push(context),
        };
        PlacedTerm { context, ..place }
    }

    /// Returns `place` with `spelling` for the type of its term.
    pub fn spelled(&self, place: PlacedTerm, spelling: SugarId) -> PlacedTerm {
        self.holding(place, FocusedTerm::new(place.id, spelling))
    }

    /// Returns `place` with `part` as its term.
    pub fn holding(&self, place: PlacedTerm, part: FocusedTerm) -> PlacedTerm {
        let spelling =
            if self.audience == Audience::Derivation { SugarId::UNWRITTEN } else { part.spelling };
        self.with(PlacedTerm { id: part.id, ..place }, SugarContext::Term(part.focus, spelling))
    }

    /// Returns the spelling that `place` gives the type of its term.
    pub fn spelling(&self, place: PlacedTerm) -> SugarId {
        if let SugarContext::Term(_, spelling) = self.context(place) {
            spelling
        } else {
            SugarId::UNWRITTEN
        }
    }

    /// Returns the spelling for every branch of the `case` at `place`. What the place leaves open
    /// is taken from the term, so that the branches agree with each other.
    pub fn of_branches(&self, place: PlacedTerm) -> SugarId {
        let own = self.forms.spelling(place.id);
        let own = self.forms.if_named(|_| own);
        self.forms.speller.borrow_mut().completed(self.spelling(place), own)
    }

    /// Returns the abbreviation that the term at `place` is shown with, if any.
    #[inline]
    pub fn view(&self, place: PlacedTerm) -> Option<View<'_>> {
        let SugarContext::Term(focus, spelling) = self.context(place) else { return None };
        self.forms.view(FocusedTerm { id: place.id, focus, spelling })
    }

    /// Checks whether `place` holds a whole term, and neither a pattern nor an inner form of a
    /// term.
    pub fn is_whole_term(&self, place: PlacedTerm) -> bool {
        matches!(self.context(place), SugarContext::Term(Focus::OUTERMOST, _))
    }

    /// Returns the place of the pattern that is printed for the binder of `var`, if any.
    pub fn binder_pattern(&self, var: Var) -> Option<PlacedTerm> {
        let (patterns, filling) = self.forms.pattern(var)?;
        Some(self.with(
            PlacedTerm::inferred(filling.bodies[0]),
            SugarContext::Pattern(PatternOwner::Binder(var), patterns.arms[0]),
        ))
    }

    /// Returns the pattern at `place`, the table that it belongs to, and the variables of that
    /// table.
    #[inline]
    pub fn pattern(&self, place: PlacedTerm) -> Option<(&Pattern, &Patterns, &[Var])> {
        let SugarContext::Pattern(owner, id) = self.context(place) else { return None };
        let (patterns, filling) = match owner {
            PatternOwner::Arms => self.forms.arms(place.id)?,
            PatternOwner::Binder(var) => self.forms.pattern(var)?,
        };
        Some((&patterns.nodes[id].0, patterns, &filling.variables))
    }

    /// Returns the place of the subpattern `inner` of the pattern at `place`.
    pub fn within(&self, place: PlacedTerm, inner: PatternId) -> PlacedTerm {
        let SugarContext::Pattern(owner, _) = self.context(place) else { return place };
        self.with(PlacedTerm::inferred(place.id), SugarContext::Pattern(owner, inner))
    }

    /// Returns the text of the number at `place`, in the radix that it was written in.
    pub fn digits(&self, place: PlacedTerm) -> String {
        let (value, radix) = match (self.pattern(place), self.view(place)) {
            (Some((&Pattern::Number(value, radix), ..)), _)
            | (_, Some(View::Number(value, radix))) => (value, radix),
            _ => return String::new(),
        };
        match radix {
            Radix::Decimal => value.to_string(),
            Radix::Hexadecimal => format!("{value:#X}"),
        }
    }

    /// Classifies a pattern or an abbreviation for the layout. Returns `None` for a core term.
    #[inline]
    pub fn kind(&self, place: PlacedTerm) -> Option<TermKind> {
        Some(match self.pattern(place) {
            Some((Pattern::Pair(..), ..)) if place.opening != Opening::Pending => TermKind::Pair,
            Some(_) => TermKind::Other,
            None => self.view(place).map(|_| TermKind::Other)?,
        })
    }
}
