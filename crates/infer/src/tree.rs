//! The tree that inference works on. It has a node for each term, with the least labels of that
//! term, and groups the many forms of the language by how labels pass through them.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;
use sealc_ir::{Connective, Diagnostic, Level, Limits, Span};

use crate::Program;
use crate::patterns::{PatternId, Patterns};
use crate::schemes::Bounds;
use crate::skeleton::{Origin, PLAIN, Skeleton, SkeletonId, Skeletons};
use crate::template::{Precedence, Slot, Template, VariableId};

pub(crate) type Fallible<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);
entity_impl!(NodeId);

pub(crate) struct Variable {
    pub name: String,
    /// The place where the variable is bound.
    pub span: Span,
    /// The type, which for a parameter without an annotation is unknown until its first use.
    pub ty: Option<SkeletonId>,
    /// The term that the variable stands for, or for a part of.
    pub value: Option<NodeId>,
}

pub(crate) struct Node {
    pub form: Form,
    /// The text of the form. It has a slot for each subterm, in the order of [`Form::children`].
    pub template: Template,
    pub span: Span,
    /// The type with the least labels that the term can be given.
    pub ty: SkeletonId,
    /// The levels that the form itself must open, such as that of the condition of an `if`.
    pub secrets: Vec<Level>,
}

pub(crate) enum Form {
    Variable(VariableId),
    /// The generic definition or constructor that the node names, at the instance that is this
    /// node's type.
    Instance(NodeId),
    /// A form whose operands all need one type and whose result has another, such as an operator,
    /// a literal or an ascription.
    Operation {
        operands: Vec<NodeId>,
        needed: SkeletonId,
        result: SkeletonId,
    },
    /// A function with all its arguments.
    Call(NodeId, Vec<NodeId>),
    /// A projection or a field. It takes the scheme `member` out of the scheme `whole`.
    Elimination {
        operand: NodeId,
        whole: SkeletonId,
        member: SkeletonId,
        name: String,
    },
    /// A tuple, a record or a constructor. It builds the scheme `whole` from a term for each of some
    /// of its members.
    Introduction {
        whole: SkeletonId,
        members: Vec<(NodeId, SkeletonId)>,
    },
    /// A function of these parameters, or a whole definition.
    Lambda(Vec<VariableId>, NodeId),
    /// An `if` or a `case`. The scrutinee is needed at the type `matched`.
    Case {
        scrutinee: NodeId,
        matched: SkeletonId,
        arms: Vec<(PatternId, NodeId)>,
    },
    Let(Box<Let>),
    /// An `eta` or a seal that the author wrote.
    Wrap(Level, NodeId),
}

/// A `let`, or a `bind` that the author wrote. The template starts with a slot for the keyword and
/// one for the pattern with its annotation, since the placement may change both.
pub(crate) struct Let {
    pub pattern: PatternId,
    /// The text of the pattern.
    pub written: String,
    pub annotation: Option<Annotation>,
    pub value: NodeId,
    /// The type at which the pattern takes the value apart, if the form is written as a `let`.
    pub matched: SkeletonId,
    pub bind: Option<Bind>,
    pub body: NodeId,
}

pub(crate) struct Annotation {
    pub ty: SkeletonId,
    pub text: Template,
}

/// What is known of a `bind` that the author wrote.
pub(crate) struct Bind {
    pub keyword: String,
    /// The labelled type that the `bind` opens, or `None` if its source has no label.
    pub source: Option<SkeletonId>,
    /// Whether the source is a variable that can stand in for each use of the bound one.
    pub is_renaming: bool,
}

impl Form {
    /// Returns the subterms, in the order of the text.
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Form::Variable(_) | Form::Instance(_) => Vec::new(),
            Form::Operation { operands, .. } => operands.clone(),
            Form::Call(function, arguments) => [&[*function], &arguments[..]].concat(),
            Form::Elimination { operand: it, .. } | Form::Lambda(_, it) | Form::Wrap(_, it) => {
                vec![*it]
            }
            Form::Introduction { members, .. } => members.iter().map(|it| it.0).collect(),
            Form::Case { scrutinee, arms, .. } => {
                [*scrutinee].into_iter().chain(arms.iter().map(|it| it.1)).collect()
            }
            Form::Let(binding) => vec![binding.value, binding.body],
        }
    }
}

/// The nodes and variables of a whole program. Each method that adds a node finds its least type.
pub(crate) struct Tree {
    pub nodes: PrimaryMap<NodeId, Rc<Node>>,
    pub variables: PrimaryMap<VariableId, Variable>,
    pub patterns: Patterns,
    pub types: Skeletons,
    /// The names that the current definition mentions, and those that have been made for it.
    pub taken: FxHashSet<String>,
}

impl Tree {
    pub fn new(program: &Program<'_>, limits: &Limits) -> Tree {
        let types = Skeletons::new(program.labelled.levels.clone(), program.forms.opener, limits);
        let (nodes, variables, patterns, taken) = Default::default();
        Tree { nodes, variables, patterns, types, taken }
    }

    pub fn ty(&self, variable: VariableId) -> SkeletonId {
        self.variables[variable].ty.unwrap_or(PLAIN)
    }

    pub fn variable(&mut self, name: &str, span: Span, ty: Option<SkeletonId>) -> VariableId {
        self.variables.push(Variable { name: name.to_owned(), span, ty, value: None })
    }

    /// Returns the first of `x`, `x'`, `x2`, `x3` and so on that is not taken, for the `stem` `x`.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let mut names = [stem.to_owned(), format!("{stem}'")].into_iter().chain(numbered);
        let is_new = |name: &String| {
            _ = self.types.spend(1);
            self.taken.insert(name.clone())
        };
        names.find(is_new).expect("there are infinitely many names")
    }

    /// Adds a node that opens `secrets` to compute a value of the type `ty`.
    pub fn add(
        &mut self,
        form: Form,
        (template, span): (Template, Span),
        ty: SkeletonId,
        secrets: Vec<Level>,
    ) -> NodeId {
        let secrets = self.types.maximal(secrets);
        let ty = self.types.raised(ty, &secrets);
        self.nodes.push(Rc::new(Node { form, template, span, ty, secrets }))
    }

    pub fn use_of(&mut self, variable: VariableId, span: Span) -> NodeId {
        let template = Template::sketch("", Precedence::Operand, None::<Slot>);
        self.add(Form::Variable(variable), (template, span), self.ty(variable), Vec::new())
    }

    pub fn operation(
        &mut self,
        text: (Template, Span),
        operands: Vec<NodeId>,
        [needed, result]: [SkeletonId; 2],
    ) -> NodeId {
        let excess = |&it: &NodeId| self.types.excess(self.nodes[it].ty, needed);
        let secrets = operands.iter().flat_map(excess).collect();
        self.add(Form::Operation { operands, needed, result }, text, result, secrets)
    }

    pub fn call(
        &mut self,
        text: (Template, Span),
        function: NodeId,
        arguments: Vec<NodeId>,
    ) -> NodeId {
        let (mut ty, mut secrets) = (self.nodes[function].ty, Vec::new());
        for &argument in &arguments {
            let [from, to] = self.types.split(ty, Connective::Fun);
            secrets.extend(self.types.outer_levels(ty));
            secrets.extend(self.types.excess(self.nodes[argument].ty, from));
            ty = to;
        }
        // An instance may have an inferred label inside one of its own, as `T[H] (T[H] u8)` does.
        let (labels, content) = self.types.labels(ty);
        let needed = self.types.without_inferred(content, &labels);
        if needed != content {
            ty = self.types.labelled(&labels, Origin::Written, needed);
        }
        self.add(Form::Call(function, arguments), text, ty, secrets)
    }

    /// Returns the scheme of all pairs or all sums, and the schemes of its two members.
    pub fn scheme_of(&mut self, connective: Connective) -> (SkeletonId, [SkeletonId; 2]) {
        let members = [0, 1].map(|number| self.types.intern(Skeleton::Parameter(number)));
        (self.types.binary(connective, members), members)
    }

    /// Adds the term that takes `member` out of `operand`. `name` suits a variable for the result.
    pub fn elimination(
        &mut self,
        text: (Template, Span),
        operand: NodeId,
        [whole, member]: [SkeletonId; 2],
        name: &str,
    ) -> NodeId {
        let (secrets, content) = self.types.labels_around(self.nodes[operand].ty, whole);
        let arguments = self.types.arguments(whole, content);
        let ty = self.types.instance(member, &arguments);
        let form = Form::Elimination { operand, whole, member, name: name.to_owned() };
        self.add(form, text, ty, secrets)
    }

    pub fn introduction(
        &mut self,
        text: (Template, Span),
        whole: SkeletonId,
        members: Vec<(NodeId, SkeletonId)>,
    ) -> NodeId {
        let (mut bounds, mut secrets) = (Bounds::default(), Vec::new());
        for &(node, member) in &members {
            self.types.constrain(member, self.nodes[node].ty, &mut bounds);
        }
        let arguments = self.types.solve(&bounds);
        for &(node, member) in &members {
            let needed = self.types.instance(member, &arguments);
            secrets.extend(self.types.excess(self.nodes[node].ty, needed));
        }
        let ty = self.types.instance(whole, &arguments);
        self.add(Form::Introduction { whole, members }, text, ty, secrets)
    }

    /// Returns the type of a function from `parameters` to `result`.
    pub fn function_type(&mut self, parameters: &[VariableId], result: SkeletonId) -> SkeletonId {
        let arrow = |to, &from| {
            self.types.binary(Connective::Fun, [self.variables[from].ty.unwrap_or(PLAIN), to])
        };
        parameters.iter().rfold(result, arrow)
    }

    /// Adds a `case` whose patterns' variables have their types already.
    pub fn case(
        &mut self,
        text: (Template, Span),
        (scrutinee, matched): (NodeId, SkeletonId),
        arms: Vec<(PatternId, NodeId)>,
    ) -> NodeId {
        let secrets = self.types.excess(self.nodes[scrutinee].ty, matched);
        let types = Vec::from_iter(arms.iter().map(|it| self.nodes[it.1].ty));
        let mut ty = types.into_iter().reduce(|a, b| self.types.join(a, b)).unwrap_or(PLAIN);
        // The whole gets a label for the scrutinee, so its components need none that is as low.
        if !secrets.iter().all(|&level| self.types.may_open(ty, level)) {
            ty = self.types.without(ty, Origin::Written, &mut |types, level| {
                types.levels.is_visible(level, &secrets)
            });
        }
        self.add(Form::Case { scrutinee, matched, arms }, text, ty, secrets)
    }

    /// Adds a `let` that the author did not write. The pattern comes with its text, and the value with
    /// the type at which it is matched.
    pub fn generated_let(
        &mut self,
        (pattern, written): (PatternId, String),
        (value, matched): (NodeId, SkeletonId),
        body: NodeId,
    ) -> NodeId {
        let scope =
            Slot { binds: self.bind(pattern, matched, Some(value)), ..Precedence::Block.into() };
        let slots =
            [Precedence::Tuple.into(), Precedence::Tuple.into(), Precedence::Block.into(), scope];
        let text =
            (Template::sketch("… … = … in …", Precedence::Block, slots), self.nodes[value].span);
        let secrets = self.types.excess(self.nodes[value].ty, matched);
        let binding = Let { pattern, written, annotation: None, value, matched, bind: None, body };
        self.add(Form::Let(binding.into()), text, self.nodes[body].ty, secrets)
    }

    /// Gives the variables of `pattern` their types, for a `value` that is matched at `ty`.
    pub fn bind(
        &mut self,
        pattern: PatternId,
        ty: SkeletonId,
        value: Option<NodeId>,
    ) -> Vec<VariableId> {
        let bindings = self.patterns.bindings(&self.types, pattern, ty);
        let bind = |(id, ty): (VariableId, _)| {
            let variable = &mut self.variables[id];
            (variable.ty, variable.value) = (Some(ty), value.or(variable.value));
            id
        };
        bindings.into_iter().map(bind).collect()
    }
}
