//! OCaml: a signature hides the keys, and a functor takes the assumptions.

use sealc_ir::Module;

use super::{ABOUT_KEYS, BANNER};
use crate::comments::CommentStyle;
use crate::outline::{Authority, Outline};
use crate::spelling::{Alphabet, Initial, Lexicon};
use crate::syntax::{Annotations, Case, Former, Syntax};
use crate::write::{Writer, indent, paragraphs};

const LEXICON: Lexicon = Lexicon {
    alphabet: Alphabet::Ascii,
    initial: Initial::Lower,
    reserved: "and as asr assert begin class constraint do done downto effect else end exception \
        external false for fun function functor if in include inherit initializer land lazy let \
        lor lsl lsr lxor match method mod module mutable new nonrec object of open or private rec \
        sig struct then to true try type val virtual when while with bool fst snd unit",
};

const SYNTAX: Syntax = Syntax {
    values: LEXICON,
    types: Some(LEXICON),
    constructors: "",
    comments: CommentStyle::Brackets,
    unit_type: "unit",
    bool_type: "bool",
    pair_type: Former::Infix(" *"),
    sum_type: Former::Postfix(" Either.t"),
    unit: "()",
    booleans: ["true", "false"],
    injections: ["Either.Left", "Either.Right"],
    lambda: ["fun ", " ->"],
    case: Case {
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

/// Turns off the warnings about unused things. A seal never uses its key, and a program may ignore
/// anything.
const QUIET: &str = "[@@@warning \"-5-20-26-27-33\"]";

pub(crate) fn file(module: &Module) -> String {
    let outline = Outline::new(module);
    let mut writer = Writer::new(module, &outline, &SYNTAX);
    let closed = writer.definitions(&outline.closed);
    let functor = functor(&mut writer, &outline);
    let types = paragraphs(writer.type_definitions().into_iter().map(|(_, text)| text));
    paragraphs([
        writer.remark(BANNER),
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
        structure += &match grant.authority {
            Authority::Key(_) => format!("let {name} = ()\n"),
            Authority::Coercion { .. } => format!("let {name} () = ()\n"),
        };
    }
    let (about, signature, structure) =
        (writer.remark(ABOUT_KEYS), indent(&signature), indent(&structure));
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
