//! Coercions between two types that differ only in their labels.
//!
//! An outermost label is added or opened. To reach one inside a pair, a sum or a function, the value
//! is η-expanded, as in `(fst p, snd p)`, and the parts of the expansion are placed like any term.

use sealc_ir::sugar::Data;
use sealc_ir::{Connective, Side, Span, descend};

use super::{Placement, Value};
use crate::code::CodeId;
use crate::declarations::DataType;
use crate::patterns::Pattern;
use crate::skeleton::{Skeleton, SkeletonId, UNIT};
use crate::template::{Precedence, Slot, Template, VariableId};
use crate::tree::{Fallible, Form, NodeId};

impl<'a, 'p> Placement<'a, 'p> {
    /// Returns `value` at the type `target`.
    pub(super) fn coerce(&mut self, value: Value, target: SkeletonId) -> Fallible<CodeId> {
        self.tree.types.spend(1)?;
        descend(|| match (self.tree.types.view(value.ty), self.tree.types.view(target)) {
            _ if self.tree.types.are_same(value.ty, target) => Ok(value.code),
            (_, Skeleton::Label(level, _, content)) => {
                self.wrapped(level, |this| this.coerce(value, content))
            }
            (Skeleton::Label(level, ..), _)
                if self.is_allowed(level) || !self.tree.types.protects(target, level) =>
            {
                let opened = self.open(value)?;
                self.coerce(opened, target)
            }
            _ if target == UNIT => Ok(self.literal("()")),
            _ => self.expand(value, target),
        })
    }

    /// Writes the η-expansion of `value` at the type `target`.
    fn expand(&mut self, value: Value, target: SkeletonId) -> Fallible<CodeId> {
        let span = self.ancestors.last().map_or(self.result, |&it| self.tree.nodes[it].span);
        let ((Skeleton::Binary(connective, ..), _) | (_, Skeleton::Binary(connective, ..))) =
            (self.tree.types.view(target), self.tree.types.view(value.ty))
        else {
            return Ok(value.code);
        };
        // The expansion of a pair repeats the value, so any other than a variable gets a name first.
        let needs_name = connective == Connective::Pair && value.path.is_none();
        let subject = self.tree.variable(&value.name, span, Some(value.ty));
        let (ty, data) = (value.ty, self.data_type([value.ty, target]));
        self.substitutes[subject] = Some(value);
        let mut expansion = self.tree.use_of(subject, span);
        expansion = match connective {
            Connective::Fun => self.expand_function(expansion, target, span),
            Connective::Sum => self.expand_sum(expansion, data, span),
            Connective::Pair if needs_name => {
                let named = self.fresh_variable("p", ty, span);
                let (whole, name) =
                    (self.tree.use_of(named, span), self.tree.variables[named].name.clone());
                let (pattern, body) = (
                    self.tree.patterns.0.push(Pattern::Variable(named)),
                    self.expand_pair(whole, data, span),
                );
                self.tree.generated_let((pattern, name), (expansion, ty), body)
            }
            Connective::Pair => self.expand_pair(expansion, data, span),
        };
        self.place(expansion, target)
    }

    /// Returns the variant or record type whose names the expansion can use: one of which `both`
    /// types are instances.
    fn data_type(&mut self, both: [SkeletonId; 2]) -> Option<&'a DataType<'p>> {
        let types = &mut self.tree.types;
        let data =
            self.declarations.data_types.get(&both.iter().find_map(|&it| types.data(it))?)?;
        (data.members.len() > 1 && both.iter().all(|&it| types.is_instance(it, data.whole)))
            .then_some(data)
    }

    fn fresh_variable(&mut self, stem: &str, ty: SkeletonId, span: Span) -> VariableId {
        let name = self.tree.fresh_name(stem);
        self.tree.variable(&name, span, Some(ty))
    }

    fn member_name(&self, data: &Data, index: usize) -> &'p str {
        &self.declarations.program.labelled.names[data.name(index)]
    }

    /// Builds `\x. function x`, where `x` has the type of the argument of `target`.
    fn expand_function(&mut self, function: NodeId, target: SkeletonId, span: Span) -> NodeId {
        let parameter =
            self.fresh_variable("x", self.tree.types.split(target, Connective::Fun)[0], span);
        let call = Template::sketch(
            "… …",
            Precedence::Application,
            [Precedence::Application, Precedence::Operand],
        );
        let argument = self.tree.use_of(parameter, span);
        let body = self.tree.call((call, span), function, vec![argument]);
        let slot = Slot { binds: vec![parameter], ..Precedence::Block.into() };
        let lambda = Template::sketch(
            &format!("\\{}. …", self.tree.variables[parameter].name),
            Precedence::Block,
            [slot],
        );
        let ty = self.tree.function_type(&[parameter], self.tree.nodes[body].ty);
        self.tree.add(Form::Lambda(vec![parameter], body), (lambda, span), ty, Vec::new())
    }

    /// Builds `(fst pair, snd pair)`, or the same with the fields of the record type `data`.
    fn expand_pair(&mut self, pair: NodeId, data: Option<&DataType<'p>>, span: Span) -> NodeId {
        let (tuple, halves) = self.tree.scheme_of(Connective::Pair);
        let (whole, schemes) = data.map_or((tuple, &halves[..]), |it| (it.whole, &it.members));
        let (mut members, mut fields) = (Vec::new(), Vec::new());
        for (index, &scheme) in schemes.iter().enumerate() {
            let field = data.map(|it| self.member_name(it.data, index));
            let projection = match field {
                Some(field) => Template::sketch(
                    &format!("….{field}"),
                    Precedence::Operand,
                    [Precedence::Operand],
                ),
                None => Template::sketch(
                    ["fst …", "snd …"][index],
                    Precedence::Prefix,
                    [Precedence::Operand],
                ),
            };
            members.push((
                self.tree.elimination((projection, span), pair, [whole, scheme], "v"),
                scheme,
            ));
            fields.extend(field.map(|it| format!("{it} = …")));
        }
        let template = match data {
            Some(_) => Template::sketch(
                &format!("{{{}}}", fields.join(", ")),
                Precedence::Operand,
                vec![Precedence::Block; fields.len()],
            ),
            None => {
                Template::sketch("…, …", Precedence::Tuple, [Precedence::Block, Precedence::Tuple])
            }
        };
        self.tree.introduction((template, span), whole, members)
    }

    /// Builds `case sum of inl x => inl x | inr y => inr y`, or the same with the constructors of the
    /// variant type `data`.
    fn expand_sum(&mut self, sum: NodeId, data: Option<&DataType<'p>>, span: Span) -> NodeId {
        let (any, halves) = self.tree.scheme_of(Connective::Sum);
        let (whole, schemes) = data.map_or((any, &halves[..]), |it| (it.whole, &it.members));
        let (matched, name) =
            (self.tree.types.under_labels(self.tree.nodes[sum].ty), self.tree.fresh_name("x"));
        let (mut sketches, mut slots, mut arms) =
            (Vec::new(), vec![Slot::from(Precedence::Block)], Vec::new());
        for (index, &scheme) in schemes.iter().enumerate() {
            let constructor =
                data.map_or_else(|| ["inl", "inr"][index], |it| self.member_name(it.data, index));
            let variable = self.tree.variable(&name, span, None);
            let sides = sealc_surface::data::path(index, schemes.len());
            let patterns = &mut self.tree.patterns.0;
            let inner = patterns.push(Pattern::Variable(variable));
            let pattern =
                sides.rfold(inner, |inner, side: Side| patterns.push(Pattern::Inject(side, inner)));
            let binds = self.tree.bind(pattern, matched, Some(sum));
            let (payload, template, members) =
                match data.is_some_and(|it| it.data.is_constant(index)) {
                    true => (
                        "",
                        Template::sketch(constructor, Precedence::Operand, None::<Slot>),
                        Vec::new(),
                    ),
                    false => {
                        let template = Template::sketch(
                            &format!("{constructor} …"),
                            Precedence::Application,
                            [Precedence::Operand],
                        );
                        (&name[..], template, vec![(self.tree.use_of(variable, span), scheme)])
                    }
                };
            arms.push((pattern, self.tree.introduction((template, span), whole, members)));
            sketches.push(format!("{constructor} {payload} => …"));
            slots.push(Slot { binds, ..Precedence::Block.into() });
        }
        // Without its parentheses, this `case` could take a later arm of an enclosing one.
        let template = Template::sketch(
            &format!("(case … of {})", sketches.join(" | ")),
            Precedence::Operand,
            slots,
        );
        self.tree.case((template, span), (sum, matched), arms)
    }
}
