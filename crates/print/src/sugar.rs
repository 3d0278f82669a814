//! What the printer knows of a program's sugar, and of each place beyond what a plain program
//! needs.

use std::cell::RefCell;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use sealc_grammar::has_infix;
use sealc_ir::sugar::{Data, Pattern, PatternId, Patterns, Primitive, Radix, SugarId};
use sealc_ir::{Module, Symbol, Term, TermId, Var, Visit, sugar};
use sealc_layout::Glance;
use sealc_surface::{Focus, Part, Resugaring, View, operators};

use crate::naming::Naming;
use crate::place::{DetailId, Opening, Place};
use crate::variants::is_valid;

/// The forms in which the terms `roots` of `module` are shown.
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

/// Whether one of `roots` uses `primitive` in the scope of a variable called `name`.
fn is_captured(module: &Module, roots: &[TermId], primitive: Primitive, name: Symbol) -> bool {
    let (mut binders, mut is_captured) = (0, false);
    let is_operator =
        |term| matches!(term, Term::Var(var) if operators::claimed(module, var) == Some(primitive));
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
    /// sealc, which must read the text back as it stands.
    Program,
    /// A person who knows the term's type. The text reads back once it is given that type.
    Result,
    /// A person who is told the type of each part. A value is shown as it was written.
    Derivation,
}

/// Where the patterns of a place are.
#[derive(Clone, Copy)]
pub(crate) enum Site {
    /// In the arms of the place's term.
    Arms,
    /// In the binder of this variable.
    Binder(Var),
}

#[derive(Clone, Copy)]
pub(crate) enum Detail {
    /// A term from this form inward, where its type is spelled so.
    Term(Focus, SugarId),
    Pattern(Site, PatternId),
}

pub(crate) struct Sugar<'m> {
    pub forms: Resugaring<'m>,
    pub audience: Audience,
    /// New names for the constructors and fields that the calculus reserves.
    pub renamed: FxHashMap<Symbol, String>,
    details: RefCell<PrimaryMap<DetailId, Detail>>,
}

const NO_DETAIL: Detail = Detail::Term(Focus::OUTERMOST, SugarId::UNWRITTEN);

impl<'m> Sugar<'m> {
    /// The sugar of the terms `roots`, unless `module` has none. Call this before any survey of
    /// names.
    pub fn of(
        module: &'m Module,
        roots: &[TermId],
        audience: Audience,
        naming: &mut Naming<'_>,
    ) -> Option<Box<Self>> {
        let forms = sugar(module).is_used.then(|| resugaring(module, roots))?;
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
        Some(Box::new(Sugar {
            forms,
            audience,
            renamed,
            details: RefCell::new(vec![NO_DETAIL].into()),
        }))
    }

    /// Forgets the places of the last declaration.
    pub fn forget_places(&mut self) {
        *self.details.get_mut() = vec![NO_DETAIL].into();
    }

    pub fn detail(&self, place: Place) -> Detail {
        self.details.borrow()[place.detail]
    }

    pub fn with(&self, place: Place, detail: Detail) -> Place {
        Place { detail: self.details.borrow_mut().push(detail), ..place }
    }

    /// `place`, where the type is spelled so.
    pub fn spelled(&self, place: Place, spelling: SugarId) -> Place {
        self.holding(place, Part::new(place.id, spelling))
    }

    /// `place`, for `part`.
    pub fn holding(&self, place: Place, part: Part) -> Place {
        let spelling =
            if self.audience == Audience::Derivation { SugarId::UNWRITTEN } else { part.spelling };
        self.with(Place { id: part.id, ..place }, Detail::Term(part.focus, spelling))
    }

    /// How `place` spells the type of its term.
    pub fn spelling(&self, place: Place) -> SugarId {
        if let Detail::Term(_, spelling) = self.detail(place) {
            spelling
        } else {
            SugarId::UNWRITTEN
        }
    }

    /// How each branch of the `case` at `place` must spell its type. Where the place leaves that
    /// open, the branches must still agree with each other.
    pub fn of_branches(&self, place: Place) -> SugarId {
        let own = self.forms.spelling(place.id);
        let own = self.forms.if_named(|_| own);
        self.forms.speller.borrow_mut().completed(self.spelling(place), own)
    }

    /// The form of the term at `place`, unless that is the core's own.
    pub fn view(&self, place: Place) -> Option<View<'_>> {
        let Detail::Term(focus, spelling) = self.detail(place) else { return None };
        self.forms.view(Part { id: place.id, focus, spelling })
    }

    /// Whether `place` is no pattern, and no inner form of a term.
    pub fn is_whole_term(&self, place: Place) -> bool {
        matches!(self.detail(place), Detail::Term(Focus::OUTERMOST, _))
    }

    /// The place of the pattern that `var` stands for.
    pub fn binder_pattern(&self, var: Var) -> Option<Place> {
        let (patterns, filling) = self.forms.pattern(var)?;
        Some(self.with(
            Place::inferred(filling.bodies[0]),
            Detail::Pattern(Site::Binder(var), patterns.arms[0]),
        ))
    }

    /// The pattern at `place`, with those around it and their variables.
    pub fn pattern(&self, place: Place) -> Option<(&Pattern, &Patterns, &[Var])> {
        let Detail::Pattern(site, id) = self.detail(place) else { return None };
        let (patterns, filling) = match site {
            Site::Arms => self.forms.arms(place.id)?,
            Site::Binder(var) => self.forms.pattern(var)?,
        };
        Some((&patterns.nodes[id].0, patterns, &filling.variables))
    }

    /// The place of `inner`, which lies within the pattern at `place`.
    pub fn within(&self, place: Place, inner: PatternId) -> Place {
        let Detail::Pattern(site, _) = self.detail(place) else { return place };
        self.with(Place::inferred(place.id), Detail::Pattern(site, inner))
    }

    /// The text of the number at `place`.
    pub fn digits(&self, place: Place) -> String {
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

    /// What the layout needs to know of `place`, unless the core says it.
    pub fn glance(&self, place: Place) -> Option<Glance> {
        Some(match self.pattern(place) {
            Some((Pattern::Pair(..), ..)) if place.opening != Opening::Due => Glance::Pair,
            Some(_) => Glance::Other,
            None => self.view(place).map(|_| Glance::Other)?,
        })
    }
}
