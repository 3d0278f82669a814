//! The programs that are timed.

use std::fmt::Write;

use sealc::ir::{DeclKind, Dialect, EntityRef};
use sealc::testkit::Generator;
use sealc::{Compiler, Module};

use crate::Result;

const NODES_PER_DEFINITION: usize = 50;

/// Generates a program of just over `nodes` term nodes, in definitions of about fifty nodes each.
pub fn program(calculus: &str, nodes: usize, seed: u64) -> Result<Module> {
    Ok(program_of(Compiler::new().registry().calculus(calculus)?, nodes, seed))
}

/// Generates a program as [`program`] does, for a `dialect` that need not be built in.
pub fn program_of(dialect: &'static Dialect, nodes: usize, seed: u64) -> Module {
    let mut generator = Generator::new(dialect);
    // Later definitions call only the first few, so that normal forms stay in proportion.
    (generator.definitions, generator.library, generator.size) =
        (nodes * 2 / NODES_PER_DEFINITION, 8, 13);
    let mut module = generator.program(seed);
    let (sizes, mut total) = (module.sizes(), 0);
    module.decls.retain(|decl| {
        let is_wanted = total < nodes;
        if let DeclKind::Def(body) = decl.kind {
            total += sizes[body.index()] as usize;
        }
        is_wanted
    });
    module
}

/// Generates a DCC program of about this many `lines`, with new data types in every ten lines.
pub fn ledger(lines: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let account = |n: usize| {
        let (width, limit, fee) = (8 << rng.u32(..3), rng.u8(..), rng.u8(..));
        format!(
            "type State{n} = Open{n} | Frozen{n} of u{width}
type Account{n} = {{balance{n} : u{width}, state{n} : State{n}}}
def charge{n} (a : Account{n}) : Account{n} =
  case a.state{n} of
  | Frozen{n} 0 => {{balance{n} = a.balance{n} - {fee}, state{n} = Open{n}}}
  | Frozen{n} days => {{balance{n} = a.balance{n}, state{n} = Frozen{n} (days - 1)}}
  | Open{n} => a
def is_rich{n} (s : T[H] Account{n}) : T[H] bool =
  bind a = s in eta[H] ((charge{n} a).balance{n} * 2 >= {limit})
def test{n} = is_rich{n} (eta[H] {{balance{n} = {fee}, state{n} = Frozen{n} 3}})
"
        )
    };
    format!("levels L < H\n{}", String::from_iter((0..lines / 10).map(account)))
}

/// Generates MLIR functions of fifty random `arith` operations each.
pub fn arith(operations: usize) -> String {
    const OPERATIONS: [&str; 6] = ["addi", "subi", "muli", "andi", "ori", "xori"];
    let (mut text, mut rng) = (String::new(), fastrand::Rng::with_seed(1));
    for function in 0..operations / NODES_PER_DEFINITION {
        _ = writeln!(text, "func.func @f{function}(%0: i32, %1: i32) -> i32 {{");
        for result in 2..NODES_PER_DEFINITION + 2 {
            let (operation, operand) =
                (OPERATIONS[rng.usize(..OPERATIONS.len())], rng.usize(..result));
            _ = writeln!(text, "  %{result} = arith.{operation} %{}, %{operand} : i32", result - 1);
        }
        _ = writeln!(text, "  return %{} : i32\n}}", NODES_PER_DEFINITION + 1);
    }
    text
}

/// The Church numeral 5,000,000, in Coq's syntax. [`church_in_stlc`] converts it to sealc's.
pub const NUMERAL: &str = "
  let five := fun (s : unit -> unit) (z : unit) => s (s (s (s (s z)))) in
  let ten := fun (s : unit -> unit) (z : unit) => s (s (s (s (s (s (s (s (s (s z))))))))) in
  let mul := fun (a : Nat) (b : Nat) (s : unit -> unit) (z : unit) => a (b s) z in
  let hundred := mul ten ten in
  mul five (mul hundred (mul hundred hundred))";

/// A Church-encoded full tree of depth 20. Each subtree is passed its path, so no two calls are
/// equal.
pub const TREE: &str = "
  let leaf := fun (path : unit) (n : unit -> unit -> unit) (l : unit) => l in
  let node := fun (a : Tree) (b : Tree) (path : unit) (n : unit -> unit -> unit) (l : unit) =>
    n (a (n path l) n l) (b (n l path) n l) in
  let ten := fun (s : Tree -> Tree) (z : Tree) => s (s (s (s (s (s (s (s (s (s z))))))))) in
  let grow := fun (t : Tree) => node t t in
  ten grow (ten grow leaf)";

const ALIASES: [(&str, &str); 2] = [
    ("Nat", "(unit -> unit) -> unit -> unit"),
    ("Tree", "unit -> (unit -> unit -> unit) -> unit -> unit"),
];

pub fn church_in_stlc(term: &str) -> String {
    let aliases = ALIASES.map(|(name, ty)| format!("type {name} = {ty}\n")).concat();
    format!(
        "{aliases}def main ={}\n",
        term.replace(":=", "=").replace("fun ", "\\").replace(" =>", ".")
    )
}

/// Returns a Coq file that normalises `term` with `cbv`, and neither prints nor checks the result.
pub fn church_in_coq(term: &str) -> String {
    let aliases = ALIASES.map(|(name, ty)| format!("Definition {name} := {ty}.\n")).concat();
    format!(
        "{aliases}Definition main :={term}.\nGoal True.\nlet result := eval cbv in main in idtac.\nAbort.\n"
    )
}
