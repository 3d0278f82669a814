//! The bound that the work limit puts on the size of a derivation.

use sealc_ir::{Code, DeclKind, Diagnostic, Limits, Module, Type};

/// The work charged for one rule, which is a line or so of output.
pub(crate) const RULE_COST: u64 = 16;
/// A type is printed in full before it is shortened, so a rule costs one more unit of work for
/// every `BYTES_PER_UNIT` bytes of the longest name that a type can mention.
const BYTES_PER_UNIT: usize = 64;

/// The most rules that a derivation may have, and the work limit that this follows from.
#[derive(Clone, Copy)]
pub(crate) struct RuleLimit {
    rules: u64,
    work: u64,
}

impl RuleLimit {
    pub fn new(module: &Module, limits: &Limits) -> RuleLimit {
        RuleLimit { rules: limits.work / rule_cost(module), work: limits.work }
    }

    /// Fails if a derivation with `count` rules is too large.
    pub fn check(self, count: usize) -> Result<(), Diagnostic> {
        let RuleLimit { rules, work } = self;
        if count as u64 <= rules {
            return Ok(());
        }
        let message = format!(
            "the derivation has more than the {rules} rules that the work limit of {work} allows"
        );
        Err(Diagnostic::error(Code::Limit, message).with_help("raise the limit with `--max-work`"))
    }
}

fn rule_cost(module: &Module) -> u64 {
    let aliases = module.decls.iter().filter(|decl| matches!(decl.kind, DeclKind::Alias(_)));
    let variables = module.vars().map(|(var, binder)| (var, module.types.view(binder.ty)));
    let parameters = variables.filter(|&(var, ty)| ty == Type::Param(var)).map(|(var, _)| var);
    let names = aliases.map(|decl| decl.var).chain(parameters).map(|var| module.name(var));
    let joins = &sealc_ir::sugar(module).shared.joins;
    let levels = module.levels.iter().map(|level| joins.show(&module.levels, level).len());
    let longest = names.map(str::len).chain(levels).max().unwrap_or_default();
    RULE_COST + (longest / BYTES_PER_UNIT) as u64
}
