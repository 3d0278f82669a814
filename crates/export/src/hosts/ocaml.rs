//! OCaml: a signature hides the keys, and a functor takes the assumptions.

use sealc_ir::Module;

use super::{ABOUT_KEYS, BANNER};
use crate::comments::CommentStyle;
use crate::identifiers::{Alphabet, Initial, NameRules};
use crate::outline::{Capability, Outline};
use crate::syntax::{Annotations, CaseSyntax, Syntax, TypeSyntax};
use crate::write::{Writer, indent, paragraphs};

const NAME_RULES: NameRules = NameRules {
    alphabet: Alphabet::Ascii,
    initial: Initial::Lower,
    reserved: "and as asr assert begin class constraint do done downto effect else end exception \
        external false for fun function functor if in include inherit initializer land lazy let \
        lor lsl lsr lxor match method mod module mutable new nonrec object of open or private rec \
        sig struct then to true try type val virtual when while with bool fst snd unit",
};

const SYNTAX: Syntax = Syntax {
    values: NAME_RULES,
    types: Some(NAME_RULES),
    constructors: "",
    comments: CommentStyle::Brackets,
    unit_type: "unit",
    bool_type: "bool",
    pair_type: TypeSyntax::Infix(" *"),
    sum_type: TypeSyntax::Postfix(" Either.t"),
    unit: "()",
    booleans: ["true", "false"],
    injections: ["Either.Left", "Either.Right"],
    lambda: ["fun ", " ->"],
    case: CaseSyntax {
        start: "match ",
        with: " with",
        bar: "| ",
        arrow: " ->",
        separator: "",
        end: None,
        indent: 0,
    },
    annotations: Annotations::Parameters,
    has_offside_rule: false,
    is_lazy: false,
    has_type: " :",
    equals: " =",
    define: "let ",
    define_type: ["type ", " ="],
    end: "",
};

/// Turns off the warnings about unused things. A seal never uses its key,
/// and a program may ignore anything.
const QUIET: &str = "[@@@warning \"-5-20-26-27-33\"]";

pub(crate) fn file(module: &Module) -> String {
    let outline = Outline::new(module);
    let mut writer = Writer::new(module, &outline, &SYNTAX);
    let closed = writer.definitions(&outline.closed);
    let functor = functor(&mut writer, &outline);
    let types = paragraphs(writer.type_definitions().into_iter().map(|(_, text)| text));
    paragraphs([
        writer.comment_text(BANNER),
        writer.comment(module.comment),
        QUIET.to_owned(),
        keys(&writer, &outline),
        types,
        closed,
        functor,
    ])
}

fn keys(writer: &Writer<'_>, outline: &Outline) -> String {
    let mut signature = writer.keys(|key| format!("type {key}"));
    if signature.is_empty() {
        return signature;
    }
    let mut structure = writer.keys(|key| format!("type {key} = unit"));
    for &grant in &outline.grants {
        signature += &writer.grant_signature("val ", grant);
        let name = writer.names.grant(grant);
        structure += &match grant.capability {
            Capability::Key(_) => format!("let {name} = ()\n"),
            Capability::Coercion { .. } => format!("let {name} () = ()\n"),
        };
    }
    let (about, signature, structure) =
        (writer.comment_text(ABOUT_KEYS), indent(&signature), indent(&structure));
    format!("{about}module Keys : sig\n{signature}end = struct\n{structure}end\n\ninclude Keys")
}

fn functor(writer: &mut Writer<'_>, outline: &Outline) -> String {
    if outline.assumptions.is_empty() {
        return String::new();
    }
    let signature = indent(&writer.assumptions("val ").concat());
    let body = indent(&paragraphs(["open Assumed".to_owned(), writer.definitions(&outline.open)]));
    format!(
        "module type ASSUMPTIONS = sig\n{signature}end\n\n\
         module Make (Assumed : ASSUMPTIONS) = struct\n{body}end"
    )
}
