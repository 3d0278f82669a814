//! Copies a term with one redex contracted. Every binder of the copy is fresh, so nothing is captured.

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Binder, Budget, Connective, Label, Module, Term, TermId, TypeId, Var, descend,
};

use super::redex::{Definitions, Redex, Rule, is_constructor};
use crate::Halt;

/// What a variable of the source stands for.
#[derive(Clone, Copy)]
enum Image {
    /// A variable of the copy.
    Var(Var),
    /// A term of the source, which is copied at each use.
    Term(TermId),
    /// A type of the copy.
    Type(TypeId),
}

pub(super) struct Copier<'a> {
    program: &'a Module,
    source: &'a Module,
    definitions: &'a Definitions,
    out: &'a mut Module,
    budget: &'a mut Budget,
    images: FxHashMap<Var, Image>,
    /// The redex, until it is reached.
    redex: Option<Redex>,
}

type Copied<T = TermId> = Result<T, Halt>;

impl<'a> Copier<'a> {
    /// `out` has the variables of `program` and the types of `source`.
    pub fn new(
        program: &'a Module,
        source: &'a Module,
        definitions: &'a Definitions,
        out: &'a mut Module,
        budget: &'a mut Budget,
    ) -> Self {
        let images = FxHashMap::default();
        Copier { program, source, definitions, out, budget, images, redex: None }
    }

    pub fn rewrite(mut self, root: TermId, redex: Option<Redex>) -> Copied {
        self.redex = redex;
        self.term(root)
    }

    fn term(&mut self, id: TermId) -> Copied {
        descend(|| match self.redex.take_if(|redex| redex.at == id) {
            Some(redex) => self.contract(redex),
            None => self.copy(id),
        })
    }

    #[inline(never)]
    fn contract(&mut self, Redex { at, rule }: Redex) -> Copied {
        let term = self.source[at].term;
        match (rule, term, self.source.dialect().principal(term)) {
            (Rule::Unfold(var), ..) => {
                let interrupted = std::mem::replace(&mut self.source, self.program);
                let body = self.term(self.definitions[&var]);
                self.source = interrupted;
                body
            }
            (_, Term::Let(var, value, body), _) => self.substitute(body, var, Image::Term(value)),
            (_, Term::Ascribe(inner, _), _) => self.term(inner),
            (Rule::Commute, _, Some(case)) => self.commute(at, case),
            (_, _, Some(constructor)) => self.beta(at, constructor),
            _ => unreachable!("every other redex is an elimination"),
        }
    }

    /// One arm for each β rule.
    fn beta(&mut self, elimination: TermId, constructor: TermId) -> Copied {
        let (source, dialect) = (self.source, self.source.dialect());
        match (source[elimination].term, source[constructor].term) {
            (Term::App(_, argument), Term::Lam(var, body)) => {
                self.substitute(body, var, Image::Term(argument))
            }
            (Term::Project(side, _), Term::Pair(first, second)) => {
                self.term(side.pick([first, second]))
            }
            (Term::Case(_, arms), Term::Inject(side, _, content)) => {
                let Arm { var, body } = side.pick(arms);
                self.substitute(body, var, Image::Term(content))
            }
            (Term::Binding(_, var, _, body), Term::Unary(_, _, content)) => {
                self.substitute(body, var, Image::Term(content))
            }
            (Term::Instance(_, _, ty), Term::Generic(_, var, body)) => {
                let argument = Image::Type(self.ty(ty));
                self.substitute(body, var, argument)
            }
            (Term::Unary(op, level, _), operand) => {
                let (inner, content) = match operand {
                    Term::Unary(op, level, content) => (Some(Label { op, level }), content),
                    _ => (None, constructor),
                };
                let content = self.term(content)?;
                let left = dialect.reduce(&source.levels, Label { op, level }, inner);
                self.labelled(elimination, left, content)
            }
            // A shared elimination sees through a qualifier, which may taint the result.
            (_, Term::Unary(op, level, content)) => {
                let result = if is_constructor(source, source[content].term) {
                    descend(|| self.beta(elimination, content))?
                } else {
                    self.eliminate(elimination, content)?
                };
                self.labelled(elimination, dialect.taint(Label { op, level }), result)
            }
            _ => Err(Halt::LostType(dialect)),
        }
    }

    /// `F[case m of inl x => a | inr y => b]` to `case m of inl x => F[a] | inr y => F[b]`
    fn commute(&mut self, elimination: TermId, case: TermId) -> Copied {
        let Term::Case(scrutinee, arms) = self.source[case].term else {
            unreachable!("only a `case` commutes")
        };
        let term = self.case(scrutinee, arms, |this, body| this.eliminate(elimination, body))?;
        self.add(case, term)
    }

    fn substitute(&mut self, body: TermId, var: Var, image: Image) -> Copied {
        self.images.insert(var, image);
        self.term(body)
    }

    fn labelled(&mut self, origin: TermId, label: Option<Label>, content: TermId) -> Copied {
        label.map_or(Ok(content), |Label { op, level }| {
            self.add(origin, Term::Unary(op, level, content))
        })
    }

    fn copy(&mut self, id: TermId) -> Copied {
        let term = match self.source[id].term {
            term if let Some(operand) = self.source.dialect().principal(term) => {
                return self.eliminate(id, operand);
            }
            Term::Var(var) => match self.images.get(&var) {
                Some(&Image::Term(value)) => return self.term(value),
                Some(&Image::Var(fresh)) => Term::Var(fresh),
                _ => Term::Var(var),
            },
            Term::Lam(var, body) => Term::Lam(self.rebind(var), self.term(body)?),
            Term::Let(var, value, body) => {
                let value = self.term(value)?;
                Term::Let(self.rebind(var), value, self.term(body)?)
            }
            Term::Pair(first, second) => Term::Pair(self.term(first)?, self.term(second)?),
            Term::Inject(side, sum, value) => Term::Inject(side, self.ty(sum), self.term(value)?),
            Term::Ascribe(inner, ty) => Term::Ascribe(self.term(inner)?, self.ty(ty)),
            Term::Unary(op, level, content) => Term::Unary(op, level, self.term(content)?),
            Term::Generic(op, var, body) => {
                let fresh = self.out.bind_type(self.source[var]);
                Term::Generic(
                    op,
                    fresh,
                    self.substitute(body, var, Image::Type(self.out[fresh].ty))?,
                )
            }
            _ => Term::Unit,
        };
        self.add(id, term)
    }

    /// Copies the elimination `id`, with `operand` as its principal one.
    fn eliminate(&mut self, id: TermId, operand: TermId) -> Copied {
        let term = match self.source[id].term {
            Term::App(_, argument) => Term::App(self.term(operand)?, self.term(argument)?),
            Term::Project(side, _) => Term::Project(side, self.term(operand)?),
            Term::Case(_, arms) => self.case(operand, arms, Self::term)?,
            Term::Unary(op, level, _) => Term::Unary(op, level, self.term(operand)?),
            Term::Binding(op, var, _, body) => {
                let operand = self.term(operand)?;
                Term::Binding(op, self.rebind(var), operand, self.term(body)?)
            }
            Term::Instance(op, _, ty) => Term::Instance(op, self.term(operand)?, self.ty(ty)),
            _ => unreachable!("only an elimination has a principal operand"),
        };
        self.add(id, term)
    }

    fn case(
        &mut self,
        scrutinee: TermId,
        [left, right]: [Arm; 2],
        branch: impl Fn(&mut Self, TermId) -> Copied,
    ) -> Copied<Term> {
        let scrutinee = self.term(scrutinee)?;
        // Under subtyping, reduction may have made the scrutinee's type smaller.
        let summands = self.out.typing().split(scrutinee, Connective::Sum);
        let [on_left, on_right] = summands.unwrap_or([TypeId::UNKNOWN; 2]);
        let mut arm = |Arm { var, body }, ty| -> Copied<Arm> {
            Ok(Arm { var: self.rebind_at(var, ty), body: branch(self, body)? })
        };
        Ok(Term::Case(scrutinee, [arm(left, on_left)?, arm(right, on_right)?]))
    }

    fn rebind(&mut self, var: Var) -> Var {
        let ty = self.ty(self.source[var].ty);
        self.rebind_at(var, ty)
    }

    fn rebind_at(&mut self, var: Var, ty: TypeId) -> Var {
        let fresh = self.out.bind(Binder { ty, ..self.source[var] });
        self.images.insert(var, Image::Var(fresh));
        fresh
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.out.types.substitute(ty, |var| match self.images.get(&var)? {
            Image::Type(argument) => Some(*argument),
            _ => None,
        })
    }

    fn add(&mut self, origin: TermId, term: Term) -> Copied {
        let name = if let Term::Var(var) = term { self.out.name(var) } else { "" };
        self.budget.spend(NODE_COST + name.len() as u64 / NODE_COST)?;
        Ok(self.out.add(term, self.source[origin].span))
    }
}

/// The work charged for a node. It takes stack to copy, and whoever asks for steps prints it,
/// so a long name costs more.
const NODE_COST: u64 = 4;
