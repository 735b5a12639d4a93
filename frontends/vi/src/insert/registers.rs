//! Typing what a register holds.

use super::Insertion;
use crate::keys::{Key, decode};
use crate::registers::Register;
use crate::{Error, Pos, Result, Shape, fail};

impl Insertion<'_> {
    /// `<C-r>`. With `<C-r>` after it, control characters are text. With `<C-o>` or `<C-p>`, the register is put.
    pub(super) fn type_register(&mut self) -> Result<()> {
        let vi = self.vi;
        let key = vi.raw_key()?;
        let manner = ['R', 'O', 'P'].into_iter().find(|letter| Key::control(*letter) == key);
        if manner.is_none() {
            vi.unread(&[key], false)?;
        }
        let (name, register) = match vi.read_register_name() {
            Ok('.') => return self.type_last_text(),
            Ok('=') => ('=', self.evaluate_register()?),
            Ok(name) => (name, vi.read_register(name)?),
            Err(Error::Beep) => return self.ring(),
            Err(error) => return Err(error),
        };
        let Some(register) = register else { return self.ring() };
        match manner {
            Some('O' | 'P') if name != '=' => {
                self.begin_edit([Key::control('R'), key, Key::of(name)]);
                self.put_register(&if manner == Some('P') { vi.reindented(register)? } else { register })
            }
            // With `.`, a change such as `ciw(<C-r>-)` then takes the text that it has deleted there.
            None if name == '-' && !register.text.contains('\n') => {
                self.begin_edit([Key::control('R'), key]);
                self.put_text(&register.text)
            }
            None => vi.unread(&decode(&register.text), false),
            Some(manner) => {
                // Line breaks are typed, and after `<C-r>`, tabs too.
                let is_typed = |c: char| c == '\n' || c == '\t' && manner == 'R';
                let quote = |c: char| (c.is_ascii_control() && !is_typed(c)).then_some(Key::control('V'));
                let keys: Vec<_> =
                    register.text.chars().flat_map(|c| quote(c).into_iter().chain([Key::of(c)])).collect();
                vi.unread(&keys, false)
            }
        }
    }

    /// An expression that changes the text begins an undo step.
    fn evaluate_register(&self) -> Result<Option<Register>> {
        let vi = self.vi;
        let buffer = vi.buffer();
        let was_open = vi.has_open_undo_group(buffer.id);
        vi.close_undo_group();
        let register = vi.read_register('=');
        if was_open {
            vi.open_undo_group(buffer.id);
        }
        register
    }

    /// Puts a register before the cursor, or its whole lines above, with no indenting or wrapping.
    fn put_register(&mut self, register: &Register) -> Result<()> {
        let vi = self.vi;
        let start = self.start.pos();
        self.fresh_indent = None;
        let at = match register.shape {
            Shape::Block => return vi.put(register, 1, false, true),
            Shape::Lines => Pos::new(vi.cursor().line, 0),
            Shape::Chars => vi.cursor(),
        };
        vi.set_cursor(vi.insert_copies(at, &register.text, 1)?.end);
        self.start.set(start.min(at));
        Ok(())
    }

    pub(super) fn type_last_text(&mut self) -> Result<()> {
        let keys = self.vi.session.keys.insert.last_keys.borrow().clone();
        if keys.is_empty() {
            fail!("E29: No inserted text yet");
        }
        self.vi.unread(&keys, false)
    }
}
