//! Between files and records. Nothing here knows the database.

mod additions;
mod anchor;
mod container;
pub mod cyclonedx;
mod links;
pub mod made_up;
mod quotes;
mod reconcile;
mod report;
mod revision;
mod roots;
pub mod step;
pub mod table;

use std::collections::BTreeMap;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

pub use additions::{Additions, StandIns, Target};
pub use anchor::anchor_effectivities;
pub use container::{Blob, UnpackLimits, pack, unpack};
pub use links::{FileLink, link_files};
pub use quotes::{Quote, plan_price_list};
pub use reconcile::{
    Amendment, Conflict, Counterparts, OnConflict, Plan, Terms, doubt_former_repeats, identify, reconcile, rivals,
};
pub use report::{AddedVersion, Counts, NotApplied, Report, Root, Warnings};
pub use revision::{PARTS_OF_A_VERSION, revise};
pub use roots::{Outline, Roots, name_root};

use crate::model::{Definition, Id, Place, Records, Unit, Version, Violation, rules};
use crate::part21::{Encoding, SyntaxError};

/// The revision of a version whose file states none.
const UNSTATED_REVISION: &str = "1";

impl Version {
    fn mark_unstated(&mut self) {
        (self.revision, self.stated_revision) = (UNSTATED_REVISION.to_owned(), Some(String::new()));
    }

    /// Only of a version that was just read from a file.
    fn is_unstated(&self) -> bool {
        self.stated_revision.is_some()
    }
}

#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub namespace: String,
    pub encoding: Option<Encoding>,
    /// Whether a repair of a broken rule is a refusal.
    pub strict: bool,
    /// Whether what breaks a rule is left out, in place of refusing the file.
    pub skip_invalid: bool,
    /// Whether shapes are fingerprinted, which only a comparison with stored data needs.
    pub with_geometry: bool,
    /// The number of the upload's largest root.
    pub root_number: Option<String>,
    /// Whether it has offers for stored products, and no structure.
    pub is_price_list: bool,
    pub table: table::Options,
    pub limits: UnpackLimits,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Writer {
    #[default]
    Cad,
    /// Of a STEP file.
    Tenon,
    Spreadsheet,
}

/// What a reader knows of a file beyond its records, and that bears on which stored ones they are.
#[derive(Default)]
pub struct Clues {
    pub writer: Writer,
    /// The products whose numbers are no identity.
    pub made_up: HashSet<Id>,
    /// The definitions below which a row is left out. Even with no children left, they are more than mentions.
    pub emptied: HashSet<Id>,
    /// Whether it has a place for substitutes, so that having none means something.
    pub lists_substitutes: bool,
    /// Its offers, which are matched by rules of their own.
    pub quotes: Vec<Quote>,
    /// Whether the user named a currency for it.
    pub names_currency: bool,
    /// The properties that are prices. Another price makes no new version.
    pub price_properties: Vec<String>,
    /// The units that products get if they are new.
    pub units: HashMap<Id, Unit>,
}

/// One file as records that obey every rule. Their ids mean something only among themselves.
pub struct Upload {
    pub records: Records,
    pub clues: Clues,
    pub schema: String,
    pub encoding: String,
    pub read: Counts,
    pub warnings: Warnings,
    pub skipped: Vec<Violation>,
    pub not_interpreted: BTreeMap<String, u64>,
    pub table: Option<table::Report>,
}

/// Where a definition's shape is, stored as `digest/position#instance`.
pub struct ShapeSource<'d> {
    /// Of the uploaded file.
    pub digest: &'d str,
    /// Among the files that it unpacks to.
    pub position: usize,
    /// The two together.
    pub file: &'d str,
    /// The definition's own.
    pub instance: u64,
}

impl<'d> ShapeSource<'d> {
    pub fn of(definition: &'d Definition) -> Option<Self> {
        let (file, instance) = definition.shape_source.as_ref()?.split_once('#')?;
        let (digest, position) = file.split_once('/')?;
        Some(Self { digest, position: position.parse().ok()?, file, instance: instance.parse().ok()? })
    }
}

impl Upload {
    /// A reader knows only the instance of each shape.
    pub fn set_origin(&mut self, digest: &str, position: usize) {
        for instance in
            self.records.definitions.iter_mut().filter_map(|(_, definition)| definition.shape_source.as_mut())
        {
            *instance = format!("{digest}/{position}#{instance}");
        }
    }
}

/// Why an upload is refused.
#[derive(Debug)]
pub enum Rejection {
    Syntax(Box<Violation>),
    Rules(Vec<Violation>),
    Conflicts(Vec<Conflict>),
    Unreadable { code: &'static str, message: String },
    TooLarge(String),
    Io(std::io::Error),
}

impl From<SyntaxError> for Rejection {
    fn from(error: SyntaxError) -> Self {
        let place = Place { file: None, line: Some(error.line), column: Some(error.column), instance: error.instance };
        Self::Syntax(Box::new(Violation::new(&rules::SYNTAX, error.message, place)))
    }
}

impl From<std::io::Error> for Rejection {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}

/// Reads one unpacked file. Its content tells the format.
pub fn read(file: &Blob, options: &ReadOptions) -> Result<Upload, Rejection> {
    let is_step = crate::part21::is_part21(file);
    if is_step && options.is_price_list {
        let message = "A price list is a table, and this is a STEP file. Leave out `target`.".to_owned();
        return Err(Rejection::Unreadable { code: "unknown_format", message });
    }
    let read = if is_step { step::read } else { table::read };
    read(file, file.name.as_deref(), options).map_err(|mut rejection| {
        let violations = match &mut rejection {
            Rejection::Syntax(violation) => std::slice::from_mut(&mut **violation),
            Rejection::Rules(violations) => violations,
            _ => &mut [],
        };
        violations.iter_mut().for_each(|violation| violation.place.file.clone_from(&file.name));
        rejection
    })
}

/// A file's name without its folders.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path).trim()
}

fn file_stem(path: &str) -> &str {
    let name = base_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).trim()
}

/// New names, such as `X (2)`, for each name that repeats within its scope. None is a name already in use.
fn number_repeats<'n, S: Hash + Eq + Copy>(names: impl Iterator<Item = (Id, S, &'n str)>) -> Vec<(Id, String)> {
    let mut taken = HashSet::with_capacity_and_hasher(names.size_hint().0, Default::default());
    let repeats: Vec<_> = names.filter(|(_, scope, name)| !taken.insert((*scope, *name))).collect();
    let mut last_ordinal: HashMap<(S, &str), u64> = HashMap::default();
    let rename = |(id, scope, name): (Id, S, &'n str)| {
        let ordinal = last_ordinal.entry((scope, name)).or_insert(1);
        loop {
            *ordinal += 1;
            let candidate = format!("{name} ({ordinal})");
            if !taken.contains(&(scope, candidate.as_str())) {
                return (id, candidate);
            }
        }
    };
    repeats.into_iter().map(rename).collect()
}
