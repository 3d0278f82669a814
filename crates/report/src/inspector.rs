//! Describes a term or binder for the inspector under each column: its kind, type and observer.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Spelling;
use sealc_ir::schema::{Index, IndexKind};
use sealc_ir::sugar::{SugarId, VarRole};
use sealc_ir::{
    Effect, EntityRef, Flows, Level, Module, ObserverUse, Origin, Rules, Term, Type, TypeId, Var,
    key_level, rule_set, sugar,
};
use sealc_print::{Spelled, TypePrinter, resugaring};
use sealc_surface::{FocusedTerm, Resugaring, View, is_implicit, of_var};
use sealc_syntax::{Files, Source};
use serde_json::{Value, json};

use crate::html::{self, Text, clip};
use crate::instances::{Instance, Instances};
use crate::regions::{self, IrNode, Observer, Region};
use crate::style::{self, Style};

/// A type is cut short after this many bytes, or this many nodes.
const LONGEST_TYPE: usize = 480;
const MAX_TYPE_NODES: u32 = 120;
/// How many types of one column are highlighted. The rest are plain text, a tenth of the size.
const MAX_COLOURED_TYPES: usize = 400;
const LARGEST_OBSERVER: usize = 8;
/// The most instances of a generic definition in which one term of the source is described.
const MAX_COPIES: usize = 64;

/// Describes the terms and binders of one program.
///
/// Descriptions repeat a great deal, so each distinct piece of HTML is stored once, as a numbered
/// *snippet*, and the table of terms holds only the numbers.
pub(crate) struct Inspector<'m> {
    pub module: &'m Module,
    flows: Flows<'m>,
    instances: &'m Instances,
    spelling: Spelling,
    type_printer: TypePrinter,
    /// The sugar that the terms are printed with.
    forms: Resugaring<'m>,
    /// The private definitions, which passes generate. They are found by being private, since a
    /// dump that is read back does not record who made them.
    helpers: FxHashSet<Var>,
    snippets: FxHashMap<String, usize>,
    types: FxHashMap<Spelled, usize>,
    observers: FxHashMap<Observer, usize>,
}

fn is_instance(module: &Module, var: Var) -> bool {
    matches!(sugar(module).var(var).role, Some(VarRole::Instance(_)))
}

impl<'m> Inspector<'m> {
    pub fn new(
        module: &'m Module,
        flows: Flows<'m>,
        instances: &'m Instances,
        spelling: Spelling,
    ) -> Self {
        let definitions = module.definitions().map(|(var, _)| var);
        Inspector {
            module,
            flows,
            instances,
            spelling,
            type_printer: TypePrinter::new(module),
            forms: resugaring(module, &Vec::from_iter(module.definitions().map(|(_, body)| body))),
            helpers: definitions
                .filter(|&var| module.is_private(var) && !is_implicit(module, var))
                .collect(),
            snippets: FxHashMap::default(),
            types: FxHashMap::default(),
            observers: FxHashMap::default(),
        }
    }

    /// Whether `node` is a name that a pass made up.
    fn is_generated(&self, node: IrNode) -> bool {
        let is_generated = |var: Var| self.module[var].origin == Origin::Generated;
        node.var(self.module)
            .is_some_and(|var| is_generated(var) && sugar(self.module).var(var).role.is_none())
            || self.is_helper(node)
    }

    fn is_helper(&self, node: IrNode) -> bool {
        node.var(self.module).is_some_and(|var| self.helpers.contains(&var))
    }

    /// Returns the style for a token of `node`. `style` is the style that its spelling alone
    /// gives.
    pub fn style(&self, node: IrNode, style: Style) -> Style {
        if self.is_generated(node) {
            let ty = node.ty(self.module);
            let level = key_level(self.module, ty).or_else(|| self.coercion_level(ty));
            let stands_out = level.is_some() || self.is_helper(node);
            return Style { class: if stands_out { "generated" } else { "fresh" }, level };
        }
        // A form such as `bind` takes the colour of the level that it opens, though it does not
        // name that level.
        match node {
            IrNode::Term(id, _)
                if style == (Style { class: "own", level: None })
                    && let Effect::Demands(level) = self.module.effect(id) =>
            {
                Style { level: Some(level), ..style }
            }
            _ => style,
        }
    }

    /// Returns the level of the resulting key, if `ty` is a function from keys to keys.
    fn coercion_level(&self, ty: TypeId) -> Option<Level> {
        let Type::Fun(from, to) = self.module.types.view(ty) else { return None };
        key_level(self.module, from).and(key_level(self.module, to))
    }

    /// Returns the range of each private definition, from its name to the end of its body.
    pub fn helper_ranges(&self, regions: &[Region]) -> Vec<Range<usize>> {
        let mut ranges = Vec::<Range<usize>>::new();
        let mut is_open = false;
        let globals: FxHashSet<_> = self.module.decls.iter().map(|decl| decl.var).collect();
        for Region { range, node, .. } in regions {
            match (node, ranges.last_mut()) {
                (IrNode::Binder(var), _) if globals.contains(var) => {
                    is_open = self.helpers.contains(var);
                    ranges.extend(is_open.then(|| range.clone()));
                }
                (_, Some(last)) if is_open => last.end = last.end.max(range.end),
                _ => {}
            }
        }
        ranges
    }

    /// Returns the JSON of the row for `region` in the table that `script/term.ts` reads. `pieces` are the indices
    /// of the pieces of text that it covers.
    pub fn row(&mut self, region: &Region, pieces: Range<usize>, source: &Source) -> String {
        let node = region.node;
        let span = node.span(self.module);
        let position = source.position(span.start);
        let instance = region.instance.or(region.copies.first().map(|copy| copy.0));
        let kind = self.kind_in(node, instance);
        let ty = self.ty(node);
        let observer = match node {
            IrNode::Term(_, visible) => Some(self.observer(visible)),
            IrNode::Binder(_) => None,
        };
        let var = node.var(self.module).map(Var::index);
        let mut place = vec![position.line, position.column];
        if let (1.., file) = Files(source).at(span.start) {
            place.push(self.snippet(Text(file.name()).to_string()));
        }
        let (start, end) = (pieces.start, pieces.end);
        let number = region.instance.map(Instance::index);
        let row = match instance {
            None => serde_json::to_string(&(
                start, end, span.start, span.end, place, kind, ty, observer, var,
            )),
            Some(_) => {
                let copies = self.copies(region);
                serde_json::to_string(&(
                    start, end, span.start, span.end, place, kind, ty, observer, var, number,
                    copies,
                ))
            }
        };
        row.expect("numbers are always written as JSON")
    }

    /// Describes `region` in each instance that it stands for, by the number of the instance.
    fn copies(&mut self, region: &Region) -> Value {
        let copy = |&(instance, node, visible): &(Instance, _, _)| {
            let description = json!({
                "kind": self.kind_in(node, Some(instance)),
                "type": self.ty(node),
                "observer": self.observer(visible),
            });
            (instance.index().to_string(), description)
        };
        Value::Object(region.copies.iter().take(MAX_COPIES).map(copy).collect())
    }

    /// Returns the snippet that says what kind of thing `node` is, and which instance it lies
    /// in.
    fn kind_in(&mut self, node: IrNode, instance: Option<Instance>) -> usize {
        let remark = instance.map(|it| self.instances.remark(it)).unwrap_or_default();
        self.snippet(format!("{}{remark}", Text(&self.kind(node))))
    }

    /// Returns the snippet for the observer outside any term.
    pub fn outermost_observer(&mut self) -> usize {
        let visible = regions::outermost(self.module, &mut self.flows);
        self.observer(visible)
    }

    /// Returns every snippet, in the order of their numbers.
    pub fn into_snippets(self) -> impl Iterator<Item = String> {
        let mut snippets: Vec<_> = self.snippets.into_iter().collect();
        snippets.sort_by_key(|&(_, number)| number);
        snippets.into_iter().map(|(snippet, _)| snippet)
    }

    /// Stores `html` as a snippet, unless it is one already, and returns its number.
    fn snippet(&mut self, html: String) -> usize {
        let next = self.snippets.len();
        *self.snippets.entry(html).or_insert(next)
    }

    fn kind(&self, node: IrNode) -> String {
        let (module, ty) = (self.module, node.ty(self.module));
        let term = match node {
            IrNode::Term(id, _) => Some(module[id].term),
            IrNode::Binder(_) => None,
        };
        let noun = match term {
            _ if let Some(noun) = self.form(node) => noun,
            _ if node.var(module).is_some_and(|var| is_instance(module, var)) => "instance",
            _ if self.is_helper(node) => "combinator",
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
        let maker = if self.is_generated(node) { "generated " } else { "" };
        format!("{maker}{}", noun.to_lowercase())
    }

    /// Returns the noun for `node` if it is printed as sugar, such as a number or a record.
    fn form(&self, node: IrNode) -> Option<&'static str> {
        let IrNode::Term(id, _) = node else { return None };
        Some(match self.forms.view(FocusedTerm::new(id, SugarId::UNWRITTEN))? {
            View::Number(..) => "number",
            View::Constructor(..) => "constructor",
            View::Record(..) => "record",
            View::Field(..) => "field",
            View::Ascription(_) => "ascription",
            View::Infix(..) | View::Predeclared(..) => "operator",
            View::Match(..) => "branch",
        })
    }

    fn ty(&mut self, node: IrNode) -> usize {
        let ty = Spelled(
            node.ty(self.module),
            match node {
                IrNode::Term(id, _) => self.forms.spelling(id),
                IrNode::Binder(var) => of_var(self.module, var),
            },
        );
        if let Some(&snippet) = self.types.get(&ty) {
            return snippet;
        }
        let text = self.type_printer.show_with_sugars(
            self.module,
            &self.forms.speller.borrow().sugars,
            ty,
            (self.spelling, MAX_TYPE_NODES),
        );
        let text = clip(&text, LONGEST_TYPE);
        let snippet = self.snippet(match self.types.len() < MAX_COLOURED_TYPES {
            true => style::highlight_type(&text, self.module),
            false => Text(&text).to_string(),
        });
        self.types.insert(ty, snippet);
        snippet
    }

    fn observer(&mut self, visible: Observer) -> usize {
        if let Some(&snippet) = self.observers.get(&visible) {
            return snippet;
        }
        let snippet = self.snippet(self.show_observer(visible));
        self.observers.insert(visible, snippet);
        snippet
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
