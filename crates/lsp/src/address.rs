//! Converts between URIs and paths.
//!
//! Editors spell the URI of one file in many ways, so documents are compared by [`Address`].

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use sealc_loader::SearchBase;

/// The bytes that are escaped in the path of a URI that the server writes.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The document that a URI names. All spellings of one URI give the same address.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Address {
    /// A file, by its path. Symbolic links in the path are not followed.
    File(PathBuf),
    /// A document that is not a file, such as `untitled:1`, by its URI without escapes.
    Other(String),
}

impl Address {
    pub fn of(uri: &Uri) -> Address {
        let other = || Address::Other(percent_decode_str(uri.as_ref()).decode_utf8_lossy().into());
        path_of(uri.as_ref()).map_or_else(other, Address::File)
    }

    /// Returns the path of the document's file, if it has one.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Address::File(path) => Some(path),
            Address::Other(_) => None,
        }
    }

    /// Returns where to look for the document's imports and calculus files.
    pub fn search_base(&self) -> SearchBase<'_> {
        self.path().map_or(SearchBase::Unsaved, SearchBase::File)
    }

    /// Returns the document's name for messages. Its extension may determine the calculus.
    pub fn name(&self) -> String {
        match self {
            Address::File(path) => path.display().to_string(),
            Address::Other(uri) => uri.split(['?', '#']).next().unwrap_or_default().to_owned(),
        }
    }
}

/// Returns the path in a URI of the form `file:/path`, `file:///path` or `file://host/path`.
fn path_of(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|it| it.0.eq_ignore_ascii_case("file"))?;
    let rest = rest.split(['?', '#']).next()?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    native_path((!is_local).then_some(host), percent_decode_str(path).collect())
}

/// Turns the decoded `bytes` of a URI's path into a path. Unix paths have no host, so it is
/// ignored.
#[cfg(unix)]
fn native_path(_host: Option<&str>, bytes: Vec<u8>) -> Option<PathBuf> {
    let path: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(bytes);
    Some(path.into())
}

/// Turns the decoded `bytes` of a URI's path into a path: on a drive, as for `/c:/a.dcc`, or in a
/// network share of `host`.
#[cfg(windows)]
fn native_path(host: Option<&str>, bytes: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(bytes).ok()?;
    let path = match host {
        Some(host) => format!("//{host}{path}"),
        None => path.trim_start_matches('/').to_owned(),
    };
    Some(path.replace('/', "\\").into())
}

/// Turns the decoded `bytes` of a URI's path into a path. In a browser the root of every URI is the
/// current directory, so that messages name a file as the command does.
#[cfg(target_family = "wasm")]
fn native_path(_host: Option<&str>, bytes: Vec<u8>) -> Option<PathBuf> {
    Some(String::from_utf8(bytes).ok()?.trim_start_matches('/').into())
}

/// Returns the URI of the file at `path`, which is relative to the current directory.
#[cfg(target_family = "wasm")]
pub(super) fn uri_of(path: &Path) -> Uri {
    let path = path.strip_prefix(".").unwrap_or(path);
    format!("file:///{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).into()
}

/// Returns the URI of the file at the absolute `path`.
#[cfg(unix)]
pub(super) fn uri_of(path: &Path) -> Uri {
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).into()
}

/// Returns the URI of the file at the absolute `path`, which may have the prefix `\\?\`.
#[cfg(windows)]
pub(super) fn uri_of(path: &Path) -> Uri {
    let path = path.to_string_lossy().replace('\\', "/");
    let host_and_path = match path.strip_prefix("//?/UNC/") {
        Some(share) => share.to_owned(),
        None => format!("/{}", path.trim_start_matches("//?/")),
    };
    format!("file://{}", percent_encode(host_and_path.as_bytes(), ESCAPED)).into()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn address(uri: &str) -> Address {
        Address::of(&uri.to_owned().into())
    }

    #[test]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/my files/100%/λ#1.dcc");
        assert_eq!(uri_of(path).as_ref(), "file:///my%20files/100%25/%CE%BB%231.dcc");
        assert_eq!(Address::of(&uri_of(path)), Address::File(path.into()));
    }

    #[test]
    fn every_spelling_gives_one_address() {
        for uri in [
            "file:///%C3%9C/c%2B%2B/5%25/a.dcc",
            "file:///%c3%9c/c++/5%/a.dcc",
            "file:/Ü/c++/5%25/%61.dcc",
            "FILE://LocalHost/Ü//c++/./5%25/a.dcc",
            "file:////Ü/c++/5%25/a.dcc#L1",
        ] {
            assert_eq!(address(uri), Address::File("/Ü/c++/5%/a.dcc".into()), "{uri}");
        }
        assert_eq!(address("untitled:a%20b.dcc?1").name(), "untitled:a b.dcc");
    }
}
