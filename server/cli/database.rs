//! The database of a command: the one at `DATABASE_URL`, or Tenon's own.

use std::path::PathBuf;

use super::Failure;
use crate::store::{Address, LocalPostgres};

#[derive(Clone, clap::Args)]
pub struct Database {
    /// Where Tenon's own PostgreSQL keeps its data [default: ~/.local/share/tenon, or /var/lib/tenon for root]
    #[arg(long, env = "TENON_DATA_DIR", value_name = "DIR", global = true)]
    data_dir: Option<PathBuf>,
    /// Use this PostgreSQL database in place of running one
    #[arg(long, env = "DATABASE_URL", hide_env_values = true, value_name = "URL", global = true)]
    database_url: Option<String>,
}

pub fn parse_url(name: &str, url: Option<&str>) -> Result<Option<Address>, Failure> {
    let address = url.filter(|url| !url.is_empty()).map(Address::parse).transpose();
    Ok(address.map_err(|error| format!("{name} is not a PostgreSQL URL: {error}"))?)
}

impl Database {
    fn folder(&self) -> PathBuf {
        self.data_dir.clone().unwrap_or_else(LocalPostgres::default_folder)
    }

    /// A local PostgreSQL runs for as long as the second value lives.
    pub fn start(&self) -> Result<(Address, Option<LocalPostgres>), Failure> {
        if let Some(address) = parse_url("DATABASE_URL", self.database_url.as_deref())? {
            return Ok((address, None));
        }
        let local = LocalPostgres::start(&self.folder())?;
        tracing::info!("the data is in {}", self.folder().display());
        Ok((local.address()?, Some(local)))
    }

    /// For a command that has nothing to do in a new data folder.
    pub fn require_existing(&self) -> Result<(), Failure> {
        match self.database_url.as_deref().is_none_or(str::is_empty) && !LocalPostgres::exists_in(&self.folder()) {
            true => Err(format!("{} holds no Tenon data", self.folder().display()).into()),
            false => Ok(()),
        }
    }

    /// Runs `work` on the database, beside a running server or without one.
    pub fn with<T>(&self, work: impl AsyncFnOnce(&Address) -> Result<T, Failure>) -> Result<T, Failure> {
        let is_local = self.database_url.as_deref().is_none_or(str::is_empty);
        let (address, _local) = match is_local.then(|| LocalPostgres::address_in(&self.folder())).flatten() {
            Some(address) => (address, None),
            None => self.start()?,
        };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(work(&address))
    }
}
