//! Backups, by pg_dump and pg_restore.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use sqlx::ConnectOptions;

use super::{Address, Error, Result, local};

impl Address {
    /// The file appears only once it is whole and on disk.
    pub async fn back_up(&self, path: &Path) -> Result<()> {
        if !self.has_schema().await? {
            return Err(Error::Unusable("this database holds no Tenon data".to_owned()));
        }
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let unfinished = tempfile::NamedTempFile::new_in(folder)?;
        run(self.tool("pg_dump").arg("--format=custom").stdout(unfinished.reopen()?))?;
        unfinished.as_file().sync_all()?;
        unfinished.persist(path).map_err(|failure| failure.error)?;
        Ok(File::open(folder)?.sync_all()?)
    }

    /// In one transaction, and never over existing data.
    pub async fn restore(&self, backup: File) -> Result<()> {
        if self.has_schema().await? {
            let advice = "Tenon has already run on this database. Restore into a new database or a new data folder";
            return Err(Error::Unusable(advice.to_owned()));
        }
        run(self.tool("pg_restore").args(["--single-transaction", "--no-owner", "--no-privileges"]).stdin(backup))
    }

    async fn has_schema(&self) -> Result<bool> {
        let query = sqlx::query_scalar("SELECT to_regclass('_sqlx_migrations') IS NOT NULL");
        Ok(query.fetch_one(&mut self.options.connect().await?).await?)
    }

    fn tool(&self, name: &str) -> Command {
        let (mut command, mut url) = (Command::new(local::program(name)), self.url.clone());
        // Other users can read a command's arguments, but not its environment.
        if let Some(password) = self.url.password() {
            command.env("PGPASSWORD", &*percent_encoding::percent_decode_str(password).decode_utf8_lossy());
            _ = url.set_password(None);
        }
        command.args(["--no-password", "--dbname", url.as_str()]).stdin(Stdio::null());
        command
    }
}

fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .map_err(|error| Error::Unusable(format!("cannot run {name}: {error}. Install PostgreSQL's client tools")))?;
    match output.status.success() {
        true => Ok(()),
        false => Err(Error::Unusable(String::from_utf8_lossy(&output.stderr).trim().to_owned())),
    }
}
