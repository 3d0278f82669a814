//! Line breaking at exact widths, and the layout of small trees that are built by hand.

use sealc_grammar::{Bound, Expr, Filler, Param, Run};
use sealc_ir::{Notation, Op, Word};

use crate::{Break, Lines, Page, TermKind, Terms};

/// Writes `script`, in which `{` and `}` delimit a group, `$` ends the line, and a space is a
/// break of the given `style`. `_` is a [`Break::Line`]. Every break indents by 2.
fn scripted(script: &str, style: Break, width: usize) -> Lines {
    let mut lines = Lines::tracing();
    lines.width = Some(width);
    for character in script.chars() {
        match character {
            '{' => lines.open(),
            '}' => lines.close(),
            '$' => lines.end_line(style, 2),
            '_' => lines.space(Break::Line, 2),
            ' ' => lines.space(style, 2),
            _ => lines.text(&character.to_string()),
        }
    }
    lines
}

fn render(lines: &mut Lines) -> String {
    let mut out = String::new();
    lines.render(&mut out);
    out
}

#[test]
fn a_group_breaks_only_when_it_is_too_wide() {
    use Break::{Fill, Hug, Line, Tight};
    for (script, style, width, expected) in [
        ("{aaa bbb ccc}", Line, 11, "aaa bbb ccc"),
        ("{aaa bbb ccc}", Line, 10, "aaa\n  bbb\n  ccc"),
        ("{aaa bbb ccc}", Fill, 7, "aaa bbb\n  ccc"),
        ("{aaa bbb ccc}", Fill, 6, "aaa\n  bbb\n  ccc"),
        ("{aaa bbb ccc}", Tight, 8, "aaabbb\n  ccc"),
        // Width is counted in characters, not bytes.
        ("{λλλ →→→ ccc}", Fill, 11, "λλλ →→→ ccc"),
        ("{λλλ →→→ ccc}", Fill, 10, "λλλ →→→\n  ccc"),
        // The text after a group counts, up to the next break.
        ("{aaa bbb}))", Line, 8, "aaa\n  bbb))"),
        // `Fill` moves a nested group down whole, and `Hug` lets it break where it stands.
        ("{fff {aaa_bbb}}", Fill, 10, "fff\n  aaa bbb"),
        ("{fff {aaa_bbb}}", Hug, 10, "fff aaa\n  bbb"),
        // A break that would gain no columns is not taken.
        ("{f aaaaaaaaaa}", Fill, 8, "f aaaaaaaaaa"),
        // A line end breaks the groups around it, but not those beside it.
        ("{{a b} c$d}", Line, 80, "a b\n  c\n  d"),
        // A group near the start of a line is indented from its own column.
        ("((({aaaa bbb}", Line, 10, "(((aaaa\n     bbb"),
        ("(((({aaaa bbb}", Line, 10, "((((aaaa\n  bbb"),
        // Indentation stops at half the width.
        ("((({aaaa bbb}", Line, 8, "(((aaaa\n    bbb"),
    ] {
        assert_eq!(render(&mut scripted(script, style, width)), expected, "{script} at {width}");
    }
}

#[test]
fn a_range_is_found_again_after_rendering() {
    let mut lines = scripted("{λa bbb ccc}", Break::Line, 8);
    let out = render(&mut lines);
    let found = [0..3, 4..7, 4..11].map(|range| &out[lines.locate(range)]);
    assert_eq!(found, ["λa", "bbb", "bbb\n  ccc"]);
}

/// A node of a term without types. The tests leak their nodes, so that these are `Copy`.
#[derive(Clone, Copy)]
struct Node(&'static Expr<Node, (), &'static str>);

fn node(expr: Expr<Node, (), &'static str>) -> Node {
    Node(Box::leak(Box::new(expr)))
}

fn name(name: &'static str) -> Node {
    node(Expr::Name(name))
}

fn param(name: &'static str) -> Param<Node, (), &'static str> {
    Param { bound: Bound::Name(name), ty: None, is_enclosed: false }
}

/// Builds `function (argument)`.
fn call(function: &'static str, argument: Node) -> Node {
    node(Expr::App(name(function), node(Expr::Group(argument, None))))
}

/// A page for trees of [`Node`]s, which has no use for the other forms.
struct Plain(Lines);

#[rustfmt::skip]
impl Page for Plain {
    type Name = &'static str;
    fn lines(&mut self) -> &mut Lines { &mut self.0 }
    fn notation(&self, _: Op) -> Notation { unreachable!() }
    fn is_like_name(&self, _: Word) -> bool { unreachable!() }
    fn write_word(&mut self, word: Word) { self.0.text(word.ascii) }
    fn write_name(&mut self, name: &str) { self.0.text(name) }
}

#[rustfmt::skip]
impl Terms for Plain {
    type Term = Node;
    type Annotation = ();
    fn expr(&self, term: Node) -> Expr<Node, (), &'static str> { *term.0 }
    fn fillers(&self, _: Node) -> Vec<Filler<Node, (), &'static str>> { unreachable!() }
    fn fields(&self, _: Node) -> Vec<(&'static str, Option<Node>)> { unreachable!() }
    fn arms(&self, _: Node) -> Vec<[Node; 2]> { unreachable!() }
    fn write_number(&mut self, _: Node) { unreachable!() }
    fn annotation(&mut self, (): ()) { unreachable!() }
    fn kind(&self, term: Node) -> TermKind {
        match *term.0 {
            Expr::Name(_) => TermKind::Name,
            Expr::Group(Node(Expr::Lam(..)), None) => TermKind::Lambda,
            _ => TermKind::Other,
        }
    }
}

fn laid_out(term: Node, width: usize) -> String {
    let mut page = Plain(scripted("", Break::Line, width));
    crate::term(&mut page, term);
    render(&mut page.0)
}

#[test]
fn each_form_breaks_in_its_own_way() {
    let (one, two) = (name("one"), name("two"));
    let bind = |variable, value, body| node(Expr::Let(None, param(variable), value, body));
    let lets = bind("x", one, bind("y", two, name("x")));
    let ifs = node(Expr::If(name("a"), [one, node(Expr::If(name("b"), [two, one]))]));
    let lambda = call("map", node(Expr::Lam(Run::Starts, param("x"), name("long_body"))));
    let spine = [one, two, one].into_iter().fold(name("fun"), |f, a| node(Expr::App(f, a)));
    for (term, width, expected) in [
        (lets, 31, "let x = one in let y = two in x"),
        (lets, 30, "let x = one in\nlet y = two in\nx"),
        (lets, 13, "let x =\n  one in\nlet y =\n  two in\nx"),
        (ifs, 20, "if a then one\nelse if b then two\nelse one"),
        (lambda, 18, "map (\\x.\n  long_body)"),
        (spine, 14, "fun one two\n  one"),
    ] {
        assert_eq!(laid_out(term, width), expected);
    }
}

#[test]
fn a_deep_term_keeps_to_the_width_and_does_not_overflow_the_stack() {
    const DEPTH: usize = 20_000;
    let in_last_operand = (0..DEPTH).fold(name("x"), |inner, _| call("f", inner));
    let in_bound_value =
        (0..DEPTH).fold(name("x"), |inner, _| node(Expr::Let(None, param("x"), inner, name("x"))));
    let text = laid_out(in_last_operand, 80);
    assert_eq!(text.replace([' ', '\n'], ""), "f(".repeat(DEPTH) + "x" + &")".repeat(DEPTH));
    assert!(text.lines().all(|line| line.len() <= 80));
    let text = laid_out(in_bound_value, 80);
    assert_eq!(text.lines().map(|line| line.len() - line.trim_start().len()).max(), Some(40));
}
