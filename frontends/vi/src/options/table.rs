//! Every option, with Neovim's default.

use super::{Declaration, Scope};
use crate::Value;

macro_rules! options {
    ($($has_effect:literal => { $($id:ident $name:literal $short:literal $scope:ident $($back:ident)? = $default:literal;)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Opt { $($($id,)*)* }

        impl Opt {
            pub const ALL: &[Self] = &[$($(Self::$id,)*)*];
        }

        static DECLARATIONS: &[Declaration] = &[$($(Declaration {
            name: $name,
            short: $short,
            scope: Scope::$scope,
            falls_back: !stringify!($($back)?).is_empty(),
            has_effect: $has_effect,
            default: || Literal::value($default),
        },)*)*];
    };
}

trait Literal {
    fn value(self) -> Value;
}

impl Literal for bool {
    fn value(self) -> Value {
        Value::Bool(self)
    }
}

impl Literal for i64 {
    fn value(self) -> Value {
        self.into()
    }
}

impl Literal for &str {
    fn value(self) -> Value {
        self.into()
    }
}

impl Opt {
    pub fn declaration(self) -> &'static Declaration {
        &DECLARATIONS[self as usize]
    }

    /// By its long or its short name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|option| [option.declaration().name, option.declaration().short].contains(&name))
    }
}

options! {
    true => {
        AutoIndent "autoindent" "ai" Buffer = true;
        Background "background" "bg" Global = "dark";
        BackSpace "backspace" "bs" Global = "indent,eol,start";
        BellOff "belloff" "bo" Global = "all";
        Bomb "bomb" "bomb" Buffer = false;
        BufHidden "bufhidden" "bh" Buffer = "";
        BufListed "buflisted" "bl" Buffer = true;
        BufType "buftype" "bt" Buffer = "";
        CmdHeight "cmdheight" "ch" Global = 1;
        ColorColumn "colorcolumn" "cc" Window = "";
        Columns "columns" "co" Global = 80;
        CursorLine "cursorline" "cul" Window = false;
        EndOfLine "endofline" "eol" Buffer = true;
        EqualAlways "equalalways" "ea" Global = true;
        EventIgnore "eventignore" "ei" Global = "";
        ExpandTab "expandtab" "et" Buffer = false;
        FileEncoding "fileencoding" "fenc" Buffer = "";
        FileFormat "fileformat" "ff" Buffer = "unix";
        FileType "filetype" "ft" Buffer = "";
        GDefault "gdefault" "gd" Global = false;
        Hidden "hidden" "hid" Global = true;
        History "history" "hi" Global = 10000;
        HlSearch "hlsearch" "hls" Global = true;
        Icon "icon" "icon" Global = false;
        IconString "iconstring" "iconstring" Global = "";
        IgnoreCase "ignorecase" "ic" Global = false;
        IncSearch "incsearch" "is" Global = true;
        InsertMode "insertmode" "im" Global = false;
        IsKeyword "iskeyword" "isk" Buffer = "@,48-57,_,192-255";
        JoinSpaces "joinspaces" "js" Global = false;
        LastStatus "laststatus" "ls" Global = 2;
        Lines "lines" "lines" Global = 24;
        List "list" "list" Window = false;
        ListChars "listchars" "lcs" Window or_global = "tab:> ,trail:-,nbsp:+";
        Magic "magic" "magic" Global = true;
        MatchPairs "matchpairs" "mps" Buffer = "(:),{:},[:]";
        MaxMapDepth "maxmapdepth" "mmd" Global = 1000;
        Modifiable "modifiable" "ma" Buffer = true;
        Modified "modified" "mod" Buffer = false;
        Mouse "mouse" "mouse" Global = "";
        NrFormats "nrformats" "nf" Buffer = "bin,hex";
        Number "number" "nu" Window = false;
        NumberWidth "numberwidth" "nuw" Window = 4;
        OperatorFunc "operatorfunc" "opfunc" Global = "";
        PumHeight "pumheight" "ph" Global = 0;
        ReadOnly "readonly" "ro" Buffer = false;
        RelativeNumber "relativenumber" "rnu" Window = false;
        Report "report" "report" Global = 2;
        Ruler "ruler" "ru" Global = true;
        RunTimePath "runtimepath" "rtp" Global = "";
        Scroll "scroll" "scr" Window = 0;
        ScrollOff "scrolloff" "so" Window or_global = 0;
        Shell "shell" "sh" Global = "sh";
        ShiftRound "shiftround" "sr" Global = false;
        ShiftWidth "shiftwidth" "sw" Buffer = 8;
        ShowCmd "showcmd" "sc" Global = true;
        ShowMode "showmode" "smd" Global = true;
        ShowTabLine "showtabline" "stal" Global = 1;
        SideScroll "sidescroll" "ss" Global = 1;
        SideScrollOff "sidescrolloff" "siso" Window or_global = 0;
        SmartCase "smartcase" "scs" Global = false;
        SmartTab "smarttab" "sta" Global = true;
        SoftTabStop "softtabstop" "sts" Buffer = 0;
        SplitBelow "splitbelow" "sb" Global = false;
        SplitRight "splitright" "spr" Global = false;
        StartOfLine "startofline" "sol" Global = false;
        StatusLine "statusline" "stl" Window or_global = "";
        TabStop "tabstop" "ts" Buffer = 8;
        TextWidth "textwidth" "tw" Buffer = 0;
        TildeOp "tildeop" "top" Global = false;
        TimeOut "timeout" "to" Global = true;
        TimeOutLen "timeoutlen" "tm" Global = 1000;
        Title "title" "title" Global = false;
        TitleString "titlestring" "titlestring" Global = "";
        VisualBell "visualbell" "vb" Global = false;
        WhichWrap "whichwrap" "ww" Global = "b,s";
        Wrap "wrap" "wrap" Window = true;
        WrapScan "wrapscan" "ws" Global = true;
    }
    false => {
        Define "define" "def" Buffer or_global = "^\\s*#\\s*define";
        FoldMethod "foldmethod" "fdm" Window = "manual";
    }
}
