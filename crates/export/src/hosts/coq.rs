//! Coq: an opaque module hides the keys, and a section takes the assumptions.

use sealc_ir::Module;

use super::{ABOUT_KEYS, BANNER};
use crate::comments::CommentStyle;
use crate::identifiers::{Alphabet, Initial, NameRules};
use crate::outline::{Capability, Outline};
use crate::syntax::{Annotations, CaseSyntax, Syntax, TypeSyntax};
use crate::write::{Writer, indent, paragraphs};

const SYNTAX: Syntax = Syntax {
    values: NameRules {
        alphabet: Alphabet::Unicode,
        initial: Initial::Any,
        // These are the keywords of any version of Coq or Rocq, and then the names that the file
        // relies on.
        reserved: "Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter Prop \
            SProp Set Theorem Type Variable as at by cofix discriminated else end exists exists2 \
            fix for forall fun if in is lazymatch let match multimatch of return then using where \
            with \
            KEYS Keys bool false fst inl inr snd true tt unit",
    },
    types: None,
    constructors: "Acc_intro BoolSpecF BoolSpecT CompEq CompEqT CompGt CompGtT CompLt CompLtT Eq \
        Error Gt I Lt None O Ok ReflectF ReflectT S Some conj cons eq_refl ex_intro ex_intro2 \
        exist exist2 existT existT2 identity_refl inhabits inleft inright is_eq_true le_S le_n \
        left nil or_introl or_intror pair pairT refl_equal refl_id right",
    comments: CommentStyle::Brackets,
    unit_type: "unit",
    bool_type: "bool",
    pair_type: TypeSyntax::Infix(" *"),
    sum_type: TypeSyntax::Infix(" +"),
    unit: "tt",
    booleans: ["true", "false"],
    injections: ["inl", "inr"],
    lambda: ["fun ", " =>"],
    case: CaseSyntax {
        start: "match ",
        with: " with",
        bar: "| ",
        arrow: " =>",
        separator: "",
        end: Some("end"),
        indent: 0,
    },
    annotations: Annotations::Injections,
    has_offside_rule: false,
    is_lazy: false,
    has_type: " :",
    equals: " :=",
    define: "Definition ",
    define_type: ["Definition ", " : Set :="],
    end: ".",
};

/// Returns `text` as a Coq comment that ends with a newline.
pub fn coq_comment(text: &str) -> String {
    SYNTAX.comments.write(text)
}

/// Returns the nearest Coq identifier to `name`, which is `name` itself if that is one.
pub fn coq_identifier(name: &str) -> String {
    NameRules { reserved: "", ..SYNTAX.values }.spell(name)
}

pub(crate) fn file(module: &Module) -> String {
    let outline = Outline::new(module);
    let mut writer = Writer::new(module, &outline, &SYNTAX);
    let closed = writer.definitions(&outline.closed);
    let section = section(&mut writer, &outline);
    let types = paragraphs(writer.type_definitions().into_iter().map(|(_, text)| text));
    paragraphs([
        writer.comment_text(BANNER),
        writer.comment(module.comment),
        keys(&writer, &outline),
        types,
        closed,
        section,
    ])
}

fn keys(writer: &Writer<'_>, outline: &Outline) -> String {
    let mut signature = writer.keys(|key| format!("Parameter {key} : Set."));
    if signature.is_empty() {
        return signature;
    }
    let mut body = writer.keys(|key| format!("Definition {key} := unit."));
    for &grant in &outline.grants {
        signature += &writer.grant_signature("Parameter ", grant);
        let name = writer.names.grant(grant);
        body += &match grant.capability {
            Capability::Key(_) => format!("Definition {name} := tt.\n"),
            Capability::Coercion { .. } => format!("Definition {name} (_ : unit) := tt.\n"),
        };
    }
    let (about, signature, body) =
        (writer.comment_text(ABOUT_KEYS), indent(&signature), indent(&body));
    format!(
        "{about}Module Type KEYS.\n{signature}End KEYS.\n\n\
         Module Keys : KEYS.\n{body}End Keys.\n\n\
         Include Keys."
    )
}

fn section(writer: &mut Writer<'_>, outline: &Outline) -> String {
    if outline.assumptions.is_empty() {
        return String::new();
    }
    let variables = writer.assumptions("Variable ").concat();
    let body = indent(&paragraphs([variables, writer.definitions(&outline.open)]));
    format!("Section Assumptions.\n{body}End Assumptions.")
}
