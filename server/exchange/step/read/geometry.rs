//! A fingerprint of each definition's shape, blind to instance numbers, names and layout.
//!
//! Fingerprints are stored and compared with those of later files, so what goes into them must not change.

use xxhash_rust::xxh3::xxh3_64;

use super::Reader;
use crate::exchange::step::shapes::Shapes;
use crate::exchange::step::source::Source;
use crate::model::Id;
use crate::part21::{Slot, SyntaxError, Token, unwrapped};

impl Reader<'_> {
    pub(super) fn geometry(&mut self, shapes: &Shapes) -> Result<(), SyntaxError> {
        if shapes.of.is_empty() {
            return Ok(());
        }
        let source = self.source;
        let (assemblies, mut hasher) = (source.assemblies()?, Hasher::new(source));
        for (&owner, representations) in &shapes.of {
            if self.records.definitions.get(owner as Id).is_none() {
                continue;
            }
            let is_assembly = assemblies.contains(&owner);
            let fingerprint = self.fingerprint(representations, is_assembly, &mut hasher);
            let fault = fingerprint.as_ref().err().map(|error| (error.line, error.to_string())).or(hasher.fault.take());
            let number = self.records.part_number(owner as Id);
            if let Some((line, fault)) = fault {
                let message = || format!("The shape of {number} is malformed, and an export leaves it out: {fault}.");
                self.warnings.add("malformed_geometry", Some(line), message);
            }
            // One that cannot even be taken apart is still a shape, so that an export says that it lacks it.
            let whole = |_| {
                let hashes: Vec<u8> =
                    representations.iter().flat_map(|slot| hasher.hash(*slot).to_le_bytes()).collect();
                hasher.fault = None;
                Some(format!("{:016x}", xxh3_64(&hashes)))
            };
            let fingerprint = fingerprint.unwrap_or_else(whole);
            let Some((definition, fingerprint)) = self.records.definitions.get_mut(owner as Id).zip(fingerprint) else {
                continue;
            };
            (definition.geometry, definition.external_file) = (Some(fingerprint), None);
            definition.shape_source = Some(source.file.number(owner).to_string());
            if is_assembly {
                self.warn("assembly_has_own_shape", owner, || {
                    format!(
                        "{number} has a shape of its own beside its children. That is no part, and no BOM lists it."
                    )
                });
            }
        }
        Ok(())
    }

    /// None if they hold no geometry.
    fn fingerprint(
        &mut self,
        representations: &[Slot],
        is_assembly: bool,
        hasher: &mut Hasher<'_>,
    ) -> Result<Option<String>, SyntaxError> {
        let mut hashes = Vec::new();
        for &slot in representations {
            let scale = self.length_unit(slot)?.to_le_bytes();
            for item in self.source.geometry_items(slot, is_assembly)? {
                hashes.push(xxh3_64(&[hasher.hash(item).to_le_bytes(), scale].concat()));
            }
        }
        hashes.sort_unstable();
        hashes.dedup();
        let bytes: Vec<u8> = hashes.iter().flat_map(|hash| hash.to_le_bytes()).collect();
        Ok((!hashes.is_empty()).then(|| format!("{:016x}", xxh3_64(&bytes))))
    }
}

const UNSEEN: u64 = 0;
/// Also the hash of a reference that leads nowhere or round a cycle.
const OPEN: u64 = 1;

/// Hashes an instance together with all that it refers to, each instance once.
struct Hasher<'s> {
    source: &'s Source<'s>,
    hashes: Vec<u64>,
    /// The first since it was last taken, with its line.
    fault: Option<(u64, String)>,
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
        Self { source, hashes: vec![UNSEEN; source.file.instance_count()], fault: None, buffer: Vec::new() }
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
        let mut doubt = None;
        let outcome = file.visit_tokens(slot, |token| match token {
            Token::Reference(number) => {
                buffer.push(b'#');
                let found = file.find(number);
                references.extend(found);
                if found.is_none() {
                    doubt = Some(format!("refers to #{number}, which is not in the file"));
                }
            }
            Token::Number(raw) => {
                let parse = |raw: &[u8]| str::from_utf8(raw).ok()?.parse::<f64>().ok();
                let value = parse(raw).or_else(|| parse(&unwrapped(raw))).unwrap_or(f64::NAN);
                if value.is_nan() {
                    doubt = Some("has a number that cannot be read".to_owned());
                }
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
        let doubt = doubt.map(|doubt| (file.line(slot), format!("{} {doubt}", self.source.mention(slot))));
        self.fault = self.fault.take().or(outcome.err().map(|error| (error.line, error.to_string()))).or(doubt);
        Frame { slot, own_hash: xxh3_64(&self.buffer), first, next: first }
    }
}
