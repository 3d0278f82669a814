//! Turns any name into the nearest identifier that a host accepts.

use unicode_normalization::UnicodeNormalization;

/// The rules for one kind of name in one host.
#[derive(Clone, Copy)]
pub(crate) struct NameRules {
    pub alphabet: Alphabet,
    pub initial: Initial,
    /// The keywords and the names that exported code relies on, separated by spaces.
    pub reserved: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Ascii,
    Unicode,
}

/// The case of a name's first letter.
#[derive(Clone, Copy)]
pub(crate) enum Initial {
    Lower,
    Upper,
    Any,
}

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

impl NameRules {
    /// Returns the nearest valid identifier to `name`, which is `name` itself if that is valid.
    pub fn spell(&self, name: &str) -> String {
        let mut spelling = String::with_capacity(name.len());
        for c in name.chars() {
            if self.allows(c) {
                spelling.push(c);
            } else {
                c.nfkd().for_each(|part| transliterate(part, &mut spelling));
            }
        }
        self.fix_initial(&mut spelling);
        if spelling == "_" || self.reserved.split(' ').any(|word| word == spelling) {
            spelling.push('_');
        }
        spelling
    }

    fn allows(&self, c: char) -> bool {
        is_plain(c) || self.alphabet == Alphabet::Unicode && is_portable(c)
    }

    fn fix_initial(&self, name: &mut String) {
        let first = name.chars().next().unwrap_or('0');
        let can_start = |c: char| {
            let has_case = match self.initial {
                Initial::Lower => !c.is_uppercase(),
                Initial::Upper => c.is_uppercase(),
                Initial::Any => true,
            };
            has_case && self.allows(c) && (c == '_' || c.is_alphabetic())
        };
        let mut cases = [first].into_iter().chain(first.to_lowercase()).chain(first.to_uppercase());
        match (cases.find(|&c| can_start(c)), self.initial) {
            (Some(c), _) => name.replace_range(..first.len_utf8(), c.encode_utf8(&mut [0; 4])),
            (None, Initial::Upper) => name.insert(0, 'T'),
            (None, _) => name.insert(0, 'x'),
        }
    }
}

fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// Whether `c` may stay in an identifier. Hosts differ in their version of Unicode, so only
/// long-established letters may.
fn is_portable(c: char) -> bool {
    let is_established = matches!(c,
        'À'..='ſ' // Latin
        | 'Ά'..='ώ' // Greek
        | 'Ѐ'..='џ' // Cyrillic
        | '\u{5D0}'..='\u{5EA}' // Hebrew
        | '\u{621}'..='\u{63A}' | '\u{641}'..='\u{64A}' // Arabic
        | 'ぁ'..='ゖ' | 'ァ'..='ヺ' // kana
        | '一'..='龥' // Han
        | '가'..='힣' // Hangul
        | 'ℓ'
    );
    is_established && c.is_alphabetic() || matches!(c, '₀'..='₉')
}

/// Writes in ASCII a character that has no further decomposition.
fn transliterate(c: char, out: &mut String) {
    let greek = |alpha: char| GREEK[c as usize - alpha as usize];
    match c {
        _ if is_plain(c) => out.push(c),
        _ if c.is_ascii() => out.push('_'),
        '\u{300}'..='\u{36F}' => {} // An accent.
        '⊥' => out.push_str("bot"),
        '⊤' => out.push_str("top"),
        'ß' => out.push_str("ss"),
        'α'..='ω' => out.push_str(greek('α')),
        'Α'..='Ω' => {
            let (initial, rest) = greek('Α').split_at(1);
            out.extend([&initial.to_ascii_uppercase(), rest]);
        }
        _ => out.push_str(&format!("u{:04x}", u32::from(c))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spell(alphabet: Alphabet, initial: Initial, names: &str) -> String {
        let rules = NameRules { alphabet, initial, reserved: "end val" };
        names.split(' ').map(|name| rules.spell(name)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ascii_hosts_get_a_readable_stand_in() {
        assert_eq!(
            spell(Alphabet::Ascii, Initial::Lower, "x' Pin End ℓ₁ größe Δα k_⊥ 秘 _"),
            "x' pin end_ l1 grosse deltaalpha k_bot u79d8 __"
        );
    }

    #[test]
    fn an_initial_that_has_no_capital_gets_a_prefix() {
        assert_eq!(
            spell(Alphabet::Unicode, Initial::Upper, "été ℓ₁ 秘 _t 2-keys "),
            "Été Tℓ₁ T秘 T_t T2_keys T"
        );
    }
}
