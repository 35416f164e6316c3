//! A shape whose fingerprint is new may still be a stored one. Only their source files can tell.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::exchange::step::{Form, read_forms};
use crate::exchange::{Blob, ShapeSource, UnpackLimits, unpack};
use crate::model::{Id, Records};
use crate::store::{Reader, Result, off_executor};

/// How many stored files the shapes of one file are held against.
const MAX_SOURCES: usize = 12;

/// A shape of the file beside a stored one.
struct Trial {
    fingerprint: String,
    instance: u64,
    stored_fingerprint: String,
    stored_instance: u64,
}

/// By the digest of an upload and the position of a file in it, the likeliest first.
type Trials = Vec<((String, usize), Vec<Trial>)>;

/// `rivals` are pairs of a definition of the file and a stored one, the likeliest first.
fn trials(file: &Records, stored: &Records, rivals: &[(Id, Id)]) -> Trials {
    let (mut all, mut seen): (Trials, _) = (Vec::new(), HashSet::default());
    for (new, old) in rivals.iter().map(|(id, stored_id)| (&file.definitions[*id], &stored.definitions[*stored_id])) {
        let (Some(fingerprints), Some((own, source))) =
            (new.geometry.as_ref().zip(old.geometry.as_ref()), ShapeSource::of(new).zip(ShapeSource::of(old)))
        else {
            continue;
        };
        let key = (source.digest.to_owned(), source.position);
        if all.len() < MAX_SOURCES && all.iter().all(|(other, _)| *other != key) {
            all.push((key.clone(), Vec::new()));
        }
        if let Some((_, trials)) = all.iter_mut().find(|(other, _)| *other == key).filter(|_| seen.insert(fingerprints))
        {
            let (fingerprint, stored_fingerprint) = (fingerprints.0.clone(), fingerprints.1.clone());
            trials.push(Trial {
                fingerprint,
                instance: own.instance,
                stored_fingerprint,
                stored_instance: source.instance,
            });
        }
    }
    all
}

/// The file's forms, and the stored fingerprint of each that has turned out to have one.
struct Verdicts {
    forms: HashMap<u64, Form>,
    fingerprints: BTreeMap<String, String>,
}

impl Verdicts {
    fn add(&mut self, source: &[u8], trials: Vec<Trial>) {
        let stored = read_forms(source, trials.iter().map(|trial| trial.stored_instance).collect::<HashSet<_>>());
        for trial in trials {
            let pair = self.forms.get(&trial.instance).zip(stored.get(&trial.stored_instance));
            if !self.fingerprints.contains_key(&trial.fingerprint) && pair.is_some_and(|(new, old)| new.is_like(old)) {
                self.fingerprints.insert(trial.fingerprint, trial.stored_fingerprint);
            }
        }
    }
}

impl Reader {
    /// Gives each shape of `file` that is like a rival's the fingerprint of that one. `bytes` are the file's.
    pub(super) async fn adopt_fingerprints(
        &mut self,
        (file, bytes): (&mut Records, &Blob),
        stored: &Records,
        rivals: &[(Id, Id)],
    ) -> Result<()> {
        let all = trials(file, stored, rivals);
        if all.is_empty() {
            return Ok(());
        }
        let wanted: HashSet<u64> = all.iter().flat_map(|(_, trials)| trials).map(|trial| trial.instance).collect();
        let bytes = bytes.clone();
        let mut verdicts =
            Verdicts { forms: off_executor(move || read_forms(&bytes, wanted)).await, fingerprints: BTreeMap::new() };
        for ((digest, position), mut trials) in all {
            trials.retain(|trial| !verdicts.fingerprints.contains_key(&trial.fingerprint));
            if trials.is_empty() {
                continue;
            }
            let upload = self.source(None, &digest).await?;
            verdicts = off_executor(move || {
                // One of this very upload is not stored yet, and is empty here.
                if let Some(source) = unpack(&[upload], UnpackLimits::NONE).unwrap_or_default().get(position) {
                    verdicts.add(source, trials);
                }
                verdicts
            })
            .await;
        }
        for fingerprint in file.definitions.iter_mut().filter_map(|(_, definition)| definition.geometry.as_mut()) {
            if let Some(adopted) = verdicts.fingerprints.get(fingerprint) {
                fingerprint.clone_from(adopted);
            }
        }
        Ok(())
    }
}
