//! Side conditions, checked in one walk when every type is known.

use crate::schema::{Assignment, Condition, LevelSchema, Verdicts};
use crate::sugar::VarRole;
use crate::{
    Code, Diagnostic, FlowRule, Flows, Level, Module, Phrase, Places, ShowType, Span, Term, TermId,
    TypeId, Var, descend, for_each_operand, own_form,
};

/// A side condition of one use of a rule, with its real levels and types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SideCondition {
    /// `l ⊑ m`
    Below(Level, Level),
    /// `l ⋢ m`
    NotBelow(Level, Level),
    /// `l ⪯ t`
    Protected(Level, TypeId),
    /// The type has the property of this name, perhaps at a level.
    Has(&'static str, Option<Level>, TypeId),
    /// The first two levels have the third as their join or meet, by this symbol.
    Bound(char, [Level; 3]),
    /// What the words say, of the term's place or of the poset.
    Other(&'static str),
}

/// A term whose side condition fails.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    /// The definition that holds it.
    pub definition: Var,
    /// A phrase, or a variable in a place where it cannot be used.
    pub at: TermId,
    /// The condition.
    pub condition: SideCondition,
    /// The variable that is out of place, if a term binds it. A declaration may stand in another text.
    local: Option<Var>,
}

/// Decides side conditions.
pub struct Judge<'m> {
    module: &'m Module,
    /// Present once a condition has spoken of protection.
    flows: Option<Flows<'m>>,
    verdicts: Verdicts,
}

impl<'m> Judge<'m> {
    /// A judge for the types of `module`.
    pub fn new(module: &'m Module) -> Self {
        Judge { module, flows: None, verdicts: Verdicts::default() }
    }

    /// `condition` under `assignment`, and whether it holds at the current one of `places`.
    pub fn decide(
        &mut self,
        condition: &Condition,
        assignment: &Assignment,
        places: &Places,
    ) -> (SideCondition, bool) {
        let Module { types, levels, .. } = self.module;
        let level = |schema| assignment.level(schema, types, levels);
        let mut decide = || {
            Some(match condition {
                Condition::Below(low, high) => {
                    let (low, high) = (level(low)?, level(high)?);
                    (SideCondition::Below(low, high), levels.is_below(low, high))
                }
                Condition::NotBelow(low, high) => {
                    let (low, high) = (level(low)?, level(high)?);
                    (SideCondition::NotBelow(low, high), !levels.is_below(low, high))
                }
                Condition::Protected(at, ty) => {
                    let (at, ty) = (level(at)?, assignment.get(*ty)?);
                    let flows = self
                        .flows
                        .get_or_insert_with(|| Flows::of_types(self.module, FlowRule::Protected));
                    (SideCondition::Protected(at, ty), flows.sets.contains(flows.protected(ty), at))
                }
                Condition::Has(property, at, ty) => {
                    let at = match at {
                        Some(at) => Some(level(at)?),
                        None => None,
                    };
                    let ty = assignment.get(*ty)?;
                    (
                        SideCondition::Has(property.name, at, ty),
                        self.verdicts.of(types, levels, *property, at, ty),
                    )
                }
                Condition::Placed(placement) => {
                    (SideCondition::Other(placement.text), (placement.holds)(&places.here()))
                }
            })
        };
        decide().unwrap_or((
            SideCondition::Other("a join, a meet or an end that the levels lack"),
            false,
        ))
    }

    /// Each side condition of the term `id`, and whether it holds.
    pub fn conditions(&mut self, id: TermId, places: &Places) -> Vec<(SideCondition, bool)> {
        let module = self.module;
        let rule = match module[id].term {
            Term::Instance(op, _, index) => module.book.typing(op).zip(Some(index)),
            _ => None,
        };
        let Some((rule, index)) = rule.filter(|(rule, _)| !rule.conditions.is_empty()) else {
            return Vec::new();
        };
        let assignment = rule.assignment(&module.types, index).unwrap_or_default();
        rule.conditions.iter().map(|it| self.decide(it, &assignment, places)).collect()
    }

    /// The rule that a use of `var` breaks at the current one of `places`.
    pub fn misplacement(&self, var: Var, places: &Places) -> Option<SideCondition> {
        // An operator is closed, so it stands for its body wherever its name may not go.
        if let Some(VarRole::Primitive(_)) = self.module.sugar.var(var).role {
            return None;
        }
        let rule = places.objection(&self.module.book.variables, var)?;
        Some(SideCondition::Other(rule.text))
    }

    /// The first broken side condition in `body`. Takes `places` past this `definition`.
    pub fn first_breach(
        &mut self,
        (definition, body): (Var, TermId),
        places: &mut Places,
    ) -> Option<Breach> {
        let (module, mut first) = (self.module, None);
        for_each_form(module, body, places, &mut |at, places| {
            first = match module[at].term {
                _ if first.is_some() => return,
                Term::Var(var) => self.misplacement(var, places).map(|condition| {
                    let local = Some(var).filter(|&var| places.is_local(var));
                    Breach { definition, at, condition, local }
                }),
                _ => {
                    let broken = self.conditions(at, places).into_iter().find(|(_, holds)| !holds);
                    broken.map(|(condition, _)| Breach { definition, at, condition, local: None })
                }
            };
        });
        places.define(definition);
        first
    }
}

/// The joins and meets that the rule of the term `id` works out for its type.
pub fn bounds(module: &Module, id: TermId) -> Vec<SideCondition> {
    let Term::Instance(op, _, index) = module[id].term else { return Vec::new() };
    let Some(rule) = module.book.typing(op) else { return Vec::new() };
    let assignment = rule.assignment(&module.types, index).unwrap_or_default();
    let value = |schema: &LevelSchema| assignment.level(schema, &module.types, &module.levels);
    let bound = |schema: &LevelSchema| {
        let (symbol, both) = match schema {
            LevelSchema::Join(both) => ('⊔', both),
            LevelSchema::Meet(both) => ('⊓', both),
            LevelSchema::Meta(_) | LevelSchema::Least | LevelSchema::Greatest => return None,
        };
        Some(SideCondition::Bound(symbol, [value(&both[0])?, value(&both[1])?, value(schema)?]))
    };
    rule.conclusion.levels().into_iter().filter_map(bound).collect()
}

/// Calls `visit` on `id` and on each subterm as it is written, outer ones first, with its place.
pub fn for_each_form(
    module: &Module,
    id: TermId,
    places: &mut Places,
    visit: &mut impl FnMut(TermId, &Places),
) {
    let term = module[id].term;
    let op = own_form(term);
    visit(id, places);
    if let Term::Var(var) = term {
        places.mention(var);
    }
    op.into_iter().for_each(|op| places.enter(op));
    for_each_operand(module, term, |variables, operand| {
        variables.iter().for_each(|&var| places.bind(var, op));
        descend(|| for_each_form(module, operand, places, visit));
    });
    op.into_iter().for_each(|op| places.leave(op));
}

/// The first broken side condition of each definition.
pub fn breaches(module: &Module) -> Vec<Breach> {
    if module.book.is_empty() {
        return Vec::new();
    }
    let (mut judge, mut places) = (Judge::new(module), Places::default());
    module.definitions().filter_map(|it| judge.first_breach(it, &mut places)).collect()
}

/// What a side condition speaks of.
pub enum Mention {
    /// A level.
    Level(Level),
    /// A type.
    Type(TypeId),
}

impl SideCondition {
    /// The condition as a rule has it, given how to `write` what it mentions.
    pub fn show(self, mut write: impl FnMut(Mention) -> String) -> String {
        use Mention::{Level, Type};
        match self {
            SideCondition::Below(low, high) => {
                format!("{} ⊑ {}", write(Level(low)), write(Level(high)))
            }
            SideCondition::NotBelow(low, high) => {
                format!("{} ⋢ {}", write(Level(low)), write(Level(high)))
            }
            SideCondition::Protected(at, ty) => {
                format!("{} ⪯ {}", write(Level(at)), write(Type(ty)))
            }
            SideCondition::Has(name, None, ty) => format!("{} is {name}", write(Type(ty))),
            SideCondition::Has(name, Some(at), ty) => {
                format!("{} is {name} at {}", write(Type(ty)), write(Level(at)))
            }
            SideCondition::Bound(symbol, levels) => {
                let [left, right, result] = levels.map(|level| write(Level(level)));
                format!("{left} {symbol} {right} = {result}")
            }
            SideCondition::Other(text) => text.to_owned(),
        }
    }
}

impl Breach {
    /// The message for the user.
    pub fn diagnose(&self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let node = module[self.at];
        let name = |level| module.sugar.glossary.joins.show(&module.levels, level);
        let Some(phrase) = Phrase::of(module, node.term) else { return self.misplaced(module) };
        let form = module.dialect.form(phrase.op);
        let lacks = |ty, property| format!("`{}` to be {property}, which it is not", show(ty));
        let (code, need) = match self.condition {
            SideCondition::Below(low, high) => {
                (Code::NotBelow, format!("{} ⊑ {}, which does not hold", name(low), name(high)))
            }
            SideCondition::NotBelow(low, high) => {
                (Code::NotBelow, format!("{} ⋢ {}, which does not hold", name(low), name(high)))
            }
            SideCondition::Protected(at, ty) => {
                (Code::NotProtected, lacks(ty, format!("protected at {}", name(at))))
            }
            SideCondition::Has(property, Some(at), ty) => {
                (Code::SideCondition, lacks(ty, format!("{property} at {}", name(at))))
            }
            SideCondition::Has(property, None, ty) => {
                (Code::SideCondition, lacks(ty, property.to_owned()))
            }
            SideCondition::Other(text) => (Code::SideCondition, text.to_owned()),
            SideCondition::Bound(..) => unreachable!("typing works a bound out, so none is broken"),
        };
        // The form is marked up to its first operand, since the whole may be long.
        let first = phrase.operands.first();
        let last = first.and_then(|it| it.variables.last()).map(|&var| module[var].span.end);
        let end = last
            .or(first.map(|it| module[it.body].span.start.saturating_sub(1)))
            .unwrap_or(node.span.end);
        let head = Span { end: end.max(node.span.start), ..node.span };
        let word = form.notation.word().map_or(form.name, |word| word.ascii);
        let error = Diagnostic::error(code, format!("`{word}` needs {need}")).with_label(
            head,
            format!("by the rule {}, this has type `{}`", form.name, show(node.ty)),
        );
        let sources =
            phrase.operands.iter().filter(|it| code == Code::NotBelow && it.variables.is_empty());
        sources.map(|it| module[it.body]).fold(error, |error, operand| {
            error.with_label(operand.span, format!("this has type `{}`", show(operand.ty)))
        })
    }

    fn misplaced(&self, module: &Module) -> Diagnostic {
        let node = module[self.at];
        let (Term::Var(var), SideCondition::Other(reason)) = (node.term, self.condition) else {
            unreachable!("only a phrase and a variable have side conditions")
        };
        let written = module.sugar.generic_of(var).unwrap_or(var);
        let message = format!("`{}` cannot be used here: {reason}", module.name(written));
        let error =
            Diagnostic::error(Code::SideCondition, message).with_label(node.span, "used here");
        self.local
            .iter()
            .fold(error, |error, &var| error.with_label(module[var].span, "bound here"))
    }
}
