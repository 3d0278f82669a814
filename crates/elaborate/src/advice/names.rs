//! Advice for unknown names that come from another language, or that belong to another namespace.

use sealc_grammar::is_spelled;
use sealc_ir::{
    Advice, Edit, Form, Idiom, Idioms, Notation, PLACEHOLDER, Role, SOME_LEVEL, Span, Suggestion,
    rule_set,
};
use sealc_syntax::Namespace;
use sealc_syntax::ast::{Expr, Name};

use crate::Elaborator;

/// Suggests the symbol for a `word` that is an operator in other languages, such as `&&` for `and`.
pub(super) fn operator_word(word: &str, span: Span) -> Option<Advice> {
    let symbol = match word {
        "and" | "andalso" => "&&",
        "or" | "orelse" => "||",
        "xor" => "!=",
        "mod" => "%",
        "div" => "/",
        _ => return None,
    };
    Some(replace_word(word, span, symbol))
}

fn replace_word(word: &str, span: Span, meant: &str) -> Advice {
    Advice::new(format!("`{word}` is written `{meant}`")).with_edits([Edit::new(span, meant)])
}

impl Elaborator<'_> {
    /// Returns the advice for the unknown term `name`, if it is a well-known mistake such as
    /// `return`.
    pub(crate) fn advice_on_term(&self, name: Name) -> Option<Advice> {
        let word = self.text(name.span);
        let respell = |meant| replace_word(word, name.span, meant);
        Some(match word {
            _ if self.defining.is_some_and(|it| it.name.symbol == name.symbol) => {
                Advice::new(format!("a definition cannot use itself; {}", self.on_recursion()))
            }
            "return" | "pure" | "ret" | "seal" | "label" => {
                self.on_label_word(name, Idiom::Wrap)?
            }
            "unseal" | "unlabel" | "unwrap" => self.on_label_word(name, Idiom::Unwrap)?,
            "declassify" | "reveal" if rule_set(&self.module).is_standard() => {
                Idioms::of(&self.module).label()?;
                Advice::new(format!("no form of {} lowers a label", self.frontend.dialect.name))
            }
            "Left" | "left" => respell("inl"),
            "Right" | "right" => respell("inr"),
            "first" => respell("fst"),
            "second" => respell("snd"),
            _ => operator_word(word, name.span)
                .or_else(|| self.on_type_as_term(name))
                .or_else(|| self.on_other_namespace(name))
                .or_else(|| {
                    let idioms = Idioms::of(&self.module);
                    self.on_subscript(name, idioms.form(idioms.label()?, Idiom::Wrap))
                })?,
        })
    }

    /// Recognises the name of a field, a type or a level that is used as a term.
    fn on_other_namespace(&self, name: Name) -> Option<Advice> {
        let word = self.text(name.span);
        Some(Advice::new(match name.symbol {
            it if self.is_field(it) => format!("`{word}` is a field, and is read as in `p.{word}`"),
            it if self.types.get(it).is_some() => format!(
                "`{word}` is a type; a constructor or a record's braces stand without its name"
            ),
            it if self.levels.get(it).is_some() => format!("`{word}` is a level, and no value"),
            _ => return None,
        }))
    }

    /// Recognises `bool_H` and `x_H`, where the form `label` at `H` is meant.
    fn on_subscript(&self, name: Name, label: Option<Form>) -> Option<Advice> {
        let (content, level) = self.text(name.span).rsplit_once('_')?;
        let is_form = self.frontend.dialect.forms().any(|(_, form)| is_spelled(&form, content));
        self.module.levels.find(level).filter(|_| !content.is_empty() && !is_form)?;
        let meant = label?.sketch(level).replace(PLACEHOLDER, content);
        Some(Advice::new(format!("a label at {level} is written `{meant}`")))
    }

    /// Returns the calculus's type former for labelled values, or else its qualifier.
    fn label_type(&self) -> Option<Form> {
        let dialect = self.frontend.dialect;
        let qualifier = || dialect.forms().map(|it| it.1).find(|it| it.role == Role::Qualifier);
        Idioms::of(&self.module).label().map(|it| dialect.form(it)).or_else(qualifier)
    }

    /// Returns a clause that says how the calculus writes recursion, or that it has none.
    fn on_recursion(&self) -> String {
        let rule_set = rule_set(&self.module);
        match self.frontend.dialect.forms().find(|&(op, _)| rule_set.of(op).is_recursive()) {
            Some((_, form)) => format!("a recursion is written `{}`", form.sketch("l")),
            None => "definitions are not recursive".to_owned(),
        }
    }

    /// Returns the advice for a word such as `return` or `unseal`, which names `idiom` elsewhere.
    fn on_label_word(&self, name: Name, idiom: Idiom) -> Option<Advice> {
        let (idioms, word) = (Idioms::of(&self.module), self.text(name.span));
        let Some(label) = idioms.label() else {
            let help = "there is no `return`: a function's result is just its body";
            return (word == "return").then(|| Advice::new(help));
        };
        let (actual, form) = match idiom {
            Idiom::Wrap => (idiom, idioms.form(label, idiom)?),
            _ => idioms.opener(label)?,
        };
        let verb = if idiom == Idiom::Wrap { "put on" } else { "opened" };
        let advice = Advice::new(format!(
            "there is no `{word}`; a label is {verb} with `{}`",
            form.sketch("l")
        ));
        let ast = &self.parser.ast;
        let Some((Expr::App(_, operand), _)) = self
            .parent_of(ast.term_at(name.span))
            .filter(|it| it.1.start == name.span.start && actual == idiom)
        else {
            return Some(advice);
        };
        let (operand, sketch) = (ast.exprs[operand].1, form.sketch(SOME_LEVEL));
        let (before, after) = sketch.split_once(PLACEHOLDER)?;
        let head = Edit::new(Span { end: operand.start, ..name.span }, before);
        Some(advice.with_edits([head, Edit::after(operand, after)]))
    }

    /// Recognises `T[H] true`, where `eta[H] true` is meant.
    fn on_type_as_term(&self, name: Name) -> Option<Advice> {
        let is_it =
            |(_, form): &(_, Form)| form.is_type() && is_spelled(form, self.text(name.span));
        let (former, ty) = self.frontend.dialect.forms().find(is_it)?;
        let wrap = Idioms::of(&self.module).form(former, Idiom::Wrap)?;
        let (ty, term) = (ty.sketch("l"), wrap.sketch("l"));
        let advice = Advice::new(format!("`{ty}` is a type, and its values are written `{term}`"));
        Some(advice.with_edits([Edit::new(name.span, wrap.notation.word()?.ascii)]))
    }

    /// Returns the advice for a `name` that stands before a pattern but is not a constructor, such
    /// as `f` in `let f x = …`.
    pub(crate) fn advice_on_constructor(&self, name: Name) -> Advice {
        const DECLARE: &str = "declare it above in a variant, as in `type A = No | Yes of u8`";
        let (word, ast) = (self.text(name.span), &self.parser.ast);
        let pattern = ast.exprs.values().find(|it| it.1.start == name.span.start);
        let Some(&(Expr::Constructor(_, operand), whole)) =
            pattern.filter(|_| !word.starts_with(char::is_uppercase))
        else {
            return Advice::new(DECLARE);
        };
        let (before, operand) =
            (self.files.text()[..whole.start as usize].trim_end(), ast.exprs[operand].1);
        let after = &self.files.text()[whole.end as usize..];
        if before.ends_with('(') && after.trim_start().starts_with(':') {
            return Advice::new(
                "each parameter has its own parentheses and type: `(x : t) (y : t)`",
            );
        }
        if !before.ends_with("let") {
            return Advice::new(DECLARE);
        }
        if word == "rec" {
            return Advice::new(format!("there is no `let rec`; {}", self.on_recursion()));
        }
        let advice =
            Advice::new(format!("a `let` takes no parameters: write `let {word} = \\x. …`"));
        let Some(equals) = after.trim_start().starts_with('=').then(|| after.find('=')).flatten()
        else {
            return advice;
        };
        let head = Span { start: name.span.end, end: whole.end + equals as u32 + 1 };
        advice.with_edits([Edit::new(head, format!(" = \\{}.", self.text(operand)))])
    }

    /// Returns the advice for the unknown type `name`, if it is a well-known mistake such as `int`.
    pub(crate) fn advice_on_type(&self, name: Name) -> Option<Advice> {
        let word = self.text(name.span);
        let lower = word.to_lowercase();
        let stem = lower.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_sized = stem.len() < lower.len();
        Some(match stem {
            _ if self.levels.get(name.symbol).is_some() => self.on_level_as_type(name),
            "int" | "integer" | "nat" | "uint" | "word" | "byte" | "number" | "u" | "i"
                if is_sized || stem.len() > 1 =>
            {
                let bits = if is_sized { &lower[stem.len()..] } else { "32" };
                let bits = if stem == "byte" { "8" } else { bits };
                let meant = format!("u{bits}");
                Advice::new("the number types are `u1` to `u128`")
                    .relying_on(&meant)
                    .with_suggestions([
                        Suggestion::Edits(vec![Edit::new(name.span, meant)]).into_choice()
                    ])
            }
            "float" | "double" | "real" => Advice::new("numbers are whole: `u1` to `u128`"),
            "string" | "str" | "char" | "text" => Advice::new(
                "there are no strings; a variant names its cases, as in `type A = No | Yes`",
            ),
            "list" | "array" => Advice::new(
                "there are no lists, since no type is recursive; a tuple has the type `s * t`",
            ),
            "option" | "maybe" => {
                Advice::new(format!("declare it above: `type {word} a = None | Some of a`"))
            }
            "void" => Advice::new("the type of `()` is written `unit`")
                .with_edits([Edit::new(name.span, "unit")]),
            _ => self
                .on_subscript(name, self.label_type())
                .or_else(|| self.on_lone_constructor(name))?,
        })
    }

    /// Recognises `type Done = Finished`, where `type Done = | Finished` may be meant.
    fn on_lone_constructor(&self, name: Name) -> Option<Advice> {
        let is_body = self.files.text()[..name.span.start as usize].trim_end().ends_with('=');
        let is_alone = self.parser.ast.types.len() == 1 && self.defining.is_none();
        let word = self.text(name.span);
        (is_body
            && is_alone
            && word.starts_with(char::is_uppercase)
            && self.on_similar_name(Namespace::Type, name).is_none())
        .then(|| {
            Advice::new(format!(
                "declare it above with `type`; or for a lone constructor, write `| {word}`"
            ))
        })
    }

    fn on_level_as_type(&self, name: Name) -> Advice {
        let advice = Advice::new("a level has this name, and a level is no type");
        let Some(label) = self.label_type() else { return advice };
        let sketch = label.sketch(self.text(name.span));
        let respelling =
            sketch.strip_suffix(PLACEHOLDER).map(|it| [Edit::new(name.span, it.trim_end())]);
        let advice = advice.and(format!("a type at that level is written `{sketch}`"));
        respelling.into_iter().fold(advice, Advice::with_edits)
    }

    /// Returns advice on declaring the unknown type `name` as a type variable, if it is one letter.
    pub(crate) fn advice_on_type_variable(&self, name: Name) -> Option<Advice> {
        let word = self.text(name.span);
        let defining = self.defining.filter(|_| word.chars().count() == 1 && word != "_")?;
        if let Some(sketch) = self.sketch_of(|it| matches!(it, Notation::Binder(_))) {
            return Some(Advice::new(format!("a type variable is bound first, as in `{sketch}`")));
        }
        let definition = self.text(defining.name.span);
        let edit = match defining.last_parameter {
            Some(last) => Edit::after(last, format!(", {word}")),
            None => Edit::after(defining.name.span, format!(" [{word}]")),
        };
        let help =
            format!("list a type variable after the name, as in `def {definition} [{word}] …`");
        Some(Advice::new(help).with_edits([edit]))
    }
}
