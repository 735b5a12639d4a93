//! Where typing is cut into undo steps. Without the setting `short_undo_steps`, all typing in one place is one.

use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Default)]
enum Sentence {
    #[default]
    Open,
    /// After a mark such as `.`, which may yet turn out to be within `3.14` or `a.b()`.
    Marked,
    Ended,
}

#[derive(Default)]
pub(crate) struct Typing {
    last_key: Option<Instant>,
    sentence: Sentence,
}

impl Typing {
    /// Takes each key, with the character that it types. Returns whether an undo step should end before it.
    pub(crate) fn ends_before(&mut self, typed: Option<char>, now: Instant) -> bool {
        let has_paused = self.last_key.replace(now).is_some_and(|last| now - last >= PAUSE);
        let starts_sentence = matches!(self.sentence, Sentence::Ended) && typed.is_some_and(|c| c != ' ');
        self.sentence = match (self.sentence, typed) {
            (_, Some('。' | '！' | '？')) | (Sentence::Marked | Sentence::Ended, Some(' ')) => Sentence::Ended,
            (_, Some('.' | '!' | '?')) | (Sentence::Marked, Some('"' | '\'' | ')')) => Sentence::Marked,
            _ => Sentence::Open,
        };
        has_paused || starts_sentence
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `_` is a pause, and each end of a step comes back as `|`.
    fn steps(typing: &str) -> String {
        let mut steps = Typing::default();
        let mut now = Instant::now();
        let mut marked = String::new();
        for c in typing.chars() {
            now += if c == '_' { PAUSE } else { PAUSE / 4 };
            if c != '_' {
                marked.extend(steps.ends_before(Some(c), now).then_some('|').into_iter().chain([c]));
            }
        }
        marked
    }

    #[test]
    fn a_step_ends_at_a_pause_and_before_a_new_sentence() {
        assert_eq!(steps("slow but steady_ and then"), "slow but steady| and then");
        assert_eq!(steps("Is a.b 3.14?  (No.) 好。是"), "Is a.b 3.14?  |(No.) |好。|是");
    }
}
