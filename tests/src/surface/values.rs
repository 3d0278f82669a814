//! Models the types and values of the surface language, with Rust's own arithmetic.

use fastrand::Rng;

/// Declares the data types that [`Type::random`] uses.
pub const DECLARATIONS: &str = "\
type Light = Red | Amber | Green
type Shape = Dot | Line of u2 | Both of Light * bool
type Point = {across : u2, lit : bool}
type Wrapped = Wrap of u3
type Option a = None | Some of a
type Entry a = {key : Light, item : a, seen : bool}
type Cell a = {only : a}
";

/// These operators return a number.
pub const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "%"];
/// These operators compare two numbers.
pub const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

/// Models a type that has no functions and no labels.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A number type has this many bits.
    Number(u32),
    /// A pair type has two components.
    Pair(Box<[Type; 2]>),
    /// A variant type has a text and constructors. `unit`, `bool` and sums count as variants.
    Variant(String, Vec<(&'static str, Option<Type>)>),
    /// A record type has a text and fields.
    Record(String, Vec<(&'static str, Type)>),
}

/// Models a value of a [`Type`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Holds a number of any width.
    Number(u128),
    /// Holds the index of a constructor, and its payload.
    Choice(usize, Option<Box<Value>>),
    /// Holds the components of a pair, or the fields of a record.
    Parts(Vec<Value>),
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Choice(usize::from(!truth), None)
    }
}

/// Returns the largest number of `width` bits.
pub fn largest(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}

/// Returns a random number of `width` bits, which is often small or near the maximum.
pub fn number(width: u32, rng: &mut Rng) -> u128 {
    largest(width)
        & match rng.u8(..6) {
            0 => rng.u128(..3),
            1 => !rng.u128(..3),
            2 => rng.u128(..) >> rng.u32(128 - width..128),
            _ => rng.u128(..),
        }
}

/// Computes `a operator b` at `width` bits. Division by zero follows SMT-LIB.
pub fn operate(a: u128, operator: &str, b: u128, width: u32) -> Value {
    let result = match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b).unwrap_or(u128::MAX),
        "%" => a.checked_rem(b).unwrap_or(a),
        "<" => return (a < b).into(),
        "<=" => return (a <= b).into(),
        ">" => return (a > b).into(),
        ">=" => return (a >= b).into(),
        "==" => return (a == b).into(),
        "!=" => return (a != b).into(),
        _ => panic!("`{operator}` is no operator"),
    };
    Value::Number(result & largest(width))
}

impl Type {
    /// Returns the type `bool`.
    pub fn boolean() -> Type {
        Type::constants("bool", &["true", "false"])
    }

    fn constants(name: &str, constructors: &[&'static str]) -> Type {
        Type::Variant(name.into(), constructors.iter().map(|&it| (it, None)).collect())
    }

    fn pair(first: Type, second: Type) -> Type {
        Type::Pair([first, second].into())
    }

    /// Returns a random type that nests at most `depth` deep.
    pub fn random(depth: u32, rng: &mut Rng) -> Type {
        let (light, truth) =
            (Type::constants("Light", &["Red", "Amber", "Green"]), Type::boolean());
        let choice = rng.u8(..if depth == 0 { 8 } else { 16 });
        let mut part = || Type::random(depth - 1, rng);
        match choice {
            0 => truth,
            1 => Type::constants("unit", &["()"]),
            2 => Type::Number(2),
            3 => Type::Number(3),
            4 => light,
            5 => {
                let (line, both) = (Type::Number(2), Type::pair(light, truth));
                let constructors = vec![("Dot", None), ("Line", Some(line)), ("Both", Some(both))];
                Type::Variant("Shape".into(), constructors)
            }
            6 => Type::Record("Point".into(), vec![("across", Type::Number(2)), ("lit", truth)]),
            7 => Type::Variant("Wrapped".into(), vec![("Wrap", Some(Type::Number(3)))]),
            8 | 9 => Type::option(part()),
            10 => {
                let item = part();
                let name = format!("(Entry {})", item.text());
                Type::Record(name, vec![("key", light), ("item", item), ("seen", truth)])
            }
            11 => {
                let only = part();
                Type::Record(format!("(Cell {})", only.text()), vec![("only", only)])
            }
            12 => {
                let (left, right) = (part(), part());
                let name = format!("({} + {})", left.text(), right.text());
                Type::Variant(name, vec![("inl", Some(left)), ("inr", Some(right))])
            }
            _ => Type::pair(part(), part()),
        }
    }

    /// Returns the type `Option content`.
    pub fn option(content: Type) -> Type {
        let name = format!("(Option {})", content.text());
        Type::Variant(name, vec![("None", None), ("Some", Some(content))])
    }

    /// Returns the text of the type, which can stand as an operand.
    pub fn text(&self) -> String {
        match self {
            Type::Number(width) => format!("u{width}"),
            Type::Pair(both) => format!("({} * {})", both[0].text(), both[1].text()),
            Type::Variant(text, _) | Type::Record(text, _) => text.clone(),
        }
    }

    /// Returns the types of the components of a pair, or of the fields of a record.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Pair(both) => both.iter().collect(),
            Type::Record(_, fields) => fields.iter().map(|(_, ty)| ty).collect(),
            Type::Number(_) | Type::Variant(..) => Vec::new(),
        }
    }

    /// Returns the text of a pair or record of this type, given the texts of its `parts`.
    pub fn joined(&self, parts: impl Iterator<Item = String>) -> String {
        let Type::Record(_, fields) = self else {
            return format!("({})", Vec::from_iter(parts).join(", "));
        };
        let fields = fields.iter().zip(parts).map(|((name, _), part)| format!("{name} = {part}"));
        format!("{{{}}}", Vec::from_iter(fields).join(", "))
    }

    /// Returns a random value of this type.
    pub fn value(&self, rng: &mut Rng) -> Value {
        match self {
            &Type::Number(width) => Value::Number(number(width, rng)),
            Type::Variant(_, constructors) => {
                let index = rng.usize(..constructors.len());
                Value::Choice(index, constructors[index].1.as_ref().map(|it| it.value(rng).into()))
            }
            _ => Value::Parts(self.parts().into_iter().map(|it| it.value(rng)).collect()),
        }
    }

    /// Returns every value of this type.
    pub fn values(&self) -> Vec<Value> {
        match self {
            &Type::Number(width) => (0..=largest(width)).map(Value::Number).collect(),
            Type::Variant(_, constructors) => {
                let of = |(index, (_, payload)): (usize, &(_, Option<Type>))| {
                    let payloads = payload.as_ref().map_or(vec![None], |ty| {
                        ty.values().into_iter().map(|it| Some(it.into())).collect()
                    });
                    payloads.into_iter().map(move |it| Value::Choice(index, it))
                };
                constructors.iter().enumerate().flat_map(of).collect()
            }
            _ => {
                let extend = |heads: Vec<Vec<Value>>, ty: &Type| {
                    let with = |last| {
                        heads.iter().map(move |it| [&it[..], std::slice::from_ref(last)].concat())
                    };
                    ty.values().iter().flat_map(with).collect()
                };
                self.parts()
                    .into_iter()
                    .fold(vec![Vec::new()], extend)
                    .into_iter()
                    .map(Value::Parts)
                    .collect()
            }
        }
    }

    /// Returns the text of `value`, which can stand as an operand.
    pub fn show(&self, value: &Value) -> String {
        match (self, value) {
            (_, Value::Number(number)) => number.to_string(),
            (Type::Variant(_, constructors), Value::Choice(index, payload)) => {
                match (&constructors[*index], payload) {
                    ((name, Some(ty)), Some(payload)) => format!("({name} {})", ty.show(payload)),
                    ((name, _), _) => (*name).to_owned(),
                }
            }
            (_, Value::Parts(parts)) => {
                self.joined(self.parts().into_iter().zip(parts).map(|(ty, part)| ty.show(part)))
            }
            _ => panic!("{value:?} is no {}", self.text()),
        }
    }
}
