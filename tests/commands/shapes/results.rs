//! Lists the type and the normal form that the last definition of each shape must have.

/// Whether `found` equals `expected`, ignoring white space and parentheses. `…` matches any text.
pub fn agree(found: &str, expected: &str) -> bool {
    let [found, expected] =
        [found, expected].map(|it| it.replace("()", "<>").replace([' ', '\n', '(', ')'], ""));
    let Some((start, rest)) = expected.split_once('…') else { return found == expected };
    let (middle, end) = rest.rsplit_once('…').unwrap_or(("", rest));
    found.starts_with(start) && found.contains(middle) && found.ends_with(end)
}

/// Returns the type and normal form of the shape `file` at size `n`, as patterns for [`agree`].
pub fn of(file: &str, n: usize) -> [String; 2] {
    let nest = |before: &str, core: &str, after: &str| {
        format!("{}{core}{}", before.repeat(n), after.repeat(n))
    };
    let chain = |link: &str, end: &str| nest(link, end, "");
    let closed = |ty: &str, value: &str| [ty.to_owned(), value.to_owned()];
    let function = |x: &str, from: &str, [to, body]: [&str; 2]| {
        [format!("{from} -> {to}"), format!(r"\{x} : {from}. {body}")]
    };
    let of_flag = |to: &str, body: &str| function("b", "bool", [to, body]);
    let of_secret = |body: &str| function("s", "T[H] bool", ["T[H] bool", body]);
    let of_number_and_flag = |to: &str, body: &str| {
        let [to, body] = of_flag(to, body);
        function("x", "u2", [&to, &body])
    };
    match file {
        // These are the deep shapes.
        "parentheses.dcc" | "spine.dcc" | "projections.dcc" => closed("unit", "()"),
        "open-injections.dcc" | "instances.sysf" => closed("unit", "()"),
        "redexes.dcc" | "ascriptions.dcc" => closed("bool", "true"),
        "lambdas.dcc" => [chain("bool -> ", "bool"), chain(r"\x : bool. ", "x")],
        "arguments.dcc" => function("f", "bool -> bool", ["bool", &chain("f ", "true")]),
        "lets.dcc" | "let-values.dcc" | "far-variable.dcc" => of_flag("bool", "b"),
        "left-pairs.dcc" => [chain("unit * ", "unit"), chain("(), ", "()")],
        "tuple.dcc" => [chain("bool * ", "unit"), chain("true, ", "()")],
        // The innermost `unit + unit` is `bool`, and the printer names parts of the annotation.
        "injections.dcc" => {
            ["unit + ".repeat(n - 1) + "bool", format!("… {}false : …", "inr ".repeat(n - 1))]
        }
        "else-branches.dcc" => of_flag("bool", &chain("if b then true else ", "false")),
        "then-branches.dcc" => of_flag("bool", &nest("if b then ", "true", " else false")),
        "conditions.dcc" => of_flag("bool", &nest("if ", "b", " then false else true")),
        "cases.dcc" => of_flag("unit", &chain("case b of inl x => x | inr y => ", "y")),
        "etas.dcc" => [chain("T[H] ", "bool"), chain("eta[H] ", "true")],
        "binds.dcc" => of_secret(&chain("bind x = s in ", "eta[H] x")),
        "bind-sources.dcc" => of_secret(&nest("bind x = ", "s", " in eta[H] x")),
        "floats.dccpc" => of_secret(&format!("eta[H] {}", chain("bind x = s in ", "x"))),
        "seals.seal" => closed("[bool]_H", "[true]_H"),
        "protected-result.dcc" => {
            let value = format!(r"\s : T[H] {}. bind f = s in f", chain("bool -> ", "unit"));
            closed("T[H] _T1 -> _T1", &value)
        }
        "junk.stlc" => {
            function("s", "alpha[L] -> bool", ["alpha[L] -> bool", r"\k : alpha[L]. s k"])
        }
        "abstractions.sysf" => {
            let last = format!("a{}", n - 1);
            [
                format!("forall a … {last}. {last} -> {last}"),
                format!(r"/\a … {last}. \x : {last}. x"),
            ]
        }
        "protects.slam" => of_flag("bool@H", &chain("protect[H] ", "b")),
        "stamps.slam" => [nest("bool@H * ", "unit", "@H"), nest("true, ", "()", "@H")],
        "maps.sdcc" => {
            function("f", "bool -> bool", ["T[H] bool", &format!("eta[H] {}", chain("f ", "true"))])
        }
        "swaps.sdcc" if n.is_multiple_of(2) => closed("T[L] T[H] bool", "eta[L] eta[H] true"),
        "swaps.sdcc" => closed("T[H] T[L] bool", "eta[H] eta[L] true"),
        "chain.lsec" => closed("S[H] bool", "ret[H] true"),
        "sequence.dccfix" => closed("Lift bool", "lift true"),
        "recursions.dccfix" => of_flag("Lift bool", &chain("fix f : Lift bool. ", "lift b")),
        "lifts.dccfix" | "arrows.dcc" | "domains.dcc" | "monads.dcc" | "sealed.seal"
        | "quantifiers.sysf" => function("x", "A", ["A", "x"]),

        // These are the wide shapes.
        "functions.dcc" => of_flag("bool", "b"),
        "junk-pairs.stlc" => of_flag("alpha[H] -> bool", r"\k : alpha[H]. b"),
        "definitions.dcc" => closed("bool", &(n / 4).is_multiple_of(2).to_string()),
        "long-name.dcc" => function(&"x".repeat(5 * n), "bool", ["bool", &"x".repeat(5 * n)]),
        "long-comment.dcc" => closed("unit", "()"),

        // These are the shapes with abbreviations.
        "sums.dcc" => of_number_and_flag("u2", &nest("", "x", " + 1")),
        "right-sums.dcc" => of_number_and_flag("u2", &chain("1 + ", "x")),
        "sums.slam" => of_number_and_flag("u2", &chain("x + ", "x")),
        "disjunctions.dcc" => of_number_and_flag("bool", &chain("b || ", "b")),
        "negations.dcc" => of_number_and_flag("bool", &chain("not ", "b")),
        "constructors.dcc" => of_number_and_flag(&chain("Option ", "u2"), &chain("Some ", "x")),
        "records.dcc" => {
            of_number_and_flag(&chain("Cell ", "u2"), &nest("{only = ", "x", ", flag = b}"))
        }
        "matches.dcc" => of_number_and_flag("bool", &chain("if b then b else ", "b")),
        "instances.dcc" | "fields.dcc" | "destructurings.dcc" | "tuple-pattern.dcc"
        | "deep-pattern.dcc" => of_number_and_flag("u2", "x"),
        // The normal form is a tree of tests on bits. No arm matches a number whose top bit is set.
        "arms.dcc" => function("x", "u32", ["bool", "if fst x then false else … true"]),
        "variants.dcc" => closed("V", "Last"),
        "wide-record.dcc" => closed("u2", "1"),
        "generics.dcc" => closed("T[H] bool", "eta[H] true"),
        "generic-data.dcc" => closed("unit", "()"),
        "synonyms.dcc" => closed(&format!("A{}", n / 8), "2"),
        _ => panic!("this table lacks the results of {file}"),
    }
}
