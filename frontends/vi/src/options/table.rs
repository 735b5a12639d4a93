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
        BackupCopy "backupcopy" "bkc" Buffer or_global = "auto";
        Bomb "bomb" "bomb" Buffer = false;
        BufHidden "bufhidden" "bh" Buffer = "";
        BufListed "buflisted" "bl" Buffer = true;
        BufType "buftype" "bt" Buffer = "";
        Clipboard "clipboard" "cb" Global = "";
        CmdHeight "cmdheight" "ch" Global = 1;
        ColorColumn "colorcolumn" "cc" Window = "";
        CommentString "commentstring" "cms" Buffer = "/*%s*/";
        Columns "columns" "co" Global = 80;
        CursorLine "cursorline" "cul" Window = false;
        EndOfLine "endofline" "eol" Buffer = true;
        EqualAlways "equalalways" "ea" Global = true;
        ErrorFile "errorfile" "ef" Global = "errors.err";
        ErrorFormat "errorformat" "efm" Buffer or_global = "\
            %-G%*[^ :]: *** [%.%#,%-GIn file included from %.%#,%-G%*[ ]from %.%#:%*\\d%.%#,\
            %D%*[^ :]: Entering directory %.%f',%X%*[^ :]: Leaving directory %.%#,\
            %f:%l:%c:%m,%f:%l:%m,%f(%l):%m,%f(%l\\,%c):%m,\"%f\"\\, line %l: %m,%f|%l| %m";
        EventIgnore "eventignore" "ei" Global = "";
        ExpandTab "expandtab" "et" Buffer = false;
        FileEncoding "fileencoding" "fenc" Buffer = "";
        FileEncodings "fileencodings" "fencs" Global = "ucs-bom,utf-8,default,latin1";
        FileFormat "fileformat" "ff" Buffer = "unix";
        FileType "filetype" "ft" Buffer = "";
        GDefault "gdefault" "gd" Global = false;
        GrepFormat "grepformat" "gfm" Global = "%f:%l:%m,%f:%l%m,%f  %l%m";
        GrepPrg "grepprg" "gp" Buffer or_global = "grep -n $* /dev/null";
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
        KeyModel "keymodel" "km" Global = "";
        LastStatus "laststatus" "ls" Global = 2;
        Lines "lines" "lines" Global = 24;
        List "list" "list" Window = false;
        ListChars "listchars" "lcs" Window or_global = "tab:> ,trail:-,nbsp:+";
        Magic "magic" "magic" Global = true;
        MakePrg "makeprg" "mp" Buffer or_global = "make";
        MatchPairs "matchpairs" "mps" Buffer = "(:),{:},[:]";
        MaxMapDepth "maxmapdepth" "mmd" Global = 1000;
        Modifiable "modifiable" "ma" Buffer = true;
        Modified "modified" "mod" Buffer = false;
        Mouse "mouse" "mouse" Global = "";
        NrFormats "nrformats" "nf" Buffer = "bin,hex";
        Number "number" "nu" Window = false;
        NumberWidth "numberwidth" "nuw" Window = 4;
        OperatorFunc "operatorfunc" "opfunc" Global = "";
        Path "path" "pa" Buffer or_global = ".,/usr/include,,";
        PumHeight "pumheight" "ph" Global = 0;
        ReadOnly "readonly" "ro" Buffer = false;
        RelativeNumber "relativenumber" "rnu" Window = false;
        Report "report" "report" Global = 2;
        Ruler "ruler" "ru" Global = true;
        RunTimePath "runtimepath" "rtp" Global = "";
        Scroll "scroll" "scr" Window = 0;
        ScrollOff "scrolloff" "so" Window or_global = 0;
        Shell "shell" "sh" Global = "sh";
        ShellCmdFlag "shellcmdflag" "shcf" Global = "-c";
        ShiftRound "shiftround" "sr" Global = false;
        ShiftWidth "shiftwidth" "sw" Buffer = 8;
        ShowCmd "showcmd" "sc" Global = true;
        ShowMode "showmode" "smd" Global = true;
        ShowTabLine "showtabline" "stal" Global = 1;
        SignColumn "signcolumn" "scl" Window = "auto";
        SideScroll "sidescroll" "ss" Global = 1;
        SideScrollOff "sidescrolloff" "siso" Window or_global = 0;
        SmartCase "smartcase" "scs" Global = false;
        SmartTab "smarttab" "sta" Global = true;
        SoftTabStop "softtabstop" "sts" Buffer = 0;
        SplitBelow "splitbelow" "sb" Global = false;
        SplitRight "splitright" "spr" Global = false;
        StartOfLine "startofline" "sol" Global = false;
        StatusLine "statusline" "stl" Window or_global = "";
        SuffixesAdd "suffixesadd" "sua" Buffer = "";
        TabStop "tabstop" "ts" Buffer = 8;
        TextWidth "textwidth" "tw" Buffer = 0;
        TildeOp "tildeop" "top" Global = false;
        TimeOut "timeout" "to" Global = true;
        TimeOutLen "timeoutlen" "tm" Global = 1000;
        Title "title" "title" Global = false;
        TitleString "titlestring" "titlestring" Global = "";
        UndoFile "undofile" "udf" Buffer = false;
        VisualBell "visualbell" "vb" Global = false;
        WhichWrap "whichwrap" "ww" Global = "b,s";
        WinHeight "winheight" "wh" Global = 1;
        WinWidth "winwidth" "wiw" Global = 20;
        Wrap "wrap" "wrap" Window = true;
        WrapScan "wrapscan" "ws" Global = true;
    }
    false => {
        AmbiWidth "ambiwidth" "ambw" Global = "single";
        ArabicShape "arabicshape" "arshape" Global = true;
        AutoChDir "autochdir" "acd" Global = false;
        AutoRead "autoread" "ar" Buffer or_global = true;
        AutoWrite "autowrite" "aw" Global = false;
        AutoWriteAll "autowriteall" "awa" Global = false;
        Backup "backup" "bk" Global = false;
        BackupDir "backupdir" "bdir" Global = "";
        BackupExt "backupext" "bex" Global = "~";
        BackupSkip "backupskip" "bsk" Global = "/tmp/*";
        Binary "binary" "bin" Buffer = false;
        BreakAt "breakat" "brk" Global = " \t!@*-+;:,./?";
        BreakIndent "breakindent" "bri" Window = false;
        BreakIndentOpt "breakindentopt" "briopt" Window = "";
        CdPath "cdpath" "cd" Global = ",,";
        CIndent "cindent" "cin" Buffer = false;
        CinKeys "cinkeys" "cink" Buffer = "0{,0},0),0],:,0#,!^F,o,O,e";
        CinOptions "cinoptions" "cino" Buffer = "";
        CinWords "cinwords" "cinw" Buffer = "if,else,while,do,for,switch";
        CmdWinHeight "cmdwinheight" "cwh" Global = 7;
        Comments "comments" "com" Buffer = "s1:/*,mb:*,ex:*/,://,b:#,:%,:XCOMM,n:>,fb:-";
        Compatible "compatible" "cp" Global = false;
        Complete "complete" "cpt" Buffer = ".,w,b,u,t";
        CompleteFunc "completefunc" "cfu" Buffer = "";
        CompleteOpt "completeopt" "cot" Global = "menu,preview";
        ConcealCursor "concealcursor" "cocu" Window = "";
        ConcealLevel "conceallevel" "cole" Window = 0;
        Confirm "confirm" "cf" Global = false;
        CopyIndent "copyindent" "ci" Buffer = false;
        CpOptions "cpoptions" "cpo" Global = "aABceFs_";
        CursorBind "cursorbind" "crb" Window = false;
        CursorColumn "cursorcolumn" "cuc" Window = false;
        CursorLineOpt "cursorlineopt" "culopt" Window = "both";
        Debug "debug" "debug" Global = "";
        Define "define" "def" Buffer or_global = "^\\s*#\\s*define";
        Dictionary "dictionary" "dict" Buffer or_global = "";
        Diff "diff" "diff" Window = false;
        DiffOpt "diffopt" "dip" Global = "internal,filler,closeoff";
        Digraph "digraph" "dg" Global = false;
        Directory "directory" "dir" Global = "";
        Display "display" "dy" Global = "lastline,msgsep";
        EaDirection "eadirection" "ead" Global = "both";
        Emoji "emoji" "emo" Global = true;
        Encoding "encoding" "enc" Global = "utf-8";
        EqualPrg "equalprg" "ep" Buffer or_global = "";
        ErrorBells "errorbells" "eb" Global = false;
        Exrc "exrc" "ex" Global = false;
        FileFormats "fileformats" "ffs" Global = "unix,dos";
        FileIgnoreCase "fileignorecase" "fic" Global = false;
        FillChars "fillchars" "fcs" Window or_global = "";
        FixEndOfLine "fixendofline" "fixeol" Buffer = true;
        FoldClose "foldclose" "fcl" Global = "";
        FoldColumn "foldcolumn" "fdc" Window = "0";
        FoldEnable "foldenable" "fen" Window = true;
        FoldExpr "foldexpr" "fde" Window = "0";
        FoldIgnore "foldignore" "fdi" Window = "#";
        FoldLevel "foldlevel" "fdl" Window = 0;
        FoldLevelStart "foldlevelstart" "fdls" Global = -1;
        FoldMarker "foldmarker" "fmr" Window = "{{{,}}}";
        FoldMethod "foldmethod" "fdm" Window = "manual";
        FoldMinLines "foldminlines" "fml" Window = 1;
        FoldNestMax "foldnestmax" "fdn" Window = 20;
        FoldOpen "foldopen" "fdo" Global = "block,hor,mark,percent,quickfix,search,tag,undo";
        FoldText "foldtext" "fdt" Window = "foldtext()";
        FormatExpr "formatexpr" "fex" Buffer = "";
        FormatListPat "formatlistpat" "flp" Buffer = "^\\s*\\d\\+[\\]:.)}\\t ]\\s*";
        FormatOptions "formatoptions" "fo" Buffer = "tcqj";
        FormatPrg "formatprg" "fp" Buffer or_global = "";
        Fsync "fsync" "fs" Global = false;
        GuiCursor "guicursor" "gcr" Global = "n-v-c-sm:block,i-ci-ve:ver25,r-cr-o:hor20";
        GuiFont "guifont" "gfn" Global = "";
        GuiFontWide "guifontwide" "gfw" Global = "";
        GuiOptions "guioptions" "go" Global = "";
        GuiTabLabel "guitablabel" "gtl" Global = "";
        HelpHeight "helpheight" "hh" Global = 20;
        HelpLang "helplang" "hlg" Global = "";
        ImInsert "iminsert" "imi" Buffer = 0;
        ImSearch "imsearch" "ims" Buffer = -1;
        IncCommand "inccommand" "icm" Global = "nosplit";
        Include "include" "inc" Buffer or_global = "^\\s*#\\s*include";
        IncludeExpr "includeexpr" "inex" Buffer = "";
        IndentExpr "indentexpr" "inde" Buffer = "";
        IndentKeys "indentkeys" "indk" Buffer = "0{,0},0),0],:,0#,!^F,o,O,e";
        InferCase "infercase" "inf" Buffer = false;
        IsFname "isfname" "isf" Global = "@,48-57,/,.,-,_,+,,,#,$,%,~,=";
        IsIdent "isident" "isi" Global = "@,48-57,_,192-255";
        IsPrint "isprint" "isp" Global = "@,161-255";
        JumpOptions "jumpoptions" "jop" Global = "";
        Keymap "keymap" "kmp" Buffer = "";
        KeywordPrg "keywordprg" "kp" Buffer or_global = ":Man";
        LangMap "langmap" "lmap" Global = "";
        LangMenu "langmenu" "lm" Global = "";
        LangNoRemap "langnoremap" "lnr" Global = true;
        LangRemap "langremap" "lrm" Global = false;
        LazyRedraw "lazyredraw" "lz" Global = false;
        LineBreak "linebreak" "lbr" Window = false;
        LineSpace "linespace" "lsp" Global = 0;
        Lisp "lisp" "lisp" Buffer = false;
        LoadPlugins "loadplugins" "lpl" Global = true;
        MatchTime "matchtime" "mat" Global = 5;
        MaxFuncDepth "maxfuncdepth" "mfd" Global = 100;
        MaxMemPattern "maxmempattern" "mmp" Global = 1000;
        Modeline "modeline" "ml" Buffer = true;
        Modelines "modelines" "mls" Global = 5;
        More "more" "more" Global = true;
        MouseFocus "mousefocus" "mousef" Global = false;
        MouseHide "mousehide" "mh" Global = true;
        MouseModel "mousemodel" "mousem" Global = "extend";
        MouseTime "mousetime" "mouset" Global = 500;
        OmniFunc "omnifunc" "ofu" Buffer = "";
        PackPath "packpath" "pp" Global = "";
        Paragraphs "paragraphs" "para" Global = "IPLPPPQPP TPHPLIPpLpItpplpipbp";
        Paste "paste" "paste" Global = false;
        PasteToggle "pastetoggle" "pt" Global = "";
        PreserveIndent "preserveindent" "pi" Buffer = false;
        PreviewHeight "previewheight" "pvh" Global = 12;
        PreviewWindow "previewwindow" "pvw" Window = false;
        PumBlend "pumblend" "pb" Global = 0;
        PumWidth "pumwidth" "pw" Global = 15;
        PyxVersion "pyxversion" "pyx" Global = 3;
        QuoteEscape "quoteescape" "qe" Buffer = "\\";
        RedrawTime "redrawtime" "rdt" Global = 2000;
        RegexpEngine "regexpengine" "re" Global = 0;
        Remap "remap" "remap" Global = true;
        RightLeft "rightleft" "rl" Window = false;
        RulerFormat "rulerformat" "ruf" Global = "";
        Scrollback "scrollback" "scbk" Buffer = -1;
        ScrollBind "scrollbind" "scb" Window = false;
        ScrollJump "scrolljump" "sj" Global = 1;
        ScrollOpt "scrollopt" "sbo" Global = "ver,jump";
        Sections "sections" "sect" Global = "SHNHH HUnhsh";
        Secure "secure" "secure" Global = false;
        Selection "selection" "sel" Global = "inclusive";
        SelectMode "selectmode" "slm" Global = "";
        SessionOptions "sessionoptions" "ssop" Global = "blank,buffers,curdir,folds,help,tabpages,winsize";
        Shada "shada" "sd" Global = "!,'100,<50,s10,h";
        ShadaFile "shadafile" "sdf" Global = "";
        ShellPipe "shellpipe" "sp" Global = "2>&1| tee";
        ShellQuote "shellquote" "shq" Global = "";
        ShellRedir "shellredir" "srr" Global = ">%s 2>&1";
        ShellSlash "shellslash" "ssl" Global = false;
        ShellTemp "shelltemp" "stmp" Global = true;
        ShellXQuote "shellxquote" "sxq" Global = "";
        ShortMess "shortmess" "shm" Global = "filnxtToOF";
        ShowBreak "showbreak" "sbr" Window or_global = "";
        ShowFullTag "showfulltag" "sft" Global = false;
        ShowMatch "showmatch" "sm" Global = false;
        SmartIndent "smartindent" "si" Buffer = false;
        Spell "spell" "spell" Window = false;
        SpellFile "spellfile" "spf" Buffer = "";
        SpellLang "spelllang" "spl" Buffer = "en";
        SpellOptions "spelloptions" "spo" Buffer = "";
        SpellSuggest "spellsuggest" "sps" Global = "best";
        Suffixes "suffixes" "su" Global = ".bak,~,.o,.h,.info,.swp,.obj";
        SwapFile "swapfile" "swf" Buffer = true;
        SwitchBuf "switchbuf" "swb" Global = "uselast";
        SynMaxCol "synmaxcol" "smc" Buffer = 3000;
        Syntax "syntax" "syn" Buffer = "";
        TabLine "tabline" "tal" Global = "";
        TabPageMax "tabpagemax" "tpm" Global = 50;
        TagCase "tagcase" "tc" Buffer or_global = "followic";
        TagFunc "tagfunc" "tfu" Buffer = "";
        Tags "tags" "tag" Buffer or_global = "./tags;,tags";
        TermEncoding "termencoding" "tenc" Global = "";
        TermGuiColors "termguicolors" "tgc" Global = false;
        Thesaurus "thesaurus" "tsr" Buffer or_global = "";
        TitleLen "titlelen" "titlelen" Global = 85;
        TitleOld "titleold" "titleold" Global = "";
        TTimeOut "ttimeout" "ttimeout" Global = true;
        TTimeOutLen "ttimeoutlen" "ttm" Global = 50;
        TtyFast "ttyfast" "tf" Global = true;
        UndoDir "undodir" "udir" Global = "";
        UndoLevels "undolevels" "ul" Buffer or_global = 1000;
        UndoReload "undoreload" "ur" Global = 10000;
        UpdateCount "updatecount" "uc" Global = 200;
        UpdateTime "updatetime" "ut" Global = 4000;
        Verbose "verbose" "vbs" Global = 0;
        VerboseFile "verbosefile" "vfile" Global = "";
        ViewDir "viewdir" "vdir" Global = "";
        ViewOptions "viewoptions" "vop" Global = "folds,cursor,curdir";
        VimInfo "viminfo" "vi" Global = "";
        VirtualEdit "virtualedit" "ve" Window or_global = "";
        Warn "warn" "warn" Global = true;
        WildChar "wildchar" "wc" Global = 9;
        WildCharM "wildcharm" "wcm" Global = 0;
        WildIgnore "wildignore" "wig" Global = "";
        WildIgnoreCase "wildignorecase" "wic" Global = false;
        WildMenu "wildmenu" "wmnu" Global = true;
        WildMode "wildmode" "wim" Global = "full";
        WildOptions "wildoptions" "wop" Global = "pum,tagfile";
        WinAltKeys "winaltkeys" "wak" Global = "menu";
        WinBlend "winblend" "winbl" Window = 0;
        WinFixHeight "winfixheight" "wfh" Window = false;
        WinFixWidth "winfixwidth" "wfw" Window = false;
        WinHighlight "winhighlight" "winhl" Window = "";
        WinMinHeight "winminheight" "wmh" Global = 1;
        WinMinWidth "winminwidth" "wmw" Global = 1;
        WrapMargin "wrapmargin" "wm" Buffer = 0;
        Write "write" "write" Global = true;
        WriteAny "writeany" "wa" Global = false;
        WriteBackup "writebackup" "wb" Global = true;
    }
}
