//! Which characters make one word together.

use std::rc::Rc;

pub(crate) use ropewalk_script::Class;
use ropewalk_script::Keywords;

use crate::cell::RefCell;
use crate::{Opt, Vi};

pub(crate) fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}

/// 'iskeyword', read.
#[derive(Clone, Copy)]
pub(crate) struct Classes {
    keywords: Keywords,
    /// Whatever is not a blank is of one class.
    is_big: bool,
}

/// The value of 'iskeyword' that was read last.
#[derive(Default)]
pub(crate) struct KeywordCache(RefCell<Option<(Rc<str>, Keywords)>>);

impl Classes {
    /// `None` is the end of a line.
    pub(crate) fn of(self, c: Option<char>) -> Class {
        let class = self.keywords.class_of(c);
        if self.is_big && class != Class::Blank { Class::Keyword } else { class }
    }

    pub(crate) fn is_keyword(self, c: char) -> bool {
        self.of(Some(c)).is_word()
    }
}

impl Vi<'_> {
    pub(crate) fn classes(&self, is_big: bool) -> Classes {
        let (option, mut cache) = (self.string(Opt::IsKeyword), self.editor.keys.keywords.0.borrow_mut());
        cache.take_if(|(read, _)| *read != option);
        Classes { is_big, keywords: cache.get_or_insert_with(|| (option.clone(), Keywords::read(&option))).1 }
    }
}
