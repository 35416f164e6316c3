//! The schema's migrations, carried in the binary.

use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{PgConnection, SqlSafeStr};

use super::{Error, Result};

/// In order. A released one is never edited: its checksum is in every database.
const MIGRATIONS: &[(&str, &str)] = &[
    ("changes", include_str!("../../migrations/0001_changes.sql")),
    ("requests", include_str!("../../migrations/0002_requests.sql")),
    ("identification", include_str!("../../migrations/0003_identification.sql")),
    ("concepts", include_str!("../../migrations/0004_concepts.sql")),
    ("structure", include_str!("../../migrations/0005_structure.sql")),
    ("configuration", include_str!("../../migrations/0006_configuration.sql")),
    ("modules", include_str!("../../migrations/0007_modules.sql")),
    ("baselines", include_str!("../../migrations/0008_baselines.sql")),
    ("tokens", include_str!("../../migrations/0009_tokens.sql")),
    ("carriers", include_str!("../../migrations/0010_carriers.sql")),
    ("cut-ins", include_str!("../../migrations/0011_cut_ins.sql")),
    ("definition usages", include_str!("../../migrations/0012_definition_usages.sql")),
    ("change orders", include_str!("../../migrations/0013_change_orders.sql")),
    ("repeated uploads", include_str!("../../migrations/0014_repeated_uploads.sql")),
    ("ordering", include_str!("../../migrations/0015_ordering.sql")),
    ("attachments", include_str!("../../migrations/0016_attachments.sql")),
];

pub const NEWEST: i64 = MIGRATIONS.len() as i64;

/// The migrator holds an advisory lock, so servers that start together take turns.
pub async fn run(connection: &mut PgConnection) -> Result<()> {
    let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut *connection).await?;
    if encoding != "UTF8" {
        return Err(Error::Unusable(format!(
            "the database's encoding is {encoding}; Tenon needs one created with UTF8"
        )));
    }
    // The migrator would write even where it has nothing to do.
    if sqlx::query_scalar("SELECT current_setting('transaction_read_only')::boolean")
        .fetch_one(&mut *connection)
        .await?
    {
        let version: Option<i64> =
            sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(connection).await?;
        return if version == Some(NEWEST) { Ok(()) } else { Err(Error::Unmigrated) };
    }
    let migration = |(&(name, text), version): (&(&'static str, &'static str), i64)| {
        Migration::new(version, name.into(), MigrationType::Simple, text.into_sql_str(), false)
    };
    let migrator = Migrator::with_migrations(MIGRATIONS.iter().zip(1..).map(migration).collect());
    migrator.run_direct(None, connection, false).await.map_err(|error| match error {
        MigrateError::VersionMissing(version) => Error::Unusable(format!(
            "the database was written by a newer Tenon: it has migration {version}, and this one knows {}. \
             Run the newer Tenon, or restore a backup from before the upgrade",
            MIGRATIONS.len()
        )),
        other => Error::Unusable(format!("the database cannot be migrated: {other}")),
    })
}
