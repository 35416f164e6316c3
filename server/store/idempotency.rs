//! Idempotency keys. A key and its answer are committed with the write itself, so a retry can never write twice.

use super::{Change, Result, Write};

pub enum Claim {
    /// The key is new; [`Write::remember`] its answer before the commit.
    Granted,
    Answered(String, Change),
    UsedForAnotherRequest,
}

impl Write {
    /// Waits for a request with the same key that is still running.
    pub async fn claim(&mut self, key: &str, request_digest: &str) -> Result<Claim> {
        let expire = "DELETE FROM idempotency_keys WHERE (author, key) IN (
            SELECT author, key FROM idempotency_keys WHERE created_at < now() - interval '7 days' LIMIT 10 FOR UPDATE SKIP LOCKED)";
        sqlx::query(expire).execute(self.connection()).await?;
        let author = self.author.name.clone();
        let insert = sqlx::query(
            "INSERT INTO idempotency_keys (author, key, request_digest) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        );
        if insert.bind(&author).bind(key).bind(request_digest).execute(self.connection()).await?.rows_affected() == 1 {
            return Ok(Claim::Granted);
        }
        let earlier = sqlx::query_as(
            "SELECT request_digest, answer, coalesce(number, (SELECT max(number) FROM changes), 0)
             FROM idempotency_keys k LEFT JOIN changes USING (txn) WHERE k.author = $1 AND key = $2",
        );
        let earlier: Option<(String, String, Change)> =
            earlier.bind(&author).bind(key).fetch_optional(self.connection()).await?;
        let (digest, answer, change) = earlier.ok_or(super::Error::Raced)?;
        Ok(if digest == request_digest { Claim::Answered(answer, change) } else { Claim::UsedForAnotherRequest })
    }

    pub async fn remember(&mut self, key: &str, answer: &str) -> Result<()> {
        let update = sqlx::query("UPDATE idempotency_keys SET answer = $3 WHERE author = $1 AND key = $2");
        update.bind(self.author.name.clone()).bind(key).bind(answer).execute(self.connection()).await?;
        Ok(())
    }
}
