//! Parses declarations, the top-level items that start in the first column.

use rustc_hash::FxHashSet;
use sealc_ir::schema::{IndexKind, PosetRequirement};
use sealc_ir::{Notation, Span};

use super::cursor::{Help, Parser, error, name_of, suggest};
use super::lexer::Kind;
use super::shapes::{Parameter, TYPE_CLAUSES};
use crate::Result;
use crate::ast::{
    Claim, Declaration, FormId, FunctionCase, Level, LevelNode, Name, Observer, Pass,
    PredicateCase, Rewrite, Rule, Sort, Type, TypeDeclaration, TypeNode, TypeValues,
};

/// The first word of each declaration, with an example.
const EXAMPLES: &[(&str, &str)] = &[
    ("format", "format 1"),
    ("title", "title \"DCC\""),
    ("about", "about \"the dependency core calculus\""),
    ("prefix", "prefix \"D-\""),
    ("extends", "extends dcc"),
    ("unicode", "unicode eta η"),
    ("levels", "levels need least, joins"),
    ("observer", "observer set"),
    ("judgement", "judgement e :[k] t where k is a level"),
    ("claim", "claim noninterference by protection"),
    ("annotate", "annotate parameters"),
    ("commuting", "commuting conversions"),
    ("public", "public bot"),
    ("type", "type T[l] t means t labelled l"),
    ("predicate", "predicate pointed"),
    ("function", "function raise"),
    ("rule", "rule Bind"),
    ("reduce", "reduce bind x = eta[l] v in b ~> b[x := v]"),
    ("unfold", "unfold fix f. e ~> e[f := fix f. e]"),
    ("mean", "mean eta[l] e => e"),
    ("frozen", "frozen next"),
    ("escape", "escape prev"),
    ("lazy", "lazy bind if pointed"),
    ("opening", "opening"),
    ("pass", "pass to dcc"),
];

/// Returns an example of the declaration that the next token starts, or fails if it starts none.
pub(super) fn example(parser: &Parser) -> Result<&'static str> {
    let (word, keywords) = (parser.peek().text, EXAMPLES.iter().map(|it| it.0));
    let found = EXAMPLES.iter().find(|it| it.0 == word).map(|it| it.1);
    found.ok_or_else(|| {
        suggest(parser.unexpected("a declaration"), word, keywords.clone()).help(format!(
            "indent a line that continues a declaration; one starts with {}",
            Vec::from_iter(keywords).join(", ")
        ))
    })
}

impl Parser<'_, 'static> {
    /// Parses a whole declaration. `text` is the text of the file.
    pub(super) fn declaration(&mut self, text: &'static str) -> Result<Declaration> {
        let (example, word) = (example(self)?, self.advance().text);
        let read = self.declaration_body(word, text).and_then(|it| self.finish(&[]).map(|()| it));
        match word {
            "predicate" | "function" | "rule" | "opening" => read,
            _ => read.help(format!("an example is `{example}`")),
        }
    }

    /// Parses the rest of the declaration that starts with the keyword `word`.
    fn declaration_body(&mut self, word: &str, text: &'static str) -> Result<Declaration> {
        use Declaration as D;
        Ok(match word {
            "format" => D::Format(self.format()?),
            "title" => D::Title(self.quoted()?),
            "about" => D::About(self.quoted()?),
            "prefix" => D::Prefix(self.quoted()?),
            "extends" => D::Extends(self.calculus_name().map(name_of)?),
            "unicode" => D::Unicode(self.spellings()?),
            "levels" => D::Needs(self.needs()?),
            "observer" => D::Observer(self.one_of(&[
                ("set", Observer::Set),
                ("level", Observer::Level),
                ("none", Observer::None),
            ])?),
            "judgement" => D::Judgement(self.judgement()?),
            "claim" => D::Claim(self.claim()?),
            "annotate" => self.expect("parameters").map(|()| D::AnnotateParameters)?,
            "commuting" => self.expect("conversions").map(|()| D::CommutingConversions)?,
            "public" if self.eat("⊥") => D::PublicLeast,
            "public" => self.expect("bot").map(|()| D::PublicLeast)?,
            "type" => D::Type(self.type_declaration()?),
            "predicate" => self.by_cases(Self::predicate_case, D::Predicate)?,
            "function" => self.by_cases(Self::function_case, D::Function)?,
            "rule" => D::Rule(self.rule()?),
            "reduce" => D::Reduce(self.rewrite("~>")?),
            "unfold" => D::Unfold(self.rewrite("~>")?),
            "mean" if self.peek_form(Sort::Term).is_none() && self.eat("by") => {
                D::MeanBy(self.pass_name(text)?)
            }
            "mean" => D::Mean(self.rewrite("=>")?),
            "frozen" => D::Frozen(self.term_form()?),
            "escape" => D::Escape(self.term_form()?),
            "lazy" => {
                let form = self.term_form()?;
                self.expect("if")?;
                D::Lazy(form, self.name("the name of a predicate")?)
            }
            "opening" => D::Opening(self.premises()?, self.term()?),
            _ => D::Pass(self.pass(text)?),
        })
    }

    fn needs(&mut self) -> Result<Vec<PosetRequirement>> {
        self.expect("need")?;
        self.separated(|this| {
            this.one_of(&[
                ("least", PosetRequirement::Least),
                ("greatest", PosetRequirement::Greatest),
                ("joins", PosetRequirement::Joins),
                ("meets", PosetRequirement::Meets),
            ])
        })
    }

    fn judgement(&mut self) -> Result<IndexKind> {
        self.name("a name for the term")?;
        [":", "["].into_iter().try_for_each(|symbol| self.expect(symbol))?;
        let index = self.name("a name for the index")?;
        self.expect("]")?;
        self.name("a name for the type")?;
        if self.at_end() {
            return Ok(IndexKind::Level);
        }
        ["where", index.node, "is", "a"].into_iter().try_for_each(|word| self.expect(word))?;
        self.one_of(&[
            ("level", IndexKind::Level),
            ("count", IndexKind::Count),
            ("set", IndexKind::Set),
        ])
    }

    fn claim(&mut self) -> Result<Claim> {
        let claim = self
            .one_of(&[("nothing", Claim::Nothing), ("noninterference", Claim::Noninterference)])?;
        if claim == Claim::Noninterference && self.eat("by") {
            return self.expect("protection").map(|()| Claim::Protection);
        }
        Ok(claim)
    }

    fn type_declaration(&mut self) -> Result<TypeDeclaration> {
        let start = self.clone();
        let shape = self.type_shape()?;
        let form = match shape.notation {
            Notation::Brackets => self.form_with_notation(Sort::Type, Notation::Brackets),
            notation => {
                notation.word().and_then(|word| self.form_with_word(Sort::Type, word.ascii))
            }
        };
        let form = form.ok_or_else(|| start.unexpected("the word of a new type"))?;
        let (parameters, mut seen) =
            (shape.levels.iter().chain(&shape.operands), FxHashSet::default());
        let variances = parameters.clone().map(|it| it.0).collect();
        for name in parameters.map(|it| &it.1).chain(&shape.variable) {
            if !seen.insert(name.node) {
                return Err(error(
                    name.span,
                    format!("this type has two parts named `{}`", name.node),
                ));
            }
            let stray = error(name.span, format!("`{}` would be a part of this type", name.node));
            let stray = suggest(stray, name.node, TYPE_CLAUSES);
            if stray.help.is_some() {
                return Err(stray);
            }
        }
        let level = |(_, it): &Parameter| Level { node: LevelNode::Name(it.node), span: it.span };
        let operand = |(_, it): &Parameter| Type { node: TypeNode::Name(it.node), span: it.span };
        let operands = shape.operands.iter().map(operand).collect();
        let node = match (shape.variable, &shape.operands[..]) {
            (Some(variable), [body]) => {
                TypeNode::Quantified(form, variable, Box::new(operand(body)))
            }
            _ => TypeNode::Own(form, shape.levels.iter().map(level).collect(), operands),
        };
        if self.eat("named") {
            self.advance();
        }
        let values = self.values()?;
        self.finish(&["named", "means", "qualifier", "labelled"])?;
        Ok(TypeDeclaration { form, pattern: Type { node, span: shape.span }, variances, values })
    }

    fn values(&mut self) -> Result<TypeValues> {
        Ok(match () {
            _ if self.eat("qualifier") => TypeValues::Qualifier,
            _ if !self.eat("means") => TypeValues::Unstated,
            _ if self.eat("key") => TypeValues::Key,
            _ => match (self.ty()?, self.eat("or")) {
                (ty, true) => self.expect("more").map(|()| TypeValues::MeansOrMore(ty))?,
                (ty, false) => TypeValues::Means(ty),
            },
        })
    }

    /// Parses the name of a predicate or function, and then each of its cases with `case`.
    fn by_cases<C>(
        &mut self,
        case: fn(&mut Self, &str) -> Result<C>,
        declaration: fn(Name, Vec<C>) -> Declaration,
    ) -> Result<Declaration> {
        let name = self.name("a name")?;
        let cases = self.cases()?.into_iter().map(|mut line| case(&mut line, name.node));
        cases.collect::<Result<_>>().map(|cases| declaration(name, cases))
    }

    fn predicate_case(&mut self, name: &str) -> Result<PredicateCase> {
        let example = || format!("a case is written as `s * t is {name} if s is {name}`");
        let pattern = self.ty()?;
        self.expect("is").and_then(|()| self.expect(name)).map_err(|it| it.help(example()))?;
        let level = if self.eat("at") { Some(self.name("the name of a level")?) } else { None };
        Ok(PredicateCase { pattern, level, conditions: self.guard()? })
    }

    fn function_case(&mut self, name: &str) -> Result<FunctionCase> {
        let mut head = || {
            self.expect(name)?;
            let levels = self.bracketed(|this| this.name("the name of a level"))?;
            self.expect("(")?;
            let pattern = self.ty()?;
            self.expect(")").and_then(|()| self.expect("=")).map(|()| (levels, pattern))
        };
        let (levels, pattern) =
            head().help(format!("a case is written as `{name}[l](s * t) = …`"))?;
        Ok(FunctionCase { levels, pattern, result: self.ty()?, conditions: self.guard()? })
    }

    fn rule(&mut self) -> Result<Rule> {
        let (name, premises, mut subject) = (self.rule_name()?, self.premises()?, self.subject()?);
        let term = subject.term()?;
        subject.finish(&[])?;
        let conclusion = self.typed(term)?;
        let help = if self.eat("help") { Some(self.quoted()?) } else { None };
        self.finish(&["help"])?;
        Ok(Rule { name, premises, conclusion, help })
    }

    fn rewrite(&mut self, arrow: &str) -> Result<Rewrite> {
        let pattern = self.term()?;
        if self.at_end() {
            let help =
                format!("the right side follows `{arrow}`; `--` starts a comment, even in `-->`");
            return Err(self.unexpected(&format!("`{arrow}`")).help(help));
        }
        self.expect(arrow)?;
        Ok(Rewrite { pattern, result: self.term()?, conditions: self.guard()? })
    }

    /// Parses a reference to a term form: its first word, or the name of its typing rule.
    fn term_form(&mut self) -> Result<FormId> {
        let text = self.peek().text;
        let named = self.forms.iter().position(|it| it.sort == Sort::Term && it.name == text);
        let Some(form) = self.form_with_word(Sort::Term, text).or(named.map(FormId)) else {
            let unknown = self.unexpected("the word or the rule of one of the calculus's terms");
            return Err(suggest(unknown, text, self.first_words(Sort::Term)));
        };
        self.advance();
        Ok(form)
    }

    /// Parses a hyphenated name such as `seal-to-dcc`.
    fn pass_name(&mut self, text: &'static str) -> Result<Name> {
        let start = self.name("the name of a pass")?.span;
        while self.is_adjacent() && self.eat("-") {
            let is_part = self.peek().text.starts_with(char::is_alphanumeric);
            if !self.is_adjacent() || !is_part {
                return Err(self.unexpected("the rest of the name"));
            }
            self.advance();
        }
        let span = self.spanned_from(start, ()).span;
        Ok(Name { node: &text[span.range()], span })
    }

    fn pass(&mut self, text: &'static str) -> Result<Pass> {
        let [from, to] = self.ends()?.map(|end| end.map(name_of));
        let is_named = self.peek().indentation.is_none() && self.eat("named");
        let name = if is_named { Some(self.pass_name(text)?) } else { None };
        if self.peek().kind != Kind::End && self.peek().indentation.is_none() {
            return Err(suggest(
                self.unexpected("`named` or a new line"),
                self.peek().text,
                ["named"],
            ));
        }
        let head = self.take(0).peek().span;
        self.take(self.rest().len());
        let body = Span { start: head.end, end: self.spanned_from(head, ()).span.end };
        Ok(Pass { from, to, name, body })
    }
}
