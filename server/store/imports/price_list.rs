//! An import that has only offers, for products that are stored.

use super::{ImportOptions, Progress, ReadFiles};
use crate::exchange::{Quote, Report, plan_price_list};
use crate::model::{Kind, Records};
use crate::store::{Result, Write, off_executor};

impl Write {
    pub(super) async fn import_price_lists(
        &mut self,
        files: ReadFiles,
        options: &ImportOptions,
        progress: &Progress,
    ) -> Result<Report> {
        let mut report = Report::default();
        for (name, mut upload) in files.uploads {
            let quotes = std::mem::take(&mut upload.clues.quotes);
            let stored = self.gather_quoted(&quotes, &options.read.namespace).await?;
            let ((mut plan, unknown), mut upload) =
                off_executor(move || (plan_price_list(quotes, &stored, &mut upload.warnings), upload)).await;
            report.add_file(name.as_deref(), &mut upload);
            report.add_plan(&mut plan);
            report.unknown_numbers.extend(unknown);
            self.carry_out(plan, options.started, progress).await?;
        }
        Ok(report)
    }

    /// The products that have one of the keys as their number, or as the SKU or MPN of an offer; with all their offers.
    async fn gather_quoted(&mut self, quotes: &[Quote], namespace: &str) -> Result<Records> {
        let (keys, mut stored): (Vec<&str>, _) = (quotes.iter().flat_map(Quote::keys).collect(), Records::default());
        self.load_numbered(Kind::Product, &keys, Some(namespace), &mut stored).await?;
        let by_offer = "namespace = $2 AND id IN (
            SELECT product_id FROM offers JOIN unnest($1::text[]) code ON sku = code
            UNION SELECT product_id FROM offers JOIN unnest($1::text[]) code ON mpn = code)";
        let query = self.select(Kind::Product, by_offer).persistent(false).bind(&keys).bind(namespace);
        self.load(Kind::Product, query, &mut stored).await?;
        self.load_attached(Kind::Offer, "product_id", &mut stored).await?;
        Ok(stored)
    }
}
