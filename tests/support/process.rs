use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock};

use sqlx::{Connection, PgConnection, Row};

use super::Client;

const TENON: &str = env!("CARGO_BIN_EXE_tenon");

/// The binary, with none of the caller's settings.
pub fn command() -> Command {
    clean(Command::new(TENON))
}

fn clean(mut command: Command) -> Command {
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("TENON_") || name.starts_with("DATABASE_")) {
        command.env_remove(name);
    }
    command.env("TENON_LOG", "error");
    command
}

pub struct Server {
    pub child: Child,
    client: Client,
    pub database: Option<Database>,
}

impl Server {
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.split_whitespace().find(|word| word.starts_with("http://")).expect("the server did not start");
        Self { client: Client::new(url), child, database: None }
    }

    /// A server that runs its own PostgreSQL.
    pub fn local(folder: &Path, arguments: &[&str]) -> Self {
        Self::spawn(command().arg("serve").arg("--data-dir").arg(folder).args(arguments))
    }

    /// Another server on the same database.
    pub fn twin(&self) -> Self {
        self.database().serve(&[])
    }

    pub fn database(&self) -> &Database {
        self.database.as_ref().unwrap()
    }

    pub fn terminate(&mut self) -> std::process::ExitStatus {
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(self.child.id() as i32), nix::sys::signal::SIGTERM).unwrap();
        self.child.wait().unwrap()
    }

    pub fn kill(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

/// One PostgreSQL for all tests: that of a server which ends, and cleans up, when this process does.
static CLUSTER: LazyLock<(Server, String)> = LazyLock::new(|| {
    let folder = tempfile::Builder::new().prefix("tenon-test-").tempdir().unwrap().keep();
    let mut shell = clean(Command::new("sh"));
    shell.args(["-c", r#"folder=$1; shift; "$@" & read -r _; kill $!; wait; rm -rf "$folder""#, "sh"]).arg(&folder);
    let server = Server::spawn(
        shell.args([TENON, "serve", "--data-dir"]).arg(&folder).stdin(Stdio::piped()).stderr(Stdio::null()),
    );
    (server, Database::sockets_of(&folder))
});

#[derive(Clone)]
pub struct Database {
    pub url: Arc<str>,
}

impl Database {
    pub fn create() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed));
        Self::at(&CLUSTER.1, "postgres").sql(&format!("CREATE DATABASE {name}"));
        Self::at(&CLUSTER.1, &name)
    }

    pub fn at(sockets: &str, name: &str) -> Self {
        Self { url: format!("postgres://tenon@localhost:5432/{name}?host={sockets}").into() }
    }

    pub fn sockets_of(data_folder: &Path) -> String {
        std::fs::read_to_string(data_folder.join("postgres/postmaster.pid")).unwrap().lines().nth(4).unwrap().to_owned()
    }

    pub fn command(&self) -> Command {
        let mut command = command();
        command.env("DATABASE_URL", &*self.url);
        command
    }

    pub fn serve(&self, arguments: &[&str]) -> Server {
        let mut server = Server::spawn(self.command().arg("serve").args(arguments));
        server.database = Some(self.clone());
        server
    }

    /// The first column of each row, which must be text.
    pub fn try_sql(&self, statement: &str) -> sqlx::Result<Vec<String>> {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            let mut connection = PgConnection::connect(&self.url).await?;
            let rows = sqlx::raw_sql(sqlx::AssertSqlSafe(statement)).fetch_all(&mut connection).await?;
            Ok(rows.iter().map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default()).collect())
        })
    }

    pub fn sql(&self, statement: &str) -> Vec<String> {
        self.try_sql(statement).unwrap()
    }
}
