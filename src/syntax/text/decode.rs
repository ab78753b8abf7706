//! Bytes to text, and text to one spelling of what editors spell in several ways.

use super::diagnostic::{Diagnostic, Lines, Span};
use crate::model::limits;
use std::borrow::Cow;

/// Bytes 0x80 to 0x9F of Windows-1252. All others are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub fn check_size(bytes: usize) -> Result<(), Diagnostic> {
    if bytes > limits::FILE_BYTES {
        return Err(Lines::new("").locate(&Span::default().limit(limits::FILE_BYTES, "bytes in a file")));
    }
    Ok(())
}

/// Reads UTF-8, UTF-16 (with or without a byte-order mark), or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_in_place(bytes).map(Cow::into_owned)
}

/// UTF-8 is not copied, which counts for a file near the limit.
pub fn decode_in_place(bytes: &[u8]) -> Result<Cow<'_, str>, Diagnostic> {
    check_size(bytes.len())?;
    let text: Cow<str> = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Diagnostic::general("This file is in UTF-32. Save it as UTF-8."));
        }
        [b'P', b'K', 3, 4, ..] | [b'%', b'P', b'D', b'F', ..] | [b'{', b'\\', b'r', b't', b'f', ..] => {
            return Err(Diagnostic::general("This is a document or an archive. Save the protocol as plain text."));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            std::str::from_utf8(bytes)
                .map_or_else(|error| legacy(bytes, error.valid_up_to()).map(Cow::from), |text| Ok(text.into()))?
        }
    };
    if text.contains('\0') {
        return Err(Diagnostic::general("This is not a text file: it holds zero bytes."));
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text = char::decode_utf16(units).collect::<Result<String, _>>().ok().filter(|_| bytes.len().is_multiple_of(2));
    text.ok_or_else(|| Diagnostic::general("This file begins like UTF-16 text, but is damaged or cut short."))
}

/// Windows-1252, unless the bytes look more like damaged UTF-8, or like a code page of another script.
fn legacy(bytes: &[u8], first_invalid: usize) -> Result<String, Diagnostic> {
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    // Western words do not have four accented letters in a row.
    if valid <= invalid && !bytes.windows(4).any(|run| run.iter().all(|&byte| byte > 0xA0)) {
        return Ok(windows_1252(bytes));
    }
    let message = format!(
        "The byte 0x{:02X} is not UTF-8, and the file does not look like Windows-1252. Save it as UTF-8.",
        bytes[first_invalid]
    );
    let before = String::from_utf8_lossy(&bytes[..first_invalid]);
    Err(Lines::new(&before).locate(&Span::new(first_invalid, first_invalid).error(message)))
}

fn windows_1252(bytes: &[u8]) -> String {
    let high: Vec<char> = WINDOWS_1252.chars().collect();
    bytes
        .iter()
        .map(|&byte| if (0x80..0xA0).contains(&byte) { high[usize::from(byte - 0x80)] } else { byte.into() })
        .collect()
}

/// What is between the fences of a pasted Markdown code block. The first line stays, empty, so that lines keep their
/// numbers.
fn unfenced(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
    Some(&inside[inside.find(['\r', '\n'])?..])
}

/// Unifies line ends, spaces and accents.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = unfenced(text).unwrap_or(text);
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { Cow::from(text) };
    if text.is_ascii() {
        return text;
    }
    let plain = |c: char| match c {
        '\u{2028}' | '\u{2029}' | '\u{85}' => Some('\n'),
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    composed(&text.chars().filter_map(plain).collect::<String>()).into()
}

/// JavaScript has Unicode's tables already, which spares the page their download.
#[cfg(target_arch = "wasm32")]
fn composed(text: &str) -> String {
    js_sys::JsString::from(text).normalize("NFC").into()
}

#[cfg(not(target_arch = "wasm32"))]
fn composed(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(text).collect()
}
