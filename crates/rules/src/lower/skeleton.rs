//! Writes a rule as a string with numbered names, its *skeleton*. Two rules are equal up to
//! renaming if their skeletons are equal.
//!
//! Names are numbered from 0 in order of first occurrence, and form number 3 is written `#3`.
//! Indices and side conditions are left out. For example, DCC's rule Eta is
//! `#1[0](1); 1:2; #0[0](2)`: first the term, then the premises in the order of the operands, and
//! last the type.

use sealc_ir::Connective;

use crate::ast::{
    Assumption, FormId, Level, LevelNode, Name, Operand, Premise, Rewrite, Rule, Term, TermNode,
    Type, TypeNode,
};

/// The placeholder for any construct that no standard rule contains.
const OTHER: &str = "?";

#[derive(Default)]
pub(super) struct Skeleton {
    names: Vec<&'static str>,
}

impl Skeleton {
    /// Returns the skeleton of `term`.
    pub fn of_term(term: &Term) -> String {
        Skeleton::default().term(term)
    }

    /// Returns the skeleton `pattern => result`, followed by `?` if `rule` has a guard.
    pub fn of_rewrite(rule: &Rewrite) -> String {
        let (mut it, guard) =
            (Skeleton::default(), if rule.conditions.is_empty() { "" } else { OTHER });
        format!("{} => {}{guard}", it.term(&rule.pattern), it.term(&rule.result))
    }

    /// Returns the skeleton `pattern => meaning` of a `type` line.
    pub fn of_meaning(pattern: &Type, meaning: &Type) -> String {
        let mut it = Skeleton::default();
        format!("{} => {}", it.ty(pattern), it.ty(meaning))
    }

    /// Returns the skeleton `term; premise, premise; type` of a typing rule.
    pub fn of_rule(rule: &Rule) -> String {
        let mut it = Skeleton::default();
        let term = it.term(&rule.conclusion.subject);
        let mut judgements =
            Vec::from_iter(rule.premises.iter().filter_map(|premise| match premise {
                Premise::Judgement(assumptions, typed) => Some((&assumptions[..], typed)),
                Premise::InContext(typed) => Some((&[][..], typed)),
                Premise::Condition(_) => None,
            }));
        judgements
            .sort_by_key(|(_, typed)| it.names.iter().position(|&name| name == typed.subject.node));
        let premises = judgements.into_iter().map(|(assumptions, typed)| {
            let context =
                String::from_iter(assumptions.iter().map(|assumption| match assumption {
                    Assumption::Variable(x) => {
                        format!("{}:{}|-", it.name(x.subject.node), it.ty(&x.ty))
                    }
                    Assumption::TypeVariable(a) => format!("{}|-", it.name(a.node)),
                }));
            format!("{context}{}:{}", it.name(typed.subject.node), it.ty(&typed.ty))
        });
        let premises = Vec::from_iter(premises).join(", ");
        format!("{term}; {premises}; {}", it.ty(&rule.conclusion.ty))
    }

    fn name(&mut self, name: &'static str) -> String {
        let known = self.names.iter().position(|&it| it == name);
        self.names.extend(known.is_none().then_some(name));
        known.unwrap_or(self.names.len() - 1).to_string()
    }

    fn level(&mut self, level: &Level) -> String {
        if let LevelNode::Name(name) = level.node { self.name(name) } else { OTHER.to_owned() }
    }

    fn head(&mut self, form: FormId, levels: &[Level]) -> String {
        format!("#{}[{}]", form.0, Vec::from_iter(levels.iter().map(|it| self.level(it))).join(","))
    }

    fn ty(&mut self, ty: &Type) -> String {
        match &ty.node {
            TypeNode::Name(name) => self.name(name),
            TypeNode::Unit => "unit".to_owned(),
            TypeNode::Binary(connective, both) => {
                let symbol = match connective {
                    Connective::Fun => "->",
                    Connective::Pair => "*",
                    Connective::Sum => "+",
                };
                format!("({}{symbol}{})", self.ty(&both[0]), self.ty(&both[1]))
            }
            TypeNode::Own(form, levels, parts) => {
                let head = self.head(*form, levels);
                format!("{head}({})", Vec::from_iter(parts.iter().map(|it| self.ty(it))).join(","))
            }
            TypeNode::Quantified(form, a, body) => {
                format!("#{} {}.{}", form.0, self.name(a.node), self.ty(body))
            }
            TypeNode::Substituted(a, both) => {
                format!("{}[{}:={}]", self.ty(&both[0]), self.name(a.node), self.ty(&both[1]))
            }
            TypeNode::Labelled(content, level) => {
                format!("{} labelled {}", self.ty(content), self.level(level))
            }
            TypeNode::Bool | TypeNode::Call(..) => OTHER.to_owned(),
        }
    }

    fn scope(&mut self, variables: &[Name], body: &Term) -> String {
        String::from_iter(variables.iter().map(|x| self.name(x.node) + ".")) + &self.term(body)
    }

    fn operands(&mut self, operands: &[Operand]) -> String {
        Vec::from_iter(operands.iter().map(|it| self.scope(&it.variables, &it.body))).join(",")
    }

    fn term(&mut self, term: &Term) -> String {
        let one = std::slice::from_ref;
        match &term.node {
            TermNode::Name(name) => self.name(name),
            TermNode::Unit => "()".to_owned(),
            TermNode::Bool(side) => side.pick(["true", "false"]).to_owned(),
            TermNode::Pair(both) => format!("({},{})", self.term(&both[0]), self.term(&both[1])),
            TermNode::Project(side, e) => format!("{} {}", side.pick(["fst", "snd"]), self.term(e)),
            TermNode::Inject(side, e) => format!("{} {}", side.pick(["inl", "inr"]), self.term(e)),
            TermNode::Lambda(x, _, body) => format!("\\{}", self.scope(one(x), body)),
            TermNode::Apply(both) => format!("({} {})", self.term(&both[0]), self.term(&both[1])),
            TermNode::Let(x, both) => {
                format!("let({},{})", self.term(&both[0]), self.scope(one(x), &both[1]))
            }
            TermNode::Case(e, arms) => {
                format!("case({},{})", self.term(e), self.operands(&arms[..]))
            }
            TermNode::Own(form, levels, operands) => {
                format!("{}({})", self.head(*form, levels), self.operands(operands))
            }
            TermNode::Generic(form, a, body) => format!("#{} {}", form.0, self.scope(one(a), body)),
            TermNode::Instance(_, e, ty) => format!("({})[{}]", self.term(e), self.ty(ty)),
            TermNode::Substituted(x, both) => {
                format!("{}[{}:={}]", self.term(&both[0]), self.name(x.node), self.term(&both[1]))
            }
            TermNode::Ascribed(..) | TermNode::Open(..) | TermNode::Call(..) => OTHER.to_owned(),
        }
    }
}
