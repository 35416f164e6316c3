//! Backups, by pg_dump, pg_restore and psql.

mod script;
mod tools;

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use sqlx::ConnectOptions;

use self::script::Contents;
use self::tools::{outcome, run, spawn};
use super::{Address, Error, Result, local};

/// What a database says of itself.
struct Site {
    major: i32,
    /// Quoted, as is the next. Where Tenon's tables are, if it has run there.
    own_schema: Option<String>,
    /// Where they would be made.
    default_schema: Option<String>,
}

impl Address {
    /// The file appears only once it is whole and on disk. It has Tenon's schemas alone, and so no extension.
    pub async fn back_up(&self, path: &Path) -> Result<()> {
        let Site { major, own_schema, .. } = self.site().await?;
        let schema = own_schema.ok_or_else(|| {
            Error::Unusable("this database holds no Tenon data in this user's search_path".to_owned())
        })?;
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let unfinished = tempfile::NamedTempFile::new_in(folder)?;
        let mut dump = self.tool(local::program("pg_dump", Some(major as u32)));
        run(dump.args(["--format=custom", "--schema=history", "--schema", &schema]).stdout(unfinished.reopen()?))?;
        unfinished.as_file().sync_all()?;
        unfinished.persist(path).map_err(|failure| failure.error)?;
        Ok(File::open(folder)?.sync_all()?)
    }

    /// In one transaction, and never over existing data.
    pub async fn restore(&self, mut backup: File) -> Result<()> {
        let unusable = |advice: &str| Error::Unusable(advice.to_owned());
        let Site { own_schema: None, default_schema, .. } = self.site().await? else {
            return Err(unusable(
                "Tenon has already run on this database. Restore into a new database or a new data folder",
            ));
        };
        let target = default_schema.ok_or_else(|| unusable("the user's search_path has no schema that exists"))?;
        // It is read twice, which a pipe cannot be.
        if backup.stream_position().is_err() {
            let mut copy = tempfile::tempfile()?;
            std::io::copy(&mut backup, &mut copy)?;
            backup = copy;
        }
        let mut reader = || {
            backup.rewind()?;
            let mut command = Command::new(local::program("pg_restore", None));
            command.stdin(backup.try_clone()?).stdout(Stdio::piped());
            Ok::<_, Error>(command)
        };
        let contents =
            Contents::of(&run(reader()?.arg("--list"))?).ok_or_else(|| unusable("it is no backup of Tenon"))?;
        let mut wanted = tempfile::NamedTempFile::new()?;
        wanted.write_all(contents.wanted.as_bytes())?;
        let source = self.quoted(&contents.schema).await?;

        let mut psql = self.tool(local::program("psql", None));
        psql.args(["--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1"]).stdin(Stdio::piped()).stdout(Stdio::null());
        let mut loading = spawn(&mut psql)?;
        let mut reading =
            spawn(reader()?.args(["--no-owner", "--no-privileges", "--file=-", "--use-list"]).arg(wanted.path()))?;
        let (script, input) = reading.stdout.take().zip(loading.stdin.take()).expect("both are piped");
        let mut input = BufWriter::new(input);
        let copied = input
            .write_all(b"BEGIN;\n")
            .and_then(|()| script::copy(BufReader::new(script), &mut input, &source, &target));
        let read = outcome(reading);
        // Without this line, psql rolls back all that a damaged backup gave.
        let ended =
            if copied.is_ok() && read.is_ok() { input.write_all(b"COMMIT;\n").and(input.flush()) } else { copied };
        drop(input);
        let loaded = outcome(loading);
        if ended.is_ok() { read.and(loaded) } else { loaded.and(read) }?;
        Ok(ended?)
    }

    async fn site(&self) -> Result<Site> {
        let query = sqlx::query_as(
            "SELECT current_setting('server_version_num')::integer / 10000,
                (SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = to_regclass('_sqlx_migrations')),
                quote_ident(current_schema())",
        );
        let (major, own_schema, default_schema) = query.fetch_one(&mut self.options.connect().await?).await?;
        Ok(Site { major, own_schema, default_schema })
    }

    async fn quoted(&self, name: &str) -> Result<String> {
        Ok(sqlx::query_scalar("SELECT quote_ident($1)")
            .bind(name)
            .fetch_one(&mut self.options.connect().await?)
            .await?)
    }
}
