//! Asks for completions, and for the rest of the one that is chosen.

use ropewalk_plugin::protocol::{Answer, Question};
use ropewalk_plugin::{Buffer, Inquiry};
use serde_json::{Value, json};

use super::Server;
use super::calls::{COMPLETION_PROVIDER, Method};
use super::offers::Offers;
use super::requests::{Purpose, Request};
use crate::answers::{Scene, is_same_item, listed_items};
use crate::document::Document;
use crate::text::is_word;

/// The protocol's `triggerKind`s.
const INVOKED: u8 = 1;
const TRIGGER_CHARACTER: u8 = 2;
const INCOMPLETE: u8 = 3;

#[derive(Default)]
pub(super) struct Completing {
    pub offers: Offers,
    /// The id of the last request for a list. Some servers can resolve only the items of that one.
    pub last_request: u64,
    /// Where the word starts, if its last list was incomplete.
    incomplete_at: Option<usize>,
}

impl Completing {
    /// Tells the server why it is asked.
    pub(super) fn context(&self, question: Option<&Question>, document: &Document, offset: usize) -> Value {
        match (question, document.char_before(offset)) {
            (Some(Question::TriggerCompletion), Some(typed)) => {
                json!({"triggerKind": TRIGGER_CHARACTER, "triggerCharacter": typed})
            }
            _ if self.incomplete_at == Some(word_start(document.text(), offset)) => json!({"triggerKind": INCOMPLETE}),
            _ => json!({"triggerKind": INVOKED}),
        }
    }
}

fn word_start(text: &ropey::Rope, offset: usize) -> usize {
    offset - text.chars_at(offset).reversed().take_while(|&c| is_word(c)).map(char::len_utf8).sum::<usize>()
}

impl Server {
    pub(super) fn list_completions(&mut self, request: u64, scene: Scene, result: &Value) -> Result<Answer, String> {
        let resolves = self.running().is_some_and(|(_, abilities)| abilities.resolves(COMPLETION_PROVIDER));
        let asked = scene.known.get(&scene.path).filter(|_| result["isIncomplete"] == true);
        self.completing.incomplete_at = asked.map(|asked| word_start(&asked.text, scene.offset));
        let mut kept = Vec::new();
        let keep = |item: &Value| {
            resolves.then(|| {
                kept.push(item.clone());
                self.completing.offers.id_for(kept.len() - 1)
            })
        };
        let answer = scene.completions(result, keep);
        if !kept.is_empty() {
            self.completing.offers.add(request, scene, kept);
        }
        answer
    }

    /// If the server has been asked for another list since, the item is first looked up in a fresh one.
    pub(super) fn resolve_completion(&mut self, buffer: &Buffer, inquiry: Inquiry, id: u64) {
        let Some((offer, item)) = self.completing.offers.find(id) else {
            return inquiry.answer(Err("its menu is too old".into()));
        };
        let (is_latest, item) = (offer.request == self.completing.last_request, item.clone());
        let mut request =
            Request::new(buffer, inquiry.offset, Purpose::Inquiry(inquiry), Method::Completion, json!({}));
        match is_latest {
            true => request.turn_into(Method::ResolveCompletion, item),
            false => request.chosen = Some(item),
        }
        self.enqueue(request);
    }

    /// Goes on with a fresh list, for a request whose `chosen` item was in an old one.
    pub(super) fn resolve_from_list(&mut self, mut request: Request, chosen: &Value, result: &Value) {
        match listed_items(result).iter().find(|item| is_same_item(item, chosen)) {
            Some(item) => {
                request.turn_into(Method::ResolveCompletion, item.clone());
                self.requests.push(request);
            }
            None => request.answer(Err(format!("{} no longer offers it", self.spec.name()))),
        }
    }
}
