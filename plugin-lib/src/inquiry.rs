//! A question that a plugin has yet to answer.

use std::rc::Rc;

use ropewalk_rpc::json;
use serde_json::json;

use crate::link::Link;
use crate::protocol::{Answer, Question};

/// Answer it at once, or keep it for later. Dropping it tells the user that there is no answer.
pub struct Inquiry {
    /// What is asked.
    pub question: Question,
    /// The place that it is about, in the buffer as it was when it was asked.
    pub offset: usize,
    id: u64,
    /// `None` once it is answered.
    link: Option<Rc<Link>>,
}

impl Inquiry {
    pub(crate) fn new(link: Rc<Link>, id: u64, question: Question, offset: usize) -> Self {
        Self { question, offset, id, link: Some(link) }
    }

    /// What [`Plugin::cancelled`](crate::Plugin::cancelled) knows it by.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Gives the answer, or the cause that there is none.
    pub fn answer(mut self, outcome: Result<Answer, String>) {
        self.respond(outcome);
    }

    fn respond(&mut self, outcome: Result<Answer, String>) {
        let encoded = outcome.and_then(|answer| serde_json::to_value(answer).map_err(|cause| cause.to_string()));
        if let Some(link) = self.link.take() {
            link.respond(&json!(self.id), encoded.map_err(|cause| json::Error::new(json::Error::FAILED, cause)));
        }
    }
}

impl Drop for Inquiry {
    fn drop(&mut self) {
        self.respond(Err("the plugin has no answer".into()));
    }
}
