//! Scans the pieces of a large file side by side.
//!
//! Where an instance begins can only be guessed from the middle of a file, since a string or a comment may hold
//! anything. So a piece counts only if the scan from the file's start arrives exactly at its start. That scan also
//! goes through any piece that was guessed wrong or has a fault, and so it alone decides what is wrong with a file.

use memchr::memchr_iter;

use super::scanner::Scanner;
use crate::budget;

pub struct Piece<'a> {
    pub start: usize,
    /// It stands after the last instance that it took.
    pub scanner: Scanner<'a>,
}

/// At most `count` pieces of what follows `from`, in order. The scan of a file in one piece is left to the caller.
pub fn scan(bytes: &[u8], from: usize, count: usize) -> Vec<Piece<'_>> {
    if count < 2 {
        return Vec::new();
    }
    let cut = |position: usize| from + (bytes.len() - from) * position / count;
    let guesses = (1..count).filter_map(|position| likely_start(bytes, cut(position), cut(position + 1)));
    let starts: Vec<usize> = [from].into_iter().chain(guesses).chain([bytes.len()]).collect();
    let ranges: Vec<_> = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let pieces = budget::side_by_side(&ranges, |range| {
        let mut scanner = Scanner::new(bytes, range.start);
        scanner.instances_before(range.end).ok().map(|()| Piece { start: range.start, scanner })
    });
    pieces.into_iter().flatten().collect()
}

/// The first `#` between `from` and `to` that follows a `;`.
fn likely_start(bytes: &[u8], from: usize, to: usize) -> Option<usize> {
    let piece = &bytes[from..to];
    memchr_iter(b';', piece).find_map(|semicolon| {
        let rest = piece[semicolon + 1..].trim_ascii_start();
        rest.starts_with(b"#").then(|| to - rest.len())
    })
}
