//! Sorts a highlighter's scopes into the few kinds that Vim's colour schemes and plugins know.

use syntect::parsing::Scope;

/// Each kind has the name of Vim's highlight group. A scope has the kind of the longest of these that it starts with.
#[rustfmt::skip]
const KINDS: &[(&str, &str)] = &[
    ("Comment", "comment markup.quote"),
    ("String", "string markup.raw"),
    ("Character", "constant.character string.quoted.single.rust"),
    ("SpecialChar", "constant.character.escape constant.other.placeholder"),
    ("Number", "constant.numeric"),
    ("Float", "constant.numeric.float"),
    ("Boolean", "constant.language.boolean"),
    ("Constant", "constant support.constant entity.name.constant variable.other.constant"),
    ("Function", "entity.name.function support.function variable.function"),
    ("Identifier", "variable.language variable.parameter entity.other.attribute-name support.type.property-name"),
    ("Keyword", "keyword storage.type.function storage.type.class storage.type.struct storage.type.enum \
        storage.type.impl storage.type.trait storage.type.module"),
    ("Statement", "keyword.control entity.name.tag markup.list.unnumbered.bullet"),
    ("Conditional", "keyword.control.conditional"),
    ("Repeat", "keyword.control.loop"),
    ("Exception", "keyword.control.exception"),
    ("Operator", "keyword.operator"),
    ("Label", "entity.name.label"),
    ("Include", "keyword.control.import"),
    ("PreProc", "meta.annotation variable.annotation keyword.other.preprocessor meta.diff.range"),
    ("Macro", "support.macro entity.name.macro"),
    ("Type", "storage.type support.type support.class entity.name.type entity.name.class entity.name.struct \
        entity.name.enum entity.name.trait entity.name.impl entity.other.inherited-class"),
    ("StorageClass", "storage"),
    ("Title", "markup.heading entity.name.section"),
    ("Underlined", "markup.underline"),
    ("Added", "markup.inserted"),
    ("Removed", "markup.deleted"),
    ("Changed", "markup.changed"),
    ("Error", "invalid"),
];

/// The kinds of those of a stack's scopes that have one, the outermost first.
pub(super) fn of_stack(scopes: &[Scope]) -> impl Iterator<Item = &'static str> {
    scopes.iter().filter_map(|scope| kind_of(&scope.build_string()))
}

fn kind_of(scope: &str) -> Option<&'static str> {
    let all = KINDS.iter().flat_map(|(kind, starts)| starts.split(' ').map(move |start| (*kind, start)));
    let fits = |start: &str| scope.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    all.filter(|(_, start)| fits(start)).max_by_key(|(_, start)| start.len()).map(|(kind, _)| kind)
}

#[test]
fn the_longest_start_decides() {
    let scopes = ["constant.numeric.float.c", "constant.other.c", "commentary", "source.rust"];
    assert_eq!(scopes.map(kind_of), [Some("Float"), Some("Constant"), None, None]);
}
