//! The instances of generic definitions.
//!
//! All instances of one definition come from the same text, so a source span does not tell their
//! terms apart. The declaration that a term lies in does.

use rustc_hash::FxHashMap;
use sealc_ir::{Module, PrimaryMap, Span, Var, sugar};

use crate::html::{LONGEST_NAME, Text, clip};

/// One instance, which has the same number in every stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instance(u32);
cranelift_entity::entity_impl!(Instance);

/// The instances that the input declares, which later stages are matched against.
#[derive(Default)]
pub(crate) struct Instances {
    /// Each instance, by the source offset and the name of its declaration. A pass keeps those, but
    /// not the variable.
    by_declaration: FxHashMap<(u32, String), Instance>,
    /// The name of each instance, and its generic definition.
    origins: PrimaryMap<Instance, (String, Var)>,
    counts: FxHashMap<Var, usize>,
}

impl Instances {
    /// Finds the instances that reading `input` has declared.
    pub fn of(input: &Module) -> Instances {
        let mut instances = Instances::default();
        for (var, _) in input.definitions() {
            let Some(generic) = sugar(input).generic_of(var) else { continue };
            let instance = instances.origins.push((input.name(var).to_owned(), generic));
            instances.by_declaration.insert(key(input, var), instance);
            *instances.counts.entry(generic).or_default() += 1;
        }
        instances
    }

    /// Returns the instance that `declaration` defines, if any. `module` may be any stage.
    pub fn find(&self, module: &Module, declaration: Var) -> Option<Instance> {
        if self.origins.is_empty() {
            return None;
        }
        self.by_declaration.get(&key(module, declaration)).copied()
    }

    /// Says in HTML which of its definition's instances `instance` is, unless it is the only one.
    pub fn remark(&self, instance: Instance) -> String {
        let (name, generic) = &self.origins[instance];
        match self.counts[generic] {
            1 => String::new(),
            count => format!(
                " <small>in <code>{}</code>, one of {count} instances</small>",
                Text(&clip(name, LONGEST_NAME))
            ),
        }
    }
}

fn key(module: &Module, declaration: Var) -> (u32, String) {
    let Span { start, .. } = module[declaration].span;
    (start, module.name(declaration).to_owned())
}
