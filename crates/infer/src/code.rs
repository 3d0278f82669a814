//! The new text of a definition, as a tree. The variables of new `bind`s are named only when it is
//! complete, so that each can keep the name of what it opens unless that would capture something.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Level, descend};

use crate::template::{Piece, Precedence, Slot, Template, VariableId};
use crate::tree::Tree;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CodeId(u32);
entity_impl!(CodeId);

/// A value that can be named again without computing it: a variable, or a part of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PathId(u32);
entity_impl!(PathId);

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Path {
    Variable(VariableId),
    /// The projection or field with this text.
    Member(PathId, String),
    /// What is under the outermost label.
    Content(PathId),
}

pub(crate) enum Code {
    Variable(VariableId),
    /// A template with the code for each of its slots.
    Form(Template, Vec<CodeId>),
    /// A new unseal at the level, with its template and its operand.
    Unseal(Level, Template, CodeId),
    /// A new `bind`. It is left out if an enclosing one has opened the same `path` already.
    Bind {
        variable: VariableId,
        path: Option<PathId>,
        source: CodeId,
        body: CodeId,
    },
}

#[derive(Default)]
pub(crate) struct Codes {
    pub all: PrimaryMap<CodeId, Code>,
    paths: FxHashMap<Path, PathId>,
}

impl Codes {
    pub fn path(&mut self, path: Path) -> PathId {
        let next = PathId(self.paths.len() as u32);
        *self.paths.entry(path).or_insert(next)
    }

    /// Returns each use of a variable in `code`, free or bound.
    pub fn uses(&self, code: CodeId) -> Vec<VariableId> {
        let (mut later, mut uses) = (vec![code], Vec::new());
        while let Some(code) = later.pop() {
            match self.all[code] {
                Code::Variable(variable) => uses.push(variable),
                Code::Form(_, ref children) => later.extend(children),
                Code::Unseal(_, _, operand) => later.push(operand),
                Code::Bind { source, body, .. } => later.extend([source, body]),
            }
        }
        uses
    }

    /// Returns the text of `root`. A new `bind` is written with the word `keyword`.
    pub fn text(&self, root: CodeId, keyword: &str, tree: &mut Tree) -> String {
        let mut naming = Naming::new(self, tree);
        naming.survey(root);
        let Naming { repeats, captured, .. } = naming;
        for variable in captured {
            let stem = tree.variables[variable].name.clone();
            tree.variables[variable].name = tree.fresh_name(&stem);
        }
        let mut writer = Writer { codes: self, tree, keyword, repeats, text: String::new() };
        writer.code(root, Precedence::Tuple);
        writer.text
    }
}

/// Finds the new `bind`s that repeat an enclosing one, and the new variables that need another name.
struct Naming<'a> {
    codes: &'a Codes,
    tree: &'a Tree,
    /// The variables in scope that have each name, innermost last.
    scope: FxHashMap<&'a str, Vec<VariableId>>,
    /// The variable in scope that holds the content of each path.
    opened: FxHashMap<PathId, VariableId>,
    /// The variables of new `bind`s.
    added: FxHashSet<VariableId>,
    /// For the variable of each repeated `bind`, that of the enclosing one.
    repeats: SecondaryMap<VariableId, Option<VariableId>>,
    /// The new variables that would capture another or be captured, in the order of discovery.
    captured: Vec<VariableId>,
    is_captured: FxHashSet<VariableId>,
}

impl<'a> Naming<'a> {
    fn new(codes: &'a Codes, tree: &'a Tree) -> Self {
        let (scope, opened, added, repeats, captured, is_captured) = Default::default();
        Naming { codes, tree, scope, opened, added, repeats, captured, is_captured }
    }

    fn namesakes(&mut self, variable: VariableId) -> &mut Vec<VariableId> {
        self.scope.entry(&self.tree.variables[variable].name).or_default()
    }

    fn survey(&mut self, code: CodeId) {
        descend(|| match self.codes.all[code] {
            Code::Variable(variable) => self.survey_use(self.repeats[variable].unwrap_or(variable)),
            Code::Unseal(_, _, operand) => self.survey(operand),
            Code::Form(ref template, ref children) => {
                for (slot, &child) in template.slots().zip(children) {
                    self.survey_scope(&slot.binds, child);
                }
            }
            Code::Bind { variable, path, source, body } => {
                self.repeats[variable] = path.and_then(|it| self.opened.get(&it).copied());
                if self.repeats[variable].is_some() {
                    return self.survey(body);
                }
                self.survey(source);
                self.added.insert(variable);
                self.opened.extend(path.map(|it| (it, variable)));
                self.survey_scope(&[variable], body);
                path.map(|it| self.opened.remove(&it));
            }
        })
    }

    fn survey_scope(&mut self, variables: &[VariableId], body: CodeId) {
        variables.iter().for_each(|&it| self.namesakes(it).push(it));
        self.survey(body);
        for &variable in variables.iter().rev() {
            self.namesakes(variable).pop_if(|it| *it == variable);
        }
    }

    /// Makes sure that this use of `variable` is not captured. The author's variables keep their
    /// names, so it is always a new one that gives way.
    fn survey_use(&mut self, variable: VariableId) {
        while !self.is_captured.contains(&variable)
            && let Some(&inner) = self.namesakes(variable).last().filter(|&&it| it != variable)
        {
            let renamed = match (self.added.contains(&inner), self.added.contains(&variable)) {
                (true, _) => self.namesakes(variable).pop().unwrap_or(inner),
                (false, true) => variable,
                (false, false) => return,
            };
            self.captured.extend(self.is_captured.insert(renamed).then_some(renamed));
        }
    }
}

struct Writer<'a> {
    codes: &'a Codes,
    tree: &'a Tree,
    keyword: &'a str,
    repeats: SecondaryMap<VariableId, Option<VariableId>>,
    text: String,
}

impl<'a> Writer<'a> {
    fn name(&self, variable: VariableId) -> &'a str {
        &self.tree.variables[self.repeats[variable].unwrap_or(variable)].name
    }

    /// Writes `code`, in parentheses if it binds less tightly than its place `needs`.
    fn code(&mut self, code: CodeId, needs: Precedence) {
        let precedence = match self.codes.all[code] {
            Code::Variable(_) => Precedence::Operand,
            Code::Form(ref template, _) | Code::Unseal(_, ref template, _) => template.precedence,
            Code::Bind { variable, body, .. } if self.repeats[variable].is_some() => {
                return descend(|| self.code(body, needs));
            }
            Code::Bind { .. } => Precedence::Block,
        };
        let [open, close] = if precedence < needs { ["(", ")"] } else { ["", ""] };
        self.text.push_str(open);
        descend(|| match self.codes.all[code] {
            Code::Variable(variable) => self.text.push_str(self.name(variable)),
            Code::Form(ref template, ref children) => self.form(template, children),
            Code::Unseal(_, ref template, operand) => self.form(template, &[operand]),
            Code::Bind { variable, source, body, .. } => {
                self.text.extend([self.keyword, " ", self.name(variable), " = "]);
                self.code(source, Precedence::Block);
                self.text.push_str(" in ");
                self.code(body, Precedence::Block);
            }
        });
        self.text.push_str(close);
    }

    fn form(&mut self, template: &Template, children: &[CodeId]) {
        let mut children = children.iter();
        for piece in &template.pieces {
            match piece {
                Piece::Text(text) => self.text.push_str(text),
                Piece::Slot(Slot { needs, field, .. }) => {
                    let &child = children.next().expect("each slot is filled");
                    let is_named = |field: &&String| matches!(self.codes.all[child], Code::Variable(it) if self.name(it) == *field);
                    if let Some(field) = field.as_ref().filter(|it| !is_named(it)) {
                        self.text.extend([field, " = "]);
                    }
                    self.code(child, *needs);
                }
            }
        }
    }
}
