//! How a Rust type stands for a calculus file that is compiled in.

use sealc_ir::{Description, Dialect};

/// The description in the built-in file `text`, which may extend `parent`.
pub(crate) fn describe(text: &'static str, parent: Option<&'static Dialect>) -> Description {
    let mut description =
        sealc_rules::describe(text, parent).expect("a built-in file is well formed");
    description.is_built_in = true;
    description
}

/// The items by which a `Calculus` reads `rules/NAME.calculus`, once and when it is first needed.
///
/// Its other items are only for the Rust code that names them, and a test holds them to the file.
macro_rules! from_file {
    ($name:literal $(extends $parent:ty)? $(, explained by $explain:path)?) => {
        const NAME: &str = $name;
        const FROM_FILE: Option<fn() -> &'static sealc_ir::Dialect> = Some(|| {
            static DIALECT: std::sync::OnceLock<&sealc_ir::Dialect> = std::sync::OnceLock::new();
            DIALECT.get_or_init(|| {
                let parent = None $(.or(Some(sealc_ir::Dialect::of::<$parent>())))?;
                #[allow(unused_mut, reason = "only a calculus with its own messages changes it")]
                let mut description =
                    crate::file::describe(include_str!(concat!("../rules/", $name, ".calculus")), parent);
                $(description.explain = $explain;)?
                description.into_dialect()
            })
        });
    };
}

pub(crate) use from_file;
