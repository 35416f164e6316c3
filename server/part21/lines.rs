//! Turns byte offsets into lines and columns, for LF, CRLF and CR line ends.

use std::sync::OnceLock;

use memchr::{memchr, memchr_iter, memrchr2};

const BLOCK: usize = 1024;

/// They are counted when the first is asked for, which in a sound file is never.
#[derive(Default)]
pub struct Lines(OnceLock<Counts>);

struct Counts {
    line_end: u8,
    /// How many lines end before each block.
    before_block: Vec<u64>,
}

impl Counts {
    fn new(bytes: &[u8]) -> Self {
        // A CR-only file may still end with an LF that an editor added.
        let body = bytes.trim_ascii_end();
        let line_end = if memchr(b'\n', body).is_none() && memchr(b'\r', body).is_some() { b'\r' } else { b'\n' };
        let mut before_block = vec![0];
        let mut total = 0;
        for block in bytes.chunks(BLOCK) {
            total += memchr_iter(line_end, block).count() as u64;
            before_block.push(total);
        }
        Self { line_end, before_block }
    }
}

impl Lines {
    pub fn line(&self, bytes: &[u8], offset: usize) -> u64 {
        let Counts { line_end, before_block } = self.0.get_or_init(|| Counts::new(bytes));
        let block = offset / BLOCK;
        let within = memchr_iter(*line_end, &bytes[block * BLOCK..offset]).count();
        before_block[block] + within as u64 + 1
    }

    /// The bytes of the line that `offset` is in, up to `offset`.
    pub fn line_before(bytes: &[u8], offset: usize) -> &[u8] {
        let start = memrchr2(b'\n', b'\r', &bytes[..offset]).map_or(0, |end| end + 1);
        &bytes[start..offset]
    }
}
