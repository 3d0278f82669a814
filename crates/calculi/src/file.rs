//! Connects the Rust type of a built-in calculus to its calculus file, which is compiled in.

use sealc_ir::{Description, Dialect};

/// Lowers the built-in calculus file `text`, which may extend `parent`.
pub(crate) fn describe(text: &'static str, parent: Option<&'static Dialect>) -> Description {
    let mut description =
        sealc_rules::describe(text, parent).expect("a built-in file is well formed");
    description.is_built_in = true;
    description
}

/// Defines the items of a `Calculus` impl that load `rules/NAME.calculus` on first use.
///
/// The impl's other items only serve Rust code that names them, since sealc itself reads the file.
/// `tests/files.rs` checks that the constants and forms agree with the file.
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
