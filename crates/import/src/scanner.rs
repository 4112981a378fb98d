//! Words, numbers and raw bytes from a stream, through one small buffer.

use std::io::Read;

use crate::error::{Error, Result};
use crate::text;

const BUFFER_BYTES: usize = 1 << 16;
/// No word or line that we need whole is longer.
const LOOK_AHEAD: usize = 1024;

pub(crate) struct Scanner<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    position: usize,
    exhausted: bool,
    line: usize,
    /// Once raw bytes have passed, line numbers mean nothing.
    binary: bool,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(source: impl Read + 'a, first_line: usize) -> Self {
        Self {
            source: Box::new(source),
            buffer: Vec::new(),
            position: 0,
            exhausted: false,
            line: first_line,
            binary: false,
        }
    }

    #[inline]
    pub(crate) fn line(&self) -> Option<usize> {
        (!self.binary).then_some(self.line)
    }

    /// The unread bytes in the buffer: at least `count`, unless the stream ends first.
    #[inline]
    fn peek(&mut self, count: usize) -> Result<&[u8]> {
        if self.buffer.len() - self.position < count && !self.exhausted {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..])
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.position);
        self.position = 0;
        let mut part = self.source.by_ref().take(BUFFER_BYTES as u64);
        let count = part.read_to_end(&mut self.buffer);
        self.exhausted = count.map_err(Error::unreadable)? < BUFFER_BYTES;
        Ok(())
    }

    /// Passes over white space, and says whether anything follows.
    #[inline]
    pub(crate) fn has_more(&mut self) -> Result<bool> {
        loop {
            match *self.peek(2)? {
                [] => return Ok(false),
                [b'!'..=u8::MAX, ..] => return Ok(true),
                [b' ' | b'\t', ..] | [b'\r', b'\n', ..] => {}
                [b'\n' | b'\r', ..] => self.line += 1,
                _ => return Ok(true),
            }
            self.position += 1;
        }
    }

    /// The next bytes that are not white space, without taking them.
    #[inline]
    pub(crate) fn upcoming(&mut self) -> Result<&[u8]> {
        self.has_more()?;
        self.peek(LOOK_AHEAD)
    }

    fn take_until(&mut self, ends: impl Fn(&u8) -> bool) -> Result<String> {
        let ahead = self.peek(LOOK_AHEAD)?;
        let ahead = &ahead[..ahead.len().min(LOOK_AHEAD)];
        let length = ahead.iter().position(ends).unwrap_or(ahead.len());
        let taken = text::decode(&ahead[..length]).into_owned();
        self.position += length;
        Ok(taken)
    }

    pub(crate) fn word(&mut self, wanted: &str) -> Result<String> {
        if !self.has_more()? {
            return Err(Error::cut_short(wanted));
        }
        self.take_until(is_space)
    }

    /// Takes a keyword, in any letter case.
    pub(crate) fn expect(&mut self, keyword: &str) -> Result<()> {
        match self.word(keyword)? {
            word if word.eq_ignore_ascii_case(keyword) => Ok(()),
            word => Err(Error::unexpected(keyword, &word)),
        }
    }

    /// The trimmed text up to the line break, which stays unread.
    pub(crate) fn rest_of_line(&mut self) -> Result<String> {
        let rest = self.take_until(|byte| matches!(byte, b'\n' | b'\r'))?;
        Ok(rest.trim().to_owned())
    }

    /// Moves to the first byte of the next line.
    pub(crate) fn next_line(&mut self) -> Result<()> {
        loop {
            let ends = match *self.peek(2)? {
                [] => return Err(Error::cut_short("another line")),
                [b'\r', b'\n', ..] => false,
                [byte, ..] => matches!(byte, b'\n' | b'\r'),
            };
            self.position += 1;
            if ends {
                self.line += 1;
                return Ok(());
            }
        }
    }

    /// Passes over blanks, and gives the byte that follows them on this line, without taking it.
    #[inline]
    pub(crate) fn next_on_line(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek(1)?.first() {
                None | Some(b'\n' | b'\r') => return Ok(None),
                Some(b' ' | b'\t') => self.position += 1,
                Some(&byte) => return Ok(Some(byte)),
            }
        }
    }

    /// Checks that nothing more is on this line.
    #[inline]
    pub(crate) fn expect_line_end(&mut self) -> Result<()> {
        match self.next_on_line()? {
            None => Ok(()),
            Some(_) => Err(self.not_a("the end of the line")),
        }
    }

    /// Moves past the next occurrence of `marker`.
    pub(crate) fn skip_past(&mut self, marker: &str) -> Result<()> {
        loop {
            let ahead = self.peek(marker.len())?;
            if ahead.len() < marker.len() {
                return Err(Error::cut_short(marker));
            }
            let found = memchr::memmem::find(ahead, marker.as_bytes());
            let length = found.map_or(ahead.len() + 1 - marker.len(), |at| at + marker.len());
            self.line += memchr::memchr_iter(b'\n', &ahead[..length]).count();
            self.position += length;
            if found.is_some() {
                return Ok(());
            }
        }
    }

    #[inline]
    pub(crate) fn integer(&mut self, wanted: &str) -> Result<i64> {
        self.number(wanted, parse_integer)
    }

    #[inline]
    pub(crate) fn unsigned(&mut self, wanted: &str) -> Result<u64> {
        self.number(wanted, |bytes| {
            let (value, length) = parse_integer(bytes)?;
            Some((u64::try_from(value).ok()?, length))
        })
    }

    #[inline]
    pub(crate) fn real(&mut self, wanted: &str) -> Result<f64> {
        self.number(wanted, |bytes| fast_float2::parse_partial(bytes).ok())
    }

    #[inline]
    fn number<T>(
        &mut self,
        wanted: &str,
        parse: impl Fn(&[u8]) -> Option<(T, usize)>,
    ) -> Result<T> {
        let ahead = self.upcoming()?;
        match parse(ahead) {
            Some((value, length)) if ahead.get(length).is_some_and(is_space) => {
                self.position += length;
                Ok(value)
            }
            Some((_, length)) if length == ahead.len() => Err(Error::unterminated()),
            _ => Err(self.not_a(wanted)),
        }
    }

    #[cold]
    fn not_a(&mut self, wanted: &str) -> Error {
        match self.word(wanted) {
            Ok(word) => Error::unexpected(wanted, &word),
            Err(error) => error,
        }
    }

    /// Takes raw bytes, no more than the buffer holds.
    #[inline]
    pub(crate) fn bytes(&mut self, count: usize, wanted: &str) -> Result<&[u8]> {
        self.binary = true;
        if self.peek(count)?.len() < count {
            return Err(Error::cut_short(wanted));
        }
        self.position += count;
        Ok(&self.buffer[self.position - count..self.position])
    }

    /// Takes `count` raw records of `size` bytes, as many at a time as the buffer holds.
    pub(crate) fn records(
        &mut self,
        mut count: u64,
        size: usize,
        wanted: &str,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        while count > 0 {
            let ready = count.min((self.peek(size)?.len() / size).max(1) as u64);
            take(self.bytes(ready as usize * size, wanted)?)?;
            count -= ready;
        }
        Ok(())
    }
}

#[inline]
fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The integer that the bytes start with, and its length.
#[inline]
fn parse_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    const DIGITS_THAT_FIT: usize = 18;
    let sign = usize::from(matches!(bytes.first()?, b'-' | b'+'));
    let (mut value, mut length) = (0, sign);
    for byte in bytes[sign..].iter().take(DIGITS_THAT_FIT) {
        if !byte.is_ascii_digit() {
            break;
        }
        value = value * 10 + i64::from(byte - b'0');
        length += 1;
    }
    (length > sign).then_some((if bytes[0] == b'-' { -value } else { value }, length))
}
