//! Bearer tokens and their roles.

use serde::{Deserialize, Serialize};
use sqlx::Row;
use sqlx::postgres::PgRow;
use utoipa::ToSchema;

use super::changes::{STAMP, Stamp};
use super::{Error, Result, SourceFile, Store, sql};
use crate::model::{FieldError, Id, tidy_identifier};

/// The name of the token that a deployment's settings supply.
const DEPLOYED: &str = "deployment";

/// Each may do all that those before it may.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Viewer,
    Editor,
    Releaser,
    Admin,
}

impl Role {
    pub fn name(self) -> &'static str {
        ["viewer", "editor", "releaser", "admin"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name, true).ok()
    }
}

/// Who makes a request.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Caller {
    /// Recorded as the author of their changes.
    pub name: String,
    pub role: Role,
    /// Whether a token says who it is. On an open server everyone has one name.
    #[serde(skip)]
    pub is_identified: bool,
}

#[derive(Serialize, ToSchema)]
pub struct Token {
    pub id: Id,
    pub name: String,
    pub role: Role,
    /// `active`, `expired` or `revoked`.
    pub status: String,
    pub created_at: String,
    pub expires_at: Option<String>,
    /// The secret, given only when it is created.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
}

const TOKEN: &str = "id, name, role,
    CASE WHEN revoked_at IS NOT NULL THEN 'revoked' WHEN expires_at <= now() THEN 'expired' ELSE 'active' END,
    to_json(date_trunc('second', created_at)) #>> '{}', to_json(date_trunc('second', expires_at)) #>> '{}'";

impl Token {
    fn from_row(row: &PgRow) -> Self {
        Self {
            id: row.get(0),
            name: row.get(1),
            role: Role::named(row.get(2)).unwrap_or(Role::Viewer),
            status: row.get(3),
            created_at: row.get(4),
            expires_at: row.get(5),
            token: None,
        }
    }
}

/// What the database says at the start of a request.
pub struct Admission {
    /// Whether any token was ever created.
    pub is_closed: bool,
    /// The holder of the secret, if it is that of an active token.
    pub caller: Option<Caller>,
    pub newest: Stamp,
}

impl Store {
    /// One round trip for each request, so that a revocation and a change both count at once on every server.
    pub async fn admit(&self, secret: Option<&str>) -> Result<Admission> {
        // Never null: PostgreSQL would find that cheaper, and plan the statement anew each time.
        let digest = secret.map(|secret| SourceFile::digest_of(secret.as_bytes())).unwrap_or_default();
        let query = sql(format!(
            "SELECT EXISTS (SELECT FROM tokens WHERE id > 0), t.name, t.role, newest.* FROM (SELECT) one
             LEFT JOIN tokens t ON digest = $1 AND revoked_at IS NULL AND coalesce(expires_at > now(), true)
             LEFT JOIN (SELECT {STAMP} FROM changes ORDER BY number DESC LIMIT 1) newest ON true"
        ));
        let row = query.bind(digest).fetch_one(&self.pool).await?;
        let holder = row.get::<Option<String>, _>(1).zip(row.get::<Option<&str>, _>(2).and_then(Role::named));
        let number = |column: usize| row.get::<Option<i64>, _>(column).unwrap_or(0);
        Ok(Admission {
            is_closed: row.get(0),
            caller: holder.map(|(name, role)| Caller { name, role, is_identified: true }),
            newest: Stamp { change: number(3), micros: number(4) },
        })
    }

    pub async fn create_token(&self, name: &str, role: Role, expires_at: Option<jiff::Timestamp>) -> Result<Token> {
        let mut name = name.to_owned();
        tidy_identifier(&mut name).map_err(|fault| FieldError::new("name", fault))?;
        if name == DEPLOYED {
            return Err(FieldError::new("name", format!("'{DEPLOYED}' is kept for TENON_ADMIN_TOKEN")).into());
        }
        if expires_at.is_some_and(|time| time <= jiff::Timestamp::now()) {
            return Err(FieldError::new("expires_at", "must be in the future").into());
        }
        let mut random = [0; 32];
        getrandom::fill(&mut random).map_err(|error| std::io::Error::other(error.to_string()))?;
        let secret = format!("tenon_{}", SourceFile::digest_of(&random));
        let insert = sql(format!(
            "INSERT INTO tokens (name, role, digest, expires_at) VALUES ($1, $2, $3, $4::timestamptz)
             ON CONFLICT DO NOTHING RETURNING {TOKEN}"
        ));
        let insert = insert.bind(&name).bind(role.name()).bind(SourceFile::digest_of(secret.as_bytes()));
        let row = insert.bind(expires_at.map(|time| format!("{time:.6}"))).fetch_optional(&self.pool).await?;
        let taken = || FieldError::new("name", format!("'{name}' is taken by a token that is not revoked"));
        Ok(Token { token: Some(secret), ..Token::from_row(&row.ok_or_else(taken)?) })
    }

    /// Makes `secret` an admin's token, in place of the one that an earlier start supplied.
    pub async fn deploy_token(&self, secret: &str) -> Result<()> {
        let (digest, mut transaction) = (SourceFile::digest_of(secret.as_bytes()), self.pool.begin().await?);
        for statement in [
            "UPDATE tokens SET revoked_at = now() WHERE name = $1 AND digest <> $2 AND revoked_at IS NULL",
            "INSERT INTO tokens (name, role, digest) VALUES ($1, 'admin', $2) ON CONFLICT DO NOTHING",
        ] {
            sqlx::query(statement).bind(DEPLOYED).bind(&digest).execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }

    /// Up to `limit` tokens with ids above `after`.
    pub async fn tokens(&self, after: Id, limit: i64) -> Result<Vec<Token>> {
        let query = sql(format!("SELECT {TOKEN} FROM tokens WHERE id > $1 ORDER BY id LIMIT $2"));
        Ok(query.bind(after).bind(limit).fetch_all(&self.pool).await?.iter().map(Token::from_row).collect())
    }

    pub async fn revoke_token(&self, id: Id) -> Result<()> {
        let update = sqlx::query("UPDATE tokens SET revoked_at = coalesce(revoked_at, now()) WHERE id = $1");
        match update.bind(id).execute(&self.pool).await?.rows_affected() {
            0 => Err(Error::NotFound(format!("There is no token {id}."))),
            _ => Ok(()),
        }
    }
}
