//! What can go wrong in the store.

use crate::exchange::Rejection;
use crate::model::{FieldError, RecordLink, Violation};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Database(#[source] sqlx::Error),
    #[error("the database is read-only")]
    ReadOnly,
    #[error("the database does not have the schema of this Tenon")]
    Unmigrated,
    #[error("too many writes are waiting")]
    Busy,
    /// The database, or the local PostgreSQL, cannot serve this Tenon.
    #[error("{0}")]
    Unusable(String),
    #[error("{0}")]
    NotFound(String),
    /// The writer's role is too low for what it did.
    #[error("{0}")]
    Forbidden(String),
    /// A name fits several records.
    #[error("{0}")]
    Ambiguous(String),
    #[error("{} {}", .0.field, .0.message)]
    Field(FieldError),
    #[error("{}", .0[0].message)]
    Rules(Vec<Violation>),
    #[error("{} is in use", .0.subject)]
    InUse(Box<InUse>),
    #[error("the upload was refused")]
    Upload(Rejection),
    /// An import would undo a write that was made while it ran.
    #[error("{0}")]
    Overtaken(String),
    #[error("the change cannot be undone")]
    Irreversible(super::Irreversible),
    /// Another transaction got in between; trying again will settle it.
    #[error("another write got in the way")]
    Raced,
    #[error("{0}")]
    Io(#[from] std::io::Error),
}

#[derive(Debug)]
pub struct InUse {
    pub subject: String,
    /// The first few of each kind.
    pub users: Vec<RecordLink>,
    /// The rules that they would break without it.
    pub violations: Vec<Violation>,
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error().and_then(|error| error.code()).as_deref() {
            Some("25006") => Self::ReadOnly,
            // No such table, column or schema.
            Some("42P01" | "42703" | "3F000") => {
                tracing::error!(%error, "the database lacks a part of the schema");
                Self::Unmigrated
            }
            _ => Self::Database(error),
        }
    }
}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Field(error)
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        Self::Upload(rejection)
    }
}

impl Error {
    fn state(&self) -> Option<String> {
        let Self::Database(sqlx::Error::Database(error)) = self else { return None };
        error.code().map(Into::into)
    }

    /// For a transaction on one snapshot, which fails when another has written a row that it writes.
    pub(super) fn raced_if_overtaken(self) -> Self {
        if self.state().is_some_and(|state| state == "40001") { Self::Raced } else { self }
    }

    /// Whether the whole transaction is worth another try.
    pub fn is_transient(&self) -> bool {
        const DEADLOCK: &str = "40P01";
        matches!(self, Self::Raced) || self.state().is_some_and(|state| state == DEADLOCK)
    }

    /// Whether the database is away or out of resources, and the request is not to blame. Only a replica that must
    /// catch up gives 40001 here.
    pub fn is_unavailable(&self) -> bool {
        use sqlx::Error::{Io, PoolClosed, PoolTimedOut, Protocol, Tls};
        matches!(self, Self::Database(Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed))
            || self.state().is_some_and(|state| {
                ["08", "25P03", "3D", "53", "57P", "40001"].iter().any(|class| state.starts_with(class))
            })
    }
}
