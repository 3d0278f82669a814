//! Haskell: the export list hides the keys, and a record holds the assumptions.

use sealc_ir::Module;

use super::{ABOUT_KEYS, BANNER};
use crate::comments::CommentStyle;
use crate::identifiers::{Alphabet, Initial, NameRules};
use crate::outline::{Capability, Outline};
use crate::syntax::{Annotations, CaseSyntax, Syntax, TypeSyntax};
use crate::write::{Record, Writer, indent, paragraphs};

const TYPES: NameRules = NameRules {
    alphabet: Alphabet::Unicode,
    initial: Initial::Upper,
    reserved: "Assumptions Bool Either",
};

/// The rules for the module's name. `Main` would have to be a program,
/// and `Prelude` would import itself.
const MODULES: NameRules = NameRules { reserved: "Main Prelude", ..TYPES };

const SYNTAX: Syntax = Syntax {
    values: NameRules {
        alphabet: Alphabet::Unicode,
        initial: Initial::Lower,
        // The last line has the words that a newer GHC or one of its extensions reserves. A project
        // may turn an extension on for all its files, and GHC2024 reads `\cases` as one word.
        reserved: "case class data default deriving do else foreign if import in infix infixl \
            infixr instance let module newtype of then type where fst snd \
            by cases forall mdo pattern proc rec static using",
    },
    types: Some(TYPES),
    constructors: "",
    comments: CommentStyle::Dashes,
    unit_type: "()",
    bool_type: "Bool",
    pair_type: TypeSyntax::Postfix(""),
    sum_type: TypeSyntax::Prefix("Either "),
    unit: "()",
    booleans: ["True", "False"],
    injections: ["Left", "Right"],
    lambda: ["\\", " ->"],
    // The arms go in braces, since indentation is capped and so cannot carry the structure.
    case: CaseSyntax {
        start: "case ",
        with: " of {",
        bar: "",
        arrow: " ->",
        separator: ";",
        end: Some("}"),
        indent: 2,
    },
    annotations: Annotations::Signature,
    has_offside_rule: true,
    is_lazy: true,
    has_type: " ::",
    equals: " =",
    define: "",
    define_type: ["type ", " ="],
    end: "",
};

/// Bang patterns force keys. The warning is off because a program may take apart a sum that it has
/// just built.
const PRAGMAS: &str =
    "{-# LANGUAGE BangPatterns #-}\n{-# OPTIONS_GHC -Wno-overlapping-patterns #-}";

/// The file imports only these names, so that the program may define `not`, `id` and the rest.
const IMPORTS: &str = "import Prelude (Bool (..), Either (..), fst, snd)";

pub(crate) fn file(module: &Module, file_stem: &str) -> String {
    let outline = Outline::new(module);
    let mut writer = Writer::new(module, &outline, &SYNTAX);
    let record = record(&mut writer, &outline);
    let closed = writer.definitions(&outline.closed);
    let open = writer.definitions(&outline.open);
    let (type_names, types): (Vec<_>, Vec<_>) = writer.type_definitions().into_iter().unzip();

    let names = &writer.names;
    let definitions = outline.closed.iter().chain(&outline.open);
    let exports = (module.levels.iter().map(|level| names.key(level)))
        .chain(outline.grants.iter().map(|&grant| names.grant(grant)))
        .chain(type_names.iter().map(|name| &**name))
        .chain(writer.record.as_ref().map(|_| "Assumptions (..)"))
        .chain(definitions.map(|(declaration, _)| names.var(declaration.var)));
    let exports: String = exports.flat_map(|name| [name, ",\n"]).collect();
    paragraphs([
        writer.comment_text(BANNER),
        writer.comment(module.comment),
        PRAGMAS.to_owned(),
        format!("module {}\n{} where", MODULES.spell(file_stem), enclose(['(', ')'], &exports)),
        IMPORTS.to_owned(),
        keys(&writer, &outline),
        paragraphs(types),
        closed,
        record,
        open,
    ])
}

fn keys(writer: &Writer<'_>, outline: &Outline) -> String {
    let types = writer.keys(|key| format!("data {key} = {key}"));
    if types.is_empty() {
        return types;
    }
    let names = &writer.names;
    let grants = outline.grants.iter().map(|&grant| {
        let equation = match grant.capability {
            Capability::Key(level) => format!("= {}", names.key(level)),
            Capability::Coercion { high, low } => {
                format!("{} = {}", names.key(high), names.key(low))
            }
        };
        format!("{}{} {equation}", writer.grant_signature("", grant), names.grant(grant))
    });
    paragraphs([writer.comment_text(ABOUT_KEYS) + &types].into_iter().chain(grants))
}

/// Declares the record of assumptions, and makes it a parameter of the definitions that need it.
fn record(writer: &mut Writer<'_>, outline: &Outline) -> String {
    if outline.assumptions.is_empty() {
        return String::new();
    }
    writer.record = Some(Record { name: writer.names.fresh("assumed"), ty: "Assumptions" });
    let fields = writer.assumptions("");
    let fields = fields.iter().map(|field| field.trim_end()).collect::<Vec<_>>().join(",\n");
    format!("data Assumptions = Assumptions\n{}", enclose(['{', '}'], &fields))
}

/// Indents `lines` and puts them between brackets. The opening bracket shares the first line.
fn enclose([open, close]: [char; 2], lines: &str) -> String {
    format!("  {open} {}  {close}", indent(&indent(lines)).trim_start())
}
