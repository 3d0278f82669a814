//! What the page knows of a term or binder: what it is, who made it, its type and its observer.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Spelling;
use sealc_ir::schema::{Index, IndexKind};
use sealc_ir::sugar::{SugarId, VarRole};
use sealc_ir::{
    Effect, EntityRef, Flows, Level, Module, ObserverUse, Origin, Rules, Term, Type, TypeId, Var,
    key_level, rule_set, sugar,
};
use sealc_print::{Brief, Spelled, resugaring};
use sealc_surface::{Part, Resugaring, View, is_implicit, of_var};
use sealc_syntax::{Files, Source};
use serde_json::{Value, json};

use crate::html::{self, Text, clip};
use crate::ink::{self, Ink};
use crate::instances::{Instance, Instances};
use crate::regions::{self, Observer, Region, Subject};

const LONGEST_TYPE: usize = 240;
/// The further types of a column are plain text, which takes a tenth of the room.
const MOST_COLOURED_TYPES: usize = 400;
const LARGEST_OBSERVER: usize = 8;
/// The source describes a term in at most this many instances of its generic definition.
const MOST_COPIES: usize = 64;

/// Answers questions on the subjects of one program. Its answers in HTML are kept once, as phrases.
pub(crate) struct Facts<'m> {
    pub module: &'m Module,
    flows: Flows<'m>,
    instances: &'m Instances,
    spelling: Spelling,
    brief: Brief,
    /// Absent if the program has no sugar.
    forms: Option<Resugaring<'m>>,
    /// The private definitions. Passes make them, though a dump that is read back does not say so.
    helpers: FxHashSet<Var>,
    phrases: FxHashMap<String, usize>,
    types: FxHashMap<Spelled, usize>,
    observers: FxHashMap<Observer, usize>,
}

fn is_instance(module: &Module, var: Var) -> bool {
    matches!(sugar(module).var(var).role, Some(VarRole::Instance(_)))
}

impl<'m> Facts<'m> {
    pub fn new(
        module: &'m Module,
        flows: Flows<'m>,
        instances: &'m Instances,
        spelling: Spelling,
    ) -> Self {
        let definitions = module.definitions().map(|(var, _)| var);
        Facts {
            module,
            flows,
            instances,
            spelling,
            brief: Brief::new(module),
            forms: sugar(module).is_used.then(|| {
                resugaring(module, &Vec::from_iter(module.definitions().map(|(_, body)| body)))
            }),
            helpers: definitions
                .filter(|&var| module.is_private(var) && !is_implicit(module, var))
                .collect(),
            phrases: FxHashMap::default(),
            types: FxHashMap::default(),
            observers: FxHashMap::default(),
        }
    }

    /// Whether `subject` is a name that a pass made up.
    fn is_generated(&self, subject: Subject) -> bool {
        let is_generated = |var: Var| self.module[var].origin == Origin::Generated;
        subject
            .var(self.module)
            .is_some_and(|var| is_generated(var) && sugar(self.module).var(var).role.is_none())
            || self.is_helper(subject)
    }

    fn is_helper(&self, subject: Subject) -> bool {
        subject.var(self.module).is_some_and(|var| self.helpers.contains(&var))
    }

    /// The ink of a token of `subject`, which by its spelling alone is `ink`.
    pub fn ink(&self, subject: Subject, ink: Ink) -> Ink {
        if self.is_generated(subject) {
            let ty = subject.ty(self.module);
            let level = key_level(self.module, ty).or_else(|| self.coercion_level(ty));
            let stands_out = level.is_some() || self.is_helper(subject);
            return Ink { class: if stands_out { "generated" } else { "fresh" }, level };
        }
        // A form such as `bind` does not spell the level that it opens.
        match subject {
            Subject::Term(id, _)
                if ink == (Ink { class: "own", level: None })
                    && let Effect::Demands(level) = self.module.effect(id) =>
            {
                Ink { level: Some(level), ..ink }
            }
            _ => ink,
        }
    }

    fn coercion_level(&self, ty: TypeId) -> Option<Level> {
        let Type::Fun(from, to) = self.module.types.view(ty) else { return None };
        key_level(self.module, from).and(key_level(self.module, to))
    }

    /// The text of each private definition, from its name to the end of its body.
    pub fn helper_ranges(&self, regions: &[Region]) -> Vec<Range<usize>> {
        let mut ranges = Vec::<Range<usize>>::new();
        let mut is_open = false;
        let globals: FxHashSet<_> = self.module.decls.iter().map(|decl| decl.var).collect();
        for Region { range, subject, .. } in regions {
            match (subject, ranges.last_mut()) {
                (Subject::Binder(var), _) if globals.contains(var) => {
                    is_open = self.helpers.contains(var);
                    ranges.extend(is_open.then(|| range.clone()));
                }
                (_, Some(last)) if is_open => last.end = last.end.max(range.end),
                _ => {}
            }
        }
        ranges
    }

    /// One row of the table that `columns.js` reads. `pieces` are those of the column that it covers.
    pub fn row(&mut self, region: &Region, pieces: Range<usize>, source: &Source) -> Value {
        let subject = region.subject;
        let span = subject.span(self.module);
        let position = source.position(span.start);
        let instance = region.instance.or(region.copies.first().map(|copy| copy.0));
        let kind = self.kind_in(subject, instance);
        let ty = self.ty(subject);
        let observer = match subject {
            Subject::Term(_, visible) => Some(self.observer(visible)),
            Subject::Binder(_) => None,
        };
        let var = subject.var(self.module).map(Var::index);
        let mut place = vec![position.line, position.column];
        if let (1.., file) = Files(source).at(span.start) {
            place.push(self.phrase(Text(file.name()).to_string()));
        }
        let mut row =
            vec![json!(pieces.start), json!(pieces.end), json!(span.start), json!(span.end)];
        row.extend([json!(place), json!(kind), json!(ty), json!(observer), json!(var)]);
        if instance.is_some() {
            row.extend([json!(region.instance.map(Instance::index)), self.copies(region)]);
        }
        row.into()
    }

    /// The facts on `region` in each instance that it stands for, by the number of the instance.
    fn copies(&mut self, region: &Region) -> Value {
        let copy = |&(instance, subject, visible): &(Instance, _, _)| {
            let facts = json!({
                "kind": self.kind_in(subject, Some(instance)),
                "type": self.ty(subject),
                "observer": self.observer(visible),
            });
            (instance.index().to_string(), facts)
        };
        Value::Object(region.copies.iter().take(MOST_COPIES).map(copy).collect())
    }

    /// The phrase for what `subject` is, and for the instance that it lies in.
    fn kind_in(&mut self, subject: Subject, instance: Option<Instance>) -> usize {
        let remark = instance.map(|it| self.instances.remark(it)).unwrap_or_default();
        self.phrase(format!("{}{remark}", Text(&self.kind(subject))))
    }

    /// The phrase for the observer outside any term.
    pub fn outermost_observer(&mut self) -> usize {
        let visible = regions::outermost(self.module, &mut self.flows);
        self.observer(visible)
    }

    /// Every phrase, in the order of their numbers.
    pub fn into_phrases(self) -> impl Iterator<Item = String> {
        let mut phrases: Vec<_> = self.phrases.into_iter().collect();
        phrases.sort_by_key(|&(_, number)| number);
        phrases.into_iter().map(|(phrase, _)| phrase)
    }

    fn phrase(&mut self, html: String) -> usize {
        let next = self.phrases.len();
        *self.phrases.entry(html).or_insert(next)
    }

    fn kind(&self, subject: Subject) -> String {
        let (module, ty) = (self.module, subject.ty(self.module));
        let term = match subject {
            Subject::Term(id, _) => Some(module[id].term),
            Subject::Binder(_) => None,
        };
        let noun = match term {
            _ if let Some(noun) = self.form(subject) => noun,
            _ if subject.var(module).is_some_and(|var| is_instance(module, var)) => "instance",
            _ if self.is_helper(subject) => "combinator",
            None | Some(Term::Var(_)) if key_level(module, ty).is_some() => "key",
            None | Some(Term::Var(_)) if self.coercion_level(ty).is_some() => "coercion",
            None => "binder",
            Some(Term::Var(_)) => "variable",
            Some(Term::Unit) => "unit",
            Some(Term::Lam(..)) => "function",
            Some(Term::App(..)) => "application",
            Some(Term::Let(..)) => "let",
            Some(Term::Pair(..)) => "pair",
            Some(Term::Project(..)) => "projection",
            Some(Term::Inject(_, TypeId::BOOL, _)) => "boolean",
            Some(Term::Inject(..)) => "injection",
            Some(Term::Case(..)) => "branch",
            Some(Term::Ascribe(..)) => "ascription",
            Some(
                Term::Unary(op, ..)
                | Term::Binding(op, ..)
                | Term::Generic(op, ..)
                | Term::Instance(op, ..),
            ) => module.dialect().form(op).name,
        };
        let maker = if self.is_generated(subject) { "generated " } else { "" };
        format!("{maker}{}", noun.to_lowercase())
    }

    /// What `subject` is, if it is written in a form of its own.
    fn form(&self, subject: Subject) -> Option<&'static str> {
        let Subject::Term(id, _) = subject else { return None };
        Some(match self.forms.as_ref()?.view(Part::new(id, SugarId::UNWRITTEN))? {
            View::Number(..) => "number",
            View::Constructor(..) => "constructor",
            View::Record(..) => "record",
            View::Field(..) => "field",
            View::Ascription(_) => "ascription",
            View::Infix(..) | View::Predeclared(..) => "operator",
            View::Match(..) => "branch",
        })
    }

    fn ty(&mut self, subject: Subject) -> usize {
        let ty = Spelled(
            subject.ty(self.module),
            match (subject, &self.forms) {
                (Subject::Term(id, _), Some(forms)) => forms.spelling(id),
                (Subject::Binder(var), Some(_)) => of_var(self.module, var),
                (_, None) => SugarId::PLAIN,
            },
        );
        if let Some(&phrase) = self.types.get(&ty) {
            return phrase;
        }
        let show = |sugars: &_| self.brief.show_by(self.module, sugars, ty, self.spelling);
        let text = match &self.forms {
            Some(forms) => show(&forms.speller.borrow().sugars),
            None => show(&sugar(self.module).shared.types),
        };
        let text = clip(&text, LONGEST_TYPE);
        let phrase = self.phrase(match self.types.len() < MOST_COLOURED_TYPES {
            true => ink::snippet(&text, self.module),
            false => Text(&text).to_string(),
        });
        self.types.insert(ty, phrase);
        phrase
    }

    fn observer(&mut self, visible: Observer) -> usize {
        if let Some(&phrase) = self.observers.get(&visible) {
            return phrase;
        }
        let phrase = self.phrase(self.show_observer(visible));
        self.observers.insert(visible, phrase);
        phrase
    }

    fn show_observer(&self, observer: Observer) -> String {
        const INDEX: &str = " <small>the index of the judgement</small>";
        let (dialect, index) = (self.module.dialect(), rule_set(self.module).index);
        let visible = match observer {
            Observer::Count(count) if Index::Count(count) == Index::INFINITY => {
                return format!("⊤{INDEX}");
            }
            Observer::Count(count) => return format!("{count}{INDEX}"),
            Observer::Sees(visible) => visible,
        };
        let has_keys = Rules(dialect).key().is_some();
        let remark = match dialect.observer {
            _ if index.is_some() => INDEX,
            ObserverUse::Declared if dialect.flow.uses_observer() => "",
            ObserverUse::Declared => " <small>typing ignores it</small>",
            _ if has_keys => " <small>by the keys in scope</small>",
            _ => return format!("<small>{} has none</small>", Text(dialect.name)),
        };
        let mut levels = self.flows.sets.maximal(visible);
        let named = levels.by_ref().take(LARGEST_OBSERVER);
        let mut names: Vec<_> =
            named.map(|level| html::level(self.module, level, self.spelling)).collect();
        names.extend(levels.next().map(|_| "…".to_owned()));
        match index {
            Some(IndexKind::Level) => names.join(", ") + remark,
            _ => format!("{{{}}}{remark}", names.join(", ")),
        }
    }
}
