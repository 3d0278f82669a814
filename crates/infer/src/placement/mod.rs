//! The placement of labels: writes each node of the tree at the type that its place needs.
//!
//! A name, a call or a projection has a type of its own, which is then coerced. Any other form is
//! written at the needed type, and passes the parts of that type down to its subterms.

mod bindings;
mod coercions;
mod floats;

use cranelift_entity::SecondaryMap;
use sealc_ir::{Connective, Opener, Span, descend};

use crate::code::{Code, CodeId, Codes, Path, PathId};
use crate::declarations::Declarations;
use crate::patterns::PatternId;
use crate::skeleton::{Origin, PLAIN, Skeleton, SkeletonId, UNIT};
use crate::template::{Precedence, Slot, Template, VariableId};
use crate::tree::{Fallible, Form, Node, NodeId, Tree};
use floats::{Float, Protector};

/// Code, with the type that it has.
#[derive(Clone)]
struct Value {
    code: CodeId,
    ty: SkeletonId,
    /// What the code names, if it is a variable or a part of one.
    path: Option<PathId>,
    /// The name for a variable that holds the value's content.
    name: String,
}

impl Value {
    fn new(code: CodeId, ty: SkeletonId) -> Value {
        Value { code, ty, path: None, name: "v".to_owned() }
    }
}

pub(crate) struct Placement<'a, 'p> {
    tree: &'a mut Tree,
    declarations: &'a Declarations<'p>,
    codes: Codes,
    /// The enclosing terms that allow a label to be opened, outermost first.
    protectors: Vec<Protector>,
    /// The `bind`s that have not found their place yet. Each may use the earlier ones.
    floats: Vec<Float>,
    /// How many of `floats` use each variable.
    uses_by_floats: SecondaryMap<VariableId, u32>,
    /// The value of each variable whose binder is left out.
    substitutes: SecondaryMap<VariableId, Option<Value>>,
    /// The nodes that are being written, outermost first.
    ancestors: Vec<NodeId>,
    /// The span of the definition's result type, or else of its name.
    result: Span,
}

impl<'a, 'p> Placement<'a, 'p> {
    pub fn new(tree: &'a mut Tree, declarations: &'a Declarations<'p>, result: Span) -> Self {
        let (codes, protectors, floats, uses_by_floats, substitutes, ancestors) =
            Default::default();
        Placement {
            tree,
            declarations,
            codes,
            protectors,
            floats,
            uses_by_floats,
            substitutes,
            ancestors,
            result,
        }
    }

    /// Returns the text of the definition whose tree is `root`.
    pub fn definition(mut self, root: NodeId) -> Fallible<String> {
        let node = self.tree.nodes[root].clone();
        let Form::Lambda(ref parameters, body) = node.form else {
            unreachable!("a definition is a lambda")
        };
        let result =
            parameters.iter().fold(node.ty, |ty, _| self.tree.types.split(ty, Connective::Fun)[1]);
        self.ancestors.push(root);
        let body = self.place(body, result)?;
        // Only a level that the observer sees can still be floating.
        let body = self.close(body, &[], 0);
        let (root, keyword) = (self.form(&node, vec![body]), self.bind_keyword());
        let text = self.codes.text(root, keyword, self.tree);
        // A traversal of a type stops early and silently once no work is left. This reports that.
        self.tree.types.spend(1)?;
        Ok(text)
    }

    fn opens_by_unsealing(&self) -> bool {
        matches!(self.declarations.program.forms.opener, Opener::Unseal(_))
    }

    fn form(&mut self, node: &Node, children: Vec<CodeId>) -> CodeId {
        self.codes.all.push(Code::Form(node.template.clone(), children))
    }

    fn literal(&mut self, text: &str) -> CodeId {
        self.codes
            .all
            .push(Code::Form(Template::sketch(text, Precedence::Operand, None::<Slot>), Vec::new()))
    }

    /// Writes the node `id` at the type `target`. Any floating `bind` that comes from it is put around
    /// it, if `target` protects its level.
    fn place(&mut self, id: NodeId, target: SkeletonId) -> Fallible<CodeId> {
        self.tree.types.spend(1)?;
        let (node, first_float, outer_protectors) =
            (self.tree.nodes[id].clone(), self.floats.len(), self.protectors.len());
        // A plain skeleton may stand for `unit`, as the content of a boolean does.
        let target = if (target, node.ty) == (PLAIN, UNIT) { UNIT } else { target };
        self.ancestors.push(id);
        if !self.opens_by_unsealing() && target != PLAIN {
            self.protectors.push(Protector { ty: target, openings: 0 });
        }
        let code = descend(|| match self.tree.types.view(target) {
            Skeleton::Label(level, _, content) if !self.produces_label_itself(&node, target) => {
                self.wrapped(level, |this| this.place(id, content))
            }
            // No seal grants the level, and a `unit` gets none of its own. It has only one value.
            _ if target == UNIT && self.lacks_seal(&node) => Ok(self.literal("()")),
            _ if self.needs_own_seal(&node, target) => {
                let sealed = Value::new(self.place(id, node.ty)?, node.ty);
                self.coerce(sealed, target)
            }
            _ => self.node(id, &node, target),
        })?;
        self.protectors.truncate(outer_protectors);
        let code = self.land(code, target, first_float);
        self.ancestors.pop();
        code
    }

    /// Whether `node` can give the outer label of `target` by itself, so that no new label is put
    /// around it. An `eta` that the author wrote can, and a lambda cannot.
    fn produces_label_itself(&mut self, node: &Node, target: SkeletonId) -> bool {
        let opens = !node.secrets.is_empty();
        if self.lacks_seal(node) {
            return false;
        }
        let arms = match &node.form {
            Form::Wrap(level, _) => return self.tree.types.outer_levels(target)[0] == *level,
            Form::Lambda(..) => return false,
            Form::Introduction { whole, .. } => {
                return self.tree.types.is_labelled(*whole);
            }
            Form::Let(binding) if binding.bind.is_some() => return true,
            Form::Let(binding) => vec![binding.body],
            Form::Case { arms, .. } => arms.iter().map(|it| it.1).collect(),
            _ => return true,
        };
        // The label goes into the arms if one computes a labelled value, as in
        // `if c then eta[H] 1 else 0`. Labelled variables are cheap to open, so they count only if
        // the form then needs no change at all, as in `if public then s else t`.
        let (nodes, types) = (&self.tree.nodes, &self.tree.types);
        let is_labelled = |&arm: &NodeId| {
            matches!(types.view(nodes[arm].ty), Skeleton::Label(_, Origin::Written, _))
        };
        let is_variable = |&arm: &NodeId| matches!(nodes[arm].form, Form::Variable(_));
        arms.iter().any(|arm| is_labelled(arm) && !is_variable(arm))
            || (!opens
                && arms
                    .iter()
                    .all(|&arm| is_labelled(&arm) && types.are_same(nodes[arm].ty, target)))
    }

    /// Whether `node` unseals a value at a level that no seal around it grants.
    fn lacks_seal(&mut self, node: &Node) -> bool {
        self.opens_by_unsealing() && !node.secrets.iter().all(|&it| self.is_allowed(it))
    }

    /// Whether `node` opens a level that no seal around it grants, but that `target` protects. It
    /// then gets a seal of its own, which the coercion to `target` moves inward.
    fn needs_own_seal(&mut self, node: &Node, target: SkeletonId) -> bool {
        self.opens_by_unsealing()
            && !self.tree.types.are_same(node.ty, target)
            && node
                .secrets
                .iter()
                .any(|&it| !self.is_allowed(it) && self.tree.types.protects(target, it))
    }

    fn node(&mut self, id: NodeId, node: &Node, target: SkeletonId) -> Fallible<CodeId> {
        let value = match node.form {
            Form::Introduction { whole, ref members } => {
                let arguments = self.tree.types.arguments(whole, target);
                let member = |&(member, scheme)| {
                    let needed = self.tree.types.instance(scheme, &arguments);
                    self.place(member, needed)
                };
                let members = members.iter().map(member).collect::<Fallible<_>>()?;
                Value::new(self.form(node, members), self.tree.types.instance(whole, &arguments))
            }
            Form::Lambda(ref parameters, body) => {
                self.lambda(node, (parameters, body), Some(target))?
            }
            Form::Case { scrutinee, matched, ref arms } => {
                let matched = self.matched(scrutinee, matched, arms.iter().map(|it| it.0));
                let scrutinee = self.place(scrutinee, matched)?;
                let (arms, ty) = self.arms(arms, matched, target)?;
                Value::new(self.form(node, [vec![scrutinee], arms].concat()), ty)
            }
            Form::Let(ref binding) => self.binding(node, binding, target)?,
            Form::Wrap(level, operand) => match self.tree.types.view(target) {
                Skeleton::Label(_, _, content) => {
                    let operand = self.granting(level, |this| this.place(operand, content))?.0;
                    return Ok(self.form(node, vec![operand]));
                }
                // The label would be opened at once, so it is left out.
                _ => {
                    self.require(level)?;
                    return self.place(operand, target);
                }
            },
            _ => self.synthesize(id)?,
        };
        self.coerce(value, target)
    }

    /// Writes the node `id` at whichever type suits it best.
    fn synthesize(&mut self, id: NodeId) -> Fallible<Value> {
        let node = self.tree.nodes[id].clone();
        self.ancestors.push(id);
        let value = descend(|| match node.form {
            Form::Variable(variable) => Ok(self.variable(variable)),
            Form::Instance(name) => {
                let name = self.synthesize(name)?.code;
                Ok(Value::new(self.form(&node, vec![name]), node.ty))
            }
            Form::Operation { ref operands, needed, result } => {
                let operands =
                    operands.iter().map(|&it| self.place(it, needed)).collect::<Fallible<_>>()?;
                // The only operation that takes a label off is an unseal that the author wrote.
                if let (Skeleton::Label(level, ..), true) =
                    (self.tree.types.view(needed), needed != result)
                {
                    self.require(level)?;
                }
                Ok(Value::new(self.form(&node, operands), result))
            }
            Form::Call(function, ref arguments) => self.call(&node, function, arguments),
            Form::Elimination { operand, whole, member, ref name } => {
                let operand = self.synthesize(operand)?;
                let content = self.tree.types.labels_around(operand.ty, whole).1;
                let arguments = self.tree.types.arguments(whole, content);
                let operand = self.opened_to(operand, content)?;
                let needed = self.tree.types.instance(whole, &arguments);
                let path =
                    operand.path.map(|it| self.codes.path(Path::Member(it, node.template.text())));
                let (operand, ty) =
                    (self.coerce(operand, needed)?, self.tree.types.instance(member, &arguments));
                Ok(Value { code: self.form(&node, vec![operand]), ty, path, name: name.clone() })
            }
            Form::Lambda(ref parameters, body) => self.lambda(&node, (parameters, body), None),
            _ => {
                let ty = self.without_needless_labels(node.ty);
                Ok(Value::new(self.place(id, ty)?, ty))
            }
        });
        self.ancestors.pop();
        value
    }

    fn variable(&mut self, variable: VariableId) -> Value {
        let name = self.tree.variables[variable].name.clone();
        if let Some(value) = self.substitutes[variable].clone() {
            return Value { name, ..value };
        }
        let (code, path) = (
            self.codes.all.push(Code::Variable(variable)),
            self.codes.path(Path::Variable(variable)),
        );
        Value { code, ty: self.tree.ty(variable), path: Some(path), name }
    }

    fn call(&mut self, node: &Node, function: NodeId, arguments: &[NodeId]) -> Fallible<Value> {
        let mut head = self.synthesize(function)?;
        let (mut template, mut children) = (node.template.clone(), Vec::new());
        if let Form::Instance(_) = self.tree.nodes[function].form {
            head.ty = self.instance_without_needless_labels(head.ty);
        }
        for &argument in arguments {
            // If a partial application is labelled, it is opened, and the call goes on from there.
            if self.tree.types.is_labelled(head.ty) {
                if !children.is_empty() {
                    let partial = template.split_call(children.len());
                    let operands = [vec![head.code], std::mem::take(&mut children)].concat();
                    head = Value::new(self.codes.all.push(Code::Form(partial, operands)), head.ty);
                }
                let content = self.tree.types.under_labels(head.ty);
                head = self.opened_to(head, content)?;
            }
            let [from, to] = self.tree.types.split(head.ty, Connective::Fun);
            children.push(self.place(argument, from)?);
            head.ty = to;
        }
        children.insert(0, head.code);
        Ok(Value::new(self.codes.all.push(Code::Form(template, children)), head.ty))
    }

    /// Writes a function at the type `target`, or if none is given at whichever type suits it.
    fn lambda(
        &mut self,
        node: &Node,
        (parameters, body): (&[VariableId], NodeId),
        target: Option<SkeletonId>,
    ) -> Fallible<Value> {
        let types = &self.tree.types;
        let fitting = |ty, &parameter: &VariableId| {
            let [from, to] = types.split(ty, Connective::Fun);
            (!types.is_labelled(ty) && types.are_same(from, self.tree.ty(parameter))).then_some(to)
        };
        let needed = target.and_then(|ty| parameters.iter().try_fold(ty, fitting));
        let result =
            needed.unwrap_or_else(|| self.without_needless_labels(self.tree.nodes[body].ty));
        let (first, mut code) = (self.floats.len(), self.place(body, result)?);
        let binds = &node.template.slots().last().expect("a function has a body").binds;
        let held = self.take_held(binds, first);
        let labels = match needed {
            Some(_) => self.allow_inside_function(&held, node.span).map(|()| Vec::new())?,
            None => self.labels_for(&held),
        };
        code = self.close_over(code, &labels, held);
        let result = self.tree.types.labelled(&labels, Origin::Inferred, result);
        Ok(Value::new(self.form(node, vec![code]), self.tree.function_type(parameters, result)))
    }

    /// Returns the type at which `patterns` match the node `value`, given that the analysis found
    /// `matched`. A label that may be opened here is opened at once, and not at each use.
    fn matched(
        &mut self,
        value: NodeId,
        matched: SkeletonId,
        patterns: impl Iterator<Item = PatternId>,
    ) -> SkeletonId {
        let Form::Variable(variable) = self.tree.nodes[value].form else {
            return self.without_needless_labels(matched);
        };
        let (actual, tree) = (self.variable(variable).ty, &mut *self.tree);
        let exposed =
            patterns.fold(actual, |ty, it| tree.patterns.exposed(&mut tree.types, it, ty));
        // A variable that can be matched as it is needs no coercion.
        if tree.types.are_same(exposed, actual) {
            actual
        } else {
            self.without_needless_labels(exposed)
        }
    }

    /// Writes the `arms` of a `case` on a value of the type `matched`, and returns their one type.
    ///
    /// That is `target`, unless an arm must open something that its pattern binds. Each arm then gets
    /// a label, so that the `bind` can stay in it.
    fn arms(
        &mut self,
        arms: &[(PatternId, NodeId)],
        matched: SkeletonId,
        target: SkeletonId,
    ) -> Fallible<(Vec<CodeId>, SkeletonId)> {
        let (mut written, mut labels) = (Vec::new(), Vec::new());
        for &(pattern, body) in arms {
            let (variables, first) = (self.tree.bind(pattern, matched, None), self.floats.len());
            let (code, held) = (self.place(body, target)?, self.take_held(&variables, first));
            labels.extend(self.labels_for(&held));
            written.push((code, held));
        }
        let labels = self.tree.types.maximal(labels);
        let arms = written.into_iter().map(|(code, held)| self.close_over(code, &labels, held));
        Ok((arms.collect(), self.tree.types.labelled(&labels, Origin::Inferred, target)))
    }
}
