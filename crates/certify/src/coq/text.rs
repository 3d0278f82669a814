//! Coq expressions as text, kept shallow enough for Coq's parser.

use std::fmt::Write;

/// Coq's parser and type checker recurse on a fixed stack. So an expression that nests deeper than
/// this is given a name, and the enclosing expression uses that name.
const MAX_DEPTH: u32 = 100;

const WIDTH: usize = 100;

/// The text of an expression.
#[derive(Clone)]
pub(crate) struct Expression {
    text: String,
    depth: u32,
    /// Whether the text needs parentheses as an operand.
    is_compound: bool,
}

impl Expression {
    /// Makes an expression that needs no parentheses, such as a name or a number.
    pub fn atom(text: impl ToString) -> Expression {
        Expression { text: text.to_string(), depth: 0, is_compound: false }
    }

    /// Returns this expression followed by `remark` as a comment.
    pub fn remarking(self, remark: &str) -> Expression {
        let text = format!("{self} {}", sealc_export::coq_comment(remark).trim_end());
        Expression { text, is_compound: false, ..self }
    }

    /// Returns this expression, to be written at the start of a line.
    pub fn on_new_line(self) -> Expression {
        Expression { text: format!("\n{self}"), is_compound: false, ..self }
    }
}

impl std::fmt::Display for Expression {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.is_compound { write!(f, "({})", self.text) } else { f.write_str(&self.text) }
    }
}

/// The text of a Coq file.
#[derive(Default)]
pub(crate) struct File {
    pub text: String,
    /// The number of expressions that were given a name because of their depth.
    parts: usize,
}

impl File {
    /// Builds the application of `function` to `arguments`.
    pub fn apply<const N: usize>(
        &mut self,
        function: &str,
        arguments: [Expression; N],
    ) -> Expression {
        let depth = 1 + arguments.iter().map(|it| it.depth).max().unwrap_or(0);
        let mut text = function.to_owned();
        arguments.iter().for_each(|argument| _ = write!(text, " {argument}"));
        self.shallow(Expression { text, depth, is_compound: true })
    }

    pub fn pair(&mut self, first: Expression, second: Expression) -> Expression {
        let depth = 1 + first.depth.max(second.depth);
        self.shallow(Expression {
            text: format!("({first}, {})", second.text),
            depth,
            is_compound: false,
        })
    }

    /// Builds `a operator b operator … last`, for an operator that associates to the right.
    pub fn chain(
        &mut self,
        items: Vec<Expression>,
        operator: &str,
        last: Expression,
    ) -> Expression {
        let mut rest = last;
        for run in items.rchunks(MAX_DEPTH as usize) {
            let deepest = run.iter().map(|it| it.depth).fold(rest.depth, u32::max);
            let mut text = String::new();
            run.iter().for_each(|item| _ = write!(text, "{item} {operator} "));
            let depth = deepest + run.len() as u32;
            rest = self.shallow(Expression { text: text + &rest.text, depth, is_compound: true });
        }
        rest
    }

    /// Builds a list. It is written with `::`, so that its tail can be given a name.
    pub fn list(&mut self, items: Vec<Expression>) -> Expression {
        self.chain(items, "::", Expression::atom("[]"))
    }

    /// Builds an expression that uses every part that was named so far, and then each of `names`.
    ///
    /// `Print Assumptions` recurses into each name that it has not met yet. It meets the parts here
    /// from the innermost out, so its stack stays shallow however deep a term is.
    pub fn mention(&mut self, names: &[String]) -> Expression {
        let parts = (1..=self.parts).map(|number| format!("part_{number}"));
        let mut mentions = Vec::from_iter(parts.chain(names.iter().cloned()).map(Expression::atom));
        loop {
            let groups = mentions.chunks(MAX_DEPTH as usize).map(|group| {
                let lets = String::from_iter(group.iter().map(|it| format!("let _ := {it} in ")));
                Expression { text: lets + "tt", depth: group.len() as u32, is_compound: true }
            });
            let mut groups = Vec::from_iter(groups);
            if groups.len() <= 1 {
                return groups.pop().unwrap_or_else(|| Expression::atom("tt"));
            }
            mentions = groups.into_iter().map(|group| self.named(group)).collect();
        }
    }

    fn shallow(&mut self, expression: Expression) -> Expression {
        if expression.depth < MAX_DEPTH { expression } else { self.named(expression) }
    }

    fn named(&mut self, expression: Expression) -> Expression {
        self.parts += 1;
        self.define(&format!("part_{}", self.parts), expression)
    }

    /// Writes a `Definition`, and returns its name.
    pub fn define(&mut self, name: &str, body: Expression) -> Expression {
        self.sentence(&format!("Definition {name} := {}.", body.text));
        Expression::atom(name)
    }

    /// Writes a statement that `tactic` proves. `keyword` is `Theorem` or `Lemma`.
    pub fn prove(&mut self, keyword: &str, name: &str, statement: &str, tactic: &str) {
        self.sentence(&format!("{keyword} {name} : {statement}."));
        self.sentence(&format!("Proof. {tactic}. Qed."));
    }

    /// Writes `text`, broken into lines that fit the width where they can.
    pub fn sentence(&mut self, text: &str) {
        let mut column = 0;
        for (index, line) in text.lines().enumerate() {
            for (position, phrase) in phrases(line.trim_end()).enumerate() {
                let starts_line =
                    if position == 0 { index > 0 } else { column + phrase.len() > WIDTH };
                let phrase = if starts_line { phrase.trim_start() } else { phrase };
                if starts_line {
                    self.text.push_str("\n  ");
                    column = 2;
                }
                self.text.push_str(phrase);
                column += phrase.len();
            }
        }
        self.text.push('\n');
    }

    /// Writes `text` as a comment, after a blank line. Nothing in it can end the comment.
    pub fn comment(&mut self, text: &str) {
        self.text.extend(["\n", &sealc_export::coq_comment(text)]);
    }
}

/// Splits `line` at the spaces where it may be broken: before a parenthesis that opens no comment,
/// and before an operator or `let`.
fn phrases(mut line: &str) -> impl Iterator<Item = &str> {
    let may_start_line = |rest: &str| {
        ["(", "::", ";;", "/\\", "->", "let "].iter().any(|it| rest.starts_with(it))
            && !rest.starts_with("(*")
    };
    std::iter::from_fn(move || {
        let mut spaces = line.match_indices(' ').map(|(at, _)| at);
        let end =
            spaces.find(|&at| at > 0 && may_start_line(&line[at + 1..])).unwrap_or(line.len());
        let phrase;
        (phrase, line) = line.split_at(end);
        (!phrase.is_empty()).then_some(phrase)
    })
}
