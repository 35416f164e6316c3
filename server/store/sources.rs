//! The uploaded bytes, kept compressed.

use std::fs::File;
use std::io::Write as _;

use sha2::{Digest, Sha256};

use super::{Reader, Result, Write, off_executor};
use crate::exchange::Blob;
use crate::model::Id;

const CHUNK_BYTES: usize = 4 << 20;
const COMPRESSION_LEVEL: i32 = 1;

/// One file of an upload, as it was sent.
#[derive(Clone)]
pub struct SourceFile {
    pub blob: Blob,
    /// SHA-256, in hexadecimal.
    pub digest: String,
}

impl SourceFile {
    pub fn new(blob: Blob) -> Self {
        Self { digest: Self::digest_of(&blob), blob }
    }

    pub fn digest_of(bytes: &[u8]) -> String {
        Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

impl Write {
    /// Unless that content is stored already.
    pub async fn keep_content(&mut self, SourceFile { blob, digest }: &SourceFile) -> Result<()> {
        let insert = sqlx::query("INSERT INTO sources VALUES ($1, $2) ON CONFLICT DO NOTHING")
            .bind(digest)
            .bind(blob.len() as i64);
        let is_new = insert.execute(self.connection()).await?.rows_affected() == 1;
        for (start, position) in (0..blob.len()).step_by(CHUNK_BYTES).zip(0i32..).filter(|_| is_new) {
            let blob = blob.clone();
            let chunk = off_executor(move || {
                zstd::bulk::compress(&blob[start..blob.len().min(start + CHUNK_BYTES)], COMPRESSION_LEVEL)
            });
            let insert = sqlx::query("INSERT INTO source_chunks VALUES ($1, $2, $3)").bind(digest).bind(position);
            insert.bind(chunk.await?).execute(self.connection()).await?;
        }
        Ok(())
    }

    pub(super) async fn keep_sources(&mut self, import_id: Id, files: &[SourceFile]) -> Result<()> {
        for (file, position) in files.iter().zip(0i32..) {
            self.keep_content(file).await?;
            let insert = sqlx::query("INSERT INTO import_files VALUES ($1, $2, $3, $4)").bind(import_id).bind(position);
            insert.bind(&file.blob.name).bind(&file.digest).execute(self.connection()).await?;
        }
        Ok(())
    }
}

impl Reader {
    /// The name and the digest of each file of an import.
    pub async fn import_files(&mut self, import_id: Id) -> Result<Vec<(Option<String>, String)>> {
        let query = sqlx::query_as("SELECT name, digest FROM import_files WHERE import_id = $1 ORDER BY position");
        Ok(query.bind(import_id).fetch_all(self.connection()).await?)
    }

    /// Unpacks a stored file into a temporary one, so that a slow reader holds no connection.
    pub async fn source(&mut self, name: Option<String>, digest: &str) -> Result<Blob> {
        let mut file: File = tempfile::tempfile()?;
        for position in 0i32.. {
            let query = sqlx::query_scalar("SELECT bytes FROM source_chunks WHERE digest = $1 AND position = $2");
            let Some(chunk): Option<Vec<u8>> =
                query.bind(digest).bind(position).fetch_optional(self.connection()).await?
            else {
                break;
            };
            file = off_executor(move || file.write_all(&zstd::bulk::decompress(&chunk, CHUNK_BYTES)?).map(|()| file))
                .await?;
        }
        Ok(Blob::map(name, &file)?)
    }
}
