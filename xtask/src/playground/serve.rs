//! Serves the files of one folder on localhost.

use std::fs::File;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};

use tiny_http::{Header, Response, Server};

use crate::Result;

/// Answers requests for the files in `site` until the process ends.
pub fn run(site: &Path, port: u16) -> Result {
    let server = Server::http((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| format!("cannot serve on port {port}: {error}; --port takes another"))?;
    println!("serving http://{}/ until Ctrl-C", server.server_addr());
    for request in server.incoming_requests() {
        let found = locate(site, request.url())
            .and_then(|path| Some((File::open(&path).ok()?, content_type(&path)?)));
        // A browser that has gone away is no reason to stop.
        _ = match found {
            Some((file, header)) => request.respond(Response::from_file(file).with_header(header)),
            None => request.respond(Response::from_string("not found").with_status_code(404)),
        };
    }
    Ok(())
}

/// Returns the file that `url` asks for. It is sought among the entries of `site`, so no URL leads
/// out of that folder.
fn locate(site: &Path, url: &str) -> Option<PathBuf> {
    let name = match url.split('?').next()?.strip_prefix('/')? {
        "" => "index.html",
        name => name,
    };
    let mut entries = site.read_dir().ok()?.flatten();
    entries.find(|entry| entry.file_name() == name).map(|entry| entry.path())
}

fn content_type(path: &Path) -> Option<Header> {
    let media_type = match path.extension()?.to_str()? {
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript",
        "css" => "text/css",
        "svg" => "image/svg+xml",
        "wasm" => "application/wasm",
        _ => "text/plain; charset=utf-8",
    };
    Header::from_bytes("Content-Type", media_type).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_files_of_the_site_are_served() {
        let sandbox = sealc_tests::Sandbox::default();
        sandbox.write("secret.txt", "");
        std::fs::create_dir(sandbox.path("site")).unwrap();
        sandbox.write("site/index.html", "");
        let (site, index) = (sandbox.path("site"), Some(sandbox.path("site/index.html")));
        for url in ["/", "/?a=b", "/index.html"] {
            assert_eq!(locate(&site, url), index, "{url}");
        }
        for url in ["/../secret.txt", "/..", "/%2e%2e/secret.txt", "//", "/other.js", ""] {
            assert_eq!(locate(&site, url), None, "{url}");
        }
    }
}
