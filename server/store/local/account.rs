//! The account under which PostgreSQL runs: ours, or `postgres` when we are root, whom it refuses.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::unistd::{Uid, User};

#[derive(Clone)]
pub struct Account(Option<User>);

/// A folder under a path by which the account can reach it.
pub struct Reachable {
    pub path: PathBuf,
    _open_folder: Option<File>,
}

impl Account {
    pub fn choose() -> io::Result<Self> {
        if !Uid::effective().is_root() {
            return Ok(Self(None));
        }
        let user = ["postgres", "nobody"].iter().find_map(|name| User::from_name(name).ok().flatten());
        user.map(|user| Self(Some(user)))
            .ok_or_else(|| io::Error::other("PostgreSQL does not run as root, and there is no user `postgres`"))
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        // The caller's PG variables are about some other server.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("PG")) {
            command.env_remove(name);
        }
        command.current_dir("/").env("LC_ALL", "C").stdin(Stdio::null());
        if let Some(user) = &self.0 {
            command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
        }
        command
    }

    pub fn give(&self, folder: &Path) -> io::Result<()> {
        self.0
            .as_ref()
            .map_or(Ok(()), |user| std::os::unix::fs::chown(folder, Some(user.uid.as_raw()), Some(user.gid.as_raw())))
    }

    /// Root's own folders are closed to others, and opening them up is not ours to do. On Linux an inherited
    /// descriptor leads straight to the one folder that is PostgreSQL's.
    pub fn reach(&self, folder: &Path) -> io::Result<Reachable> {
        if self.0.is_none() || self.command("test").arg("-d").arg(folder).status()?.success() {
            return Ok(Reachable { path: folder.to_owned(), _open_folder: None });
        }
        if !cfg!(target_os = "linux") {
            return Err(io::Error::other("the user `postgres` cannot reach it; choose another with --data-dir"));
        }
        let open_folder = File::open(folder)?;
        fcntl(&open_folder, FcntlArg::F_SETFD(FdFlag::empty()))?;
        Ok(Reachable {
            path: format!("/proc/self/fd/{}", open_folder.as_raw_fd()).into(),
            _open_folder: Some(open_folder),
        })
    }
}
