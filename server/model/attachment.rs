//! A file that belongs to a version.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Field, FieldError, Id, Identity, Kind, Record, Records, Visit, rules};

/// A drawing, a data sheet or any other file of a version. `POST /versions/{id}/files` uploads one.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Attachment {
    pub version_id: Id,
    /// Of the file, without folders.
    pub name: String,
    pub description: Option<String>,
    /// The SHA-256 of a content that has been uploaded, in hexadecimal.
    pub digest: String,
    /// Of that content, in bytes.
    pub size: i32,
}

impl Record for Attachment {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("version_id", Field::Reference(Kind::Version, &mut self.version_id));
        visit("name", Field::Identifier(&mut self.name));
        visit("description", Field::OptionalText(&mut self.description));
        visit("digest", Field::Identifier(&mut self.digest));
        let mut size = Some(self.size);
        visit("size", Field::Integer(&mut size));
        self.size = size.unwrap_or_default();
    }

    fn describe(&self, records: &Records) -> String {
        format!("file {} of {}", self.name, records.describe(Kind::Version, self.version_id))
    }

    fn identity(&self) -> Identity {
        (&["version_id", "name"], Some(&rules::ATTACHMENT_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        let is_path = self.name.contains(['/', '\\']) || self.name.chars().all(|each| each == '.');
        match is_path || self.name.contains(char::is_control) {
            true => Err(FieldError::new("name", "must be that of a file, with no folder and no control character")),
            false => Ok(()),
        }
    }
}
