//! The envelope of the messages on either side, and the values in it. Contents are passed on as they are.

use ropewalk_rpc::msgpack::{Item, Reader, Writer};

pub(crate) const NO_ARGUMENTS: &[i64] = &[];

/// Each [`Reader`] holds one whole value.
pub(crate) enum RpcMessage<'a> {
    /// `[method, …arguments]`, or Neovim's `[2, method, arguments]`.
    Notification { method: &'a [u8], arguments: Writer },
    /// `[0, id, method, arguments]`
    Request { id: Reader<'a>, method: &'a [u8], arguments: Reader<'a> },
    /// `[1, id, error, result]`
    Response { id: i64, error: Reader<'a>, result: Reader<'a> },
    /// `[3, id, ok, result]`
    FileResponse { id: i64, is_ok: bool, result: Reader<'a> },
}

/// A value that is to be written again.
pub(crate) fn copy(value: Reader) -> Writer {
    Writer(value.0.to_vec())
}

/// A `str`, whether or not it is UTF-8.
pub(crate) fn string(bytes: &[u8]) -> Writer {
    let mut out = Writer::default();
    out.string(bytes);
    out
}

pub(crate) fn binary(bytes: &[u8]) -> Writer {
    let mut out = Writer::default();
    out.binary(bytes);
    out
}

impl<'a> RpcMessage<'a> {
    /// Only exactly one value is taken, since anything else would put the daemon's stream out of step.
    pub(crate) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = Reader(bytes);
        let mut parts = rest.value().filter(|_| rest.0.is_empty())?;
        let array = |value: Reader<'a>| value.elements().map(|_| value);
        Some(match (parts.array()?, parts.item()?) {
            (len, Item::Bytes(method)) => {
                let mut arguments = Writer::default();
                arguments.array(len - 1).raw(parts.0);
                Self::Notification { method, arguments }
            }
            (3, Item::Integer(2)) => Self::Notification { method: parts.bytes()?, arguments: copy(array(parts)?) },
            (4, Item::Integer(0)) => {
                Self::Request { id: parts.value()?, method: parts.bytes()?, arguments: array(parts)? }
            }
            (4, Item::Integer(1)) => Self::Response { id: parts.integer()?, error: parts.value()?, result: parts },
            (4, Item::Integer(3)) => {
                let (id, Item::Bool(is_ok)) = (parts.integer()?, parts.item()?) else { return None };
                Self::FileResponse { id, is_ok, result: parts }
            }
            _ => return None,
        })
    }
}

/// The id of what was meant to be a request, so that its sender does not wait for ever.
pub(crate) fn id_of_faulty(bytes: &[u8]) -> Option<Reader<'_>> {
    let mut parts = Reader(bytes);
    (parts.array()? > 1 && parts.integer()? == 0).then(|| parts.value())?
}
