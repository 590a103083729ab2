//! NumPy's `.npy`: one array of the shape (3, n², R), or a pickled list of three matrices.

use super::pickle;
use crate::{
    base::{
        error::{Result, bad_input, require},
        text::excerpt,
    },
    formats::matrices::{Row, require_few_nonzeros},
    scheme::coefficient,
};
use itertools::Itertools;

const MAGIC: &[u8] = b"\x93NUMPY";

/// Numbers in memory, as NumPy describes them.
pub struct Array<'a> {
    /// Such as `<i4`.
    pub descriptor: String,
    pub sizes: Vec<usize>,
    pub is_column_major: bool,
    pub data: &'a [u8],
}

pub fn is_array(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub fn factors(bytes: &[u8]) -> Result<[Vec<Row>; 3]> {
    let array = parse_header(bytes).ok_or_else(|| bad_input!("it is not a NumPy array, or its header is damaged"))?;
    let arrays = if array.descriptor == "|O" { pickle::arrays(array.data)? } else { vec![array] };
    require!(arrays.len() <= 3, "expected the three matrices U, V and W, found {}", arrays.len());
    let matrices: Vec<Vec<Vec<Row>>> = arrays.iter().map(Array::matrices).try_collect()?;
    let matrices = matrices.into_iter().flatten().collect_vec();
    matrices.try_into().map_err(|all: Vec<_>| bad_input!("expected the three matrices U, V and W, found {}", all.len()))
}

fn parse_header(bytes: &[u8]) -> Option<Array<'_>> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, low, high, rest @ ..] => (u16::from_le_bytes([*low, *high]).into(), rest),
        [2 | 3, _, rest @ ..] => {
            rest.split_first_chunk().map(|(length, rest)| (u32::from_le_bytes(*length) as usize, rest))?
        }
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length)?;
    let header = std::str::from_utf8(header).ok()?;
    let field = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1.trim_start());
    let sizes =
        field("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim).filter(|size| !size.is_empty());
    Some(Array {
        descriptor: field("descr")?.split('\'').nth(1)?.into(),
        sizes: sizes.map(|size| size.parse().ok()).collect::<Option<_>>()?,
        is_column_major: field("fortran_order")?.starts_with("True"),
        data,
    })
}

impl Array<'_> {
    /// The array itself if it has two dimensions, or its layers if it has three.
    fn matrices(&self) -> Result<Vec<Vec<Row>>> {
        let (layers, rows, columns) = match self.sizes[..] {
            [rows, columns] => (1, rows, columns),
            [3, rows, columns] => (3, rows, columns),
            _ => {
                return Err(bad_input!(
                    "an array has the shape {:?}, not (3, entries, products)",
                    &self.sizes[..self.sizes.len().min(4)]
                ));
            }
        };
        let unsupported = || bad_input!("the number type {} is not supported", excerpt(&self.descriptor));
        let &[order, kind, width @ (b'1' | b'2' | b'4' | b'8')] = self.descriptor.as_bytes() else {
            return Err(unsupported());
        };
        let width = usize::from(width - b'0');
        let length = [rows, columns, width].into_iter().try_fold(layers, usize::checked_mul);
        require!(length == Some(self.data.len()) && !self.data.is_empty(), "an array's data does not match its shape");
        require!(rows <= 1 << 20, "an array has too many rows");
        require_few_nonzeros(
            self.data.chunks(width).filter(|bytes| bytes.iter().any(|&byte| byte != 0)).count(),
            "numbers",
        )?;

        let push = |row: &mut Row, index: usize| {
            let mut bytes = [0; 8];
            bytes[..width].copy_from_slice(&self.data[index * width..][..width]);
            if order == b'>' {
                bytes[..width].reverse();
            }
            let (bits, spare) = (u64::from_le_bytes(bytes), 64 - 8 * width);
            match (kind, width) {
                _ if bits == 0 => row.push_text("0"),
                (b'i', _) => {
                    row.push(coefficient::integer((bits << spare) as i64 >> spare));
                    Ok(())
                }
                (b'u' | b'b', _) => row.push_text(&bits.to_string()),
                (b'f', 4) => row.push_text(&f64::from(f32::from_bits(bits as u32)).to_string()),
                (b'f', 8) => row.push_text(&f64::from_bits(bits).to_string()),
                _ => Err(unsupported()),
            }
        };
        let strides = if self.is_column_major { [1, layers, layers * rows] } else { [rows * columns, columns, 1] };
        let read_row = |layer: usize, index: usize| {
            let mut row = Row::default();
            let start = layer * strides[0] + index * strides[1];
            (0..columns)
                .try_for_each(|column| push(&mut row, start + column * strides[2]))
                .map_err(|error| error.at(format!("row {}", index + 1)))?;
            Ok(row)
        };
        (0..layers).map(|layer| (0..rows).map(|index| read_row(layer, index)).collect()).collect()
    }
}
