//! Addresses and the names of files.
//!
//! A file's name is its path, spelled one way however the address was; a document that has no
//! path, such as `untitled:1`, is named by its address.

use std::{
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use tl_workspace::tidy;
use tower_lsp_server::ls_types::Uri;

pub(super) fn name_of(uri: &Uri) -> Arc<str> {
    path_of(uri).map_or_else(|| uri.as_str().into(), |path| name_of_path(&path))
}

pub(super) fn name_of_path(path: &Path) -> Arc<str> {
    let mut name = tidy(path).to_string_lossy().into_owned();
    // Clients disagree on the case of a drive letter.
    if let [b'/', _, b':', ..] | [_, b':', ..] = name.as_bytes()
        && let Some(drive) = name.find(':').and_then(|colon| name.get_mut(..colon))
    {
        drive.make_ascii_lowercase();
    }
    name.into()
}

pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().as_str().eq_ignore_ascii_case("file");
    uri.to_file_path().filter(|path| is_file && path.is_absolute()).map(|path| path.into_owned())
}

/// Whether this is an old version of a file, as an editor shows one in a comparison.
pub(super) fn is_copy(name: &str) -> bool {
    const SCHEMES: &[&str] =
        &["fugitive", "diffview", "review", "pr", "hg", "svn", "vscode-local-history"];
    let scheme = name.split_once(':').filter(|_| path_named(name).is_none()).map(|it| it.0);
    scheme.is_some_and(|scheme| scheme.starts_with("git") || SCHEMES.contains(&scheme))
}

pub(super) fn path_named(name: &str) -> Option<&Path> {
    Some(Path::new(name)).filter(|path| path.is_absolute())
}

pub(super) fn uri_named(name: &str) -> Option<Uri> {
    path_named(name).map_or_else(|| Uri::from_str(name).ok(), Uri::from_file_path)
}

/// Escapes what may not stand in an address, and leaves alone what is escaped already.
pub(super) fn escape(address: &str) -> String {
    const FORBIDDEN: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b']')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'}')
        .add(b'|')
        .add(b'#')
        .add(b'?');
    let mut escaped = String::new();
    for (index, piece) in address.split('%').enumerate() {
        let is_escape =
            piece.get(..2).is_some_and(|hex| hex.chars().all(|c| c.is_ascii_hexdigit()));
        escaped += if index == 0 {
            ""
        } else if is_escape {
            "%"
        } else {
            "%25"
        };
        escaped.extend(utf8_percent_encode(piece, FORBIDDEN));
    }
    escaped
}
