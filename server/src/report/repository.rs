//! GitHub places a finding by its path from the root of the repository, wherever `tl` was run.

use std::path::{self, MAIN_SEPARATOR, Path, PathBuf};

use tl_workspace::{Workspace, tidy};

pub struct Repository {
    /// The one around the working folder. A submodule's files are named from there too.
    root: Option<PathBuf>,
}

impl Repository {
    pub fn of_working_folder() -> Self {
        Self { root: std::env::current_dir().ok().and_then(|folder| root_above(&folder)) }
    }

    /// With `/` between its parts. A file outside any repository keeps the name that it was given.
    pub fn path_of(&self, file: &str) -> String {
        let from_root = || {
            let path = tidy(&path::absolute(file).ok().filter(|_| file != Workspace::STDIN)?);
            let root = self.root.clone().filter(|root| path.starts_with(root));
            let root = root.or_else(|| root_above(&path))?;
            Some(path.strip_prefix(root).ok()?.to_string_lossy().into_owned())
        };
        from_root().as_deref().unwrap_or(file).replace(MAIN_SEPARATOR, "/")
    }
}

fn root_above(path: &Path) -> Option<PathBuf> {
    path.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned)
}
