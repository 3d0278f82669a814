//! The standard rules, for which the IR has specialised nodes, and the test of whether a form has them.
//!
//! Each is given as in a calculus file, and then as its [`Skeleton`], by which it is compared up to
//! renaming. In a skeleton, `#n` is the form with the number `n`, and a bare number is a metavariable.
//! Side conditions and indices are no part of it, so a form with a standard rule may have any.

use super::page::{Entry, Step};
use super::skeleton::Skeleton;
use crate::ast::{FormId, TypeDeclaration, Values};

/// The rules of one term form, as skeletons.
pub(super) struct Standard {
    typing: String,
    reduction: Option<String>,
    meaning: Option<String>,
}

impl Standard {
    /// `e : t` gives `eta[l] e : T[l] t`, which is a value and means `e`.
    pub fn constructor(FormId(eta): FormId, FormId(former): FormId) -> Standard {
        Standard {
            typing: format!("#{eta}[0](1); 1:2; #{former}[0](2)"),
            reduction: None,
            meaning: Some(format!("#{eta}[0](1) => 1")),
        }
    }

    /// `e : T[l] t` gives `e^l : t`, which means `e`. `(eta[l] v)^l` reduces to `v`.
    pub fn unsealing([FormId(unseal), FormId(eta), FormId(former)]: [FormId; 3]) -> Standard {
        Standard {
            typing: format!("#{unseal}[0](1); 1:#{former}[0](2); 2"),
            reduction: Some(format!("#{unseal}[0](#{eta}[0](1)) => 1")),
            meaning: Some(format!("#{unseal}[0](1) => 1")),
        }
    }

    /// `a : T[l] s` and `x : s |- b : t` give `bind x = a in b : t`, which means `b[x := a]`.
    /// `bind x = eta[l] v in b` reduces to `b[x := v]`.
    pub fn binding([FormId(bind), FormId(eta), FormId(former)]: [FormId; 3]) -> Standard {
        Standard {
            typing: format!("#{bind}[](0,1.2); 0:#{former}[3](4), 1:4|-2:5; 5"),
            reduction: Some(format!("#{bind}[](#{eta}[0](1),2.3) => 3[2:=1]")),
            meaning: Some(format!("#{bind}[](0,1.2) => 2[1:=0]")),
        }
    }

    /// `a |- e : t` gives `/\a. e : forall a. t`, which is a value.
    pub fn type_abstraction(FormId(lambda): FormId, FormId(forall): FormId) -> Standard {
        let typing = format!("#{lambda} 0.1; 0|-1:2; #{forall} 0.2");
        Standard { typing, reduction: None, meaning: None }
    }

    /// `e : forall a. t` gives `e [s] : t[a := s]`. `(/\a. e) [s]` reduces to `e[a := s]`.
    pub fn type_application(FormId(lambda): FormId, FormId(forall): FormId) -> Standard {
        Standard {
            typing: format!("(0)[1]; 0:#{forall} 2.3; 3[2:=1]"),
            reduction: Some(format!("(#{lambda} 0.1)[2] => 1[0:=2]")),
            meaning: None,
        }
    }

    /// Whether `entry` states these rules and no others. It may leave the meaning out.
    pub fn describes(&self, entry: &Entry<'_>) -> bool {
        let reduces_alike = match (&entry.reductions[..], &self.reduction) {
            ([], None) => true,
            ([(Step::Reduce, stated)], Some(standard)) => {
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

/// Whether `ty` is declared as `type T[l] t  means  t labelled l` is.
pub(super) fn is_label(ty: &TypeDeclaration) -> bool {
    let Values::Means(meaning) = &ty.values else { return false };
    Skeleton::of_meaning(&ty.pattern, meaning) == format!("#{}[0](1) => 1 labelled 0", ty.form.0)
}
