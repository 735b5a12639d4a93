//! The contents of one `redraw` notification.

use ropewalk_rpc::msgpack::{Pack, Writer};

/// For the metadata: each with the API level that brought it, and its parameters.
pub(crate) const EVENTS: &[(&str, u32, &str)] = &[
    ("bell", 3, ""),
    ("busy_start", 3, ""),
    ("busy_stop", 3, ""),
    ("clear", 3, ""),
    ("cursor_goto", 3, "Integer row, Integer col"),
    ("default_colors_set", 4, "Integer rgb_fg, Integer rgb_bg, Integer rgb_sp, Integer cterm_fg, Integer cterm_bg"),
    ("eol_clear", 3, ""),
    ("flush", 3, ""),
    ("grid_clear", 5, "Integer grid"),
    ("grid_cursor_goto", 5, "Integer grid, Integer row, Integer col"),
    ("grid_line", 5, "Integer grid, Integer row, Integer col_start, Array data, Boolean wrap"),
    ("grid_resize", 5, "Integer grid, Integer width, Integer height"),
    (
        "grid_scroll",
        5,
        "Integer grid, Integer top, Integer bot, Integer left, Integer right, Integer rows, Integer cols",
    ),
    ("highlight_set", 3, "Dictionary attrs"),
    ("hl_attr_define", 5, "Integer id, Dictionary rgb_attrs, Dictionary cterm_attrs, Array info"),
    ("mode_change", 3, "String mode, Integer mode_idx"),
    ("mode_info_set", 3, "Boolean enabled, Array cursor_styles"),
    ("mouse_off", 3, ""),
    ("mouse_on", 3, ""),
    ("option_set", 4, "String name, Object value"),
    ("popupmenu_hide", 3, ""),
    ("popupmenu_select", 3, "Integer selected"),
    ("popupmenu_show", 3, "Array items, Integer selected, Integer row, Integer col, Integer grid"),
    ("put", 3, "String str"),
    ("resize", 3, "Integer width, Integer height"),
    ("scroll", 3, "Integer count"),
    ("set_icon", 3, "String icon"),
    ("set_scroll_region", 3, "Integer top, Integer bot, Integer left, Integer right"),
    ("set_title", 3, "String title"),
    ("suspend", 3, ""),
    ("tabline_update", 3, "Tabpage current, Array tabs, Buffer current_buffer, Array buffers"),
    ("update_bg", 3, "Integer bg"),
    ("update_fg", 3, "Integer fg"),
    ("update_menu", 3, ""),
    ("update_sp", 3, "Integer sp"),
    ("visual_bell", 3, ""),
    ("cmdline_block_append", 3, "Array lines"),
    ("cmdline_block_hide", 3, ""),
    ("cmdline_block_show", 3, "Array lines"),
    ("cmdline_special_char", 3, "String c, Boolean shift, Integer level"),
    ("cmdline_hide", 3, "Integer level, Boolean abort"),
    ("cmdline_pos", 3, "Integer pos, Integer level"),
    (
        "cmdline_show",
        3,
        "Array content, Integer pos, String firstc, String prompt, Integer indent, Integer level, Integer hl_id",
    ),
    ("grid_destroy", 6, "Integer grid"),
    ("hl_group_set", 6, "String name, Integer id"),
    ("msg_ruler", 6, "Array content"),
    (
        "msg_set_pos",
        6,
        "Integer grid, Integer row, Boolean scrolled, String sep_char, Integer zindex, Integer compindex",
    ),
    (
        "msg_show",
        6,
        "String kind, Array content, Boolean replace_last, Boolean history, Boolean append, Object id, String trigger",
    ),
    ("msg_showcmd", 6, "Array content"),
    ("msg_showmode", 6, "Array content"),
    ("ui_send", 14, "String content"),
    ("wildmenu_hide", 3, ""),
    ("wildmenu_select", 3, "Integer selected"),
    ("wildmenu_show", 3, "Array items"),
    ("win_close", 6, "Integer grid"),
    (
        "win_float_pos",
        6,
        "Integer grid, Window win, String anchor, Integer anchor_grid, Float anchor_row, Float anchor_col, \
         Boolean mouse_enabled, Integer zindex, Integer compindex, Integer screen_row, Integer screen_col",
    ),
    ("win_hide", 6, "Integer grid"),
    ("win_pos", 6, "Integer grid, Window win, Integer startrow, Integer startcol, Integer width, Integer height"),
    (
        "win_viewport",
        7,
        "Integer grid, Window win, Integer topline, Integer botline, Integer curline, Integer curcol, \
         Integer line_count, Integer scroll_delta",
    ),
    ("win_viewport_margins", 12, "Integer grid, Window win, Integer top, Integer bottom, Integer left, Integer right"),
];

pub(super) const NO_ARGUMENTS: &[i64] = &[];

/// Calls of one event in a row share an array.
#[derive(Default)]
pub(super) struct Events {
    done: Writer,
    groups: usize,
    name: &'static str,
    calls: Writer,
    count: usize,
}

impl Events {
    pub(super) fn add(&mut self, name: &'static str, arguments: impl Pack) {
        self.begin(name).put(arguments);
    }

    /// The caller writes one array of arguments.
    pub(super) fn begin(&mut self, name: &'static str) -> &mut Writer {
        if name != self.name {
            self.close_group();
            self.name = name;
        }
        self.count += 1;
        &mut self.calls
    }

    fn close_group(&mut self) {
        if self.count > 0 {
            self.done.array(1 + self.count).put(self.name).put(&self.calls);
            (self.groups, self.count) = (self.groups + 1, 0);
            self.calls.0.clear();
        }
    }

    pub(super) fn finish(mut self) -> Option<Writer> {
        if self.count == 0 {
            return None;
        }
        self.add("flush", NO_ARGUMENTS);
        self.close_group();
        let mut out = Writer(Vec::with_capacity(self.done.0.len() + 5));
        out.array(self.groups).put(self.done);
        Some(out)
    }
}
