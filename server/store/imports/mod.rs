//! An import: files are read, matched against what is stored, and loaded, all in one transaction.

mod amending;
mod kinship;
mod log;
mod price_list;
mod progress;
mod shapes;

use foldhash::{HashMap, HashSet};

pub use self::log::{ImportState, ImportStatus, ImportWatch};
pub use self::progress::{Progress, Running};
use super::bulk::Assigned;
use super::{Change, Lock, Result, SourceFile, Write, off_executor};
use crate::exchange::{self, Blob, FileLink, OnConflict, Outline, Plan, ReadOptions, Report, Roots, Terms, Upload};
use crate::model::{Id, Kind, Records};
use crate::structure::Revisions;

#[derive(Debug, Clone)]
pub struct ImportOptions {
    pub read: ReadOptions,
    pub on_conflict: OnConflict,
    pub dry_run: bool,
    /// The newest change when the request came in.
    pub started: Change,
}

/// Files that were read and obey the rules.
pub struct ReadFiles {
    uploads: Vec<(Option<String>, Upload)>,
    /// Of each: its bytes, and the digest of the upload that it was in.
    sources: Vec<(Blob, String)>,
}

impl ReadFiles {
    pub async fn read(sources: &[SourceFile], options: &ImportOptions, progress: &Progress) -> Result<Self> {
        let (blobs, digests): (Vec<_>, Vec<_>) =
            sources.iter().map(|source| (source.blob.clone(), source.digest.clone())).unzip();
        let (options, progress) = (options.clone(), progress.clone());
        off_executor(move || {
            let files = exchange::unpack(&blobs, options.read.limits)?;
            progress.start("reading", files.iter().map(|file| file.len() as u64).sum());
            let (mut uploads, mut sources) = (Vec::new(), Vec::new());
            for file in files.into_iter().take_while(|_| !progress.is_abandoned()) {
                let mut upload = exchange::read(&file, &options.read)?;
                file.rest();
                upload.set_origin(&digests[file.origin.0], file.origin.1);
                uploads.push((file.name.clone(), upload));
                progress.advance(file.len() as u64);
                sources.push((file.clone(), digests[file.origin.0].clone()));
            }
            Ok(Self { uploads, sources })
        })
        .await
    }

    fn in_order(self, order: &[(usize, Vec<FileLink>)]) -> impl Iterator<Item = LinkedFile<'_>> {
        let mut linked_to = vec![Vec::new(); self.uploads.len()];
        order.iter().flat_map(|(_, links)| links).for_each(|link| linked_to[link.file].push(link.definition));
        let mut files: Vec<_> = self.uploads.into_iter().zip(self.sources).zip(linked_to).map(Some).collect();
        order.iter().filter_map(move |(position, links)| {
            let (((_, upload), (bytes, digest)), linked_to) = files[*position].take()?;
            Some(LinkedFile { position: *position, bytes, digest, upload, links, linked_to })
        })
    }
}

/// What the files of an upload have come to so far.
#[derive(Default)]
struct Imported {
    report: Report,
    roots: Roots<Id>,
    new_definitions: HashSet<Id>,
    /// The versions that were added for the roots of its files.
    tops: HashSet<Id>,
    /// Whether a stored definition got usages.
    has_refilled: bool,
    /// From a definition in an added version to the stored one that it differs from.
    predecessors: HashMap<Id, Id>,
    /// For the definitions that other files link to: from a file's position and its own id to the stored id.
    link_targets: HashMap<(usize, Id), Id>,
}

/// One file, and how it stands to the others of its upload.
struct LinkedFile<'l> {
    position: usize,
    bytes: Blob,
    digest: String,
    upload: Upload,
    /// Its own links, which lead to earlier files.
    links: &'l [FileLink],
    /// Those of its definitions to which later files link.
    linked_to: Vec<Id>,
}

impl Write {
    /// Files are taken children first, and a later one is matched against an earlier one as against stored data.
    pub async fn import(
        &mut self,
        mut read_files: ReadFiles,
        options: &ImportOptions,
        progress: &Progress,
    ) -> Result<Report> {
        // Two imports would each find a new part missing and each create it. Other writes do not wait here.
        self.lock(Lock::Namespace, &options.read.namespace).await?;
        if options.read.is_price_list {
            return self.import_price_lists(read_files, options, progress).await;
        }
        let (order, mut imported) = (exchange::link_files(&read_files.uploads), Imported::default());
        if let Some(number) = &options.read.root_number {
            exchange::name_root(&mut read_files.uploads, &order, number)?;
        }
        for (file, done) in read_files.in_order(&order).zip(0..) {
            progress.start("matching", order.len() as u64);
            progress.advance(done);
            self.import_file(file, options, progress, &mut imported).await?;
        }
        self.finish_report(imported).await
    }

    async fn import_file(
        &mut self,
        LinkedFile { position, bytes, digest, mut upload, links, linked_to }: LinkedFile<'_>,
        options: &ImportOptions,
        progress: &Progress,
        imported: &mut Imported,
    ) -> Result<()> {
        let stored_end = |link: &FileLink| imported.link_targets.get(&(link.file, link.definition)).copied();
        let links = links.iter().filter_map(|link| Some((link.mention, stored_end(link)?))).collect();
        let (namespace, clues) = (&options.read.namespace, std::mem::take(&mut upload.clues));
        let terms = Terms {
            policy: options.on_conflict,
            clues,
            links,
            is_repeat: self.was_imported(&digest, namespace).await?,
            passed_over: Vec::new(),
        };
        let (outline, mut plan) = self.plan_file((&mut upload, &bytes), terms, namespace, &imported.tops).await?;
        imported.report.add_file(bytes.name.as_deref(), &mut upload);
        imported.report.add_plan(&mut plan);

        imported.has_refilled |= !plan.refilled.is_empty();
        let predecessors = std::mem::take(&mut plan.predecessors);
        let version_of = |id| Some(plan.additions.records.definitions.get(id)?.version_id);
        let tops: Vec<Id> =
            outline.root_ids().filter(|id| predecessors.contains_key(id)).filter_map(version_of).collect();
        let assigned = self.carry_out(plan, options.started, progress).await?;
        let stored_id = |id| assigned.stored_id(Kind::Definition, id);
        imported.tops.extend(tops.into_iter().map(|id| assigned.stored_id(Kind::Version, id)));
        imported.new_definitions.extend(assigned.new_ids(Kind::Definition));
        imported.predecessors.extend(predecessors.into_iter().map(|(id, predecessor)| (stored_id(id), predecessor)));
        imported.link_targets.extend(linked_to.into_iter().map(|id| ((position, id), stored_id(id))));
        imported.roots.add(outline, stored_id);
        Ok(())
    }

    /// Takes the records out of `upload`, and matches them against the stored ones. `bytes` are the file's.
    async fn plan_file(
        &mut self,
        (upload, bytes): (&mut Upload, &Blob),
        mut terms: Terms,
        namespace: &str,
        tops: &HashSet<Id>,
    ) -> Result<(Outline, Plan)> {
        let (mut file, mut warnings) = (std::mem::take(&mut upload.records), std::mem::take(&mut upload.warnings));
        let mut stored = self.gather_counterparts(&file, namespace, &mut terms, tops).await?;
        if exchange::doubt_former_repeats(&file, &stored.records, &mut terms.clues) {
            stored = self.gather_counterparts(&file, namespace, &mut terms, tops).await?;
        }
        if terms.needs_every_usage() {
            stored = off_executor(|| stored.unpack()).await;
        }
        let rivals = exchange::rivals(&file, &stored.records, &terms.clues);
        self.adopt_fingerprints((&mut file, bytes), &stored.records, &rivals).await?;
        let (outline, plan, warnings) = off_executor(move || {
            exchange::identify(&mut file, &stored.records, &mut terms, &mut warnings);
            (Outline::of(&file), exchange::reconcile(file, stored, &terms, &mut warnings), warnings)
        })
        .await;
        upload.warnings = warnings;
        Ok((outline, plan?))
    }

    async fn was_imported(&mut self, digest: &str, namespace: &str) -> Result<bool> {
        let query = sqlx::query_scalar(
            "SELECT EXISTS (SELECT FROM import_files JOIN imports ON id = import_id WHERE digest = $1 AND namespace = $2)",
        );
        Ok(query.bind(digest).bind(namespace).fetch_one(self.connection()).await?)
    }

    async fn carry_out(&mut self, plan: Plan, started: Change, progress: &Progress) -> Result<Assigned> {
        self.alter_stored(&plan, started).await?;
        let assigned = self.create_all(plan.additions, progress).await?;
        self.successors.extend(plan.successors.into_iter().map(|id| assigned.stored_id(Kind::Version, id)));
        Ok(assigned)
    }

    async fn finish_report(&mut self, imported: Imported) -> Result<Report> {
        let Imported { mut report, roots, new_definitions, predecessors, has_refilled, .. } = imported;
        let is_any_rewritten =
            [Kind::Definition, Kind::Usage].iter().any(|kind| self.altered.contains(kind)) || has_refilled;
        for (id, mut root) in off_executor(|| roots.largest_first()).await {
            root.definition_id = Some(id);
            root.is_new = new_definitions.contains(&id);
            root.predecessor = predecessors.get(&id).copied().or((!root.is_new && is_any_rewritten).then_some(id));
            report.roots.push(root);
        }
        self.name_roots(&mut report).await?;
        let mut warnings = exchange::Warnings::default();
        if let Some(largest) = report.roots.first_mut() {
            self.judge_kinship(largest, &mut warnings).await?;
        }
        report.add_warnings(None, warnings);
        Ok(report)
    }

    /// A root may have become a new revision, or matched one that an earlier import added.
    async fn name_roots(&mut self, report: &mut Report) -> Result<()> {
        let ids: Vec<Id> = report.roots.iter().filter_map(|root| root.definition_id).collect();
        let mut records = Records::default();
        self.load_by(Kind::Definition, "id", &ids, &mut records).await?;
        self.load_references(&mut records).await?;
        self.load_attached(Kind::Version, "product_id", &mut records).await?;
        let (revisions, mut warnings) = (Revisions::by_product(&records), exchange::Warnings::default());
        for (id, root) in report.roots.iter_mut().filter_map(|root| Some((root.definition_id?, root))) {
            let version = &records.versions[records.definitions[id].version_id];
            root.revision.clone_from(&version.revision);
            if let Some(newest) = revisions[&version.product_id].newest().filter(|newest| newest.label != root.revision)
            {
                warnings.add("not_newest", None, || {
                    let (own, number, newest) = (&root.revision, &root.number, newest.label);
                    format!("The file is revision {own} of {number}, and {newest} is newer. Ask for it by `revision`.")
                });
            }
        }
        report.add_warnings(None, warnings);
        Ok(())
    }
}
