//! Generates very deep, very wide and heavily shared programs, at any size.

use std::fmt::Write;

/// A shape is a well-typed program together with its file name.
pub struct Shape {
    /// The extension of the file name selects the calculus.
    pub file: &'static str,
    /// This is the source of the program.
    pub text: String,
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Returns programs that nest each form of term and type `n` deep.
pub fn deep(n: usize) -> Vec<Shape> {
    let nest = |before: &str, core: &str, after: &str| {
        format!("{}{core}{}", before.repeat(n), after.repeat(n))
    };
    let header = "levels L < H\n";
    let term = |file, params: &str, body: String| Shape {
        file,
        text: format!("{header}def main {params} = {body}\n"),
    };
    let ty = |file, ty: String| Shape {
        file,
        text: format!("{header}type A = {ty}\ndef main (x : A) = x\n"),
    };
    let flag = "(b : bool)";
    vec![
        term("parentheses.dcc", "", nest("(", "()", ")")),
        term("lambdas.dcc", "", nest("\\x : bool. ", "x", "")),
        term("arguments.dcc", "(f : bool -> bool)", nest("f (", "true", ")")),
        term("spine.dcc", "", format!("({}()){}", "\\x. ".repeat(n), " ()".repeat(n))),
        term("redexes.dcc", "", nest("(\\x. ", "x", ") true")),
        term("lets.dcc", flag, nest("let b = b in ", "b", "")),
        term("let-values.dcc", flag, nest("let b = ", "b", " in b")),
        term("far-variable.dcc", flag, numbered(n, |i| format!("let x{i} = b in ")) + "b"),
        term("left-pairs.dcc", "", nest("(", "()", ", ())")),
        term("tuple.dcc", "", format!("({}())", "true, ".repeat(n))),
        term("projections.dcc", "", format!("{} {}", "snd ".repeat(n), nest("((), ", "()", ")"))),
        term("injections.dcc", &format!(": {}unit", "unit + ".repeat(n)), nest("inr ", "()", "")),
        term("open-injections.dcc", "", format!("let x = {}() in ()", "inl ".repeat(n))),
        term("else-branches.dcc", flag, nest("if b then true else ", "false", "")),
        term("then-branches.dcc", flag, nest("if b then ", "true", " else false")),
        term("conditions.dcc", flag, nest("if ", "b", " then false else true")),
        term("cases.dcc", flag, nest("case b of inl x => x | inr y => ", "y", "")),
        term("ascriptions.dcc", "", nest("(", "true", " : bool)")),
        term("etas.dcc", "", nest("eta[H] ", "true", "")),
        term("binds.dcc", "(s : T[H] bool)", nest("bind x = s in ", "eta[H] x", "")),
        term("bind-sources.dcc", "(s : T[H] bool)", nest("bind x = ", "s", " in eta[H] x")),
        term(
            "floats.dccpc",
            "(s : T[H] bool)",
            format!("eta[H] ({})", nest("bind x = s in ", "x", "")),
        ),
        term("seals.seal", "", format!("[{}{}]_H", nest("[", "true", "]_L"), "^L".repeat(n))),
        term(
            "protected-result.dcc",
            &format!("(s : T[H] ({}unit))", "bool -> ".repeat(n)),
            "bind f = s in f".to_owned(),
        ),
        term(
            "junk.stlc",
            "(s : alpha[L] -> bool) (k : alpha[L])",
            nest("let f = \\j : alpha[L]. j in ", "s (f k)", ""),
        ),
        term("abstractions.sysf", "", nest("/\\a. ", "\\x : a. x", "")),
        term("instances.sysf", "", format!("({}()){}", "/\\a. ".repeat(n), " [bool]".repeat(n))),
        term("protects.slam", flag, nest("protect[H] ", "b", "")),
        term(
            "stamps.slam",
            &format!(": {}", nest("(bool@H * ", "unit", ")@H")),
            nest("(true, ", "()", ")@H"),
        ),
        term("maps.sdcc", "(f : bool -> bool)", nest("map f ", "eta[H] true", "")),
        term("swaps.sdcc", "", format!("(\\x. {}) (eta[L] eta[H] true)", nest("com ", "x", ""))),
        term("chain.lsec", "", nest("bind x = up[H] ret[L] true in ", "ret[H] x", "")),
        term(
            "sequence.dccfix",
            "",
            format!("seq x = lift true in {}", nest("seq x = lift x in ", "lift x", "")),
        ),
        term("recursions.dccfix", "(b : bool)", nest("fix f : Lift bool. ", "lift b", "")),
        ty("lifts.dccfix", nest("Lift ", "bool", "")),
        ty("arrows.dcc", nest("bool -> ", "unit", "")),
        ty("domains.dcc", nest("(", "unit", " -> bool)")),
        ty("monads.dcc", nest("T[H] ", "bool", "")),
        ty("sealed.seal", nest("[", "bool", "]_H")),
        ty("quantifiers.sysf", nest("forall a. ", "a", "")),
    ]
}

/// Returns programs whose abbreviations are nested `n` deep, or have `n` parts.
pub fn abbreviated(n: usize) -> Vec<Shape> {
    let nest = |before: &str, core: &str, after: &str| {
        format!("{}{core}{}", before.repeat(n), after.repeat(n))
    };
    let header =
        "levels L < H\ntype Option a = None | Some of a\ntype Cell a = {only : a, flag : bool}\n";
    let shape = |file, text: String| Shape { file, text: format!("{header}{text}\n") };
    let term = |file, body: String| {
        shape(file, format!("def id [a] (x : a) = x\ndef main (x : u2) (b : bool) = {body}"))
    };
    let fields = |piece: &str| numbered(n / 8, |i| format!("f{i} {piece}, "));
    let generics = numbered(n / 16, |i| format!("def g{} [l, a] (x : T[l] a) = g{i} x\n", i + 1));
    let aliases =
        numbered(n / 8, |i| format!("type A{} = A{i}\ndef d{i} (x : A{i}) = fst x\n", i + 1));
    vec![
        term("sums.dcc", nest("", "x", " + 1")),
        term("right-sums.dcc", nest("1 + (", "x", ")")),
        term("sums.slam", nest("", "x", " + x")),
        term("disjunctions.dcc", nest("b || ", "b", "")),
        term("negations.dcc", nest("not (", "b", ")")),
        term("instances.dcc", nest("id (", "x", ")")),
        term("constructors.dcc", nest("Some (", "x", ")")),
        term("records.dcc", nest("{flag = b, only = ", "x", "}")),
        term("fields.dcc", nest("{flag = b, only = ", "x", "}.only")),
        term("matches.dcc", nest("case (b, x) of (true, _) => b | _ =>  ", "b", "")),
        term("destructurings.dcc", nest("let (y, z) = (x, b) in ", "y", "")),
        term(
            "tuple-pattern.dcc",
            format!("let ({}y) = ({}x) in y", "_, ".repeat(n), "b, ".repeat(n)),
        ),
        term(
            "deep-pattern.dcc",
            format!(
                "case {} of {} => y | _ => x",
                nest("Some (", "x", ")"),
                nest("Some (", "y", ")")
            ),
        ),
        shape(
            "arms.dcc",
            format!(
                "def main (x : u32) = case x of {}_ => false",
                numbered(n / 16, |i| format!("{i} => true | "))
            ),
        ),
        shape(
            "variants.dcc",
            format!("type V = {}Last\ndef main = Last", numbered(n, |i| format!("C{i} | "))),
        ),
        shape(
            "wide-record.dcc",
            format!(
                "type R = {{{}last : u2}}\ndef main = {{{}last = 1}}.last",
                fields(": bool"),
                fields("= true")
            ),
        ),
        shape(
            "generics.dcc",
            format!(
                "def g0 [l, a] (x : T[l] a) = x\n{generics}def main = g{} (eta[H] true)",
                n / 16
            ),
        ),
        shape(
            "generic-data.dcc",
            numbered(n / 8, |i| format!("type D{i} a = C{i} of a def d{i} [a] (x : D{i} a) = x\n"))
                + "def main = ()",
        ),
        shape("synonyms.dcc", format!("type A0 = u2\n{aliases}def main : A{} = 1 + 1", n / 8)),
    ]
}

/// Returns shallow programs whose size is about `n`.
pub fn wide(n: usize) -> Vec<Shape> {
    let chain = numbered(n / 4, |i| format!("def d{} = if d{i} then false else true\n", i + 1));
    let functions = numbered(n / 4, |i| format!("def d{} (b : bool) = d{i} b\n", i + 1));
    let junk = "levels H def main (b : bool) (k : alpha[H]) = let same = \\p. (fst p, snd p) in let p = (b, k) in ";
    let swaps = "let p = same p in let b = fst p in ".repeat(n / 16);
    vec![
        Shape { file: "functions.dcc", text: format!("def d0 (b : bool) = b\n{functions}") },
        Shape { file: "junk-pairs.stlc", text: format!("{junk}{swaps}b") },
        Shape { file: "definitions.dcc", text: format!("def d0 = true\n{chain}") },
        Shape {
            file: "long-name.dcc",
            text: format!("def main = \\{0} : bool. {0}", "x".repeat(5 * n)),
        },
        Shape {
            file: "long-comment.dcc",
            text: format!("-- {}\ndef main = ()", "word ".repeat(2 * n)),
        },
    ]
}

/// Returns programs with types of 2^60 leaves, or 60 nested cases. Their normal forms are small.
pub fn shared() -> Vec<Shape> {
    let aliases = |leaf: &str| {
        format!(
            "levels L < H\ntype A0 = {leaf}\n{}",
            numbered(60, |i| format!("type A{} = A{i} * A{i}\n", i + 1))
        )
    };
    let lets = numbered(60, |i| format!("let x{} = (x{i}, x{i}) in ", i + 1));
    let polymorphic = numbered(60, |i| format!("type A{} a = A{i} a * A{i} a\n", i + 1));
    let coerced = numbered(60, |i| format!("type B{} = B{i} * B{i}\n", i + 1));
    let cases =
        format!("{}s^H{}", "case ".repeat(60), " of inl x => false | inr y => true".repeat(60));
    vec![
        Shape {
            file: "aliases.dcc",
            text: aliases("T[H] bool")
                + "def big (s : T[H] A60) : A60 = bind x = s in x\ndef main = ()",
        },
        Shape {
            file: "inferred.dcc",
            text: format!(
                "levels H\ndef big (s : T[H] unit) = bind x0 = s in {lets}x60\ndef main = ()"
            ),
        },
        Shape {
            file: "unified.dcc",
            text: format!(
                "def main = let f = \\x0. {lets}x60 in let g = \\x0. {lets}x60 in let h = if true then f else g in ()"
            ),
        },
        Shape {
            file: "polymorphic.sysf",
            text: format!(
                "type A0 a = a\n{polymorphic}def big = /\\a. \\x : A60 a. x\ndef main = big [bool]"
            ),
        },
        Shape {
            file: "coerced.slam",
            text: format!(
                "{}type B0 = bool@H\n{coerced}def big (x : A60) : B60 = x\ndef main = ()",
                aliases("bool")
            ),
        },
        Shape {
            file: "scrutinees.seal",
            text: format!("levels H\nobserver H\ndef main (s : [bool]_H) = {cases}"),
        },
    ]
}

/// Returns programs that use all of 2^`bits` levels, ordered as a chain or as a lattice of subsets.
pub fn many_levels(bits: usize) -> Vec<Shape> {
    let (count, top) = (1 << bits, (1 << bits) - 1);
    let chain = format!("levels l0{}\n", numbered(top, |i| format!(" < l{}", i + 1)));
    let mut lattice = String::new();
    for (set, bit) in (0..count)
        .flat_map(|set| (0..bits).map(move |bit| (set, 1 << bit)))
        .filter(|(set, bit)| set & bit == 0)
    {
        _ = writeln!(lattice, "levels l{set} < l{}", set | bit);
    }
    // `main` uses few levels, because abstracting over them in System F has a quadratic cost.
    let binds = numbered(bits, |i| format!("bind x = d{i} (eta[l{i}] true) in "));
    let raises =
        numbered(count, |i| format!("def d{i} (s : T[l{i}] bool) = bind x = s in eta[l{top}] x\n"));
    let dcc = format!("{raises}def main = {binds}eta[l{top}] x");
    let slam = format!("def main (b : bool) = {}b", numbered(count, |i| format!("protect[l{i}] ")));
    vec![
        Shape { file: "chain.dcc", text: format!("{chain}{dcc}") },
        Shape { file: "lattice.dcc", text: format!("{lattice}{dcc}") },
        Shape { file: "lattice.slam", text: format!("{lattice}{slam}") },
    ]
}

/// Returns a program whose normal form applies `node` 2^256 times.
pub fn explosion(node: &str) -> String {
    let squares = format!("{}(\\s z. s (s z)){}", "square (".repeat(8), ")".repeat(8));
    format!(
        "type N = (bool -> bool) -> bool -> bool\ndef square (n : N) : N = \\s. n (n s)\n\
         def main (f : bool -> bool -> bool) (g : (unit -> bool) -> bool) (z : bool) = {squares} ({node}) z\n"
    )
}

/// A conversion lists the passes to run, and then the calculus to convert to, if any.
pub type Conversion = (&'static [&'static str], Option<&'static str>);

impl Shape {
    /// Returns conversions that together take this shape through every pass that applies.
    pub fn conversions(&self) -> Vec<Conversion> {
        let routes: &[Conversion] = match self.file.rsplit('.').next() {
            Some("dcc") => &[
                (&[], Some("sysf")),
                (&["dcc-to-dccpc", "dccpc-to-seal", "seal-to-stlc"], Some("dcc")),
                (&["dcc-to-dccpc", "dccpc-to-seal", "erase", "simplify"], None),
            ],
            Some("dccpc") => &[(&[], Some("dcc")), (&[], Some("stlc"))],
            Some("seal") => &[(&["seal-to-stlc", "stlc-to-seal"], None), (&[], Some("dccpc"))],
            Some("stlc") => &[(&[], Some("dcc"))],
            Some("slam") => &[(&[], Some("stlc"))],
            Some("sdcc" | "lsec") => &[(&[], Some("dccfix"))],
            _ => &[],
        };
        [routes, &[(&["simplify"], None)]].concat()
    }

    /// Returns the calls that check, evaluate and convert this shape. Each writes `out.txt`.
    pub fn commands(&self) -> Vec<String> {
        let convert = |(passes, to): Conversion| {
            let passes = passes.iter().map(|pass| format!(" --passes {pass}"));
            let to = to.map(|calculus| format!(" --to {calculus}"));
            format!("convert{}", String::from_iter(passes.chain(to)))
        };
        let calls = ["check", "eval"].map(str::to_owned).into_iter();
        let calls = calls.chain(self.conversions().into_iter().map(convert));
        calls.map(|call| format!("{call} {} -o out.txt", self.file)).collect()
    }
}
