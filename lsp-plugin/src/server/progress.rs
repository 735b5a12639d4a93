//! The work that a server says it is busy with.

use serde_json::Value;

const MOST_TASKS: usize = 64;

struct Task {
    token: Value,
    title: String,
    percentage: Option<u64>,
}

/// Oldest first.
#[derive(Default)]
pub(super) struct Progress(Vec<Task>);

impl Progress {
    /// Takes the parameters of `$/progress`.
    pub(super) fn follow(&mut self, params: &Value) {
        let (token, news) = (&params["token"], &params["value"]);
        let percentage = news["percentage"].as_f64().map(|percentage| percentage.clamp(0.0, 100.0) as u64);
        if news["kind"] == "report" {
            let task = self.0.iter_mut().find(|task| task.token == *token);
            task.into_iter().for_each(|task| task.percentage = percentage.or(task.percentage));
            return;
        }
        self.0.retain(|task| task.token != *token);
        if news["kind"] == "begin" && self.0.len() < MOST_TASKS {
            let title = news["title"].as_str().and_then(|title| title.lines().next()).unwrap_or("working");
            self.0.push(Task { token: token.clone(), title: format!("{title:.40}"), percentage });
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        !self.0.is_empty()
    }

    /// Of the latest task.
    pub(super) fn summary(&self) -> Option<String> {
        let Task { title, percentage, .. } = self.0.last()?;
        Some(percentage.map_or(title.clone(), |percentage| format!("{title} {percentage}%")))
    }
}
