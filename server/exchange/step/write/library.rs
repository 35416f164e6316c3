//! The source files of an export's shapes, and what can be copied from them. Shapes are copied, never computed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};

use super::{Omissions, Schema};
use crate::exchange::ShapeSource;
use crate::exchange::step::entities::grouped;
use crate::exchange::step::read::length_unit_of;
use crate::exchange::step::shapes::Shapes;
use crate::exchange::step::source::Source;
use crate::model::{Id, Kind, PackedRecords};
use crate::part21::{File, Slot, SyntaxError, Token, unwrapped};

/// From an entity to the names of the schemas that have it.
static SCHEMAS_OF: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| grouped(include_str!("../shape_entities.txt")).collect());

/// One definition's shape in its file.
pub struct Shape {
    pub file: usize,
    /// Each with its items of geometry.
    pub representations: Vec<(Slot, Vec<Slot>)>,
    /// Of the first representation, and its length unit in millimetres.
    pub context: Slot,
    pub unit: f64,
}

#[derive(Default)]
pub struct Library<'f> {
    pub sources: Vec<Source<'f>>,
    pub shapes: BTreeMap<Id, Shape>,
    /// For each file, the styled items that colour what is copied from it.
    pub styles: Vec<Vec<Slot>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fitness {
    Unseen,
    Open,
    Fit,
    Unfit,
}

/// Finds out whether instances, with all that they refer to, can be written in a schema.
struct Examiner<'s> {
    source: &'s Source<'s>,
    is_in_schema: Vec<bool>,
    fitness: Vec<Fitness>,
}

impl<'s> Examiner<'s> {
    fn new(source: &'s Source<'s>, schema: Schema) -> Self {
        let has = |name: &String| {
            schema == Schema::Full
                || SCHEMAS_OF.get(&*name.to_ascii_lowercase()).is_some_and(|schemas| schemas.contains(schema.name()))
        };
        let is_in_schema = source.file.types().iter().map(|names| names.iter().all(has)).collect();
        Self { source, is_in_schema, fitness: vec![Fitness::Unseen; source.file.instance_count()] }
    }

    /// None if a reference leads nowhere, or the instance is malformed.
    fn references(&self, slot: Slot) -> Option<Vec<Slot>> {
        let mut found = Vec::new();
        let visit = |token| match token {
            Token::Reference(number) => found.push(self.source.file.find(number)),
            Token::External(_) => found.push(None),
            Token::Number(raw) if !is_number(raw) => found.push(None),
            _ => {}
        };
        self.source.file.visit_tokens(slot, visit).ok()?;
        found.into_iter().collect()
    }

    fn is_fit(&mut self, root: Slot) -> bool {
        let mut stack = vec![(root, None::<Vec<Slot>>)];
        while let Some((slot, references)) = stack.pop() {
            if let Some(references) = references {
                let is_fit = references.iter().all(|each| self.fitness[*each] == Fitness::Fit);
                self.fitness[slot] = if is_fit { Fitness::Fit } else { Fitness::Unfit };
            } else if self.fitness[slot] == Fitness::Unseen {
                // A product's records are written from the database, and must not come along a second time.
                let is_copyable = self.is_in_schema[self.source.file.type_of(slot)]
                    && !self.source.is_named(slot, |name| name.starts_with("product"));
                let references = self.references(slot).filter(|_| is_copyable);
                self.fitness[slot] = if references.is_some() { Fitness::Open } else { Fitness::Unfit };
                let unseen: Vec<_> = references
                    .iter()
                    .flatten()
                    .filter(|each| self.fitness[**each] == Fitness::Unseen)
                    .map(|each| (*each, None))
                    .collect();
                stack.extend(references.map(|references| (slot, Some(references))).into_iter().chain(unseen));
            }
        }
        self.fitness[root] == Fitness::Fit
    }
}

impl<'f> Library<'f> {
    /// `files` are by the key that [`ShapeSource`] gives. A shape that cannot be written is an omission.
    pub fn new(
        files: &'f [(String, File<'f>)],
        records: &PackedRecords,
        schema: Schema,
        omissions: &mut Omissions,
    ) -> Result<Self, SyntaxError> {
        let mut wanted: HashMap<String, Vec<(Id, u64)>> = HashMap::default();
        for (id, definition) in records.definitions.iter_with(&["shape_source"]) {
            let Some(pointer) = ShapeSource::of(&definition) else { continue };
            wanted.entry(pointer.file.to_owned()).or_default().push((id, pointer.instance));
        }
        let mut library = Self::default();
        for (position, (key, file)) in files.iter().enumerate() {
            let source = Source::new(file);
            let (shapes, assemblies, mut examiner) =
                (Shapes::find(&source)?, source.assemblies()?, Examiner::new(&source, schema));
            let mut representations = HashSet::default();
            for (id, slot) in
                wanted.get(&**key).into_iter().flatten().filter_map(|(id, number)| Some((*id, file.find(*number)?)))
            {
                match shape(position, shapes.representations(slot), assemblies.contains(&slot), &mut examiner)
                    .ok()
                    .flatten()
                {
                    Some(shape) => {
                        representations.extend(shape.representations.iter().map(|(slot, _)| *slot));
                        library.shapes.insert(id, shape);
                    }
                    None => omissions.add(format!("the shape of {}", records.describe(Kind::Definition, id))),
                }
            }
            let styles = styles(&mut examiner, &representations);
            if styles.contains(&None) {
                omissions.add(format!("{} colours", styles.iter().filter(|style| style.is_none()).count()));
            }
            library.styles.push(styles.into_iter().flatten().collect());
            drop(examiner);
            library.sources.push(source);
        }
        Ok(library)
    }
}

fn is_number(raw: &[u8]) -> bool {
    str::from_utf8(&unwrapped(raw)).is_ok_and(|digits| digits.parse::<f64>().is_ok())
}

fn shape(
    file: usize,
    all: &[Slot],
    is_assembly: bool,
    examiner: &mut Examiner<'_>,
) -> Result<Option<Shape>, SyntaxError> {
    let source = examiner.source;
    let (mut representations, mut first) = (Vec::new(), None);
    for &slot in all {
        let items = source.geometry_items(slot, is_assembly)?;
        if items.is_empty() {
            continue;
        }
        let Some(context) = source.peek(slot)?.taken_as("representation").link(2) else { return Ok(None) };
        if !examiner.is_in_schema[source.file.type_of(slot)]
            || !items.iter().chain([&context]).all(|each| examiner.is_fit(*each))
        {
            return Ok(None);
        }
        first = first.or(Some((context, length_unit_of(source, slot)?)));
        representations.push((slot, items));
    }
    Ok(first.map(|(context, unit)| Shape { file, representations, context, unit }))
}

/// The styled items of all that `examiner` found fit, and of `representations`. None for one that cannot be written.
fn styles(examiner: &mut Examiner<'_>, representations: &HashSet<Slot>) -> Vec<Option<Slot>> {
    let (source, mut relevant) = (examiner.source, Vec::new());
    for slot in ["styled_item", "over_riding_styled_item"]
        .into_iter()
        .flat_map(|entity| source.all(entity))
        .collect::<std::collections::BTreeSet<_>>()
    {
        let Ok(instance) = source.peek(slot) else { continue };
        let own = instance.after("styled_item", 1);
        let is_plain = matches!(&*source.type_name(slot), "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM");
        if let Some(item) = own
            .link(1)
            .filter(|item| is_plain && (examiner.fitness[*item] == Fitness::Fit || representations.contains(item)))
        {
            relevant.push((slot, representations.contains(&item), own.links(0).collect::<Vec<_>>()));
        }
    }
    let verdict = |(slot, is_of_representation, assignments): (Slot, bool, Vec<Slot>)| {
        let is_fit = if is_of_representation {
            assignments.into_iter().all(|each| examiner.is_fit(each))
        } else {
            examiner.is_fit(slot)
        };
        is_fit.then_some(slot)
    };
    relevant.into_iter().map(verdict).collect()
}
