//! The typing rules and the subtyping rules of a figure.

use sealc_derivation::typeset::name;
use sealc_ir::schema::{IndexKind, Variance};

use super::layout::{Inference, Layout};
use super::math::{Formula, Math, Precedence};
use crate::ast::{
    Assumption, Level, LevelNode, Name, Premise, Rule, TypeDeclaration, TypeNode, Typed,
};
use crate::lower::spec::Spec;

/// Typesets the typing and subtyping rules of one calculus.
#[derive(Clone, Copy)]
pub(super) struct Typing<'f> {
    pub spec: &'f Spec<'f>,
    /// The kind of the judgement's index, if it has one.
    pub index: Option<IndexKind>,
    pub math: Math<'f>,
}

impl Typing<'_> {
    /// Adds the typing rules. Their names get `prefix`, except in rules for shared forms.
    pub fn rules(self, prefix: &str, layout: &mut Layout) {
        let shared = self.spec.shared.iter().flatten().map(|rule| self.rule(rule.node, ""));
        let own =
            self.spec.entries.iter().filter_map(|entry| entry.rule).chain(self.spec.structural);
        let mut rules = Vec::from_iter(shared.chain(own.map(|rule| self.rule(rule.node, prefix))));
        let [e, s, t, index] = ["e", "s", "t", self.index_names()[0]].map(name);
        let judgement = |ty: &str| self.judgement("", Some(index.clone()), &e, ty);
        if self.spec.has_subtyping() {
            let premises = vec![judgement(&s), format!("{s}<:{t}")];
            rules.push(Inference { name: "Sub".into(), premises, conclusion: judgement(&t) });
        }
        layout.heading("Typing", &judgement(&t));
        layout.rules(&rules);
        let index = match self.index {
            Some(_) => format!(" They pass ${index}$ on unchanged."),
            None => String::new(),
        };
        let which = if rules.is_empty() { "The" } else { "The other" };
        layout.remark(&format!(
            r"{which} rules are those of the simply typed $\lambda$-calculus with unit, products and sums.{index}"
        ));
    }

    /// Adds a subtyping rule for each own type with variances, if the calculus has subtyping.
    pub fn subtyping(self, layout: &mut Layout) {
        if self.spec.has_subtyping() {
            layout.heading("Subtyping", &format!("{}<:{}", name("s"), name("t")));
            layout
                .rules(&Vec::from_iter(self.spec.types().filter_map(|it| self.variance(it.node))));
            layout.remark(
                "Each type is a subtype of itself. A function type is contravariant in its \
                 parameter and covariant in its result. Products and sums are covariant.",
            );
        }
    }

    /// Returns the subtyping rule that the variances of `ty` imply, or `None` if `ty` is invariant.
    fn variance(self, ty: &TypeDeclaration) -> Option<Inference> {
        let TypeNode::Own(form, levels, operands) = &ty.pattern.node else { return None };
        let smaller = (levels.iter().map(|it| (self.math.level(it).0, r"\sqsubseteq ")))
            .chain(operands.iter().map(|it| (self.math.ty(it).0, "<:")));
        let (mut premises, mut larger) = (Vec::new(), Vec::new());
        for ((part, relation), variance) in smaller.zip(&ty.variances) {
            let other = format!("{{{part}}}'");
            premises.extend(match variance {
                Variance::Invariant => None,
                Variance::Covariant => Some(format!("{part}{relation}{other}")),
                Variance::Contravariant => Some(format!("{other}{relation}{part}")),
            });
            let part = if *variance == Variance::Invariant { part } else { other };
            larger.push(Formula(part, Precedence::Atom));
        }
        let parts = larger.split_off(levels.len()).into_iter().map(|it| (Vec::new(), it)).collect();
        let larger = self.math.own(*form, &larger, parts).0;
        let conclusion = format!("{}<:{larger}", self.math.ty(&ty.pattern).0);
        let name = format!("S-{}", self.spec.forms[form.0].name);
        (!premises.is_empty()).then_some(Inference { name, premises, conclusion })
    }

    /// Returns the names to use for an index that a rule leaves implicit, in order of preference.
    fn index_names(self) -> [&'static str; 4] {
        match self.index {
            Some(IndexKind::Count) => ["n", "j", "ν", "ι"],
            _ => ["k", "j", "κ", "ι"],
        }
    }

    fn rule(self, rule: &Rule, prefix: &str) -> Inference {
        let formulas = |index: Option<String>| {
            let premises = rule.premises.iter().map(|premise| self.premise(premise, &index));
            let (subject, conclusion) =
                (self.math.term(&rule.conclusion.subject).0, &rule.conclusion);
            (Vec::from_iter(premises), self.typed("", &subject, conclusion, &index))
        };
        // A premise without an index has the conclusion's. If that is implicit too, it needs a name
        // that the rule does not use yet.
        let (premises, conclusion) = formulas(None);
        let is_new =
            |it: &String| !premises.iter().chain([&conclusion]).any(|text| text.contains(it));
        let fresh = || self.index_names().map(name).into_iter().find(is_new);
        let own = rule.conclusion.index.as_ref().map(|index| self.index(index));
        let (premises, conclusion) = formulas(own.or_else(fresh));
        Inference { name: format!("{prefix}{}", rule.name.node), premises, conclusion }
    }

    fn premise(self, premise: &Premise, index: &Option<String>) -> String {
        match premise {
            Premise::Judgement(assumptions, typed) => {
                let assumption = |it: &Assumption| match it {
                    Assumption::Variable(variable) => format!(",{}", self.assumption(variable)),
                    Assumption::TypeVariable(variable) => format!(",{}", name(variable.node)),
                };
                let context = String::from_iter(assumptions.iter().map(assumption));
                self.typed(&context, &name(typed.subject.node), typed, index)
            }
            Premise::InContext(variable) => format!(r"{}\in\Gamma", self.assumption(variable)),
            Premise::Condition(condition) => self.math.condition(condition),
        }
    }

    fn assumption(self, Typed { subject, index, ty }: &Typed<Name>) -> String {
        let index = index.as_ref().map_or(String::new(), |it| format!("^{{{}}}", self.index(it)));
        format!("{}:{index}{}", name(subject.node), self.math.ty(ty).0)
    }

    /// Typesets the judgement `typed`, with `default_index` if it states no index.
    fn typed<S>(
        self,
        context: &str,
        subject: &str,
        typed: &Typed<S>,
        default_index: &Option<String>,
    ) -> String {
        let index = typed.index.as_ref().map(|it| self.index(it)).or(default_index.clone());
        self.judgement(context, index, subject, &self.math.ty(&typed.ty).0)
    }

    /// Typesets a judgement whose context is `Γ` followed by `context`. An index that is a set goes
    /// before the turnstile, like the observer in a derivation. Any other goes above the colon.
    fn judgement(self, context: &str, index: Option<String>, subject: &str, ty: &str) -> String {
        match self.index.zip(index) {
            Some((IndexKind::Set, set)) => format!(r"\Gamma{context};{set}\vdash {subject}:{ty}"),
            Some((_, index)) => format!(r"\Gamma{context}\vdash {subject}:^{{{index}}}{ty}"),
            None => format!(r"\Gamma{context}\vdash {subject}:{ty}"),
        }
    }

    fn index(self, index: &Level) -> String {
        match (&index.node, self.index) {
            (LevelNode::Join(pair), Some(IndexKind::Set)) => {
                format!(r"{}\cup\{{{}\}}", self.index(&pair[0]), self.math.level(&pair[1]).0)
            }
            _ => self.math.level(index).0,
        }
    }
}
