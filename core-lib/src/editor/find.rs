//! Carries out the commands of the search.

use std::ops::Range;

use super::ViewContext;
use super::execute::{Effect, check_room, joined};
use crate::change::Change;
use crate::commands::{Find, Pick, Review, Step};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::search::{Pattern, Query, Search, Substitute};
use crate::selection::{Selection, Selections};
use crate::text::Text;
use crate::text::words::word_around;
use crate::view::View;

impl ViewContext<'_> {
    pub(super) fn find(&mut self, find: &Find) -> Result<Effect> {
        let (text, view) = self.parts();
        if find.uses_matches() {
            view.search.complete(text)?;
            view.report_search(text);
        }
        match find {
            Find::Query(query) => view.search.set_query(text, query.clone())?,
            Find::Queries(queries) => view.search.set_queries(text, queries.clone())?,
            &Find::QuerySelection { case_sensitive } => {
                let query = Query { case_sensitive, ..Query::new(selected_or_word(text, view)?) };
                view.search.set_query(text, query)?;
            }
            &Find::Highlight(highlighted) => view.search.set_highlighted(highlighted),
            Find::Substitute(substitute) => set_substitute(view, substitute.clone()),
            Find::SubstituteSelection => set_substitute(view, Substitute::new(selected_or_word(text, view)?, false)),
            &Find::Next(step) => return Ok(step_to_match(view, step, false)),
            &Find::Previous(step) => return Ok(step_to_match(view, step, true)),
            Find::SelectAll => {
                return Ok(select(view, &view.search.every_match()).map_or(Effect::Nothing, Effect::Select));
            }
            Find::ReplaceNext => {
                let from = view.selections.primary().start();
                let next = view.search.first_after(|found| found.start < from && found.end <= from);
                return replace(text, view, next.or_else(|| view.search.first_after(|_| false)).as_slice());
            }
            Find::ReplaceAll => return replace(text, view, &view.search.every_match()),
            &Find::Review(step) => return review(text, view, step),
        }
        Ok(Effect::Nothing)
    }

    /// Follows each step of a review, once its change is made.
    pub(super) fn show_match_under_review(&mut self) {
        let (text, view) = self.parts();
        view.search.drop_spoilt(text);
        let (left, replaced) = view.search.review_counts();
        view.owner.send(Event::Reviewed { view: view.id, left, replaced });
        if let Some((found, _)) = view.search.under_review(text) {
            self.select(Selection::from(found).into(), false);
        }
    }
}

fn review(text: &Text, view: &mut View, step: Review) -> Result<Effect> {
    let (selected, mut effect) = (view.selections.primary().range(), Effect::Nothing);
    // If another client has changed the selected match, the answer is not meant for the one after it.
    let shown = view.search.under_review(text).filter(|(found, _)| *found == selected);
    match (step, shown) {
        (Review::Start, _) => view.search.start_review(selected.start),
        (Review::Replace, Some(shown)) => {
            effect = replace(text, view, &[shown])?;
            view.search.decide_one(true);
        }
        (Review::Skip, Some(_)) => view.search.decide_one(false),
        (Review::Replace | Review::Skip, None) => {}
        (Review::ReplaceRest, _) => {
            let rest = view.search.undecided(text);
            effect = replace(text, view, &rest)?;
            view.search.decide_rest(rest.len());
        }
    }
    Ok(effect)
}

fn selected_or_word(text: &Text, view: &View) -> Result<String> {
    let primary = view.selections.primary();
    let range = if primary.is_cursor() { word_around(text, primary.head) } else { primary.range() };
    Ok(joined(text, [range].into_iter())?.unwrap_or_default())
}

fn set_substitute(view: &mut View, substitute: Substitute) {
    view.owner.send(Event::SubstituteChanged(view.id, substitute.clone()));
    view.search.substitute = Some(substitute);
}

fn step_to_match(view: &View, step: Step, backward: bool) -> Effect {
    let from = match (step.pick, backward) {
        (Pick::Add | Pick::Swap, _) => view.selections.primary(),
        (_, false) => view.selections.last(),
        (_, true) => view.selections.first(),
    };
    let found = if backward { match_before(&view.search, from, step) } else { match_after(&view.search, from, step) };
    let Some(found) = found.map(Selection::from) else { return Effect::Nothing };
    let picked = match step.pick {
        Pick::Nothing => None,
        Pick::Only => Some(found.into()),
        Pick::Add => Selections::new(view.selections.iter().chain([found])),
        Pick::Swap => Selections::new(view.selections.others().chain([found])),
    };
    picked.map_or(Effect::Nothing, Effect::Select)
}

/// A match that touches a bare cursor counts as after it.
fn match_after(search: &Search, from: Selection, step: Step) -> Option<Range<usize>> {
    let passed = |found: Range<usize>| match (from.is_cursor(), step.allow_same) {
        (true, allow_same) => found.end < from.head || !allow_same && found == from.range(),
        (false, true) => found.end <= from.start(),
        (false, false) => found.end <= from.end(),
    };
    let wrapped = || search.first_after(|_| false).filter(|_| step.wrap_around);
    search.first_after(passed).or_else(wrapped).map(|(found, _)| found)
}

fn match_before(search: &Search, from: Selection, step: Step) -> Option<Range<usize>> {
    let passed = |found: Range<usize>| match step.allow_same {
        true => found.end <= from.end(),
        false => found.end <= from.start() && found != from.range(),
    };
    search.last_of(passed).or_else(|| search.last_of(|_| true).filter(|_| step.wrap_around))
}

/// The one nearest after the cursor is the primary one, so that the view stays where it is.
fn select(view: &View, matches: &[(Range<usize>, &Pattern)]) -> Option<Selections> {
    let mut selections = Selections::new(matches.iter().map(|(found, _)| found.clone().into()))?;
    selections.focus(view.selections.primary().start());
    Some(selections)
}

fn replace(text: &Text, view: &View, matches: &[(Range<usize>, &Pattern)]) -> Result<Effect> {
    let substitute = view.search.substitute.as_ref();
    let substitute = substitute.ok_or_else(|| Error::Invalid("nothing has been set to replace matches with".into()))?;
    let Some(selections) = select(view, matches) else { return Ok(Effect::Nothing) };
    let (deleted, mut change) = (matches.iter().map(|(found, _)| found.len()).sum(), Change::default());
    let templates = view.search.patterns().map(|pattern| substitute.template(pattern)).collect::<Result<Vec<_>>>()?;
    let least = templates.iter().map(|template| template.least_len()).min().unwrap_or(0);
    check_room(text, &view.settings, least.saturating_mul(matches.len()), || deleted)?;
    for (found, pattern) in matches {
        let Some(template) = templates.iter().find(|template| template.is_for(pattern)) else { continue };
        let expanded = template.expand(text, found.clone(), view.settings.max_file_size as usize);
        check_room(text, &view.settings, change.inserted_len() + expanded.len(), || deleted)?;
        change.push(found.clone(), &view.settings.line_ending.complete(&expanded));
    }
    Ok(Effect::Replace(selections, change))
}
