//! `--dump-dir`: saves each stage in a file, and removes the dumps of earlier runs.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use sealc_ir::{Diagnostic, Dialect};
use sealc_pipeline::{PassInfo, Registry};

use super::dump_format::Format;
use crate::files::{self, FileUse, Ledger, Output};

const INPUT: &str = "input";

pub(super) struct DumpDirectory {
    path: PathBuf,
    /// The file for each stage, starting with the input.
    stages: Vec<Output>,
    /// How many of the `stages` have been written.
    written: usize,
}

impl DumpDirectory {
    /// Claims a file for the input, which is a program of `dialect`, and one for each pass.
    pub fn claim(
        path: &Path,
        mut dialect: &'static Dialect,
        plan: &[PassInfo],
        format: Format,
        ledger: &Ledger,
    ) -> Result<DumpDirectory, Diagnostic> {
        let mut names = vec![file_name(0, INPUT, format, dialect)];
        for pass in plan {
            dialect = pass.target(dialect).unwrap_or(dialect);
            names.push(file_name(names.len(), pass.name, format, dialect));
        }
        let claim = |name| ledger.claim(FileUse::Dump, &path.join(name));
        let stages = names.into_iter().map(claim).collect::<Result<_, _>>()?;
        Ok(DumpDirectory { path: path.to_owned(), stages, written: 0 })
    }

    /// Saves `text` as the stage `number`. Stages must be saved in order.
    pub fn save(&mut self, number: usize, text: &str) -> Result<(), Diagnostic> {
        files::create_directory(&self.path)?;
        self.stages[number].save(text.as_bytes())?;
        self.written = number + 1;
        Ok(())
    }

    /// Removes every dump that this run did not write.
    pub fn remove_stale(self, registry: &Registry, ledger: &Ledger) -> Result<(), Diagnostic> {
        let own = &self.stages[..self.written];
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let plain_files = entries.filter(|entry| entry.file_type().is_ok_and(|it| it.is_file()));
        let is_stale =
            |path: &PathBuf| is_dump(path, registry) && !own.iter().any(|it| it.is_at(path));
        let mut stale = plain_files.map(|entry| entry.path()).filter(is_stale);
        stale.try_for_each(|path| ledger.remove_stale_dump(&path))
    }
}

fn file_name(number: usize, stage: &str, format: Format, dialect: &Dialect) -> String {
    format!("{number:02}-{stage}.{}", format.extension(dialect))
}

/// Whether the file at `path` is a dump: both its name and its first bytes must be those of some
/// stage in some format.
fn is_dump(path: &Path, registry: &Registry) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let Some(Ok(number)) = name.split('-').next().map(str::parse) else { return false };
    let stages = registry.calculi().flat_map(|from| {
        let passes =
            registry.passes().filter_map(move |pass| Some((pass.name, pass.target(from)?)));
        passes.chain([(INPUT, from)])
    });
    let opens_with = |opening: String| {
        let mut start = vec![0; opening.len()];
        File::open(path).and_then(|mut it| it.read_exact(&mut start)).is_ok()
            && start == opening.as_bytes()
    };
    stages.filter(|&(stage, _)| (stage == INPUT) == (number == 0)).any(|(stage, dialect)| {
        Format::value_variants().iter().any(|&format| {
            name == file_name(number, stage, format, dialect)
                && opens_with(format.opening(dialect, stage))
        })
    })
}
