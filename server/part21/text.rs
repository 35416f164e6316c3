//! The escapes of Part 21 strings, in both directions.

use std::fmt::Write;

use super::encoding::Encoding;
use super::lexer::unwrapped;

/// The text between a string's apostrophes. A backslash that starts no escape is kept, as in a Windows path.
pub fn decode(raw: &[u8], encoding: Encoding) -> String {
    // Characters come first and escapes second, since a trail byte may look like a backslash.
    let bytes = unwrapped(raw);
    let decoded = encoding.decode(&bytes);
    let mut rest: &str = &decoded;
    let mut text = String::with_capacity(rest.len());
    let mut page = b'A';
    while let Some(at) = rest.find(['\\', '\'']) {
        let (plain, special) = rest.split_at(at);
        text.push_str(plain);
        rest = if let Some(after) = special.strip_prefix('\'') {
            text.push('\'');
            after.strip_prefix('\'').unwrap_or(after)
        } else if let Some(after) = escape(special, &mut page, &mut text) {
            after
        } else {
            // A writer that knows only bytes doubles a trail byte too.
            if !plain.chars().next_back().is_some_and(|last| encoding.ends_in_backslash(last)) {
                text.push('\\');
            }
            &special[1..]
        };
    }
    text.push_str(rest);
    text
}

/// Decodes the escape at the start of `input` and gives what follows it.
fn escape<'a>(input: &'a str, page: &mut u8, text: &mut String) -> Option<&'a str> {
    match input.as_bytes() {
        [_, b'\\', ..] => {
            text.push('\\');
            Some(&input[2..])
        }
        [_, b'S', b'\\', low @ b' '..=b'~', ..] => {
            text.push(upper_half(*page, low + 0x80));
            let after = &input[4..];
            Some(if *low == b'\'' { after.strip_prefix('\'').unwrap_or(after) } else { after })
        }
        // Where a printer is to begin a new line or page. Neither is a part of the text.
        [_, b'N' | b'F', b'\\', ..] => Some(&input[3..]),
        [_, b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = *part;
            Some(&input[4..])
        }
        [_, b'X' | b'x', b'\\', ..] => {
            text.push(char::from_u32(hexadecimal(input.as_bytes().get(3..5)?)?)?);
            Some(&input[5..])
        }
        [_, b'X' | b'x', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, after) = input[4..].split_at(input[4..].find('\\')?);
            let size = usize::from(width - b'0') * 2;
            if digits.len() % size != 0 || !after.get(..4)?.eq_ignore_ascii_case("\\X0\\") {
                return None;
            }
            let codes: Vec<u32> = digits.as_bytes().chunks(size).map(hexadecimal).collect::<Option<_>>()?;
            if *width == b'2' {
                let units = codes.iter().map(|code| *code as u16);
                text.extend(char::decode_utf16(units).map(|each| each.unwrap_or(char::REPLACEMENT_CHARACTER)));
            } else {
                text.extend(codes.iter().map(|code| char::from_u32(*code).unwrap_or(char::REPLACEMENT_CHARACTER)));
            }
            Some(&after[4..])
        }
        _ => None,
    }
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, digit| Some(code << 4 | char::from(*digit).to_digit(16)?))
}

/// A character of ISO 8859, whose parts 1 to 9 are the pages A to I.
fn upper_half(page: u8, byte: u8) -> char {
    Encoding::from_label(&format!("iso-8859-{}", page - b'A' + 1))
        .and_then(|part| part.decode(&[byte]).chars().next())
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Appends `text` as a string literal in printable ASCII, which every edition's readers take.
pub fn encode(text: &str, out: &mut String) {
    out.push('\'');
    let mut open_width = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            '\0'..='\u{ffff}' => 2,
            _ => 4,
        };
        if width != open_width {
            if open_width != 0 {
                out.push_str("\\X0\\");
            }
            if width != 0 {
                out.push_str(if width == 2 { "\\X2\\" } else { "\\X4\\" });
            }
            open_width = width;
        }
        match character {
            '\'' => out.push_str("''"),
            '\\' => out.push_str("\\\\"),
            ' '..='~' => out.push(character),
            _ => {
                write!(out, "{:0digits$X}", u32::from(character), digits = width * 2).expect("a String takes any write")
            }
        }
    }
    if open_width != 0 {
        out.push_str("\\X0\\");
    }
    out.push('\'');
}
