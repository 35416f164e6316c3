//! The formats that commands write, and the choice of one by a flag or by the output's name.

use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// Aligned, for people. The command lays it out; all others come from the server as they are.
    Text,
    Csv,
    Json,
    Xlsx,
    Step,
    CycloneDx,
}

impl Format {
    const ALL: [Self; 6] = [Self::Text, Self::Csv, Self::Json, Self::Xlsx, Self::Step, Self::CycloneDx];

    /// As `--format` and the API spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Xlsx => "xlsx",
            Self::Step => "step",
            Self::CycloneDx => "cyclonedx",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        // `tenon bom` calls its text a tree.
        Self::ALL.into_iter().find(|format| format.name() == name).or((name == "tree").then_some(Self::Text))
    }

    fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Text => &["txt"],
            Self::Csv => &["csv"],
            Self::Json | Self::CycloneDx => &["json"],
            Self::Xlsx => &["xlsx"],
            Self::Step => &["stp", "step", "p21"],
        }
    }

    fn has_ending(self, ending: &str) -> bool {
        self.endings().contains(&ending)
    }

    /// An ending that is no other format's, such as `.tmp`, is the user's own business. So is `.txt` for any text.
    fn may_be_forced_into(self, ending: &str) -> bool {
        self.has_ending(ending)
            || (Self::Text.has_ending(ending) && self != Self::Xlsx)
            || !Self::ALL.iter().any(|format| format.has_ending(ending))
    }
}

/// The stated format, else the one of `offered` that the file's ending names, else none.
///
/// A name that promises another format is refused: CSV in `parts.pdf` would fail only when someone opens it.
pub fn choose(stated: Option<Format>, file: Option<&Path>, offered: &[Format]) -> Result<Option<Format>, String> {
    let Some((file, ending)) = file.and_then(|file| Some((file.display(), file.extension()?))) else {
        return Ok(stated);
    };
    let ending = ending.to_string_lossy().to_ascii_lowercase();
    match stated {
        Some(format) if format.may_be_forced_into(&ending) => Ok(stated),
        Some(format) => Err(format!("cannot write {file}: a .{ending} file does not hold {}", format.name())),
        None => offered.iter().find(|format| format.has_ending(&ending)).map(|format| Some(*format)).ok_or_else(|| {
            let endings: Vec<_> = offered.iter().flat_map(|format| format.endings()).copied().collect();
            format!("cannot write {file}: this command writes .{}, and not .{ending}", endings.join(", ."))
        }),
    }
}
