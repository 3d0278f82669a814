//! The faults that are planted in both the calculus file and the Redex model.

use crate::Result;

/// One mistake in the rules of DCC.
pub struct Fault {
    pub name: &'static str,
    /// The law that both tools must report as broken.
    pub law: &'static str,
    pub in_file: Edit,
    pub in_model: Edit,
}

/// The replacement of a text that occurs exactly once.
pub struct Edit {
    pub old: &'static str,
    pub new: &'static str,
}

impl Edit {
    pub fn apply(&self, text: &str) -> Result<String> {
        match text.matches(self.old).count() {
            1 => Ok(text.replace(self.old, self.new)),
            count => {
                Err(format!("`{}` must occur once, but occurs {count} times", self.old).into())
            }
        }
    }
}

pub const FAULTS: [Fault; 5] = [
    Fault {
        name: "`bind` has no side condition",
        law: "noninterference",
        in_file: Edit { old: "b : t    t is protected at l", new: "b : t" },
        in_model: Edit { old: "b t) (protected t l)", new: "b t)" },
    },
    Fault {
        name: "a sum is protected",
        law: "noninterference",
        in_file: Edit {
            old: "unit is protected at l",
            new: "unit is protected at l\n  \
                  s + t is protected at l  if s is protected at l, t is protected at l",
        },
        in_model: Edit {
            old: "[(protected unit l)]",
            new: "[(protected unit l)] [(protected (s + t) l) (protected s l) (protected t l)]",
        },
    },
    Fault {
        name: "protection reverses the order",
        law: "noninterference",
        in_file: Edit { old: "if l <= m", new: "if m <= l" },
        in_model: Edit { old: "(⊑ l m)", new: "(⊑ m l)" },
    },
    Fault {
        name: "`bind` gives its variable the labelled type",
        law: "preservation",
        in_file: Edit { old: "x : s |- b", new: "x : T[l] s |- b" },
        in_model: Edit { old: "(T l s)) (types (x s Γ)", new: "(T l s)) (types (x (T l s) Γ)" },
    },
    Fault {
        name: "`bind` has no reduction",
        law: "progress",
        in_file: Edit { old: "reduce  bind x = eta[l] v in b  ~>  b[x := v]", new: "" },
        in_model: Edit { old: "(--> (bind x (eta l v) b) (substitute b x v))", new: "" },
    },
];
