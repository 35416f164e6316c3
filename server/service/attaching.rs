//! The files of a version.

use super::problem::{Problem, Result};
use super::records::{self, ShownRecord};
use super::writing::UseCase;
use crate::exchange::{Blob, base_name};
use crate::model::{Attachment, Id, Kind};
use crate::store::{Reader, SourceFile, Write};

pub struct Attach {
    pub version_id: Id,
    pub file: SourceFile,
    pub description: Option<String>,
}

impl UseCase for Attach {
    type Outcome = ShownRecord;

    async fn run(&self, write: &mut Write) -> Result<ShownRecord> {
        let Self { version_id, file, description } = self;
        let name =
            file.blob.name.as_deref().ok_or_else(|| Problem::missing_parameter("Give the file's `filename`."))?;
        let attachment = Attachment {
            version_id: write.get(Kind::Version, *version_id).await?.id,
            name: base_name(name).to_owned(),
            description: description.clone(),
            digest: file.digest.clone(),
            size: i32::try_from(file.blob.len()).map_err(Problem::internal)?,
        };
        write.keep_content(file).await?;
        let stored = write.insert(Kind::Attachment, Box::new(attachment)).await?;
        records::show(write, Kind::Attachment, stored).await
    }
}

pub struct Detach {
    pub version_id: Id,
    pub file_id: Id,
}

impl UseCase for Detach {
    type Outcome = ();

    /// The content stays, for the past and for an undo.
    async fn run(&self, write: &mut Write) -> Result<()> {
        write.get_for_update(Kind::Attachment, self.file_id).await?;
        file_of(write, self.version_id, self.file_id).await?;
        Ok(write.delete(Kind::Attachment, &[self.file_id]).await?)
    }
}

async fn file_of(reader: &mut Reader, version_id: Id, file_id: Id) -> Result<Attachment> {
    let mut stored = reader.get(Kind::Attachment, file_id).await?;
    let own = stored.record.downcast::<Attachment>().filter(|file| file.version_id == version_id);
    own.cloned().ok_or_else(|| Problem::not_found(format!("Version {version_id} has no file {file_id}.")))
}

/// With the file's name.
pub async fn content(reader: &mut Reader, version_id: Id, file_id: Id) -> Result<Blob> {
    let Attachment { name, digest, .. } = file_of(reader, version_id, file_id).await?;
    Ok(reader.source(Some(name), &digest).await?)
}
