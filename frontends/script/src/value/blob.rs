//! Blobs: sequences of bytes.

use std::cell::{Cell, Ref, RefCell};
use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

use crate::limits::check_string;
use crate::memory::Charge;
use crate::{Result, Value, fail};

/// A clone is another name for the same bytes. They are limited as a string's are.
#[derive(Clone)]
pub struct Blob(pub(super) Rc<Shared>);

pub(super) struct Shared {
    bytes: RefCell<Vec<u8>>,
    charge: Charge,
    pub(super) locked: Cell<bool>,
}

impl Blob {
    /// Fails only at a limit.
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        check_string(bytes.len())?;
        let charge = Charge::checked(size_of::<Shared>() + bytes.len())?;
        Ok(Self(Rc::new(Shared { bytes: RefCell::new(bytes), charge, locked: Cell::new(false) })))
    }

    pub fn bytes(&self) -> Ref<'_, Vec<u8>> {
        self.0.bytes.borrow()
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes().len()
    }

    /// Each byte as a number.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = Value> + use<> {
        self.bytes().clone().into_iter().map(|byte| Value::Number(byte.into()))
    }

    /// Replaces a range of bytes, and returns them.
    pub(crate) fn splice(&self, range: Range<usize>, new: &[u8]) -> Result<Vec<u8>> {
        if new.len() > range.len() {
            check_string(self.len() - range.len() + new.len())?;
        }
        self.0.charge.change(range.len(), new.len());
        Ok(self.0.bytes.borrow_mut().splice(range, new.iter().copied()).collect())
    }

    /// Where an index points, if at a byte. A negative one counts from the end.
    pub(crate) fn position(&self, index: i64) -> Option<usize> {
        let index = if index < 0 { index + self.len() as i64 } else { index };
        usize::try_from(index).ok().filter(|&index| index < self.len())
    }

    pub(crate) fn existing(&self, index: i64) -> Result<usize> {
        let Some(position) = self.position(index) else { fail!("E979: Blob index out of range: {index}") };
        Ok(position)
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// As it is written in a script, such as `0z00112233.44`.
    pub(crate) fn literal(&self) -> Result<String> {
        check_string(self.len() * 9 / 4)?;
        let mut text = String::from("0z");
        for (index, byte) in self.bytes().iter().enumerate() {
            let separator = if index > 0 && index % 4 == 0 { "." } else { "" };
            let _ = write!(text, "{separator}{byte:02X}");
        }
        Ok(text)
    }
}

impl Value {
    /// As an item of a blob.
    pub(crate) fn byte(&self) -> Result<u8> {
        let number = self.number()?;
        u8::try_from(number).or_else(|_| fail!("E1239: Invalid value for blob: {number}"))
    }
}
