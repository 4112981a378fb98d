//! Binary DXF, which holds the same codes and values as the text form.

use crate::error::{Error, Result};

const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
/// In release 12 a code is one byte, or this byte and then two.
const LONG_CODE: u8 = 255;

/// The text form of a binary file, in the file's own encoding. None if it is not binary.
pub(super) fn to_text(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    let Some(mut rest) = bytes.strip_prefix(SENTINEL) else {
        return Ok(None);
    };
    // The first code is 0.
    let has_short_codes = !rest.starts_with(&[0, 0]);
    let mut text = Vec::new();
    while !text.ends_with(b"\n0\nEOF\n") {
        let code = match has_short_codes.then(|| take(&mut rest)).transpose()? {
            None | Some([LONG_CODE]) => u16::from_le_bytes(take(&mut rest)?),
            Some([code]) => code.into(),
        };
        text.extend(format!("{code}\n").bytes());
        text.extend(value(code, &mut rest)?);
        text.push(b'\n');
    }
    Ok(Some(text))
}

fn value(code: u16, rest: &mut &[u8]) -> Result<Vec<u8>> {
    let number = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            format!("{:?}", f64::from_le_bytes(take(rest)?))
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(rest)?).to_string()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).to_string(),
        160..=169 => i64::from_le_bytes(take(rest)?).to_string(),
        290..=299 => u8::from_le_bytes(take(rest)?).to_string(),
        // Raw data, such as a preview, holds no geometry.
        310..=319 | 1004 => {
            let [length] = take(rest)?;
            rest.split_off(..usize::from(length))
                .ok_or_else(cut_short)?;
            String::new()
        }
        _ => {
            let length = memchr::memchr(0, rest).ok_or_else(cut_short)?;
            let on_one_line = |&byte: &u8| if b"\r\n".contains(&byte) { b' ' } else { byte };
            let text = rest[..length].iter().map(on_one_line).collect();
            *rest = &rest[length + 1..];
            return Ok(text);
        }
    };
    Ok(number.into_bytes())
}

fn take<const N: usize>(rest: &mut &[u8]) -> Result<[u8; N]> {
    let (&bytes, after) = rest.split_first_chunk().ok_or_else(cut_short)?;
    *rest = after;
    Ok(bytes)
}

fn cut_short() -> Error {
    Error::cut_short("the EOF mark")
}
