//! Finds the installed PostgreSQL.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The oldest major version that the migrations run on.
const OLDEST: u32 = 14;

/// Folders whose entries that begin with a prefix each have a `bin`: Debian's, Red Hat's and Homebrew's.
const HOMES: [(&str, &str); 4] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
];

#[derive(Clone)]
pub struct Binaries {
    folder: PathBuf,
    pub major: u32,
}

impl Binaries {
    /// Newest first.
    pub fn installed() -> Vec<Self> {
        let folders: Vec<PathBuf> = match std::env::var_os("TENON_PG_BIN") {
            Some(folder) => vec![folder.into()],
            None => {
                let homes = HOMES.iter().flat_map(|(parent, prefix)| {
                    let entries = std::fs::read_dir(parent).into_iter().flatten().flatten();
                    entries
                        .filter(|entry| entry.file_name().to_string_lossy().starts_with(*prefix))
                        .map(|entry| entry.path().join("bin"))
                });
                homes.chain(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())).collect()
            }
        };
        let mut found: Vec<Self> = folders.iter().filter_map(|folder| Self::in_folder(folder)).collect();
        found.retain(|binaries| binaries.major >= OLDEST);
        found.sort_by_key(|binaries| std::cmp::Reverse(binaries.major));
        found
    }

    pub fn missing() -> String {
        format!(
            "PostgreSQL {OLDEST} or newer is not installed. Install it (apt install postgresql, dnf install \
             postgresql-server, or brew install postgresql@17), set TENON_PG_BIN to the folder that has initdb, \
             or set DATABASE_URL to use a server that runs elsewhere"
        )
    }

    fn in_folder(folder: &Path) -> Option<Self> {
        let folder = std::path::absolute(folder).ok().filter(|folder| folder.join("initdb").is_file())?;
        let output = Command::new(folder.join("postgres")).arg("--version").current_dir("/").output().ok()?;
        let version = String::from_utf8_lossy(&output.stdout).into_owned();
        let major = version
            .split(|character: char| !character.is_ascii_digit())
            .find(|digits| !digits.is_empty())?
            .parse()
            .ok()?;
        Some(Self { folder, major })
    }

    pub fn program(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }
}
