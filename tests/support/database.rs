use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock};

use sqlx::{Connection, PgConnection, Row};
use tokio::runtime::Runtime;

use super::process::{TENON, clean};
use super::{Server, command, eventually};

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

    /// Creates a token, and gives its secret.
    pub fn token(&self, name: &str, role: &str) -> String {
        let output = self.command().args(["token", "create", name, "--role", role]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim_end().to_owned()
    }

    pub fn connect(&self) -> sqlx::Result<(PgConnection, Runtime)> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        Ok((runtime.block_on(PgConnection::connect(&self.url))?, runtime))
    }

    /// The first column of each row, which must be text.
    pub fn try_sql(&self, statement: &str) -> sqlx::Result<Vec<String>> {
        let (mut connection, runtime) = self.connect()?;
        let rows = runtime.block_on(sqlx::raw_sql(sqlx::AssertSqlSafe(statement)).fetch_all(&mut connection))?;
        Ok(rows.iter().map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default()).collect())
    }

    pub fn sql(&self, statement: &str) -> Vec<String> {
        self.try_sql(statement).unwrap()
    }

    /// Holds up whatever touches `table`, until the lock is dropped.
    pub fn lock(&self, table: &str) -> TableLock {
        let (mut connection, runtime) = self.connect().unwrap();
        let statement = sqlx::raw_sql(sqlx::AssertSqlSafe(format!("BEGIN; LOCK TABLE {table}")));
        runtime.block_on(statement.execute(&mut connection)).unwrap();
        TableLock { database: self.clone(), _session: (connection, runtime) }
    }
}

pub struct TableLock {
    database: Database,
    _session: (PgConnection, Runtime),
}

impl TableLock {
    pub fn waiters(&self) -> usize {
        self.database
            .sql("SELECT '' FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'")
            .len()
    }

    pub fn await_waiter(&self) {
        eventually(|| self.waiters() > 0);
    }
}
