//! Uploaded files on disk, and the gzip and zip wrappers round them.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Deref;
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;
use memmap2::{Mmap, UncheckedAdvice};

use super::Rejection;
use crate::part21::Encoding;

/// A file's bytes. They are mapped and not read, so that a large upload takes no memory of its own.
#[derive(Clone)]
pub struct Blob {
    pub name: Option<String>,
    /// Once unpacked: which of the uploaded files it is in, and its position in that.
    pub origin: (usize, usize),
    bytes: Arc<Mmap>,
}

impl Blob {
    /// Nothing may write to `file` from now on.
    pub fn map(name: Option<String>, file: &File) -> io::Result<Self> {
        // SAFETY: the mapping is only read, and the callers' files are private to them or are the user's own.
        Ok(Self { name, origin: (0, 0), bytes: Arc::new(unsafe { Mmap::map(file)? }) })
    }

    /// Gives back the pages that reading it has brought in. They come in again if they are needed.
    pub fn rest(&self) {
        // SAFETY: the mapping is of a file and is never written to, so it reads the same afterwards.
        _ = unsafe { self.bytes.unchecked_advise(UncheckedAdvice::DontNeed) };
    }
}

impl AsRef<[u8]> for Blob {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Deref for Blob {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

#[derive(Debug, Clone, Copy)]
pub struct UnpackLimits {
    /// Of all files of an upload together.
    pub bytes: u64,
    pub files: usize,
}

impl UnpackLimits {
    /// For a stored upload, which was within the limits of its day.
    pub const NONE: Self = Self { bytes: u64::MAX - 1, files: usize::MAX / 2 };
}

impl Default for UnpackLimits {
    fn default() -> Self {
        Self { bytes: 4 << 30, files: 10_000 }
    }
}

/// How many wrappers a file may be in: a gzip of a zip of gzipped files has three.
const MAX_WRAPPERS: usize = 3;

struct Unpacker {
    limits: UnpackLimits,
    unpacked_bytes: u64,
    files: Vec<Blob>,
}

/// The files inside `blobs`, in order. The content tells what is a wrapper, not the name.
pub fn unpack(blobs: &[Blob], limits: UnpackLimits) -> Result<Vec<Blob>, Rejection> {
    let mut unpacker = Unpacker { limits, unpacked_bytes: 0, files: Vec::new() };
    for (upload, blob) in blobs.iter().enumerate() {
        let first = unpacker.files.len();
        unpacker.add(blob.clone(), 0)?;
        unpacker.files[first..].iter_mut().zip(0..).for_each(|(file, position)| file.origin = (upload, position));
    }
    if unpacker.files.is_empty() {
        return Err(Rejection::Unreadable { code: "empty_upload", message: "The upload holds no file.".to_owned() });
    }
    Ok(unpacker.files)
}

fn too_large(message: String) -> Rejection {
    Rejection::TooLarge(message)
}

impl Unpacker {
    fn add(&mut self, blob: Blob, wrappers: usize) -> Result<(), Rejection> {
        let (is_gzip, is_zip) =
            (blob.starts_with(&[0x1F, 0x8B]), blob.starts_with(b"PK\x03\x04") || blob.starts_with(b"PK\x05\x06"));
        if !is_gzip && !is_zip {
            self.files.push(blob);
            return self.check_file_count(0);
        }
        if wrappers == MAX_WRAPPERS {
            return Err(too_large(format!("The upload has archives nested more than {MAX_WRAPPERS} deep.")));
        }
        if is_gzip {
            let name = blob.name.as_ref().map(|name| name.strip_suffix(".gz").unwrap_or(name).to_owned());
            let inner = self.spool(name, MultiGzDecoder::new(&*blob), &blob)?;
            return self.add(inner, wrappers + 1);
        }
        let mut archive = zip::ZipArchive::new(Cursor::new(&*blob)).map_err(|error| damaged(&blob, &error))?;
        // A workbook is a zip too.
        if ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some()) {
            self.files.push(blob.clone());
            return self.check_file_count(0);
        }
        self.check_file_count(archive.len())?;
        let encoding = encoding_of_names(&mut archive);
        for position in 0..archive.len() {
            let entry = archive.by_index(position).map_err(|error| damaged(&blob, &error))?;
            let name = str::from_utf8(entry.name_raw()).map_or_else(|_| encoding.decode(entry.name_raw()), Into::into);
            let name = name.replace(char::is_control, "");
            // Archivers and file managers add these on their own.
            let is_clutter = name
                .split(['/', '\\'])
                .any(|part| part.starts_with("._") || ["__MACOSX", ".DS_Store", "Thumbs.db"].contains(&part));
            if !entry.is_dir() && !is_clutter {
                let inner = self.spool(Some(name), entry, &blob)?;
                self.add(inner, wrappers + 1)?;
            }
        }
        Ok(())
    }

    fn check_file_count(&self, coming: usize) -> Result<(), Rejection> {
        match self.files.len() + coming > self.limits.files {
            true => Err(too_large(format!("The upload holds more than {} files.", self.limits.files))),
            false => Ok(()),
        }
    }

    fn spool(&mut self, name: Option<String>, content: impl Read, wrapper: &Blob) -> Result<Blob, Rejection> {
        let mut file = tempfile::tempfile()?;
        let mut content = content.take(self.limits.bytes - self.unpacked_bytes + 1);
        let mut buffer = vec![0; 1 << 18];
        // Not io::copy: a failed read is the upload's fault, and a failed write the server's.
        while let length @ 1.. = content.read(&mut buffer).map_err(|error| damaged(wrapper, &error))? {
            crate::budget::checkpoint();
            io::Write::write_all(&mut file, &buffer[..length])?;
            self.unpacked_bytes += length as u64;
        }
        if self.unpacked_bytes > self.limits.bytes {
            return Err(too_large(format!("The upload unpacks to more than {} bytes.", self.limits.bytes)));
        }
        Ok(Blob::map(name, &file)?)
    }
}

/// Without the flag for UTF-8, an archiver writes names in the code page of its machine.
fn encoding_of_names(archive: &mut zip::ZipArchive<Cursor<&[u8]>>) -> Encoding {
    let names =
        (0..archive.len()).filter_map(|position| Some(archive.by_index_raw(position).ok()?.name_raw().to_vec()));
    let names: Vec<_> = names.filter(|name| str::from_utf8(name).is_err()).collect();
    Encoding::detect_with_dos(&names.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn damaged(wrapper: &Blob, error: &dyn std::error::Error) -> Rejection {
    let name = wrapper.name.as_deref().unwrap_or("The upload");
    Rejection::Unreadable { code: "damaged_archive", message: format!("{name} cannot be unpacked: {error}.") }
}

/// Writes files as one zip.
pub fn pack(files: &[Blob], out: impl io::Write) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new_stream(out);
    let mut taken = foldhash::HashSet::default();
    for (file, position) in files.iter().zip(1..) {
        // Without its folders, so that unpacking cannot write outside the user's own.
        let name = file
            .name
            .as_deref()
            .map(super::base_name)
            .filter(|name| !name.trim_matches('.').is_empty())
            .unwrap_or("file");
        let name = if taken.insert(name) { name.to_owned() } else { format!("{position}/{name}") };
        archive.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))?;
        io::Write::write_all(&mut archive, file)?;
    }
    archive.finish()?;
    Ok(())
}
