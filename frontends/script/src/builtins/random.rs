//! `rand()` and `srand()`. A seed is a list of the four words of a xoshiro128** generator, which scripts can see.

use std::hash::{BuildHasher, RandomState};

use super::{Builtin, Call};
use crate::{Result, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[Builtin("rand", 0..=1, rand), Builtin("srand", 0..=1, srand)];

fn unpredictable() -> u32 {
    RandomState::new().hash_one(()) as u32
}

fn srand(call: &Call) -> Result<Value> {
    let mut state = call.number_or(0, unpredictable().into())? as u32;
    // SplitMix32 spreads one number over the four.
    let word = |_| {
        state = state.wrapping_add(0x9e37_79b9);
        let mixed = (state ^ state >> 16).wrapping_mul(0x85eb_ca6b);
        let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
        i64::from(mixed ^ mixed >> 16)
    };
    Ok((0..4).map(word).collect())
}

fn rand(call: &Call) -> Result<Value> {
    let Some(seed) = call.get(0) else { return Ok(i64::from(unpredictable()).into()) };
    let words = seed.list().map(|list| list.to_vec()).unwrap_or_default();
    let [Value::Number(a), Value::Number(b), Value::Number(c), Value::Number(d)] = words[..] else {
        fail!("E475: Invalid argument: {}", seed.display());
    };
    let [a, b, c, d] = [a, b, c, d].map(|word| word as u32);
    let next = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 9, (d ^ b).rotate_left(11)];
    seed.list()?.set_items(next.map(|word| i64::from(word).into()).into());
    Ok(i64::from(b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)).into())
}
