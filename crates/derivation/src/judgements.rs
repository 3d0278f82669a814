//! Prints judgements and side conditions as short lines, with a legend for what they abbreviate.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Spelling;
use sealc_ir::schema::Index;
use sealc_ir::sugar::SugarId;
use sealc_ir::{
    LevelOrType, Module, SideCondition, TermId, Type, TypeId, Var, descend, show_index,
};
use sealc_print::{Fragments, Spelled};
use unicode_width::UnicodeWidthStr;

use crate::outline::{Claim, Detail, Outline};
use crate::{Condition, Derivation, Inference, ListId};

/// The greatest width of each part of a judgement, in characters.
#[derive(Clone, Copy)]
pub(crate) struct WidthLimits {
    /// The limit for a term. A wider term has `…` for some subterms, which the premises show.
    pub term: usize,
    /// The limit for a type. A wider type gets a name in the legend.
    ty: usize,
    /// The limit for a context. In a wider context, all but the last entry get one name.
    context: usize,
    /// The limit for a context after its start was named. If it is still wider, all of it gets a
    /// name.
    whole_context: usize,
    /// The limit for an observer. A wider observer gets a name.
    observer: usize,
}

impl WidthLimits {
    /// The limits for a figure of no particular width, given those for a `term` and a type `ty`.
    pub const fn usual(term: usize, ty: usize) -> WidthLimits {
        WidthLimits { term, ty, context: 28, whole_context: usize::MAX, observer: 24 }
    }

    /// The limits for a judgement of about `columns` characters.
    pub fn within(columns: usize) -> WidthLimits {
        let (ty, context) = ((columns / 2).max(SHORTEST_NAMED), (columns / 3).max(SHORTEST_NAMED));
        WidthLimits { term: columns, ty, context, whole_context: context, observer: columns / 4 }
    }
}

/// A type or context of at most this width is never named, however narrow the figure is.
const SHORTEST_NAMED: usize = 12;
/// The width of an equation in the legend that lists the program's declarations.
const LEGEND_WIDTH: usize = 72;

/// Prints the claims of an outline, and collects the legend for the names that it introduces.
pub(crate) struct JudgementPrinter<'d> {
    outline: &'d Outline<'d>,
    derivation: &'d Derivation<'d>,
    fragments: Fragments<'d>,
    limits: WidthLimits,
    legend: Legend<'d>,

    /// The context of the top-level declarations that the definition uses, as it is printed.
    globals: Rc<str>,
    contexts: Vec<Option<Rc<str>>>,
    observers: Vec<Option<ObserverText>>,
    /// The spelling of the type in each line that is a [`Claim::Component`].
    spellings: FxHashMap<usize, SugarId>,
}

/// An observer as it is written: a named set, some listed levels, or the union of both.
#[derive(Clone, Default)]
struct ObserverText {
    named: Option<Rc<str>>,
    items: String,
}

impl ObserverText {
    fn show(&self) -> String {
        match &self.named {
            Some(name) if self.items.is_empty() => name.to_string(),
            Some(name) => format!("{name} ∪ {{{}}}", self.items),
            None => format!("{{{}}}", self.items),
        }
    }
}

impl<'d> JudgementPrinter<'d> {
    pub fn new(outline: &'d Outline<'d>, spelling: Spelling, limits: WidthLimits) -> Self {
        let derivation @ Derivation { module, steps, contexts, observers, .. } = outline.derivation;
        let needed = steps.iter().filter(|it| it.ty != module[it.term].ty).map(|it| it.ty);
        let parts = outline.lines.iter().filter_map(|line| match line.claim {
            Claim::Component { ty, .. } => Some(ty),
            Claim::Typing(_) | Claim::Condition(..) | Claim::OfCase(_) => None,
        });
        let mut printer = JudgementPrinter {
            outline,
            derivation,
            fragments: Fragments::new(module, steps[0].term, needed.chain(parts), spelling),
            limits,
            legend: Legend::new(module),
            globals: "".into(),
            contexts: vec![None; contexts.0.len()],
            observers: vec![None; observers.0.len()],
            spellings: FxHashMap::default(),
        };
        if outline.detail == Detail::Full {
            printer.name_globals();
        }
        printer
    }

    fn name_globals(&mut self) {
        let (module, mut used) = (&*self.derivation.module, FxHashSet::default());
        module.for_each_use(self.derivation.root().term(), |var| _ = used.insert(var));
        used.retain(|&var| !self.fragments.is_operator(var));
        let mut list = String::new();
        for decl in module.decls.iter().filter(|decl| used.contains(&decl.var)) {
            list = self.extend_context(&list, decl.var, LEGEND_WIDTH);
        }
        if !list.is_empty() {
            self.globals = self.legend.name(Sort::Context, &list);
        }
    }

    /// The name of the definition, unless it is a lone term.
    pub fn title(&mut self) -> Option<String> {
        Some(self.fragments.name(self.derivation.definition)).filter(|name| name != "_")
    }

    /// Prints the claim of `line`, within `columns` if that is given and is enough. A line must be
    /// printed before its premises, which take their spellings from it.
    pub fn claim(&mut self, line: usize, columns: Option<usize>) -> String {
        match self.outline.lines[line].claim {
            Claim::Typing(inference) => self.judgement(inference, columns),
            Claim::Condition(inference, condition) => self.condition(inference, condition),
            Claim::OfCase(number) => self.stated(&self.outline.of_cases[number]),
            Claim::Component { level, ty, whole, place: (connective, side) } => {
                let whole = match self.outline.lines[whole].claim {
                    Claim::Condition(inference, Condition::Protected(_)) => {
                        self.fragments.spelling_of(inference.term())
                    }
                    _ => self.spellings.get(&whole).copied().unwrap_or(SugarId::UNWRITTEN),
                };
                let spelling = side.pick(self.fragments.split(whole, connective));
                self.spellings.insert(line, spelling);
                let ty = self.fragments.spelled(Spelled(ty, spelling));
                format!("{} ⪯ {}", self.fragments.level(level), self.fitted(ty))
            }
        }
    }

    /// Prints the conclusion of `inference`, as `Γ; P ⊢ e : t` or `Γ ⊢ e :[k] t`.
    fn judgement(&mut self, inference: Inference<'_>, columns: Option<usize>) -> String {
        let step = inference.step();
        let context = (self.outline.detail == Detail::Full).then(|| self.context(step.context));
        let uses_observer = self.derivation.module.dialect().flow.uses_observer();
        let observer = uses_observer.then(|| self.observer(step.observer).show());
        let left = match (context.as_deref(), observer) {
            (None | Some(""), None) => String::new(),
            (Some(context), None) => format!("{context} "),
            (None, Some(observer)) => format!("{observer} "),
            (Some(""), Some(observer)) => format!("·; {observer} "),
            (Some(context), Some(observer)) => format!("{context}; {observer} "),
        };
        let colon = self.colon(self.derivation.stated.indices.get(&step.term));
        let mut ty = self.ty_of(step.term, step.ty);
        let Some(room) =
            columns.map(|it| it.saturating_sub(left.width() + colon.width() + "⊢   ".width()))
        else {
            return format!(
                "{left}⊢ {} {colon} {ty}",
                self.fragments.term(step.term, self.limits.term)
            );
        };
        let shortest = self.fragments.term(step.term, 0).width();
        if shortest + ty.width() > room && ty.width() > SHORTEST_NAMED {
            ty = self.legend.name(Sort::Type, &ty);
        }
        format!(
            "{left}⊢ {} {colon} {ty}",
            self.fragments.term(step.term, room.saturating_sub(ty.width()))
        )
    }

    fn condition(&mut self, inference: Inference<'_>, condition: Condition<'_>) -> String {
        let step = inference.step();
        match condition {
            Condition::Visible(level) => {
                format!("{} ⊑ {}", self.fragments.level(level), self.observer(step.observer).show())
            }
            Condition::Hidden(level) => {
                format!("{} ⋢ {}", self.fragments.level(level), self.observer(step.observer).show())
            }
            Condition::Protected(level) => {
                format!("{} ⪯ {}", self.fragments.level(level), self.ty_of(step.term, step.ty))
            }
            Condition::Stated(stated) => self.stated(stated),
            Condition::Below(low, high) => {
                format!("{} ⊑ {}", self.fragments.level(low), self.fragments.level(high))
            }
            Condition::NotBelow(low, high) => {
                format!("{} ⋢ {}", self.fragments.level(low), self.fragments.level(high))
            }
            Condition::Subtype(smaller) => {
                format!("{} <: {}", self.ty_of(step.term, smaller), self.ty_of(step.term, step.ty))
            }
        }
    }

    fn stated(&mut self, condition: &SideCondition) -> String {
        condition.show(&mut |mention| self.mention(mention))
    }

    fn mention(&mut self, mention: LevelOrType) -> String {
        match mention {
            LevelOrType::Level(level) => self.fragments.level(level).to_string(),
            LevelOrType::Type(ty) => {
                let ty = self.fragments.ty(ty);
                self.fitted(ty).to_string()
            }
        }
    }

    /// Prints the colon of a judgement: `:`, or `:[k]` if there is an `index`.
    fn colon(&mut self, index: Option<&Index>) -> String {
        match index {
            Some(index) => format!(":[{}]", show_index(index, &mut |it| self.mention(it))),
            None => ":".to_owned(),
        }
    }

    /// Returns an equation for each name that the printed claims have used.
    pub fn legend(self) -> Vec<String> {
        let aliases = self.fragments.aliases().into_iter();
        let mut equations: Vec<_> =
            aliases.map(|it| format!("{} = {}", it.head, it.body)).collect();
        equations.extend(self.legend.equations.into_iter().flatten());
        equations
    }

    fn ty_of(&mut self, term: TermId, ty: TypeId) -> Rc<str> {
        let mismatch = self.derivation.mismatches.get(&term).filter(|it| it.needed != ty);
        let text = self.fragments.ty_of(mismatch.map_or(term, |it| it.found), ty);
        self.fitted(text)
    }

    /// The type `text`, or a name for it if it is too wide.
    fn fitted(&mut self, text: Rc<str>) -> Rc<str> {
        if text.width() > self.limits.ty { self.legend.name(Sort::Type, &text) } else { text }
    }

    fn context(&mut self, chain: ListId) -> Rc<str> {
        let Some(last) = chain.map(|last| last as usize) else { return self.globals.clone() };
        if let Some(known) = &self.contexts[last] {
            return known.clone();
        }
        // The rest of the context is printed already, unless a rule has removed variables from it.
        let (rest, var) = self.derivation.contexts.0[last];
        let rest = descend(|| self.context(rest));
        let context = match self.extend_context(&rest, var, self.limits.context) {
            wide if wide.width() > self.limits.whole_context => {
                self.legend.name(Sort::Context, &wide)
            }
            context => context.into(),
        };
        self.contexts[last].insert(context).clone()
    }

    /// Prints `rest, x : t`. If that is wider than `width`, `rest` is replaced by a name.
    fn extend_context(&mut self, rest: &str, var: Var, width: usize) -> String {
        let (module, name) = (&*self.derivation.module, self.fragments.name(var));
        let entry = match module.types.view(module[var].ty) {
            _ if name == "_" => return rest.to_owned(),
            Type::Param(own) if own == var => name,
            _ => {
                let ty = self.fragments.ty_of_var(var);
                let colon = self.colon(self.derivation.stated.recorded.get(&var));
                format!("{name} {colon} {}", self.fitted(ty))
            }
        };
        if rest.is_empty() {
            entry
        } else if rest.width() + entry.width() > width && rest.contains(' ') {
            format!("{}, {entry}", self.legend.name(Sort::Context, rest))
        } else {
            format!("{rest}, {entry}")
        }
    }

    fn observer(&mut self, chain: ListId) -> ObserverText {
        let links = &self.derivation.observers.0;
        let (mut unknown, mut next) = (Vec::new(), chain);
        while let Some(last) = next.filter(|&last| self.observers[last as usize].is_none()) {
            unknown.push(last as usize);
            next = links[last as usize].0;
        }
        let mut list =
            next.and_then(|last| self.observers[last as usize].clone()).unwrap_or_default();
        for last in unknown.into_iter().rev() {
            let level = self.fragments.level(links[last].1);
            if list.items.is_empty() {
                list.items = level.to_string();
            } else if list.items.width() + level.width() > self.limits.observer {
                let named = Some(self.legend.name(Sort::Observer, &list.show()));
                list = ObserverText { named, items: level.to_string() };
            } else {
                list.items = format!("{}, {level}", list.items);
            }
            self.observers[last] = Some(list.clone());
        }
        list
    }
}

/// What an abbreviation stands for, in the order of the legend.
#[derive(Clone, Copy)]
enum Sort {
    Type,
    Context,
    Observer,
}

struct Legend<'m> {
    module: &'m Module,
    names: FxHashMap<String, Rc<str>>,
    /// For each sort, the last number that was tried, and the equations.
    numbers: [usize; 3],
    equations: [Vec<String>; 3],
}

impl<'m> Legend<'m> {
    fn new(module: &'m Module) -> Self {
        Legend {
            module,
            names: FxHashMap::default(),
            numbers: [0; 3],
            equations: Default::default(),
        }
    }

    /// Returns the name for `text`, and creates it if it is new. It differs from every name in the
    /// program.
    fn name(&mut self, sort: Sort, text: &str) -> Rc<str> {
        if let Some(name) = self.names.get(text) {
            return name.clone();
        }
        let (letter, number) = (['τ', 'Γ', 'P'][sort as usize], &mut self.numbers[sort as usize]);
        let name: Rc<str> = loop {
            *number += 1;
            let name = numbered(letter, *number);
            if self.module.names.find(&name).is_none() {
                break name.into();
            }
        };
        self.equations[sort as usize].push(format!("{name} = {text}"));
        self.names.insert(text.to_owned(), name.clone());
        name
    }
}

/// Writes `letter` with `number` as a subscript, as in `Γ₁`.
pub(crate) fn numbered(letter: char, number: usize) -> String {
    let lower = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
    std::iter::once(letter).chain(number.to_string().bytes().filter_map(lower)).collect()
}
