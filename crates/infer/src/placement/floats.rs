//! Opening and closing labels.
//!
//! In the sealing calculus a value is opened in place, under a seal that grants its level. In DCC it
//! is opened by a `bind`, which *floats* outward until it reaches a type that is protected at its
//! level. A float is *held* in a scope if it uses a variable that is bound there.

use rustc_hash::FxHashSet;
use sealc_ir::{Code as Kind, Diagnostic, Level, Notation, Op, Opener, Span, sugar};

use super::{Placement, Value};
use crate::chain::with_chain;
use crate::code::{Code, CodeId, Path, PathId};
use crate::skeleton::{Origin, PLAIN, Skeleton, SkeletonId};
use crate::template::{Precedence, Template, VariableId};
use crate::tree::Fallible;

/// A `bind variable = source in …` that has not found its place yet.
pub(super) struct Float {
    variable: VariableId,
    level: Level,
    source: CodeId,
    path: Option<PathId>,
    /// The variables that the source uses.
    uses: Vec<VariableId>,
    /// The span of the term that is opened.
    span: Span,
}

/// An enclosing term that allows values to be opened, at the levels which its type protects.
pub(super) struct Protector {
    pub ty: SkeletonId,
    /// How many values have been opened for which this is the innermost such term.
    pub openings: usize,
}

impl Placement<'_, '_> {
    /// Spells `level` as the program does, by its name or as a join.
    fn show(&self, level: Level) -> String {
        sugar(self.declarations.program.labelled).shared.joins.show(&self.tree.types.levels, level)
    }

    /// Returns the template of the calculus's form `op` at `level`, which has one operand.
    pub(super) fn own_form(&self, op: Op, level: Level) -> Template {
        let (form, level) =
            (self.declarations.program.labelled.dialect().form(op), self.show(level));
        let enclosed = if level.contains('+') { format!("({level})") } else { level.clone() };
        match form.notation {
            Notation::Prefix(_) => {
                Template::sketch(&form.sketch(&level), Precedence::Prefix, [Precedence::Operand])
            }
            Notation::Brackets => {
                Template::sketch(&form.sketch(&enclosed), Precedence::Operand, [Precedence::Block])
            }
            _ => Template::sketch(
                &form.sketch(&enclosed),
                Precedence::Operand,
                [Precedence::Operand],
            ),
        }
    }

    pub(super) fn bind_keyword(&self) -> &'static str {
        let program = self.declarations.program;
        let (Opener::Bind(op) | Opener::Unseal(op)) = program.forms.opener;
        program.labelled.dialect().form(op).notation.word().map_or("", |it| it.ascii)
    }

    /// Returns the innermost enclosing term whose type protects `level`.
    fn protector_of(&mut self, level: Level) -> Option<&mut Protector> {
        self.protectors.iter_mut().rfind(|it| self.tree.types.protects(it.ty, level))
    }

    /// Whether a value at `level` may be opened here.
    pub(super) fn is_allowed(&mut self, level: Level) -> bool {
        let module = self.declarations.program.labelled;
        let is_seen = module.dialect().flow.uses_observer()
            && self.tree.types.levels.is_visible(level, &module.observer);
        is_seen || self.protector_of(level).is_some()
    }

    /// Whether a `bind` at `level` is well typed where it stands, if its own type is `ty`.
    pub(super) fn may_stay(&mut self, level: Level, ty: SkeletonId) -> bool {
        let has_observer = self.declarations.program.labelled.dialect().flow.uses_observer();
        self.tree.types.protects(ty, level) || (has_observer && self.is_allowed(level))
    }

    /// Fails unless a value at `level` may be opened here.
    pub(super) fn require(&mut self, level: Level) -> Fallible<()> {
        if self.is_allowed(level) {
            self.protector_of(level).into_iter().for_each(|it| it.openings += 1);
            return Ok(());
        }
        self.tree.types.spend(1)?;
        let levels = self.tree.types.levels.clone();
        let secrets = FxHashSet::from_iter(
            levels.iter().filter(|&it| levels.is_below(it, level) && !self.is_allowed(it)),
        );
        let (kind, shown) = (
            if self.opens_by_unsealing() { Kind::NotVisible } else { Kind::NotProtected },
            self.show(level),
        );
        let error = Diagnostic::error(kind, format!("the result depends on a value at level {shown}, which its declared type does not protect"))
            .with_help("leave the result's type out, and `infer` finds the least labels for it");
        let joins = &sugar(self.declarations.program.labelled).shared.joins;
        self.ancestors.dedup();
        // The nodes of a coercion come after the root, and have no text to point at.
        let root = self.ancestors[0];
        self.ancestors.truncate(self.ancestors.iter().take_while(|&&it| it <= root).count());
        let way = (std::mem::take(&mut self.ancestors), self.result);
        Err(with_chain(
            error,
            self.tree,
            way,
            |it| secrets.contains(&it),
            |it| joins.show(&levels, it),
        )
        .into())
    }

    /// Removes from `ty` the inferred labels that an enclosing type makes needless.
    pub(super) fn without_needless_labels(&mut self, ty: SkeletonId) -> SkeletonId {
        let protectors = &self.protectors;
        self.tree.types.without(ty, Origin::Inferred, &mut |types, level| {
            protectors.iter().rev().any(|it| types.protects(it.ty, level))
        })
    }

    /// Removes the needless labels from the arguments and the result of `function`, the type of an
    /// instance. If an argument is a function, they all stay, since that may not be able to open them.
    pub(super) fn instance_without_needless_labels(&mut self, function: SkeletonId) -> SkeletonId {
        let (mut parts, mut result) = (Vec::new(), function);
        while let Skeleton::Binary(sealc_ir::Connective::Fun, from, to) =
            self.tree.types.view(result)
        {
            parts.push(from);
            result = to;
        }
        if parts.iter().chain([&result]).any(|&it| self.tree.types.has_labelled_function(it)) {
            return function;
        }
        let result = self.without_needless_labels(result);
        parts.into_iter().rfold(result, |to, from| {
            let from = self.without_needless_labels(from);
            self.tree.types.binary(sealc_ir::Connective::Fun, [from, to])
        })
    }

    /// Opens the outermost labels of `value`, until it has the type `content`.
    pub(super) fn opened_to(&mut self, mut value: Value, content: SkeletonId) -> Fallible<Value> {
        while value.ty != content && self.tree.types.is_labelled(value.ty) {
            value = self.open(value)?;
        }
        Ok(value)
    }

    /// Opens the outermost label of `value`.
    pub(super) fn open(
        &mut self,
        Value { code: source, ty, path, name }: Value,
    ) -> Fallible<Value> {
        let Skeleton::Label(level, _, ty) = self.tree.types.view(ty) else {
            unreachable!("the value is labelled")
        };
        self.require(level)?;
        let path = path.map(|it| self.codes.path(Path::Content(it)));
        let code = match self.declarations.program.forms.opener {
            Opener::Unseal(op) => Code::Unseal(level, self.own_form(op, level), source),
            Opener::Bind(_) => {
                let span =
                    self.ancestors.last().map_or(self.result, |&it| self.tree.nodes[it].span);
                let (variable, uses) =
                    (self.tree.variable(&name, span, Some(ty)), self.codes.uses(source));
                self.tree.types.spend(uses.len())?;
                self.tree.taken.insert(name.clone());
                self.float(Float { variable, level, source, path, uses, span });
                Code::Variable(variable)
            }
        };
        Ok(Value { code: self.codes.all.push(code), ty, path, name })
    }

    fn float(&mut self, float: Float) {
        float.uses.iter().for_each(|&it| self.uses_by_floats[it] += 1);
        self.floats.push(float);
    }

    /// Takes the floats from the index `first` on.
    fn take_floats(&mut self, first: usize) -> Vec<Float> {
        let floats = self.floats.split_off(first);
        floats.iter().flat_map(|it| &it.uses).for_each(|&it| self.uses_by_floats[it] -= 1);
        _ = self.tree.types.spend(floats.iter().map(|it| it.uses.len()).sum());
        floats
    }

    /// Runs `write` for the operand of a label at `level`. Also returns how many values it has opened
    /// thanks to that label.
    pub(super) fn granting(
        &mut self,
        level: Level,
        write: impl FnOnce(&mut Self) -> Fallible<CodeId>,
    ) -> Fallible<(CodeId, usize)> {
        let ty = self.tree.types.labelled(&[level], Origin::Written, PLAIN);
        self.protectors.push(Protector { ty, openings: 0 });
        let code = write(self)?;
        Ok((code, self.protectors.pop().map_or(0, |it| it.openings)))
    }

    /// Puts a new label at `level` around what `write` gives.
    pub(super) fn wrapped(
        &mut self,
        level: Level,
        write: impl FnOnce(&mut Self) -> Fallible<CodeId>,
    ) -> Fallible<CodeId> {
        let (first, (code, openings)) = (self.floats.len(), self.granting(level, write)?);
        Ok(match self.codes.all[code] {
            // `[e^l]_l` is `e`, unless `e` needs the seal too.
            Code::Unseal(its, _, sealed) if its == level && openings == 1 => sealed,
            _ => self.wrap(code, level, first),
        })
    }

    /// Labels `code` at `level`. If the code is the variable of the last float, and that has this level
    /// and an index from `first` on, both go: `bind x = e in eta[l] x` is `e`.
    fn wrap(&mut self, code: CodeId, level: Level, first: usize) -> CodeId {
        if let (&Code::Variable(variable), Some(last)) =
            (&self.codes.all[code], self.floats[first..].last())
            && (last.variable, last.level) == (variable, level)
        {
            return self.take_floats(self.floats.len() - 1)[0].source;
        }
        let template = self.own_form(self.declarations.program.forms.wrap, level);
        self.codes.all.push(Code::Form(template, vec![code]))
    }

    /// Puts `labels` around `code`, and around those the floats from the index `first` on.
    pub(super) fn close(&mut self, code: CodeId, labels: &[Level], first: usize) -> CodeId {
        let code = labels.iter().rfold(code, |code, &level| self.wrap(code, level, first));
        self.take_floats(first).into_iter().rfold(
            code,
            |body, Float { variable, path, source, .. }| {
                self.codes.all.push(Code::Bind { variable, path, source, body })
            },
        )
    }

    /// Puts `labels` around `code`, and around those the `floats`.
    pub(super) fn close_over(
        &mut self,
        code: CodeId,
        labels: &[Level],
        floats: Vec<Float>,
    ) -> CodeId {
        let first = self.floats.len();
        floats.into_iter().for_each(|it| self.float(it));
        self.close(code, labels, first)
    }

    /// Puts those floats from the index `first` on around `code` that its type `ty` protects.
    pub(super) fn land(&mut self, code: CodeId, ty: SkeletonId, first: usize) -> Fallible<CodeId> {
        if ty == PLAIN || self.floats.len() == first {
            return Ok(code);
        }
        let (mut landing, mut rising, mut needed) =
            (Vec::new(), Vec::new(), FxHashSet::<VariableId>::default());
        for float in self.take_floats(first).into_iter().rev() {
            if self.tree.types.protects(ty, float.level) && !needed.contains(&float.variable) {
                landing.push(float);
            } else {
                needed.extend(&float.uses);
                rising.push(float);
            }
        }
        landing.reverse();
        rising.reverse();
        let code = self.close_over(code, &[], landing);
        if rising.iter().all(|it| self.is_allowed(it.level)) {
            rising.into_iter().for_each(|it| self.float(it));
            return Ok(code);
        }
        // A float that only `ty` protects is used by one that must rise. So they all stay here, under
        // the labels that the others need, and the whole term rises in their place.
        let mut labels = self.labels_for(&rising);
        labels.retain(|&it| self.is_allowed(it));
        let labelled = self.tree.types.labelled(&labels, Origin::Inferred, ty);
        let whole = Value::new(self.close_over(code, &labels, rising), labelled);
        Ok(self.opened_to(whole, ty)?.code)
    }

    /// Takes the floats from the index `first` on that cannot leave the scope of `variables`.
    pub(super) fn take_held(&mut self, variables: &[VariableId], first: usize) -> Vec<Float> {
        if variables.iter().all(|&it| self.uses_by_floats[it] == 0) {
            return Vec::new();
        }
        let (mut bound, mut held) = (FxHashSet::from_iter(variables.iter().copied()), Vec::new());
        for float in self.take_floats(first) {
            if float.uses.iter().any(|it| bound.contains(it)) {
                bound.insert(float.variable);
                held.push(float);
            } else {
                self.float(float);
            }
        }
        held
    }

    /// Returns labels that protect the levels of `floats`. They are those of the enclosing terms
    /// where possible, so that opening them again can cancel against those.
    pub(super) fn labels_for(&mut self, floats: &[Float]) -> Vec<Level> {
        let label = |&Float { level, .. }: &Float| {
            let labels = self
                .protector_of(level)
                .map(|it| it.ty)
                .map(|it| self.tree.types.outer_levels(it))
                .unwrap_or_default();
            labels
                .into_iter()
                .rfind(|&it| self.tree.types.levels.is_below(level, it))
                .unwrap_or(level)
        };
        let labels = floats.iter().map(label).collect();
        self.tree.types.maximal(labels)
    }

    /// Fails if the calculus cannot keep the floats `held` inside the function at `span`, whose
    /// result does not protect them.
    pub(super) fn allow_inside_function(&mut self, held: &[Float], span: Span) -> Fallible<()> {
        let dialect = self.declarations.program.labelled.dialect();
        let Some(float) = held.first().filter(|_| !dialect.flow.uses_observer()) else {
            return Ok(());
        };
        let level = self.show(float.level);
        let message = format!(
            "in {}, a function with a plain result cannot open a value at level {level}",
            dialect.name
        );
        Err(Diagnostic::error(Kind::NotProtected, message)
            .with_label(float.span, "this is labelled, and depends on the function's argument")
            .with_label(span, "the result of this function must be plain")
            .with_help("give what takes the function a parameter with a labelled result, or use dccpc or seal")
            .into())
    }
}
