//! The pieces of a file that all hosts share, each written in one host's [`Syntax`].

mod terms;
mod types;

use sealc_ir::{EntitySet, Module, PrimaryMap, Symbol, Term, TermId, Type, TypeId};
use sealc_layout::{Break, Lines};

use crate::names::{Name, Names, TypeName};
use crate::outline::{Capability, Declaration, Grant, Outline};
use crate::syntax::{Annotations, Syntax};
use terms::TermContext;

/// Writes the declarations, terms and types of one program in one host's syntax.
pub(crate) struct Writer<'m> {
    module: &'m Module,
    outline: &'m Outline,
    syntax: &'static Syntax,
    pub names: Names<'m>,
    /// The record that dependent definitions take, in a host that passes the assumptions along.
    pub record: Option<Record>,
    layout: Lines,
    /// Whether what is being written must stay on one line.
    is_flat: bool,
    sizes: PrimaryMap<TermId, u32>,
    /// The types that were written by a generated name.
    abbreviated: EntitySet<TypeId>,
}

/// A parameter that holds all the assumptions.
pub(crate) struct Record {
    pub name: Name,
    pub ty: &'static str,
}

impl<'m> Writer<'m> {
    pub fn new(module: &'m Module, outline: &'m Outline, syntax: &'static Syntax) -> Self {
        Writer {
            module,
            outline,
            syntax,
            names: Names::new(module, outline, syntax),
            record: None,
            layout: Lines::default(),
            is_flat: false,
            sizes: sealc_ir::sizes(module),
            abbreviated: EntitySet::new(),
        }
    }

    /// Returns `text` as a comment in the host's syntax.
    pub fn comment_text(&self, text: &str) -> String {
        self.syntax.comments.write(text)
    }

    /// Returns a comment of the program in the host's syntax, or the empty string if there is none.
    pub fn comment(&self, comment: Option<Symbol>) -> String {
        comment.map(|text| self.comment_text(&self.module.names[text])).unwrap_or_default()
    }

    /// Returns a line for each level, which `line` makes from the name of the level's type of keys.
    pub fn keys(&self, line: impl Fn(&str) -> String) -> String {
        self.module.levels.iter().map(|level| line(self.names.key(level)) + "\n").collect()
    }

    /// Returns the signature of a key or coercion, which starts with `keyword`, below its comment.
    pub fn grant_signature(&self, keyword: &str, grant: Grant) -> String {
        let Syntax { has_type, end, .. } = self.syntax;
        let comment = self.comment(grant.declaration.and_then(|declaration| declaration.comment));
        let ty = match grant.capability {
            Capability::Key(level) => self.names.key(level).to_owned(),
            Capability::Coercion { high, low } => {
                format!("{} -> {}", self.names.key(high), self.names.key(low))
            }
        };
        format!("{comment}{keyword}{}{has_type} {ty}{end}\n", self.names.grant(grant))
    }

    /// Returns the signature of each assumption, which starts with `keyword`, below its comment.
    pub fn assumptions(&mut self, keyword: &str) -> Vec<String> {
        let outline = self.outline;
        let declare = |declaration: &Declaration| {
            self.layout.text(keyword);
            self.layout.text(self.names.var(declaration.var));
            self.annotation(self.module[declaration.var].ty);
            self.comment(declaration.comment) + &self.finish()
        };
        outline.assumptions.iter().map(declare).collect()
    }

    /// Returns the text of `definitions`, with empty lines between them.
    pub fn definitions(&mut self, definitions: &[(Declaration, TermId)]) -> String {
        paragraphs(
            definitions.iter().map(|&(declaration, body)| self.definition(declaration, body)),
        )
    }

    fn definition(
        &mut self,
        Declaration { var, comment }: Declaration,
        mut body: TermId,
    ) -> String {
        let (mut out, mut ty) = (self.comment(comment), self.module[var].ty);
        let has_signature = self.syntax.annotations == Annotations::Signature;
        if has_signature {
            self.layout.text(self.names.var(var));
            self.layout.text(self.syntax.has_type);
            if let Some(record) = self.record.as_ref().filter(|_| self.outline.is_dependent(var)) {
                self.layout.text(&format!(" {} ->", record.ty));
            }
            self.layout.space(Break::Fill, 2);
            self.ty(ty);
            out += &self.finish();
        }
        self.layout.open();
        self.layout.open();
        self.layout.text(self.syntax.define);
        self.variable(var);
        // Stop at a type that has a name: its parts may be large, and have no names of their own.
        let mut parameters = Vec::new();
        while let (Term::Lam(parameter, inner), Type::Fun(_, result), None) =
            (self.module[body].term, self.module.types.view(ty), self.names.type_name(ty))
        {
            self.layout.space(Break::Fill, 4);
            self.parameter(parameter);
            parameters.push(parameter);
            (body, ty) = (inner, result);
        }
        if !has_signature {
            self.layout.space(Break::Fill, 4);
            self.layout.text(": ");
            self.ty(ty);
        }
        self.layout.text(self.syntax.equals);
        self.layout.close();
        self.layout.space(Break::Line, 2);
        self.term(body, TermContext::CHECKED);
        self.leave(&parameters);
        self.layout.close();
        out + &self.finish()
    }

    /// Returns the name and the definition of each alias, and of each generated type name that was
    /// used so far. A type comes after its parts.
    pub fn type_definitions(&mut self) -> Vec<(Name, String)> {
        let module = self.module;
        let mut aliases = self.outline.aliases.clone();
        aliases.sort_by_key(|alias| module[alias.var].ty);
        let mut definitions = Vec::new();
        // Write each type before its parts, since that reveals which generated names are needed.
        for (ty, _) in module.types.iter().rev() {
            while let Some(alias) = aliases.pop_if(|alias| module[alias.var].ty == ty) {
                let name = Name::from(self.names.var(alias.var));
                let is_synonym = matches!(
                    self.names.type_name(ty),
                    Some(&TypeName::Alias(first)) if first != alias.var
                );
                let write = if is_synonym { Self::ty } else { Self::structure };
                let text = self.comment(alias.comment) + &self.type_definition(&name, ty, write);
                definitions.push((name, text));
            }
            if let Some(TypeName::Generated(name)) = self.names.type_name(ty).cloned()
                && self.abbreviated.contains(ty)
            {
                definitions.push((name.clone(), self.type_definition(&name, ty, Self::structure)));
            }
        }
        definitions.reverse();
        definitions
    }

    fn type_definition(&mut self, name: &str, ty: TypeId, write: fn(&mut Self, TypeId)) -> String {
        let [before, after] = self.syntax.define_type;
        self.layout.text(&format!("{before}{name}{after}"));
        self.layout.space(Break::Fill, 2);
        write(self, ty);
        self.finish()
    }

    /// Writes the annotation ` : t` for the type `ty`.
    fn annotation(&mut self, ty: TypeId) {
        self.layout.text(self.syntax.has_type);
        self.space(Break::Fill, 2);
        self.ty(ty);
    }

    fn space(&mut self, style: Break, indent: u8) {
        if self.is_flat { self.layout.text(" ") } else { self.layout.space(style, indent) }
    }

    /// Ends the current declaration, and gives its lines.
    fn finish(&mut self) -> String {
        let mut out = String::new();
        self.layout.text(self.syntax.end);
        self.layout.render(&mut out);
        out + "\n"
    }
}

/// Joins the `parts` that are not empty, with one empty line between them.
pub(crate) fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    let mut out = String::new();
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        out.extend([if out.is_empty() { "" } else { "\n" }, part.trim_end(), "\n"]);
    }
    out
}

/// Indents each nonempty line of `text` by two spaces.
pub(crate) fn indent(text: &str) -> String {
    text.lines().flat_map(|line| [if line.is_empty() { "" } else { "  " }, line, "\n"]).collect()
}
