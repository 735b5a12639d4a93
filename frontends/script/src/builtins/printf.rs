//! `printf()`

use super::strings::width;
use super::{Builtin, Call};
use crate::limits::check_string;
use crate::text::{characters, leading};
use crate::value::number::{general, saturated, scientific};
use crate::{Result, Value, fail, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[Builtin("printf", 1..=usize::MAX, printf)];

/// More places than any float has.
const FLOAT_PRECISION: usize = 340;

struct Arguments<'a> {
    all: &'a [Value],
    next: usize,
    /// How many are accounted for.
    used: usize,
}

impl<'a> Arguments<'a> {
    /// The one at an index, or else the next.
    fn take(&mut self, index: Option<usize>) -> Result<&'a Value> {
        let index = index.unwrap_or(self.next);
        let Some(argument) = self.all.get(index) else { fail!("E766: Insufficient arguments for printf()") };
        self.next = index + 1;
        self.used = self.used.max(self.next);
        Ok(argument)
    }

    /// Reads a width or a precision.
    fn size(&mut self, format: &mut &str) -> Result<i64> {
        if let Some(rest) = format.strip_prefix('*') {
            *format = rest;
            return self.take(position(format))?.number();
        }
        let size = saturated(format, 10, false);
        *format = format.trim_start_matches(|c: char| c.is_ascii_digit());
        Ok(size)
    }
}

/// Reads the `2$` that picks the second argument, and gives its index.
fn position(format: &mut &str) -> Option<usize> {
    let digits = leading(format, |c| c.is_ascii_digit());
    let index = digits.parse::<usize>().ok()?.checked_sub(1)?;
    *format = format[digits.len()..].strip_prefix('$')?;
    Some(index)
}

/// What stands between a `%` and its letter.
struct Field<'a> {
    flags: &'a str,
    left: bool,
    width: usize,
    precision: Option<usize>,
    short: bool,
}

/// A converted value. Zeros that pad it go between the prefix and the body.
#[derive(Default)]
struct Converted {
    prefix: String,
    body: Vec<u8>,
    /// Where padding counts screen cells, and not bytes.
    cells: Option<usize>,
    refuses_zeros: bool,
}

impl Converted {
    fn plain(body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..Self::default() }
    }
}

fn printf(call: &Call) -> Result<Value> {
    let format = call.string(0)?;
    let mut format = &*format;
    let mut arguments = Arguments { all: &call.arguments[1..], next: 0, used: 0 };
    let mut out = Vec::new();
    while let Some((before, after)) = format.split_once('%') {
        out.extend_from_slice(&to_bytes(before));
        format = after;
        let index = position(&mut format);
        let field = Field::parse(&mut format, &mut arguments)?;
        let Some(letter) = format.chars().next() else { break };
        format = &format[letter.len_utf8()..];
        let converted = match letter {
            '%' => Converted::plain("%"),
            'c' => Converted::plain([arguments.take(index)?.number()? as u8]),
            's' | 'S' => field.text(&arguments.take(index)?.try_display()?, letter == 'S'),
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' | 'b' | 'B' => field.integer(arguments.take(index)?.number()?, letter),
            'f' | 'F' | 'e' | 'E' | 'g' | 'G' => match arguments.take(index)? {
                number @ (Value::Number(_) | Value::Float(_)) => field.float(number.float()?, letter),
                _ => fail!("E807: Expected Float argument for printf()"),
            },
            other => {
                out.extend(other.to_string().bytes());
                continue;
            }
        };
        field.pad(converted, &mut out)?;
    }
    if arguments.used < arguments.all.len() {
        fail!("E767: Too many arguments to printf()");
    }
    out.extend_from_slice(&to_bytes(format));
    Ok(Value::of_bytes(&out))
}

impl<'a> Field<'a> {
    fn parse(format: &mut &'a str, arguments: &mut Arguments) -> Result<Self> {
        let flags = leading(format, |c| "-+ 0#'".contains(c));
        *format = &format[flags.len()..];
        let width = arguments.size(format)?;
        let mut precision = None;
        if let Some(rest) = format.strip_prefix('.') {
            *format = rest;
            precision = usize::try_from(arguments.size(format)?).ok();
        }
        check_string(precision.unwrap_or(0))?;
        let short = format.starts_with('h');
        *format = ["ll", "l", "h", "z"].iter().find_map(|size| format.strip_prefix(size)).unwrap_or(format);
        Ok(Self {
            flags,
            left: width < 0 || flags.contains('-'),
            width: width.unsigned_abs() as usize,
            precision,
            short,
        })
    }

    fn sign(&self, negative: bool) -> String {
        let sign = if negative { Some('-') } else { ['+', ' '].into_iter().find(|&sign| self.flags.contains(sign)) };
        sign.into_iter().collect()
    }

    fn text(&self, text: &str, by_cells: bool) -> Converted {
        let most = self.precision.unwrap_or(usize::MAX);
        if !by_cells {
            let bytes = to_bytes(text);
            return Converted::plain(&bytes[..most.min(bytes.len())]);
        }
        let mut cells = 0;
        let fits = |character: &&str| {
            cells += width(character);
            cells <= most
        };
        let kept: String = characters(text, false).take_while(fits).collect();
        Converted { cells: Some(width(&kept)), ..Converted::plain(to_bytes(&kept)) }
    }

    fn integer(&self, number: i64, letter: char) -> Converted {
        let signed = if self.short { i64::from(number as i16) } else { number };
        let bits = if self.short { u64::from(number as u16) } else { number as u64 };
        let alternate = self.flags.contains('#') && number != 0;
        let radix_mark = || if alternate { format!("0{letter}") } else { String::new() };
        let (prefix, digits) = match letter {
            'd' | 'i' => (self.sign(signed < 0), signed.unsigned_abs().to_string()),
            'u' => (String::new(), bits.to_string()),
            'o' => (String::new(), format!("{}{bits:o}", if alternate { "0" } else { "" })),
            'x' => (radix_mark(), format!("{bits:x}")),
            'X' => (radix_mark(), format!("{bits:X}")),
            _ => (radix_mark(), format!("{bits:b}")),
        };
        let keeps_zero = letter == 'o' && self.flags.contains('#');
        let digits = if number == 0 && self.precision == Some(0) && !keeps_zero { "" } else { &digits };
        let body = "0".repeat(self.precision.unwrap_or(0).saturating_sub(digits.len())) + digits;
        Converted { prefix, refuses_zeros: self.precision.is_some(), ..Converted::plain(body) }
    }

    fn float(&self, float: f64, letter: char) -> Converted {
        let precision = self.precision.map(|precision| precision.min(FLOAT_PRECISION));
        let (size, places) = (float.abs(), precision.unwrap_or(6));
        let body = match letter.to_ascii_lowercase() {
            'f' if size > 1e307 => "inf".into(),
            'f' if size.is_finite() => format!("{size:.places$}"),
            'e' if size.is_finite() => scientific(size, places),
            _ => general(size, precision),
        };
        let body = if letter.is_ascii_uppercase() { body.to_uppercase() } else { body };
        let prefix = if float.is_nan() { String::new() } else { self.sign(float.is_sign_negative()) };
        Converted { prefix, refuses_zeros: !float.is_finite(), ..Converted::plain(body) }
    }

    fn pad(&self, converted: Converted, out: &mut Vec<u8>) -> Result<()> {
        let Converted { prefix, body, cells, refuses_zeros } = converted;
        let padding = self.width.saturating_sub(prefix.len() + cells.unwrap_or(body.len()));
        check_string(padding.saturating_add(out.len() + body.len()))?;
        let zeros = self.flags.contains('0') && !self.left && !refuses_zeros;
        let fill = |wanted: bool, byte: u8| std::iter::repeat_n(byte, if wanted { padding } else { 0 });
        out.extend(fill(!self.left && !zeros, b' ').chain(prefix.bytes()).chain(fill(zeros, b'0')));
        out.extend(body);
        out.extend(fill(self.left, b' '));
        Ok(())
    }
}
