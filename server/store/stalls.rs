//! Takes the commit lock away from a server that has frozen.

use std::time::{Duration, Instant};

use super::pool::SERVER_KEY;
use super::{Lock, Result, Store};

/// The server that holds the lock, and since when its session is in this state, if PostgreSQL is waiting for it.
const STALLED_HOLDER: &str = "SELECT server.objid::integer, state_change::text
    FROM pg_locks held JOIN pg_locks server USING (pid, locktype) JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND held.classid = $1::oid AND held.granted AND datname = current_database()
        AND server.classid = $2::oid AND server.objid <> $3::oid AND wait_event_type = 'Client'";

/// All of them: its other writes wait for the lock too, and each would get it in turn.
const END_SESSIONS: &str = "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND classid = $1::oid AND objid = $2::oid";

impl Store {
    /// Never ends. The transactions of a server that is silent under the lock for `patience` are rolled back.
    pub async fn watch_commit_lock(self, patience: Duration) {
        let mut suspect = None;
        loop {
            tokio::time::sleep(patience / 8).await;
            if let Err(error) = self.look_at_holder(&mut suspect, patience).await {
                tracing::debug!(%error, "the commit lock could not be looked at");
            }
        }
    }

    async fn look_at_holder(&self, suspect: &mut Option<((i32, String), Instant)>, patience: Duration) -> Result<()> {
        let query = sqlx::query_as(STALLED_HOLDER).bind(Lock::Commit as i32).bind(Lock::Server as i32);
        let holder = query.bind(*SERVER_KEY).fetch_optional(&self.pool).await?;
        let known = suspect.take().filter(|(known, _)| Some(known) == holder.as_ref());
        *suspect = known.or(holder.map(|holder| (holder, Instant::now())));
        if let Some(((server, _), _)) = suspect.take_if(|(_, since)| since.elapsed() >= patience) {
            tracing::warn!("another server has stalled with the commit lock, so its sessions are ended");
            sqlx::query(END_SESSIONS).bind(Lock::Server as i32).bind(server).execute(&self.pool).await?;
        }
        Ok(())
    }
}
