//! Reads LRAT steps one at a time, as text or binary.

use crate::{
    base::error::Error,
    certificate::{Checking, Fault, verify},
};
use std::io::BufRead;

const MAX_STEP_LENGTH: usize = 1 << 26;

/// A deletion has the id 0, no literals, and the clauses to delete as its `ids`.
#[derive(Default)]
pub struct Step {
    pub id: i64,
    pub literals: Vec<i64>,
    pub ids: Vec<i64>,
}

pub struct Reader<'a> {
    input: Box<dyn BufRead + 'a>,
    buffer: Vec<u8>,
    position: usize,
    is_binary: bool,
}

impl<'a> Reader<'a> {
    pub fn new(input: Box<dyn BufRead + 'a>) -> Checking<Reader<'a>> {
        let mut reader = Reader { input, buffer: Vec::new(), position: 0, is_binary: false };
        reader.is_binary = matches!(reader.peek()?, Some(b'a' | b'd'));
        if reader.buffer.starts_with("\u{feff}".as_bytes()) {
            reader.position = 3;
        }
        Ok(reader)
    }

    /// Fills `step`, or returns false at the end of the proof.
    pub fn read(&mut self, step: &mut Step) -> Checking<bool> {
        step.literals.clear();
        step.ids.clear();
        let Some(first) = (if self.is_binary { self.peek()? } else { self.skip_blanks()? }) else { return Ok(false) };
        let is_deletion = if self.is_binary {
            verify!(matches!(first, b'a' | b'd'), "a binary step starts with the byte {first}");
            self.position += 1;
            step.id = if first == b'a' { self.number()? } else { 0 };
            first == b'd'
        } else {
            step.id = self.number()?;
            let is_deletion = self.skip_blanks()? == Some(b'd');
            self.position += usize::from(is_deletion);
            is_deletion
        };
        if is_deletion {
            step.id = 0;
        } else {
            verify!(step.id > 0, "a clause has the id {}", step.id);
            self.list(&mut step.literals)?;
        }
        self.list(&mut step.ids)?;
        Ok(true)
    }

    fn list(&mut self, numbers: &mut Vec<i64>) -> Checking<()> {
        loop {
            match self.number()? {
                0 => return Ok(()),
                number => numbers.push(number),
            }
            verify!(numbers.len() <= MAX_STEP_LENGTH, "a step is longer than {MAX_STEP_LENGTH} numbers");
        }
    }

    fn number(&mut self) -> Checking<i64> {
        if self.is_binary { self.binary_number() } else { self.text_number() }
    }

    /// LEB128 of `2|x| + (x < 0)`.
    fn binary_number(&mut self) -> Checking<i64> {
        let mut code = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.peek()?.ok_or_else(cut_short)?;
            self.position += 1;
            code |= i64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(if code & 1 == 0 { code >> 1 } else { -(code >> 1) });
            }
        }
        Err(Fault::Invalid("a number is too large".into()))
    }

    fn text_number(&mut self) -> Checking<i64> {
        let is_negative = self.skip_blanks()?.ok_or_else(cut_short)? == b'-';
        self.position += usize::from(is_negative);
        let (mut value, mut digits) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.peek()? {
            verify!(digits < 18, "a number is too large");
            value = 10 * value + i64::from(digit - b'0');
            digits += 1;
            self.position += 1;
        }
        verify!(
            digits > 0 && self.peek()?.is_none_or(|next| next.is_ascii_whitespace()),
            "this is not LRAT: a number was expected"
        );
        Ok(if is_negative { -value } else { value })
    }

    /// Passes white space and `c` comments, and returns the next byte.
    fn skip_blanks(&mut self) -> Checking<Option<u8>> {
        let mut in_comment = false;
        loop {
            match self.peek()? {
                Some(b'\n') => in_comment = false,
                Some(b'c') => in_comment = true,
                Some(byte) if in_comment || byte.is_ascii_whitespace() => {}
                other => return Ok(other),
            }
            self.position += 1;
        }
    }

    #[inline]
    fn peek(&mut self) -> Checking<Option<u8>> {
        if self.position == self.buffer.len() {
            self.refill()?;
        }
        Ok(self.buffer.get(self.position).copied())
    }

    #[cold]
    fn refill(&mut self) -> Checking<()> {
        let chunk =
            self.input.fill_buf().map_err(|source| Error::Io { action: "cannot read the proof".into(), source })?;
        chunk.clone_into(&mut self.buffer);
        self.input.consume(self.buffer.len());
        self.position = 0;
        Ok(())
    }
}

fn cut_short() -> Fault {
    Fault::Invalid("the proof is cut short in the middle of a step".into())
}
