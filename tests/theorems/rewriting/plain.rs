//! Generated plain code over narrow numbers. Each term comes with its own interpreter and with the
//! secrets that each of its parts depends on, so neither is taken from sealc.

use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

/// The arguments of a generated definition: `a` is secret at A, and `b` and the content of `o` at B.
#[derive(Clone, Copy)]
pub struct Inputs {
    pub a: u8,
    pub b: u8,
    pub p: u8,
    pub o: Option<bool>,
}

impl Inputs {
    pub fn all() -> impl Iterator<Item = Inputs> {
        (0..3 * 64).map(|it: u8| Inputs {
            a: it % 4,
            b: it / 4 % 4,
            p: it / 16 % 4,
            o: [None, Some(false), Some(true)][usize::from(it / 64)],
        })
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Value {
    Number(u8),
    Bool(bool),
    Pair(Rc<[Value; 2]>),
    Option(Option<Rc<Value>>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(it) => write!(f, "{it}"),
            Value::Bool(it) => write!(f, "{it}"),
            Value::Pair(both) => write!(f, "({}, {})", both[0], both[1]),
            Value::Option(None) => write!(f, "None"),
            Value::Option(Some(it)) => write!(f, "Some ({it})"),
        }
    }
}

impl Value {
    fn number(&self) -> u8 {
        if let &Value::Number(it) = self { it } else { panic!("{self} is no number") }
    }
}

/// A set of the principals A and B, as the bits 1 and 2.
pub type Secrets = u8;

/// A type, with the secrets that each of its tags depends on.
#[derive(Clone, PartialEq, Debug)]
pub enum Shape {
    Number(Secrets),
    Bool(Secrets),
    Pair(Rc<[Shape; 2]>),
    Option(Secrets, Rc<Shape>),
}

impl Shape {
    /// Combines the secrets of `self` and of `other`, which has the same type, part by part.
    fn zip(&self, other: &Shape, with: &impl Fn(Secrets, Secrets) -> Secrets) -> Shape {
        match (self, other) {
            (Shape::Number(a), Shape::Number(b)) => Shape::Number(with(*a, *b)),
            (Shape::Bool(a), Shape::Bool(b)) => Shape::Bool(with(*a, *b)),
            (Shape::Pair(a), Shape::Pair(b)) => {
                Shape::Pair([0, 1].map(|it| a[it].zip(&b[it], with)).into())
            }
            (Shape::Option(a, x), Shape::Option(b, y)) => {
                Shape::Option(with(*a, *b), x.zip(y, with).into())
            }
            _ => panic!("{self:?} and {other:?} are different types"),
        }
    }

    fn under(&self, secrets: Secrets) -> Shape {
        self.zip(self, &|own, _| own | secrets)
    }

    fn erased(&self) -> Shape {
        self.zip(self, &|_, _| 0)
    }

    fn tag(&self) -> Secrets {
        let (Shape::Number(it) | Shape::Bool(it) | Shape::Option(it, _)) = self else { return 0 };
        *it
    }

    pub fn random(rng: &mut Rng, depth: u32) -> Shape {
        match rng.u32(..if depth == 0 { 3 } else { 7 }) {
            0 | 1 => Shape::Number(0),
            2 => Shape::Bool(0),
            3 => Shape::Option(0, Shape::random(rng, depth - 1).into()),
            _ => Shape::Pair([(); 2].map(|()| Shape::random(rng, depth - 1)).into()),
        }
    }

    pub fn ty(&self) -> String {
        match self {
            Shape::Number(_) => "u2".to_owned(),
            Shape::Bool(_) => "bool".to_owned(),
            Shape::Pair(both) => format!("({} * {})", both[0].ty(), both[1].ty()),
            Shape::Option(_, content) => format!("(Option {})", content.ty()),
        }
    }
}

#[derive(Clone)]
pub struct Term {
    pub text: String,
    pub shape: Shape,
    pub value: Rc<dyn Fn(Inputs) -> Value>,
}

impl Term {
    fn new(text: String, shape: Shape, value: impl Fn(Inputs) -> Value + 'static) -> Term {
        Term { text, shape, value: Rc::new(value) }
    }

    /// Returns a variable called `name` for a `part` of this term, which has the given `shape`.
    fn part(&self, name: &str, shape: Shape, part: impl Fn(Value) -> Value + 'static) -> Term {
        let whole = self.value.clone();
        Term::new(name.to_owned(), shape, move |it| part(whole(it)))
    }

    fn component(&self, text: &str, side: usize) -> Term {
        let Shape::Pair(shapes) = &self.shape else { panic!("{} is no pair", self.text) };
        self.part(text, shapes[side].clone(), move |it| match it {
            Value::Pair(both) => both[side].clone(),
            _ => panic!("{it} is no pair"),
        })
    }
}

/// Makes terms. Local variables reuse a few names, those of the inputs among them.
pub struct Generator {
    pub rng: Rng,
    scope: Vec<Term>,
    /// Whether to write terms that mention a value and yet do not depend on it, such as `x - x`.
    cancels: bool,
}

impl Generator {
    pub fn new(seed: u64, cancels: bool) -> Generator {
        let option = |it: Inputs| Value::Option(it.o.map(|it| Value::Bool(it).into()));
        let scope = vec![
            Term::new("a".to_owned(), Shape::Number(1), |it| Value::Number(it.a)),
            Term::new("b".to_owned(), Shape::Number(2), |it| Value::Number(it.b)),
            Term::new("p".to_owned(), Shape::Number(0), |it| Value::Number(it.p)),
            Term::new("o".to_owned(), Shape::Option(0, Shape::Bool(2).into()), option),
        ];
        Generator { rng: Rng::with_seed(seed), scope, cancels }
    }

    /// Makes a term of the type `shape`. If secrets cancel, it depends on none but the `allowed` ones.
    pub fn term(&mut self, shape: &Shape, allowed: Secrets, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        let is_visible = |(at, it): &(usize, &Term)| {
            self.scope[at + 1..].iter().all(|later| later.text != it.text)
        };
        let is_allowed = |it: &Term| {
            it.shape.erased() == *shape && it.shape.under(allowed) == shape.under(allowed)
        };
        let variables = Vec::from_iter(
            self.scope
                .iter()
                .enumerate()
                .filter(is_visible)
                .map(|it| it.1)
                .filter(|it| is_allowed(it)),
        );
        let variable = self.rng.choice(variables).cloned();
        match if depth == 0 { self.rng.u32(..4) } else { self.rng.u32(2..14) } {
            0..=2 if let Some(variable) = variable => variable,
            4 | 5 => {
                let condition = self.term(&Shape::Bool(0), allowed, below);
                let [yes, no] = [(); 2].map(|()| self.term(shape, allowed, below));
                let text = format!("(if {} then {} else {})", condition.text, yes.text, no.text);
                branch(text, condition, |it| *it == Value::Bool(true), [yes, no])
            }
            6 | 7 => {
                let of_value = Shape::random(&mut self.rng, 1);
                let ([x, y], value) = (self.names(), self.term(&of_value, 3, below));
                let (pattern, variables) = match value.shape {
                    Shape::Pair(_) if self.rng.bool() => {
                        (format!("({x}, {y})"), vec![value.component(x, 0), value.component(y, 1)])
                    }
                    _ => (x.to_owned(), vec![Term { text: x.to_owned(), ..value.clone() }]),
                };
                let body = self.with(variables, |this| this.term(shape, allowed, below));
                Term { text: format!("(let {pattern} = {} in {})", value.text, body.text), ..body }
            }
            8 => {
                let content = self.rng.choice([Shape::Bool(0), Shape::Number(0)]).unwrap();
                let ([x, _], option) =
                    (self.names(), self.term(&Shape::Option(0, content.into()), allowed, below));
                let Shape::Option(_, content) = &option.shape else { unreachable!() };
                let variable = option.part(x, Shape::clone(content), |it| match it {
                    Value::Option(Some(content)) => Value::clone(&content),
                    _ => panic!("the arm is taken only for `Some`"),
                });
                let none = self.term(shape, allowed, below);
                let some = self.with(vec![variable], |this| this.term(shape, allowed, below));
                let text = format!(
                    "(case {} of None => {} | Some {x} => {})",
                    option.text, none.text, some.text
                );
                branch(text, option, |it| *it == Value::Option(None), [none, some])
            }
            9 => {
                let (side, mut both) =
                    (self.rng.usize(..2), [(); 2].map(|()| Shape::random(&mut self.rng, 0)));
                both[side] = shape.clone();
                let pair = self.term(&Shape::Pair(both.into()), allowed, below);
                pair.component(&format!("({} {})", ["fst", "snd"][side], pair.text), side)
            }
            10 if self.cancels => {
                let (condition, both) =
                    (self.term(&Shape::Bool(0), 3, below), self.term(shape, allowed, below));
                Term {
                    text: format!("(if {} then {1} else {1})", condition.text, both.text),
                    ..both
                }
            }
            _ => self.introduction(shape, allowed, depth),
        }
    }

    fn names(&mut self) -> [&'static str; 2] {
        [self.rng.choice(["x", "a", "v"]).unwrap(), self.rng.choice(["y", "b", "p"]).unwrap()]
    }

    fn with(&mut self, variables: Vec<Term>, body: impl FnOnce(&mut Self) -> Term) -> Term {
        let outer = self.scope.len();
        self.scope.extend(variables);
        let body = body(self);
        self.scope.truncate(outer);
        body
    }

    fn introduction(&mut self, shape: &Shape, allowed: Secrets, depth: u32) -> Term {
        let (below, constant) = (depth.saturating_sub(1), self.rng.u8(..4));
        match shape {
            Shape::Number(_) if depth == 0 => {
                Term::new(format!("({constant} : u2)"), shape.clone(), move |_| {
                    Value::Number(constant)
                })
            }
            Shape::Number(_) if self.cancels && constant == 0 => {
                let (kept, lost) = (self.term(shape, allowed, below), self.term(shape, 3, below));
                Term { text: format!("({0} + {1} - {0})", lost.text, kept.text), ..kept }
            }
            Shape::Number(_) | Shape::Bool(_) => {
                let [x, y] = [(); 2].map(|()| self.term(&Shape::Number(0), allowed, below));
                let (text, compute): (_, fn(u8, u8) -> Value) = match (shape, constant) {
                    (Shape::Bool(_), 0 | 1) => {
                        (format!("({} < {})", x.text, y.text), |x, y| Value::Bool(x < y))
                    }
                    (Shape::Bool(_), _) => {
                        (format!("(not ({} == {}))", x.text, y.text), |x, y| Value::Bool(x != y))
                    }
                    (_, 0 | 1) => {
                        (format!("({} + {})", x.text, y.text), |x, y| Value::Number((x + y) % 4))
                    }
                    (_, 2) => {
                        (format!("({} * {})", x.text, y.text), |x, y| Value::Number(x * y % 4))
                    }
                    _ => (format!("(max {} {})", x.text, y.text), |x, y| Value::Number(x.max(y))),
                };
                let shape = shape.under(x.shape.tag() | y.shape.tag());
                Term::new(text, shape, move |it| {
                    compute((x.value)(it).number(), (y.value)(it).number())
                })
            }
            Shape::Pair(shapes) => {
                let [x, y] = [0, 1].map(|it| self.term(&shapes[it], allowed, below));
                let (text, shape) =
                    (format!("({}, {})", x.text, y.text), Shape::Pair([x.shape, y.shape].into()));
                Term::new(text, shape, move |it| Value::Pair([(x.value)(it), (y.value)(it)].into()))
            }
            Shape::Option(..) if constant == 0 => {
                Term::new(format!("(None : {})", shape.ty()), shape.clone(), |_| {
                    Value::Option(None)
                })
            }
            Shape::Option(_, content) => {
                let Term { text, shape, value } = self.term(content, allowed, below);
                Term::new(format!("(Some {text})"), Shape::Option(0, shape.into()), move |it| {
                    Value::Option(Some(value(it).into()))
                })
            }
        }
    }
}

/// Returns the term `text`, which is the first of `arms` where `scrutinee` passes the `test`.
fn branch(text: String, scrutinee: Term, test: fn(&Value) -> bool, [yes, no]: [Term; 2]) -> Term {
    let shape = yes.shape.zip(&no.shape, &|a, b| a | b).under(scrutinee.shape.tag());
    Term::new(text, shape, move |it| {
        if test(&(scrutinee.value)(it)) { (yes.value)(it) } else { (no.value)(it) }
    })
}
