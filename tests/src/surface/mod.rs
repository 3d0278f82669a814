//! Generates random programs with numbers, data, patterns and generics, and their values.
//!
//! The generator evaluates a term while it writes it, so every variable has one known value. In an
//! arm that is not taken, that is an arbitrary value which matches the pattern.

mod patterns;
mod values;

use fastrand::Rng;

pub use patterns::{Binding, Pattern};
pub use values::{ARITHMETIC, COMPARISONS, DECLARATIONS, Type, Value, largest, number, operate};

const GENERICS: &str = "\
def first [a, b] (x : a) (_ : b) : a = x
def or_else [a] (default : a) (o : Option a) : a = case o of None => default | Some x => x
";

/// Each row has a calculus, a template for a function `f`, and its argument. `f` takes a secret of
/// type `$S` to one of type `$R`. `$P` is its pattern, `$E` its body and `$V` the secret.
const FRAMES: [(&str, &str, &str); 9] = [
    ("dcc", "(s : T[H] $S) : T[H] $R = bind $P = s in eta[H] $E", "(eta[H] $V)"),
    ("dccpc", "(s : T[H] $S) : T[H] $R = eta[H] (let $P = (bind v = s in v) in $E)", "(eta[H] $V)"),
    ("seal", "(s : [$S]_H) : [$R]_H = [let $P = s^H in $E]_H", "[$V]_H"),
    ("stlc", "($P : $S) : $R = $E", "$V"),
    ("sysf", "($P : $S) : $R = (/\\a. \\x : a. x) [$R] $E", "$V"),
    ("slam", "($P : $S) : $R = $E", "$V"),
    ("sdcc", "(s : T[H] $S) : T[H] $R = map (\\($P : $S). ($E : $R)) s", "(eta[H] $V)"),
    ("lsec", "(s : S[H] $S) : S[H] $R = bind $P = s in ret[H] $E", "(ret[H] $V)"),
    ("dccfix", "(s : T[H] $S) : Lift $R = seq $P = lift ($V : $S) in lift $E", "(eta[H] $V)"),
];

/// Holds a well-typed program whose `main` evaluates to `value`, perhaps under a label.
pub struct Program {
    /// This is the source of the program.
    pub text: String,
    /// This is the type of `main`, without its label.
    pub ty: Type,
    /// This is the value of `main`, without its label.
    pub value: Value,
}

/// Generates a program of the built-in `calculus` from `seed`.
pub fn program(calculus: &str, seed: u64) -> Program {
    let mut writer = Writer { rng: Rng::with_seed(seed), scope: Vec::new(), count: 0 };
    let (_, function, operand) =
        FRAMES.iter().find(|it| it.0 == calculus).expect("a built-in calculus");
    let (input, ty) = (Type::random(2, &mut writer.rng), Type::random(2, &mut writer.rng));
    let secret = input.value(&mut writer.rng);
    let (pattern, (body, value)) = writer.binding(&input, &secret, |it| it.term(&ty, 4));
    let levels = if calculus == "sysf" { "" } else { "levels L < H\n" };
    let definitions = format!("def f {function}\ndef main = f {operand}\n")
        .replace("$S", &input.text())
        .replace("$R", &ty.text())
        .replace("$P", &pattern)
        .replace("$V", &input.show(&secret))
        .replace("$E", &body);
    Program {
        text: format!("calculus {calculus}\n{levels}{DECLARATIONS}{GENERICS}{definitions}"),
        ty,
        value,
    }
}

struct Writer {
    rng: Rng,
    scope: Vec<Binding>,
    count: usize,
}

/// A term is its text, which can stand as an operand, and its value.
type Term = (String, Value);

impl Writer {
    /// Generates a term of type `ty`, for a position where that type is expected.
    fn term(&mut self, ty: &Type, depth: u32) -> Term {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty) };
        match self.rng.u8(..12) {
            0 => {
                let ((condition, truth), yes, no) = (
                    self.term(&Type::boolean(), depth),
                    self.term(ty, depth),
                    self.term(ty, depth),
                );
                let text = format!("(if {condition} then {} else {})", yes.0, no.0);
                (text, if truth == true.into() { yes.1 } else { no.1 })
            }
            1 => {
                let (bound, (source, value)) = self.any(depth);
                let (pattern, (body, value)) =
                    self.binding(&bound, &value, |it| it.term(ty, depth));
                (format!("(let {pattern} = {source} in {body})"), value)
            }
            2 | 3 => self.case(ty, depth),
            4 => {
                let ((kept, value), (_, (dropped, _))) =
                    (self.inferred(ty, depth), self.any(depth));
                (format!("(first {kept} {dropped})"), value)
            }
            5 => {
                let (default, option) =
                    (self.term(ty, depth), self.term(&Type::option(ty.clone()), depth));
                let text = format!("(or_else[{}] {} {})", ty.text(), default.0, option.0);
                (text, if let Value::Choice(_, Some(it)) = option.1 { *it } else { default.1 })
            }
            6 => {
                let (field, value) = self.term(ty, depth);
                let fields = format!("{{seen = true, item = {field}, key = Red}}");
                (format!("({fields} : Entry {}).item", ty.text()), value)
            }
            _ => self.introduction(ty, depth),
        }
    }

    /// Generates a term of type `ty`, for a position where its type must be inferred.
    fn inferred(&mut self, ty: &Type, depth: u32) -> Term {
        let (text, value) = self.term(ty, depth);
        let is_variable = self.scope.iter().any(|it| it.0 == text);
        (if is_variable { text } else { format!("({text} : {})", ty.text()) }, value)
    }

    fn any(&mut self, depth: u32) -> (Type, Term) {
        let ty = match self.rng.choice(&self.scope) {
            Some((_, ty, _)) if self.rng.bool() => ty.clone(),
            _ => Type::random(2, &mut self.rng),
        };
        let depth = self.rng.u32(..=depth);
        let term = self.inferred(&ty, depth);
        (ty, term)
    }

    fn leaf(&mut self, ty: &Type) -> Term {
        let variables = Vec::from_iter(self.scope.iter().filter(|it| it.1 == *ty));
        if let Some((name, _, value)) = self.rng.choice(variables) {
            return (name.clone(), value.clone());
        }
        let value = ty.value(&mut self.rng);
        (ty.show(&value), value)
    }

    fn introduction(&mut self, ty: &Type, depth: u32) -> Term {
        match ty {
            &Type::Number(width) if self.rng.u8(..4) == 0 => {
                let from = Type::Number(self.rng.u32(1..6));
                let (text, value) = self.number(&from, depth);
                (format!("(resize {text})"), Value::Number(value & largest(width)))
            }
            &Type::Number(width) => self.operation(&ARITHMETIC, width, depth),
            _ if *ty == Type::boolean() => self.condition(depth),
            Type::Variant(_, constructors) => {
                let index = self.rng.usize(..constructors.len());
                let (name, payload) = &constructors[index];
                match payload.as_ref().map(|ty| self.term(ty, depth)) {
                    Some((text, value)) => {
                        (format!("({name} {text})"), Value::Choice(index, Some(value.into())))
                    }
                    None => ((*name).to_owned(), Value::Choice(index, None)),
                }
            }
            Type::Pair(_) | Type::Record(..) => {
                let (texts, values): (Vec<_>, _) =
                    ty.parts().into_iter().map(|ty| self.term(ty, depth)).unzip();
                (ty.joined(texts.into_iter()), Value::Parts(values))
            }
        }
    }

    fn number(&mut self, ty: &Type, depth: u32) -> (String, u128) {
        match self.inferred(ty, depth) {
            (text, Value::Number(value)) => (text, value),
            other => panic!("{other:?} is no number"),
        }
    }

    fn operation(&mut self, operators: &[&str], width: u32, depth: u32) -> Term {
        let (ty, operator) = (Type::Number(width), operators[self.rng.usize(..operators.len())]);
        let ((left, a), (right, b)) = (self.number(&ty, depth), self.number(&ty, depth));
        (format!("({left} {operator} {right})"), operate(a, operator, b, width))
    }

    fn condition(&mut self, depth: u32) -> Term {
        let choice = self.rng.u8(..5);
        if choice == 0 {
            return self.operation(&COMPARISONS, 3, depth);
        }
        if choice == 1 {
            let (ty, left) = self.any(depth);
            let right = self.term(&ty, depth);
            return (format!("({} == {})", left.0, right.0), (left.1 == right.1).into());
        }
        let [(left, a), (right, b)] = [(); 2].map(|()| self.term(&Type::boolean(), depth));
        let [a, b] = [a, b].map(|it| it == true.into());
        match choice {
            2 => (format!("({left} && {right})"), (a && b).into()),
            3 => (format!("({left} || {right})"), (a || b).into()),
            _ => (format!("(not {left})"), (!a).into()),
        }
    }

    fn case(&mut self, result: &Type, depth: u32) -> Term {
        let (ty, (scrutinee, value)) = self.any(depth);
        let (mut text, mut taken, last) = (format!("(case {scrutinee} of"), None, self.rng.u8(..4));
        for arm in 0..=last {
            let example =
                if self.rng.u8(..3) == 0 { value.clone() } else { ty.value(&mut self.rng) };
            let pattern =
                Pattern::taking(&ty, &example, arm < last, &mut self.count, &mut self.rng);
            let bindings = pattern.take(&ty, &value);
            let is_taken = bindings.is_some();
            let bindings = bindings.or_else(|| pattern.take(&ty, &example));
            let (body, value) = self.within(bindings, |it| it.term(result, depth));
            text += &format!(" | {} => {body}", pattern.text(&ty));
            taken = taken.or(is_taken.then_some(value));
        }
        (text + ")", taken.expect("the last arm takes every value"))
    }

    /// Generates an irrefutable pattern of type `ty`, and calls `write` in its scope.
    fn binding(
        &mut self,
        ty: &Type,
        value: &Value,
        write: impl FnOnce(&mut Writer) -> Term,
    ) -> (String, Term) {
        let pattern = Pattern::taking(ty, value, false, &mut self.count, &mut self.rng);
        (pattern.text(ty), self.within(pattern.take(ty, value), write))
    }

    fn within(
        &mut self,
        bindings: Option<Vec<Binding>>,
        write: impl FnOnce(&mut Writer) -> Term,
    ) -> Term {
        let outer = self.scope.len();
        self.scope.extend(bindings.expect("a pattern takes its example"));
        let term = write(self);
        self.scope.truncate(outer);
        term
    }
}
