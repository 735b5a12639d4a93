//! The files of a project, and searching them. All of it blocks, and needs no editor.

mod grep;
mod walk;

pub use grep::{FileMatches, Grep, LineMatches, ProjectQuery};
pub use walk::visit_files;
