//! Reading files within the size limit, and writing them whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use sealc_ir::{Code, Diagnostic, Limit, Limits};
use sealc_syntax::Source;

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub(super) fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn cannot(verb: &str, what: impl Display, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::IsADirectory => "it is a directory, not a file".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::error(Code::Io, format!("cannot {verb} {what}: {cause}"))
}

pub(super) fn read(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    let name = name(path);
    let bytes =
        read_bytes(path, limits.file_size).map_err(|error| cannot("read", &name, &error))?;
    let source = bytes
        .ok_or(Limit::FileSize(limits.file_size).into())
        .and_then(|bytes| Source::decode(&name, bytes, limits));
    source.map_err(|mut error: Diagnostic| {
        error.message = format!("{name}: {error}");
        error
    })
}

/// At most one byte more than `limit`, or `None` if the file is known to be larger.
fn read_bytes(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let (input, size): (Box<dyn Read>, u64) = if is_standard(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        (Box::new(file), size)
    };
    if size > limit {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    input.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(Some(bytes))
}

/// Replaces the file at `path` in one step, so that a failure leaves it as it was.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    match replace(path, bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write", path.display(), &error))
        }
        _ => Ok(()),
    }
}

pub(super) fn create_directory(path: &Path) -> Result<(), Diagnostic> {
    fs::create_dir_all(path).map_err(|error| cannot("create the directory", path.display(), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // This also refuses a directory, and a file that may not be written.
        let mut file = File::options().append(true).open(path)?;
        // A device or a pipe cannot be replaced, and holds nothing to lose.
        if !metadata.is_file() || path.starts_with("/dev/stdout") || path.starts_with("/dev/fd") {
            return file.write_all(bytes);
        }
    }
    let target = follow_links(path);
    let directory =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut draft = tempfile::Builder::new().prefix(".sealc-").make_in(directory, create)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

/// The file that `path` leads to, whether or not that exists yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// Makes a write past the process's limit on file size fail, and not kill it with a draft left over.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

/// `word` as a POSIX shell reads it back.
pub(super) fn shell_quote(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,:=+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
