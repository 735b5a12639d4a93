//! Seeded random input for the framing and for the JS reader.

use std::cell::RefCell;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use ropewalk_rpc::json::framing::{Cutter, Framing, Piece};
use serde_json::{Value, json};

use crate::peer::{Daemon, framed};

type Spell = fn(&Value) -> String;

fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

fn values() -> impl Strategy<Value = Value> {
    let text = || {
        vec(select(&['a', 'B', '"', '\'', '\\', '[', ']', '{', '}', ',', ':', ' ', '\n', 'é', '🙂'][..]), 0..6)
            .prop_map(String::from_iter)
    };
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        (-999..999).prop_map(|quarters| json!(f64::from(quarters) / 4.0)),
        text().prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 24, 4, move |inner| {
        let objects = btree_map(text(), inner.clone(), 0..4).prop_map(Value::from_iter);
        prop_oneof![vec(inner, 0..4).prop_map(Value::from), objects]
    })
}

/// With bare keys, single quotes, empty slots and last commas.
fn as_js(value: &Value) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'").replace('\n', r"\n"));
    let key =
        |key: &str| if !key.is_empty() && key.chars().all(char::is_alphabetic) { key.into() } else { quoted(key) };
    let item = |item: &Value| if item.is_null() { ",".into() } else { as_js(item) + ",\n" };
    match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("[{}]", items.iter().map(item).collect::<String>()),
        Value::Object(fields) => {
            let fields: Vec<_> =
                fields.iter().map(|(name, value)| format!("{} : {}", key(name), as_js(value))).collect();
            format!("{{{}}}", fields.join(","))
        }
        _ => value.to_string(),
    }
}

fn noise() -> impl Strategy<Value = Vec<u8>> {
    let words = "[ [ [ ] ] { } \" ' \\ , , : 1 -2 1e a é \n \r\n \\u \\ud83d null method 'expr' 'call' Content-Length: \r\n\r\n";
    let word = select(words.split(' ').map(|word| word.as_bytes().to_vec()).collect::<Vec<_>>());
    vec(prop_oneof![9 => word, 1 => vec(any::<u8>(), 1)], 0..40).prop_map(|words| words.concat())
}

/// All but the filler, when `input` arrives in reads of these sizes.
fn pieces(framing: Framing, mut input: &[u8], sizes: &[usize]) -> Vec<(Piece, Vec<u8>)> {
    let (mut cutter, mut unread, mut found) = (Cutter::new(framing), Vec::new(), Vec::new());
    for size in sizes.iter().cycle() {
        let read = input.split_off(..input.len().min(*size)).unwrap();
        unread.extend(read);
        while let Some((piece, len)) = cutter.cut(&unread, read.is_empty()) {
            let bytes: Vec<_> = unread.drain(..len).collect();
            found.extend((piece != Piece::Filler).then_some((piece, bytes)));
        }
        if read.is_empty() {
            break;
        }
    }
    found
}

#[test]
fn messages_are_found_however_the_reads_are_split() {
    check(
        500,
        (vec(values(), 0..4), vec(1..9_usize, 1..5), select(&["", "\n", " \r\n"][..])),
        |(values, sizes, gap)| {
            let spellings: [(_, Spell); 4] = [
                (Framing::Lines, |value| json!({"a": value}).to_string()),
                (Framing::Values, |value| format!("{:#}", json!([value]))),
                (Framing::Values, |value| as_js(&json!([1, value]))),
                (Framing::Headers, Value::to_string),
            ];
            for (framing, spell) in spellings {
                let wrap = |text: String| if framing == Framing::Headers { framed(text) + gap } else { text + gap };
                let input: String = values.iter().map(spell).map(wrap).collect();
                let expected: Vec<_> = values.iter().map(|value| (Piece::Message, spell(value).into_bytes())).collect();
                assert_eq!(pieces(framing, input.as_bytes(), &sizes), expected);
            }
        },
    );
}

#[test]
fn noise_is_cut_the_same_however_the_reads_are_split() {
    check(3000, (noise(), vec(1..9_usize, 1..5)), |(input, sizes)| {
        for framing in [Framing::Lines, Framing::Values, Framing::Headers] {
            assert_eq!(pieces(framing, &input, &sizes), pieces(framing, &input, &[usize::MAX]));
        }
    });
}

/// Looking at the input again for each read would take hours.
#[test]
fn a_long_message_in_tiny_reads_takes_linear_time() {
    let long = json!({"a": vec![json!(["\\\"", {"b": 1}]); 100_000], "c": "x".repeat(1 << 20)});
    let header = format!("X: {}\r\n{}", "x".repeat(1 << 20), framed(&long));
    for (framing, input) in
        [(Framing::Lines, long.to_string()), (Framing::Values, format!("[{long}]")), (Framing::Headers, header)]
    {
        assert_eq!(pieces(framing, input.as_bytes(), &[3]).len(), 1);
    }
}

#[test]
fn a_value_comes_back_as_it_was_sent_in_either_encoding() {
    let daemon = Daemon::start();
    let peer = RefCell::new(daemon.connect());
    check(500, values(), |value| {
        let (mut peer, message) = (peer.borrow_mut(), json!(["call", "copy", [value], -1]));
        for text in [message.to_string(), as_js(&message)] {
            assert_eq!(peer.write(text).response(), json!([-1, value]));
        }
        let encoded = peer.send(json!(["call", "js_encode", [value], -1])).response()[1].clone();
        assert_eq!(peer.send(json!(["call", "js_decode", [encoded], -1])).response()[1], value);
    });
}

#[test]
fn noise_breaks_nothing() {
    let daemon = Daemon::start();
    let witness = RefCell::new(daemon.connect());
    check(400, noise(), |noise| {
        // A panic would end the connection before the last request is answered.
        let last = b"\n\n1\n['expr','1',-77]";
        let output = daemon.connect().write([b"[", &noise[..], last].concat()).finish();
        assert!(output.ends_with("[-77,1]\n"), "{output}");
        let header = format!("Content-Length: {}\r\n\r\n", noise.len());
        let last = framed(json!({"id": 77, "method": "list_recoverable"}));
        let output = daemon.connect().write([header.as_bytes(), &noise, last.as_bytes()].concat()).finish();
        assert!(output.ends_with(r#""id":77,"result":[]}"#), "{output}");

        let mut witness = witness.borrow_mut();
        witness.send(json!(["call", "js_decode", [String::from_utf8_lossy(&noise)]]));
        assert_eq!(witness.eval("v:errmsg =~# 'E685'"), 0);
    });
}
