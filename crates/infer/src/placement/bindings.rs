//! Writes a `let`, or a `bind` that the author wrote.
//!
//! A `bind` stays where it is if it is well typed there. Otherwise it becomes a `let`, or is left
//! out, and its source is opened wherever the types need that.

use super::{Placement, Value};
use crate::code::{Code, CodeId};
use crate::patterns::Pattern;
use crate::skeleton::{Skeleton, SkeletonId};
use crate::template::{Precedence, Template, VariableId};
use crate::tree::{Bind, Fallible, Form, Let, Node};

/// What comes before the body of a `let` or a `bind`.
struct Header<'k> {
    keyword: &'k str,
    value: CodeId,
    /// The type of what the pattern takes apart.
    matched: SkeletonId,
}

impl Header<'_> {
    fn of_let(Value { code, ty, .. }: Value) -> Self {
        Header { keyword: "let", value: code, matched: ty }
    }
}

impl Placement<'_, '_> {
    /// Writes `binding`, which is the form of `node`, at the type `target`.
    pub(super) fn binding(
        &mut self,
        node: &Node,
        binding: &Let,
        target: SkeletonId,
    ) -> Fallible<Value> {
        let matched = self.without_needless_labels(binding.matched);
        let header = if let Some(header) = self.kept_bind(binding, target)? {
            header
        } else if let Some((variable, source)) = self.moved_bind(binding, matched)? {
            // A variable, or a part of one, is cheap to repeat at each use.
            if source.path.is_some() || matches!(self.codes.all[source.code], Code::Variable(_)) {
                self.substitutes[variable] = Some(source);
                return Ok(Value::new(self.place(binding.body, target)?, target));
            }
            Header::of_let(source)
        } else {
            Header::of_let(self.let_value(binding, matched)?)
        };
        let (keyword, binder) =
            (self.literal(header.keyword), self.binder(binding, header.matched));
        let (body, ty) = self.arms(&[(binding.pattern, binding.body)], header.matched, target)?;
        Ok(Value::new(self.form(node, vec![keyword, binder, header.value, body[0]]), ty))
    }

    /// Returns the header of `binding`, if it is a `bind` that is well typed at the type `target`.
    fn kept_bind<'k>(
        &mut self,
        binding: &'k Let,
        target: SkeletonId,
    ) -> Fallible<Option<Header<'k>>> {
        let Some(bind) = &binding.bind else { return Ok(None) };
        let Some(source) = bind.source else { return Ok(None) };
        match self.tree.types.view(source) {
            Skeleton::Label(level, _, content)
                if self.may_stay(level, target) && self.opens_all(binding, source, content) =>
            {
                let value = self.place(binding.value, source)?;
                Ok(Some(Header { keyword: &bind.keyword, value, matched: content }))
            }
            _ => Ok(None),
        }
    }

    /// Moves the `bind` of a variable, and returns that variable with its new value.
    ///
    /// If the variable's type `matched` is plain, the `bind` floats out. Otherwise the variable
    /// stands for the source itself, which each use opens: the `bind` moves in.
    fn moved_bind(
        &mut self,
        binding: &Let,
        matched: SkeletonId,
    ) -> Fallible<Option<(VariableId, Value)>> {
        let floats_out = !self.tree.types.is_labelled(matched);
        let may_move = |it: &Bind| it.source.is_some() && (floats_out || it.is_renaming);
        let Pattern::Variable(variable) = self.tree.patterns.0[binding.pattern] else {
            return Ok(None);
        };
        if !binding.bind.as_ref().is_some_and(may_move) {
            return Ok(None);
        }
        let name = self.tree.variables[variable].name.clone();
        let mut source = Value { name, ..self.synthesize(binding.value)? };
        if floats_out {
            let content = self.tree.types.under_labels(source.ty);
            source = self.opened_to(source, content)?;
        }
        Ok(Some((variable, source)))
    }

    /// Writes the value of `binding` for a `let`, given that the analysis found the type `matched`.
    fn let_value(&mut self, binding: &Let, matched: SkeletonId) -> Fallible<Value> {
        let &Let { pattern, value, ref annotation, ref bind, .. } = binding;
        // A local function chooses the labels of its own result.
        if annotation.is_none() && matches!(self.tree.nodes[value].form, Form::Lambda(..)) {
            return self.synthesize(value);
        }
        let ty = match annotation.is_some() || bind.is_some() {
            true => matched,
            false => self.matched(value, binding.matched, [pattern].into_iter()),
        };
        Ok(Value::new(self.place(value, ty)?, ty))
    }

    /// Whether the author's `bind`, which opens a `source` with this `content`, leaves nothing else
    /// to be opened that may not be.
    fn opens_all(&mut self, binding: &Let, source: SkeletonId, content: SkeletonId) -> bool {
        let tree = &mut *self.tree;
        let exposed = tree.patterns.exposed(&mut tree.types, binding.pattern, content);
        let others = tree.types.excess(tree.nodes[binding.value].ty, source);
        tree.types.are_same(exposed, content) && others.into_iter().all(|it| self.is_allowed(it))
    }

    /// Writes the pattern of `binding` for a value of the type `ty`. Its annotation gets the labels
    /// that `ty` has around it, and is left out if `ty` differs in any other way.
    fn binder(&mut self, binding: &Let, mut ty: SkeletonId) -> CodeId {
        let pattern = self.literal(&binding.written);
        let Some(annotation) = &binding.annotation else { return pattern };
        let mut labels = Vec::new();
        while !self.tree.types.are_same(ty, annotation.ty) {
            let Skeleton::Label(level, _, content) = self.tree.types.view(ty) else {
                return pattern;
            };
            labels.push(level);
            ty = content;
        }
        let mut code = self.codes.all.push(Code::Form(annotation.text.clone(), Vec::new()));
        for level in labels.into_iter().rev() {
            let template = self.own_form(self.declarations.program.forms.former, level);
            code = self.codes.all.push(Code::Form(template, vec![code]));
        }
        let template = Template::sketch("… : …", Precedence::Operand, [Precedence::Tuple; 2]);
        self.codes.all.push(Code::Form(template, vec![pattern, code]))
    }
}
