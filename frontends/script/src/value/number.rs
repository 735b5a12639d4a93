//! Numbers to and from text.

use crate::text::leading;

/// The integer that starts `text`, in any of Vim's notations, and its length. It is 0 if there is none.
pub(crate) fn leading_integer(text: &str) -> (i64, usize) {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, prefix) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
        [b'0', b'o' | b'O', b'0'..=b'7', ..] => (8, 2),
        [b'0', ..] if !leading(unsigned, |c| c.is_ascii_digit()).contains(['8', '9']) => (8, 0),
        _ => (10, 0),
    };
    let digits = leading(&unsigned[prefix..], |c| c.is_digit(radix));
    let sign = text.len() - unsigned.len();
    (saturated(digits, radix, sign > 0), sign + prefix + digits.len())
}

/// The value of the digits that start `text`, or the nearest that there is.
pub(crate) fn saturated(text: &str, radix: u32, negative: bool) -> i64 {
    let digits = text.chars().map_while(|c| c.to_digit(radix));
    let size = digits.fold(0_u64, |sum, digit| sum.saturating_mul(radix.into()).saturating_add(digit.into()));
    if negative { 0_i64.saturating_sub_unsigned(size) } else { 0_i64.saturating_add_unsigned(size) }
}

/// The length of an exponent such as `e-3` at the start of `text`, or 0.
pub(crate) fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return 0 };
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match leading(unsigned, |c| c.is_ascii_digit()).len() {
        0 => 0,
        digits => text.len() - unsigned.len() + digits,
    }
}

/// As C's `%e`.
pub(crate) fn scientific(float: f64, precision: usize) -> String {
    let text = format!("{float:.precision$e}");
    let Some((mantissa, exponent)) = text.split_once('e') else { return text };
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// As Vim's `%g`, which drops trailing zeros unless it is given a precision.
pub(crate) fn general(float: f64, precision: Option<usize>) -> String {
    if !float.is_finite() {
        return float.to_string().to_lowercase();
    }
    let places = precision.unwrap_or(6);
    let fixed = float == 0.0 || (0.001..10_000_000.0).contains(&float.abs());
    let text = if fixed { format!("{float:.places$}") } else { format!("{float:.places$e}") };
    if precision.is_some() {
        return text;
    }
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = mantissa.trim_end_matches('0');
    format!("{mantissa}{}{exponent}", if mantissa.ends_with('.') { "0" } else { "" })
}
