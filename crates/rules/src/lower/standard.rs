//! Recognises the standard rules, for which the IR has specialised nodes.
//!
//! Each rule is documented in the syntax of a calculus file, and is implemented as its
//! [`Skeleton`]. In a skeleton, `#n` is form number `n`, and a bare number is a metavariable.
//! Skeletons omit side conditions and indices, so a form with standard rules may have any of those.

use super::skeleton::Skeleton;
use super::spec::{FormEntry, ReductionKind};
use crate::ast::{FormId, TypeDeclaration, TypeValues};

/// The typing rule, reduction and meaning of one standard term form, as skeletons.
pub(super) struct StandardRules {
    typing: String,
    reduction: Option<String>,
    meaning: Option<String>,
}

impl StandardRules {
    /// `e : t` gives `eta[l] e : T[l] t`, which is a value and means `e`.
    pub fn constructor(FormId(eta): FormId, FormId(former): FormId) -> StandardRules {
        StandardRules {
            typing: format!("#{eta}[0](1); 1:2; #{former}[0](2)"),
            reduction: None,
            meaning: Some(format!("#{eta}[0](1) => 1")),
        }
    }

    /// `e : T[l] t` gives `e^l : t`, which means `e`. `(eta[l] v)^l` reduces to `v`.
    pub fn unsealing([FormId(unseal), FormId(eta), FormId(former)]: [FormId; 3]) -> StandardRules {
        StandardRules {
            typing: format!("#{unseal}[0](1); 1:#{former}[0](2); 2"),
            reduction: Some(format!("#{unseal}[0](#{eta}[0](1)) => 1")),
            meaning: Some(format!("#{unseal}[0](1) => 1")),
        }
    }

    /// `a : T[l] s` and `x : s |- b : t` give `bind x = a in b : t`, which means `b[x := a]`.
    /// `bind x = eta[l] v in b` reduces to `b[x := v]`.
    pub fn binding([FormId(bind), FormId(eta), FormId(former)]: [FormId; 3]) -> StandardRules {
        StandardRules {
            typing: format!("#{bind}[](0,1.2); 0:#{former}[3](4), 1:4|-2:5; 5"),
            reduction: Some(format!("#{bind}[](#{eta}[0](1),2.3) => 3[2:=1]")),
            meaning: Some(format!("#{bind}[](0,1.2) => 2[1:=0]")),
        }
    }

    /// `a |- e : t` gives `/\a. e : forall a. t`, which is a value.
    pub fn type_abstraction(FormId(lambda): FormId, FormId(forall): FormId) -> StandardRules {
        let typing = format!("#{lambda} 0.1; 0|-1:2; #{forall} 0.2");
        StandardRules { typing, reduction: None, meaning: None }
    }

    /// `e : forall a. t` gives `e [s] : t[a := s]`. `(/\a. e) [s]` reduces to `e[a := s]`.
    pub fn type_application(FormId(lambda): FormId, FormId(forall): FormId) -> StandardRules {
        StandardRules {
            typing: format!("(0)[1]; 0:#{forall} 2.3; 3[2:=1]"),
            reduction: Some(format!("(#{lambda} 0.1)[2] => 1[0:=2]")),
            meaning: None,
        }
    }

    /// Returns whether `entry` states exactly these rules. The entry may omit the meaning.
    pub fn describes(&self, entry: &FormEntry<'_>) -> bool {
        let reduces_alike = match (&entry.reductions[..], &self.reduction) {
            ([], None) => true,
            ([(ReductionKind::Reduce, stated)], Some(standard)) => {
                Skeleton::of_rewrite(stated.node) == *standard
            }
            _ => false,
        };
        reduces_alike
            && entry.rule.is_some_and(|rule| Skeleton::of_rule(rule.node) == self.typing)
            && entry.meaning.is_none_or(|it| Some(Skeleton::of_rewrite(it.node)) == self.meaning)
            && !entry.is_frozen
            && !entry.is_escape
    }
}

/// Returns whether `ty` is declared like `type T[l] t  means  t labelled l`, up to renaming.
pub(super) fn is_label(ty: &TypeDeclaration) -> bool {
    let TypeValues::Means(meaning) = &ty.values else { return false };
    Skeleton::of_meaning(&ty.pattern, meaning) == format!("#{}[0](1) => 1 labelled 0", ty.form.0)
}
