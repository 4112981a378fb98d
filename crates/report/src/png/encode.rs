//! The bytes of a PNG file. The `png` crate would compile a second deflate library for these few lines.

use miniz_oxide::deflate::{CompressionLevel, compress_to_vec_zlib};
use tiny_skia::Pixmap;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits a channel, with alpha, deflated, with the standard filters, and not interlaced.
const RGBA: [u8; 5] = [8, 6, 0, 0, 0];
/// Flat colours deflate best as they are.
const UNFILTERED: u8 = 0;

pub(super) fn png_file(image: &Pixmap) -> Vec<u8> {
    let mut rows = Vec::with_capacity(image.data().len() + image.height() as usize);
    for row in image.pixels().chunks(image.width() as usize) {
        rows.push(UNFILTERED);
        for pixel in row.iter().map(|pixel| pixel.demultiply()) {
            rows.extend([pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]);
        }
    }
    let size = [image.width(), image.height()].map(u32::to_be_bytes);
    let deflated = compress_to_vec_zlib(&rows, CompressionLevel::DefaultLevel as u8);
    [
        SIGNATURE,
        &chunk(b"IHDR", &[size.as_flattened(), &RGBA].concat()),
        &chunk(b"IDAT", &deflated),
        &chunk(b"IEND", &[]),
    ]
    .concat()
}

fn chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let content = [kind, data].concat();
    let [length, checksum] = [data.len() as u32, crc32fast::hash(&content)].map(u32::to_be_bytes);
    [&length, content.as_slice(), &checksum].concat()
}
