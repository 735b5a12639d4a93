//! Reads values where they lie.

use std::ops::Range;

use rmp::Marker;

/// The first bytes that hold a small number or length themselves.
const SHORT_INTEGERS: Range<u8> = 0..0x80;
const SHORT_ARRAYS: Range<u8> = 0x90..0xa0;
const SHORT_STRINGS: Range<u8> = 0xa0..0xc0;
/// The first bytes of most rows and columns that are not short.
const ONE_BYTE_INTEGER: u8 = 0xcc;
const TWO_BYTE_INTEGER: u8 = 0xcd;

/// A scalar, or the head of an array or a map, whose contents follow it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Item<'a> {
    Nil,
    Bool(bool),
    Integer(i128),
    Float(f64),
    /// A `str` or a `bin`. Peers mix them up, and neither need be UTF-8.
    Bytes(&'a [u8]),
    Extension(i8, &'a [u8]),
    Array(usize),
    Map(usize),
}

/// How far one item reaches.
pub(super) struct Extent {
    marker: Marker,
    /// The marker and any length.
    pub head: usize,
    pub body: usize,
    /// How many values an array or a map holds.
    pub children: u64,
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl Extent {
    /// `None` until its head has arrived.
    #[inline]
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        use Marker::*;
        let marker = Marker::from_u8(*bytes.first()?);
        let head = match marker {
            Str8 | Bin8 | Ext8 => 2,
            Str16 | Bin16 | Ext16 | Array16 | Map16 => 3,
            Str32 | Bin32 | Ext32 | Array32 | Map32 => 5,
            _ => 1,
        };
        let length = big_endian(bytes.get(1..head)?);
        let (body, children) = match marker {
            FixPos(_) | FixNeg(_) | Null | True | False | Reserved => (0, 0),
            U8 | I8 => (1, 0),
            U16 | I16 | FixExt1 => (2, 0),
            FixExt2 => (3, 0),
            U32 | I32 | F32 => (4, 0),
            FixExt4 => (5, 0),
            U64 | I64 | F64 => (8, 0),
            FixExt8 => (9, 0),
            FixExt16 => (17, 0),
            FixStr(len) => (len.into(), 0),
            Str8 | Str16 | Str32 | Bin8 | Bin16 | Bin32 => (length, 0),
            Ext8 | Ext16 | Ext32 => (length + 1, 0),
            FixArray(len) => (0, len.into()),
            Array16 | Array32 => (0, length),
            FixMap(len) => (0, 2 * u64::from(len)),
            Map16 | Map32 => (0, 2 * length),
        };
        Some(Self { marker, head, body: body as usize, children })
    }

    /// The size and the number of children of an item in one of the short forms.
    #[inline]
    pub(super) fn of_short(first: u8) -> Option<(usize, u64)> {
        match first {
            _ if SHORT_INTEGERS.contains(&first) => Some((1, 0)),
            _ if SHORT_STRINGS.contains(&first) => Some((1 + usize::from(first - SHORT_STRINGS.start), 0)),
            _ if SHORT_ARRAYS.contains(&first) => Some((1, (first - SHORT_ARRAYS.start).into())),
            ONE_BYTE_INTEGER => Some((2, 0)),
            TWO_BYTE_INTEGER => Some((3, 0)),
            _ => None,
        }
    }

    pub(super) fn is_valid(&self) -> bool {
        self.marker != Marker::Reserved
    }
}

/// The bytes that are left to read. Each method gives `None` where they are cut short or are no MessagePack.
#[derive(Debug, Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub fn item(&mut self) -> Option<Item<'a>> {
        use Marker::*;
        let Extent { marker, head, body, children } = Extent::of(self.0)?;
        let (body, rest) = self.0[head..].split_at_checked(body)?;
        self.0 = rest;
        Some(match marker {
            Reserved => return None,
            Null => Item::Nil,
            True | False => Item::Bool(marker == True),
            FixPos(number) => Item::Integer(number.into()),
            FixNeg(number) => Item::Integer(number.into()),
            U8 | U16 | U32 | U64 => Item::Integer(big_endian(body).into()),
            I8 | I16 | I32 | I64 => {
                let unused = 64 - 8 * body.len();
                Item::Integer((((big_endian(body) << unused) as i64) >> unused).into())
            }
            F32 => Item::Float(f32::from_bits(big_endian(body) as u32).into()),
            F64 => Item::Float(f64::from_bits(big_endian(body))),
            FixStr(_) | Str8 | Str16 | Str32 | Bin8 | Bin16 | Bin32 => Item::Bytes(body),
            FixExt1 | FixExt2 | FixExt4 | FixExt8 | FixExt16 | Ext8 | Ext16 | Ext32 => {
                Item::Extension(body[0] as i8, &body[1..])
            }
            FixArray(_) | Array16 | Array32 => Item::Array(children as usize),
            FixMap(_) | Map16 | Map32 => Item::Map(children as usize / 2),
        })
    }

    /// Steps over one whole value, and returns a reader of it alone.
    pub fn value(&mut self) -> Option<Self> {
        let (whole, mut owed) = (self.0, 1_u64);
        while owed > 0 {
            let extent = Extent::of(self.0).filter(Extent::is_valid)?;
            self.0 = self.0.get(extent.head + extent.body..)?;
            owed = (owed - 1).saturating_add(extent.children);
        }
        Some(Self(&whole[..whole.len() - self.0.len()]))
    }

    /// The elements of an array, or `None` if it is something else.
    pub fn elements(mut self) -> Option<impl Iterator<Item = Self>> {
        Some((0..self.array()?).map_while(move |_| self.value()))
    }

    /// Takes the first byte if it lies in `markers`, and returns how far in. Most items are of such a short form.
    #[inline]
    fn short(&mut self, markers: Range<u8>) -> Option<usize> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| markers.contains(first))?;
        self.0 = rest;
        Some((first - markers.start).into())
    }

    #[inline]
    pub fn array(&mut self) -> Option<usize> {
        if let Some(len) = self.short(SHORT_ARRAYS) {
            return Some(len);
        }
        if let Item::Array(len) = self.item()? { Some(len) } else { None }
    }

    #[inline]
    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        if let Some(len) = self.short(SHORT_STRINGS) {
            return self.0.split_off(..len);
        }
        if let Item::Bytes(bytes) = self.item()? { Some(bytes) } else { None }
    }

    #[inline]
    pub fn integer(&mut self) -> Option<i64> {
        if let Some(number) = self.short(SHORT_INTEGERS) {
            return Some(number as i64);
        }
        let (number, rest) = match *self.0 {
            [ONE_BYTE_INTEGER, low, ref rest @ ..] => (low.into(), rest),
            [TWO_BYTE_INTEGER, high, low, ref rest @ ..] => (u16::from_be_bytes([high, low]).into(), rest),
            _ => return self.long_integer(),
        };
        self.0 = rest;
        Some(number)
    }

    fn long_integer(&mut self) -> Option<i64> {
        if let Item::Integer(number) = self.item()? { number.try_into().ok() } else { None }
    }
}
