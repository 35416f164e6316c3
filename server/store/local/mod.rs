//! A real PostgreSQL that runs as the server's child, on a unix socket in a private folder.

mod account;
mod binaries;

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use self::account::Account;
use self::binaries::Binaries;
use super::{Address, Error, Result};

const ROLE: &str = "tenon";
const PORT: u16 = 5432;
const POLL: Duration = Duration::from_millis(20);
const LEFTOVER_TIMEOUT: Duration = Duration::from_secs(60);

/// Runs PostgreSQL until standard input closes, which it does however the server ends, even by SIGKILL.
const WATCHDOG: &str = r#"
sockets=$1; shift
exec 3<&0
"$@" 3<&- & postgres=$!
( read -r _ <&3; : > "$sockets/stopping"; while kill -INT $postgres; do sleep 1; done ) >/dev/null 2>&1 & watcher=$!
wait $postgres
kill $watcher
[ ! -e "$sockets/stopping" ] || rm -rf "$sockets" 2>/dev/null
"#;

pub struct LocalPostgres {
    folder: PathBuf,
    account: Account,
    binaries: Binaries,
    sockets: TempDir,
    watchdog: Option<Child>,
    _server_lock: File,
}

impl LocalPostgres {
    /// Where the data lives unless the user says otherwise.
    pub fn default_folder() -> PathBuf {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        match variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share"))) {
            Some(data) if !nix::unistd::Uid::effective().is_root() => data.join("tenon"),
            _ => "/var/lib/tenon".into(),
        }
    }

    pub fn exists_in(folder: &Path) -> bool {
        folder.join("postgres").exists()
    }

    /// Creates the cluster if `folder` has none, and returns once it takes connections.
    pub fn start(folder: &Path) -> Result<Self> {
        Self::try_start(folder)
            .map_err(|error| Error::Unusable(format!("cannot use the data folder {}: {error}", folder.display())))
    }

    fn try_start(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let folder = folder.canonicalize()?;
        let server_lock = File::create(folder.join("server.lock"))?;
        if !try_lock(&server_lock)? {
            return Err(io::Error::other(
                "another Tenon server is already running on it. Stop that one, or choose another folder with --data-dir",
            ));
        }
        let account = Account::choose()?;
        // Not under the data folder: a socket's path has room for about a hundred bytes.
        let sockets = tempfile::Builder::new()
            .prefix("tenon-")
            .permissions(fs::Permissions::from_mode(0o700))
            .tempdir_in("/tmp")?;
        account.give(sockets.path())?;
        let binaries = binaries_for(&folder.join("postgres"))?;
        let mut local = Self { folder, account, binaries, sockets, watchdog: None, _server_lock: server_lock };
        if !local.cluster().exists() {
            local.create_cluster()?;
        }
        local.launch()?;
        Ok(local)
    }

    pub fn address(&self) -> Result<Address> {
        address_of(&self.sockets.path().to_string_lossy())
    }

    /// That of the PostgreSQL which a running server has on `folder`.
    pub fn address_in(folder: &Path) -> Option<Address> {
        let is_served = !try_lock(&File::open(folder.join("server.lock")).ok()?).ok()?;
        address_of(&pid_file_line(&folder.join("postgres"), 4).filter(|_| is_served)?).ok()
    }

    /// Starts PostgreSQL again if it has died.
    pub fn revive(&mut self) -> io::Result<()> {
        if self.watchdog.as_mut().map(Child::try_wait).transpose()?.flatten().is_none() {
            return Ok(());
        }
        tracing::warn!("PostgreSQL has stopped, and is started again");
        self.launch()
    }

    fn cluster(&self) -> PathBuf {
        self.folder.join("postgres")
    }

    /// Under another name first, so that an interrupted start leaves no half-made cluster.
    fn create_cluster(&self) -> io::Result<()> {
        let unfinished = self.folder.join("postgres.new");
        let mut complaint = Vec::new();
        // The character classes let a search for "öl" find "Öl". Not every system has every locale.
        for classes in ["C.UTF-8", "en_US.UTF-8", "C"] {
            if unfinished.exists() {
                fs::remove_dir_all(&unfinished)?;
            }
            DirBuilder::new().mode(0o700).create(&unfinished)?;
            self.account.give(&unfinished)?;
            let reachable = self.account.reach(&unfinished)?;
            let mut initdb = self.account.command(self.binaries.program("initdb"));
            initdb.args(["--username", ROLE, "--auth=trust", "--encoding=UTF8", "--locale=C", "--data-checksums"]);
            let output = initdb.args(["--lc-ctype", classes, "--pgdata"]).arg(&reachable.path).output()?;
            if output.status.success() {
                fs::rename(&unfinished, self.cluster())?;
                return File::open(&self.folder)?.sync_all();
            }
            complaint = output.stderr;
        }
        Err(io::Error::other(format!("initdb failed: {}", String::from_utf8_lossy(&complaint).trim())))
    }

    /// Every PostgreSQL process inherits the log, and with it this lock. So holding the lock proves that none is
    /// left, which a process id in a file cannot.
    fn locked_log(&self) -> io::Result<File> {
        let log = File::options().create(true).append(true).open(self.folder.join("postgres.log"))?;
        log.set_permissions(fs::Permissions::from_mode(0o600))?;
        let started = Instant::now();
        let mut is_signalled = false;
        while !try_lock(&log)? {
            if started.elapsed() > LEFTOVER_TIMEOUT {
                return Err(io::Error::other("the PostgreSQL of an earlier server still runs on it and does not stop"));
            }
            // Its watchdog may have been killed along with the server.
            if !is_signalled
                && started.elapsed() > Duration::from_secs(1)
                && let Some(pid) =
                    pid_file_line(&self.cluster(), 0).and_then(|pid| pid.parse().ok()).filter(|pid| *pid > 1)
            {
                is_signalled = kill(Pid::from_raw(pid), Signal::SIGINT).is_ok();
            }
            std::thread::sleep(POLL);
        }
        for stale in [self.cluster().join("postmaster.pid"), self.sockets.path().join(format!(".s.PGSQL.{PORT}.lock"))]
        {
            if stale.exists() {
                fs::remove_file(stale)?;
            }
        }
        Ok(log)
    }

    fn launch(&mut self) -> io::Result<()> {
        let log = self.locked_log()?;
        let reachable = self.account.reach(&self.cluster())?;
        let mut command = self.account.command("sh");
        command
            .args(["-c", WATCHDOG, "tenon-postgres"])
            .arg(self.sockets.path())
            .arg(self.binaries.program("postgres"));
        command.arg("-D").arg(&reachable.path).arg("-k").arg(self.sockets.path()).arg(format!("--port={PORT}"));
        command.args([
            "--listen_addresses=",
            "--fsync=on",
            "--shared_buffers=256MB",
            "--max_wal_size=4GB",
            "--max_connections=200",
            // The detail of a refusal has the whole row.
            "--log_error_verbosity=terse",
            "--log_min_error_statement=panic",
        ]);
        // In a group of its own, so that Ctrl-C reaches the server first and requests can finish.
        let watchdog = self
            .watchdog
            .insert(command.stdin(Stdio::piped()).stdout(log.try_clone()?).stderr(log).process_group(0).spawn()?);
        let cluster = self.folder.join("postgres");
        while pid_file_line(&cluster, 7).as_deref() != Some("ready") {
            if watchdog.try_wait()?.is_some() {
                let log = String::from_utf8_lossy(&fs::read(self.folder.join("postgres.log"))?).into_owned();
                let last_lines: Vec<&str> = log.lines().rev().take(5).collect();
                return Err(io::Error::other(format!(
                    "PostgreSQL did not start:\n{}",
                    last_lines.into_iter().rev().collect::<Vec<_>>().join("\n")
                )));
            }
            std::thread::sleep(POLL);
        }
        Ok(())
    }
}

impl Drop for LocalPostgres {
    fn drop(&mut self) {
        // Waiting closes its standard input.
        _ = self.watchdog.as_mut().map(Child::wait);
    }
}

fn address_of(sockets: &str) -> Result<Address> {
    Address::parse(&format!("postgres://{ROLE}@localhost:{PORT}/postgres?host={sockets}&sslmode=disable"))
}

/// One of PostgreSQL's programs: of the version `major`, else of the newest installation, else whichever the PATH has.
pub fn program(name: &str, major: Option<u32>) -> PathBuf {
    let installed = Binaries::installed();
    let own = installed.iter().find(|binaries| Some(binaries.major) == major);
    own.or(installed.first()).map_or_else(|| name.into(), |binaries| binaries.program(name))
}

fn try_lock(file: &File) -> io::Result<bool> {
    match file.try_lock() {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

/// Line 0 is the process id, line 4 the socket's folder, line 7 the status.
fn pid_file_line(cluster: &Path, line: usize) -> Option<String> {
    Some(fs::read_to_string(cluster.join("postmaster.pid")).ok()?.lines().nth(line)?.trim().to_owned())
}

/// The version that wrote the cluster, or for a new one the newest.
fn binaries_for(cluster: &Path) -> io::Result<Binaries> {
    let installed = Binaries::installed();
    let newest = installed.first().ok_or_else(|| io::Error::other(Binaries::missing()))?;
    if !cluster.exists() {
        return Ok(newest.clone());
    }
    let written_by = fs::read_to_string(cluster.join("PG_VERSION"))?.trim().to_owned();
    installed.iter().find(|binaries| binaries.major.to_string() == written_by).cloned().ok_or_else(|| {
        io::Error::other(format!(
            "it was written by PostgreSQL {written_by}, and the installed version is {}. Install PostgreSQL {written_by} \
             beside it, or set TENON_PG_BIN to its binaries. To move to the newer one, run `tenon backup FILE` with those, \
             then `tenon restore FILE --data-dir NEW_FOLDER` without",
            newest.major
        ))
    })
}
