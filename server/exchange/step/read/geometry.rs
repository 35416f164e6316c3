//! A fingerprint of each definition's shape, blind to instance numbers, names and layout.
//!
//! Fingerprints are stored and compared with those of later files, so what goes into them must not change.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Reader;
use crate::exchange::step::source::Source;
use crate::model::Id;
use crate::part21::{Slot, SyntaxError, Token, unwrapped};

impl Reader<'_> {
    pub(super) fn geometry(&mut self) {
        if let Err(error) = self.fingerprint_shapes() {
            self.warnings
                .add("malformed_geometry", Some(error.line), || format!("The shapes could not be read: {error}."));
        }
    }

    fn fingerprint_shapes(&mut self) -> Result<(), SyntaxError> {
        let shapes = self.shape_representations()?;
        if shapes.is_empty() {
            return Ok(());
        }
        let assemblies: HashSet<Id> = self
            .records
            .usages
            .iter()
            .filter(|(_, usage)| usage.is_counted())
            .map(|(_, usage)| usage.parent_id)
            .collect();
        let mut hasher = Hasher::new(self.source);
        for (definition_id, representations) in shapes {
            let mut hashes = Vec::new();
            for slot in representations {
                let instance = self.source.peek(slot)?;
                let representation = instance.taken_as("representation");
                // Axes, and an assembly's mapped items, say where children go: that belongs to the usages.
                let is_placement = |name: &str| {
                    name.starts_with("axis2_placement")
                        || (name == "mapped_item" && assemblies.contains(&definition_id))
                };
                let items: Vec<Slot> =
                    representation.links(1).filter(|item| !self.source.is_named(*item, is_placement)).collect();
                let scale = self.length_unit(slot)?.to_le_bytes();
                for item in items {
                    hashes.push(xxh3_64(&[hasher.hash(item).to_le_bytes(), scale].concat()));
                }
            }
            hashes.sort_unstable();
            hashes.dedup();
            if let Some(definition) = self.records.definitions.get_mut(definition_id).filter(|_| !hashes.is_empty()) {
                let bytes: Vec<u8> = hashes.iter().flat_map(|hash| hash.to_le_bytes()).collect();
                definition.geometry = Some(format!("{:016x}", xxh3_64(&bytes)));
            }
        }
        hasher.first_error.map_or(Ok(()), Err)
    }

    /// Each definition's shape representations: its own, and those tied to them without a transformation.
    fn shape_representations(&self) -> Result<Vec<(Id, Vec<Slot>)>, SyntaxError> {
        let source = self.source;
        let mut own: std::collections::BTreeMap<Id, Vec<Slot>> = Default::default();
        for slot in source.all("shape_definition_representation") {
            let instance = source.peek(slot)?;
            let link = instance.of("property_definition_representation");
            if let (Some(shape), Some(representation)) = (link.link(0), link.link(1))
                && let Some(definition_id) = self.described_definition(shape)?
            {
                own.entry(definition_id).or_default().push(representation);
            }
        }
        let mut tied: HashMap<Slot, Vec<Slot>> = HashMap::default();
        for slot in source.all("shape_representation_relationship") {
            if !source.is(slot, "representation_relationship_with_transformation") {
                let instance = source.peek(slot)?;
                let ends = instance.taken_as("representation_relationship");
                if let (Some(first), Some(second)) = (ends.link(2), ends.link(3)) {
                    tied.entry(first).or_default().push(second);
                    tied.entry(second).or_default().push(first);
                }
            }
        }
        let owned: HashSet<Slot> = own.values().flatten().copied().collect();
        for representations in own.values_mut() {
            let (mut seen, mut next) = (HashSet::default(), 0);
            while let Some(slot) = representations.get(next) {
                let others = tied.get(slot).into_iter().flatten();
                representations.extend(others.filter(|other| !owned.contains(other) && seen.insert(**other)));
                next += 1;
            }
        }
        Ok(own.into_iter().collect())
    }
}

const UNSEEN: u64 = 0;
/// Also the hash of a reference that leads nowhere or round a cycle.
const OPEN: u64 = 1;

/// Hashes an instance together with all that it refers to, each instance once.
struct Hasher<'s> {
    source: &'s Source<'s>,
    hashes: Vec<u64>,
    first_error: Option<SyntaxError>,
    buffer: Vec<u8>,
}

struct Frame {
    slot: Slot,
    own_hash: u64,
    /// Its references are those from here on in the shared list.
    first: usize,
    next: usize,
}

impl<'s> Hasher<'s> {
    fn new(source: &'s Source<'s>) -> Self {
        Self { source, hashes: vec![UNSEEN; source.file.instance_count()], first_error: None, buffer: Vec::new() }
    }

    fn hash(&mut self, root: Slot) -> u64 {
        let mut references = Vec::new();
        let mut stack = Vec::from_iter((self.hashes[root] == UNSEEN).then(|| self.enter(root, &mut references)));
        while let Some(frame) = stack.last_mut() {
            if let Some(&slot) = references.get(frame.next) {
                frame.next += 1;
                if self.hashes[slot] == UNSEEN {
                    stack.push(self.enter(slot, &mut references));
                }
                continue;
            }
            self.buffer.clear();
            self.buffer.extend(frame.own_hash.to_le_bytes());
            self.buffer.extend(references.drain(frame.first..).flat_map(|slot| self.hashes[slot].to_le_bytes()));
            self.hashes[frame.slot] = xxh3_64(&self.buffer).max(OPEN + 1);
            stack.pop();
        }
        self.hashes[root]
    }

    fn enter(&mut self, slot: Slot, references: &mut Vec<Slot>) -> Frame {
        let (file, buffer, first) = (self.source.file, &mut self.buffer, references.len());
        self.hashes[slot] = OPEN;
        buffer.clear();
        let outcome = file.visit_tokens(slot, |token| match token {
            Token::Reference(number) => {
                buffer.push(b'#');
                references.extend(file.find(number));
            }
            Token::Number(raw) => {
                let parse = |raw: &[u8]| str::from_utf8(raw).ok()?.parse::<f64>().ok();
                let value = parse(raw).or_else(|| parse(&unwrapped(raw))).unwrap_or(f64::NAN);
                // Adding zero turns -0 into 0.
                buffer.extend((value + 0.0).to_le_bytes());
            }
            Token::Keyword(raw) | Token::Enumeration(raw) | Token::Binary(raw) | Token::External(raw) => {
                buffer.extend(raw.iter().filter(|byte| !byte.is_ascii_whitespace()).map(u8::to_ascii_uppercase));
            }
            Token::Open => buffer.push(b'('),
            Token::Close => buffer.push(b')'),
            Token::Comma => buffer.push(b','),
            _ => {}
        });
        self.first_error = self.first_error.take().or(outcome.err());
        Frame { slot, own_hash: xxh3_64(&self.buffer), first, next: first }
    }
}
