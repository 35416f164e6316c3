//! Writes records as a Part 21 file. The same records give the same bytes, but for the time stamp.

mod configuration;
mod fit;
mod identification;
mod library;
mod measures;
mod modules;
mod names;
mod placements;
mod shapes;
mod structure;

use std::io::{self, Write};

use foldhash::HashMap;
use serde::Deserialize;

pub use fit::{Omissions, fit};
pub use library::Library;

use self::names::Names;
use crate::model::{Id, Kind, PackedRecords, Records, Unit};
use crate::part21::{Argument, Header, Name, Writer};

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Schema {
    #[default]
    Ap242,
    Ap214,
    Ap203,
    Ap210,
    /// The resource and module schemas themselves, which have a place for every record.
    Full,
}

impl Schema {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ap242 => "ap242",
            Self::Ap214 => "ap214",
            Self::Ap203 => "ap203",
            Self::Ap210 => "ap210",
            Self::Full => "full",
        }
    }

    fn file_schemas(self) -> &'static [&'static str] {
        match self {
            Self::Ap242 => &["AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }"],
            Self::Ap214 => &["AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }"],
            Self::Ap203 => &["CONFIG_CONTROL_DESIGN"],
            Self::Ap210 => {
                &["AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF { 1 0 10303 410 2 1 4 }"]
            }
            Self::Full => &[
                "PRODUCT_STRUCTURE_SCHEMA",
                "PRODUCT_CONCEPT_SCHEMA",
                "CONFIGURATION_MANAGEMENT_SCHEMA",
                "PRODUCT_REPLACEMENT_MIM",
                "SOFTWARE_MIM",
                "ASSEMBLY_FEATURE_DEFINITION_MIM",
                "ALTERED_PACKAGE_MIM",
            ],
        }
    }

    /// The application context, and the protocol's short name and year.
    fn protocol(self) -> (&'static str, Option<(&'static str, i64)>) {
        match self {
            Self::Ap242 => {
                ("managed model based 3d engineering", Some(("ap242_managed_model_based_3d_engineering", 2014)))
            }
            Self::Ap214 => ("core data for automotive mechanical design processes", Some(("automotive_design", 2010))),
            Self::Ap203 => (
                "configuration controlled 3d designs of mechanical parts and assemblies",
                Some(("config_control_design", 1994)),
            ),
            Self::Ap210 => (
                "electronic assembly interconnect and packaging design",
                Some(("ap210_electronic_assembly_interconnect_and_packaging_design", 2011)),
            ),
            Self::Full => ("product structure configuration", None),
        }
    }
}

struct Export<'r, W: Write> {
    out: Writer<W>,
    schema: Schema,
    packed: &'r PackedRecords,
    /// Those that are not packed.
    records: &'r Records,
    application: Name,
    /// The instance that each record became.
    names: Names<'r>,
    units: HashMap<Unit, Name>,
    /// From a definition to its shape.
    shapes: HashMap<Id, Name>,
    /// The definitions that have assembly features.
    with_features: foldhash::HashSet<Id>,
    /// Instances that are written once and shared: by their entity, and by a key of the writer's choosing.
    shared: HashMap<&'static str, HashMap<String, Name>>,
    /// The same for directions, by the bits of their coordinates.
    directions: HashMap<[u64; 3], Name>,
}

pub struct Job<'j> {
    /// They have been through [`fit`] for this schema, and refer to nothing outside themselves.
    pub records: &'j PackedRecords,
    pub omissions: &'j Omissions,
    pub library: &'j Library<'j>,
    /// The usages that get no place.
    pub standing_by: &'j foldhash::HashSet<Id>,
    pub schema: Schema,
    pub name: &'j str,
    pub time_stamp: &'j str,
}

pub fn write(
    Job { records, omissions, library, standing_by, schema, name, time_stamp }: Job<'_>,
    out: impl Write,
) -> io::Result<()> {
    let system = &format!("{} {}", super::SYSTEM, env!("CARGO_PKG_VERSION"));
    let header = Header { description: "product structure", name, time_stamp, system, schemas: schema.file_schemas() };
    let mut out = Writer::start(out, &header);
    for omission in omissions.iter() {
        out.comment(&format!("Omitted: {omission}"));
    }
    let (context, protocol) = schema.protocol();
    let application = out.simple("APPLICATION_CONTEXT", &[context.into()]);
    if let Some((name, year)) = protocol {
        let arguments = ["international standard".into(), name.into(), Argument::Integer(year), application.into()];
        out.simple("APPLICATION_PROTOCOL_DEFINITION", &arguments);
    }
    let mut export = Export {
        out,
        schema,
        packed: records,
        records: &records.others,
        application,
        names: Names::new(records),
        units: HashMap::default(),
        shapes: HashMap::default(),
        with_features: records.others.assembly_features.iter().map(|(_, feature)| feature.definition_id).collect(),
        shared: HashMap::default(),
        directions: HashMap::default(),
    };
    export.identification();
    export.structure();
    export.configuration();
    export.packages();
    export.assembly_features();
    export.shapes(library, standing_by).map_err(io::Error::other)?;
    export.out.finish()
}

impl<W: Write> Export<'_, W> {
    fn name(&self, kind: Kind, id: Id) -> Argument<'static> {
        self.names.of(kind, id).into()
    }

    fn record(&mut self, kind: Kind, id: Id, entity: &str, arguments: &[Argument<'_>]) -> Name {
        let name = self.out.simple(entity, arguments);
        self.names.set(kind, id, name);
        name
    }

    /// An entity of the form (name, description, one end, the other end).
    fn link(
        &mut self,
        kind: Kind,
        id: Id,
        entity: &str,
        (name, description): (&str, &Option<String>),
        [first, second]: [Argument<'_>; 2],
    ) -> Name {
        self.record(kind, id, entity, &[name.into(), self.description(description), first, second])
    }

    /// Writes an instance unless one was written under `key` before.
    fn shared(&mut self, key: &str, entity: &'static str, arguments: &[Argument<'_>]) -> Name {
        let written = self.shared.entry(entity).or_default();
        written
            .get(key)
            .copied()
            .unwrap_or_else(|| *written.entry(key.to_owned()).or_insert(self.out.simple(entity, arguments)))
    }

    /// A description, which AP203 does not let go unset.
    fn description<'a>(&self, description: &'a Option<String>) -> Argument<'a> {
        match description {
            None if self.schema == Schema::Ap203 => "".into(),
            _ => description.as_ref().into(),
        }
    }

    /// The name and description of an entity that has no attributes for them.
    fn attach_words(&mut self, item: Name, name: &str, description: Option<&String>) {
        if !name.is_empty() {
            self.out.simple("NAME_ATTRIBUTE", &[name.into(), item.into()]);
        }
        if let Some(description) = description {
            self.out.simple("DESCRIPTION_ATTRIBUTE", &[description.into(), item.into()]);
        }
    }
}
