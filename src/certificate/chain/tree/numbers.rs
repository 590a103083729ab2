//! The unsigned LEB128 numbers that a tree's file consists of.

use crate::{
    base::{error::Error, stop::Stop},
    certificate::{
        Checking, Fault,
        chain::space::{Form, Symmetry},
        verify,
    },
};
use std::io::{self, BufRead, Read};

pub struct Numbers<'a> {
    input: &'a mut dyn BufRead,
    stop: &'a Stop,
    count: u64,
}

fn unreadable(source: io::Error) -> Fault {
    Error::Io { action: "cannot read a search tree".into(), source }.into()
}

fn cut_short() -> Fault {
    Fault::Invalid("its tree is cut short".into())
}

impl<'a> Numbers<'a> {
    pub fn new(input: &'a mut dyn BufRead, stop: &'a Stop) -> Numbers<'a> {
        Numbers { input, stop, count: 0 }
    }

    /// The next number, which must be below `limit`.
    pub fn below(&mut self, limit: usize) -> Checking<usize> {
        self.count += 1;
        if self.count.is_multiple_of(4096) && self.stop.is_requested() {
            return Err(Fault::Stopped);
        }
        let mut value = 0;
        for shift in (0..35).step_by(7) {
            let byte = *self.input.fill_buf().map_err(unreadable)?.first().ok_or_else(cut_short)?;
            self.input.consume(1);
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                verify!(value < limit as u64, "a number in its tree is out of range");
                return Ok(value as usize);
            }
        }
        Err(Fault::Invalid("a number in its tree is too long".into()))
    }

    /// A nonzero vector of this dimension.
    pub fn point(&mut self, dimension: usize) -> Checking<Form> {
        let point = self.below(1 << dimension)?;
        verify!(point != 0, "a point in its tree is zero");
        Ok(point as Form)
    }

    /// A count of at most `most`, and that many points.
    pub fn points(&mut self, most: usize, dimension: usize) -> Checking<Vec<Form>> {
        (0..self.below(most + 1)?).map(|_| self.point(dimension)).collect()
    }

    pub fn symmetry(&mut self) -> Checking<Symmetry> {
        Ok(Symmetry {
            left: self.below(1 << 16)? as u16,
            right: self.below(1 << 16)? as u16,
            transposed: self.below(2)? == 1,
        })
    }

    /// A length below `limit`, and that many bytes.
    pub fn bytes(&mut self, limit: usize) -> Checking<Vec<u8>> {
        let (length, mut bytes) = (self.below(limit)?, Vec::new());
        self.input.take(length as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() == length { Ok(bytes) } else { Err(cut_short()) }
    }

    pub fn have_ended(&mut self) -> Checking<bool> {
        Ok(self.input.fill_buf().map_err(unreadable)?.is_empty())
    }
}
