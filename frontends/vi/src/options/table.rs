//! Every option, with Neovim's default.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Declaration, Scope};
use crate::Value;

macro_rules! options {
    ($($id:ident $name:literal $short:literal $scope:ident $($back:ident)? = $default:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Opt { $($id,)* }

        impl Opt {
            pub const ALL: &[Self] = &[$(Self::$id,)*];
        }

        static DECLARATIONS: &[Declaration] = &[$(Declaration {
            name: $name,
            short: $short,
            scope: Scope::$scope,
            falls_back: !stringify!($($back)?).is_empty(),
            default: || Literal::value($default),
        },)*];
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
        static BY_NAME: LazyLock<HashMap<&str, Opt>> = LazyLock::new(|| {
            let names = |&option: &Opt| [(option.declaration().name, option), (option.declaration().short, option)];
            Opt::ALL.iter().flat_map(names).collect()
        });
        BY_NAME.get(name).copied()
    }
}

options! {
    Aleph "aleph" "al" Global = 224;
    AllowRevIns "allowrevins" "ari" Global = false;
    AmbiWidth "ambiwidth" "ambw" Global = "single";
    Arabic "arabic" "arab" Window = false;
    ArabicShape "arabicshape" "arshape" Global = true;
    AutoChDir "autochdir" "acd" Global = false;
    AutoComplete "autocomplete" "ac" Buffer or_global = false;
    AutoCompleteDelay "autocompletedelay" "acl" Global = 0;
    AutoCompleteTimeout "autocompletetimeout" "act" Global = 80;
    AutoIndent "autoindent" "ai" Buffer = true;
    AutoRead "autoread" "ar" Buffer or_global = true;
    AutoWrite "autowrite" "aw" Global = false;
    AutoWriteAll "autowriteall" "awa" Global = false;
    Background "background" "bg" Global = "dark";
    BackSpace "backspace" "bs" Global = "indent,eol,start";
    Backup "backup" "bk" Global = false;
    BackupCopy "backupcopy" "bkc" Buffer or_global = "auto";
    BackupDir "backupdir" "bdir" Global = "";
    BackupExt "backupext" "bex" Global = "~";
    BackupSkip "backupskip" "bsk" Global = "/tmp/*";
    BellOff "belloff" "bo" Global = "all";
    Binary "binary" "bin" Buffer = false;
    Bomb "bomb" "bomb" Buffer = false;
    BreakAt "breakat" "brk" Global = " \t!@*-+;:,./?";
    BreakIndent "breakindent" "bri" Window = false;
    BreakIndentOpt "breakindentopt" "briopt" Window = "";
    BrowseDir "browsedir" "bsdir" Global = "";
    BufHidden "bufhidden" "bh" Buffer = "";
    BufListed "buflisted" "bl" Buffer = true;
    BufType "buftype" "bt" Buffer = "";
    Busy "busy" "busy" Buffer = 0;
    CaseMap "casemap" "cmp" Global = "internal,keepascii";
    CdHome "cdhome" "cdh" Global = true;
    CdPath "cdpath" "cd" Global = ",,";
    CEdit "cedit" "cedit" Global = "\x06";
    Channel "channel" "channel" Buffer = 0;
    CharConvert "charconvert" "ccv" Global = "";
    CHistory "chistory" "chi" Global = 10;
    CIndent "cindent" "cin" Buffer = false;
    CinKeys "cinkeys" "cink" Buffer = "0{,0},0),0],:,0#,!^F,o,O,e";
    CinOptions "cinoptions" "cino" Buffer = "";
    CinScopeDecls "cinscopedecls" "cinsd" Buffer = "public,protected,private";
    CinWords "cinwords" "cinw" Buffer = "if,else,while,do,for,switch";
    Clipboard "clipboard" "cb" Global = "";
    CmdHeight "cmdheight" "ch" Global = 1;
    CmdWinHeight "cmdwinheight" "cwh" Global = 7;
    ColorColumn "colorcolumn" "cc" Window = "";
    Columns "columns" "co" Global = 80;
    Comments "comments" "com" Buffer = "s1:/*,mb:*,ex:*/,://,b:#,:%,:XCOMM,n:>,fb:-,fb:•";
    CommentString "commentstring" "cms" Buffer = "/*%s*/";
    Compatible "compatible" "cp" Global = false;
    Complete "complete" "cpt" Buffer = ".,w,b,u,t";
    CompleteFunc "completefunc" "cfu" Buffer = "";
    CompleteItemAlign "completeitemalign" "cia" Global = "abbr,kind,menu";
    CompleteOpt "completeopt" "cot" Buffer or_global = "menu,popup";
    CompleteSlash "completeslash" "csl" Buffer = "";
    CompleteTimeout "completetimeout" "cto" Global = 0;
    ConcealCursor "concealcursor" "cocu" Window = "";
    ConcealLevel "conceallevel" "cole" Window = 0;
    Confirm "confirm" "cf" Global = false;
    CopyIndent "copyindent" "ci" Buffer = false;
    CpOptions "cpoptions" "cpo" Global = "aABceFs_";
    CursorBind "cursorbind" "crb" Window = false;
    CursorColumn "cursorcolumn" "cuc" Window = false;
    CursorLine "cursorline" "cul" Window = false;
    CursorLineOpt "cursorlineopt" "culopt" Window = "both";
    Debug "debug" "debug" Global = "";
    Define "define" "def" Buffer or_global = "";
    DelCombine "delcombine" "deco" Global = false;
    Dictionary "dictionary" "dict" Buffer or_global = "";
    Diff "diff" "diff" Window = false;
    DiffAnchors "diffanchors" "dia" Buffer or_global = "";
    DiffExpr "diffexpr" "dex" Global = "";
    DiffOpt "diffopt" "dip" Global = "internal,filler,closeoff";
    Digraph "digraph" "dg" Global = false;
    Directory "directory" "dir" Global = "";
    Display "display" "dy" Global = "lastline";
    EaDirection "eadirection" "ead" Global = "both";
    EdCompatible "edcompatible" "ed" Global = false;
    Emoji "emoji" "emo" Global = true;
    Encoding "encoding" "enc" Global = "utf-8";
    EndOfFile "endoffile" "eof" Buffer = false;
    EndOfLine "endofline" "eol" Buffer = true;
    EqualAlways "equalalways" "ea" Global = true;
    EqualPrg "equalprg" "ep" Buffer or_global = "";
    ErrorBells "errorbells" "eb" Global = false;
    ErrorFile "errorfile" "ef" Global = "errors.err";
    ErrorFormat "errorformat" "efm" Buffer or_global = "\
        %-G%*[^ :]: *** [%.%#,%-GIn file included from %.%#,%-G%*[ ]from %.%#:%*\\d%.%#,\
        %D%*[^ :]: Entering directory %.%f',%X%*[^ :]: Leaving directory %.%#,\
        %f:%l:%c:%m,%f:%l:%m,%f(%l):%m,%f(%l\\,%c):%m,\"%f\"\\, line %l: %m,%f|%l| %m";
    EventIgnore "eventignore" "ei" Global = "";
    EventIgnoreWin "eventignorewin" "eiw" Window = "";
    ExpandTab "expandtab" "et" Buffer = false;
    Exrc "exrc" "ex" Global = false;
    FileEncoding "fileencoding" "fenc" Buffer = "";
    FileEncodings "fileencodings" "fencs" Global = "ucs-bom,utf-8,default,latin1";
    FileFormat "fileformat" "ff" Buffer = "unix";
    FileFormats "fileformats" "ffs" Global = "unix,dos";
    FileIgnoreCase "fileignorecase" "fic" Global = false;
    FileType "filetype" "ft" Buffer = "";
    FillChars "fillchars" "fcs" Window or_global = "";
    FindFunc "findfunc" "ffu" Buffer or_global = "";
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
    GDefault "gdefault" "gd" Global = false;
    GrepFormat "grepformat" "gfm" Buffer or_global = "%f:%l:%m,%f:%l%m,%f  %l%m";
    GrepPrg "grepprg" "gp" Buffer or_global = "grep -n $* /dev/null";
    GuiCursor "guicursor" "gcr" Global = "n-v-c-sm:block,i-ci-ve:ver25,r-cr-o:hor20";
    GuiFont "guifont" "gfn" Global = "";
    GuiFontWide "guifontwide" "gfw" Global = "";
    GuiOptions "guioptions" "go" Global = "";
    GuiTabLabel "guitablabel" "gtl" Global = "";
    GuiTabTooltip "guitabtooltip" "gtt" Global = "";
    HelpFile "helpfile" "hf" Global = "";
    HelpHeight "helpheight" "hh" Global = 20;
    HelpLang "helplang" "hlg" Global = "";
    Hidden "hidden" "hid" Global = true;
    Highlight "highlight" "hl" Global = "";
    History "history" "hi" Global = 10000;
    HkMap "hkmap" "hk" Global = false;
    HkMapP "hkmapp" "hkp" Global = false;
    HlSearch "hlsearch" "hls" Global = true;
    Icon "icon" "icon" Global = false;
    IconString "iconstring" "iconstring" Global = "";
    IgnoreCase "ignorecase" "ic" Global = false;
    ImCmdline "imcmdline" "imc" Global = false;
    ImDisable "imdisable" "imd" Global = false;
    ImInsert "iminsert" "imi" Buffer = 0;
    ImSearch "imsearch" "ims" Buffer = -1;
    IncCommand "inccommand" "icm" Global = "nosplit";
    Include "include" "inc" Buffer or_global = "";
    IncludeExpr "includeexpr" "inex" Buffer = "";
    IncSearch "incsearch" "is" Global = true;
    IndentExpr "indentexpr" "inde" Buffer = "";
    IndentKeys "indentkeys" "indk" Buffer = "0{,0},0),0],:,0#,!^F,o,O,e";
    InferCase "infercase" "inf" Buffer = false;
    InsertMode "insertmode" "im" Global = false;
    IsFname "isfname" "isf" Global = "@,48-57,/,.,-,_,+,,,#,$,%,~,=";
    IsIdent "isident" "isi" Global = "@,48-57,_,192-255";
    IsKeyword "iskeyword" "isk" Buffer = "@,48-57,_,192-255";
    IsPrint "isprint" "isp" Global = "@,161-255";
    JoinSpaces "joinspaces" "js" Global = false;
    JumpOptions "jumpoptions" "jop" Global = "clean";
    Keymap "keymap" "kmp" Buffer = "";
    KeyModel "keymodel" "km" Global = "";
    KeywordPrg "keywordprg" "kp" Buffer or_global = ":Man";
    LangMap "langmap" "lmap" Global = "";
    LangMenu "langmenu" "lm" Global = "";
    LangNoRemap "langnoremap" "lnr" Global = true;
    LangRemap "langremap" "lrm" Global = false;
    LastStatus "laststatus" "ls" Global = 2;
    LazyRedraw "lazyredraw" "lz" Global = false;
    LHistory "lhistory" "lhi" Window = 10;
    LineBreak "linebreak" "lbr" Window = false;
    Lines "lines" "lines" Global = 24;
    LineSpace "linespace" "lsp" Global = 0;
    Lisp "lisp" "lisp" Buffer = false;
    LispOptions "lispoptions" "lop" Buffer = "";
    LispWords "lispwords" "lw" Buffer or_global = "";
    List "list" "list" Window = false;
    ListChars "listchars" "lcs" Window or_global = "tab:> ,trail:-,nbsp:+";
    LoadPlugins "loadplugins" "lpl" Global = true;
    Magic "magic" "magic" Global = true;
    MakeEf "makeef" "mef" Global = "";
    MakeEncoding "makeencoding" "menc" Buffer or_global = "";
    MakePrg "makeprg" "mp" Buffer or_global = "make";
    MatchPairs "matchpairs" "mps" Buffer = "(:),{:},[:]";
    MatchTime "matchtime" "mat" Global = 5;
    MaxCombine "maxcombine" "mco" Global = 6;
    MaxFuncDepth "maxfuncdepth" "mfd" Global = 100;
    MaxMapDepth "maxmapdepth" "mmd" Global = 1000;
    MaxMemPattern "maxmempattern" "mmp" Global = 1000;
    MaxSearchCount "maxsearchcount" "msc" Global = 999;
    MenuItems "menuitems" "mis" Global = 25;
    MessagesOpt "messagesopt" "mopt" Global = "hit-enter,history:500,progress:c";
    MkSpellMem "mkspellmem" "msm" Global = "460000,2000,500";
    Modeline "modeline" "ml" Buffer = true;
    ModelineExpr "modelineexpr" "mle" Global = false;
    Modelines "modelines" "mls" Global = 5;
    Modifiable "modifiable" "ma" Buffer = true;
    Modified "modified" "mod" Buffer = false;
    More "more" "more" Global = true;
    Mouse "mouse" "mouse" Global = "";
    MouseFocus "mousefocus" "mousef" Global = false;
    MouseHide "mousehide" "mh" Global = true;
    MouseModel "mousemodel" "mousem" Global = "extend";
    MouseMoveEvent "mousemoveevent" "mousemev" Global = false;
    MouseScroll "mousescroll" "mousescroll" Global = "ver:3,hor:6";
    MouseShape "mouseshape" "mouses" Global = "";
    MouseTime "mousetime" "mouset" Global = 500;
    NrFormats "nrformats" "nf" Buffer = "bin,hex";
    Number "number" "nu" Window = false;
    NumberWidth "numberwidth" "nuw" Window = 4;
    OmniFunc "omnifunc" "ofu" Buffer = "";
    OpenDevice "opendevice" "odev" Global = false;
    OperatorFunc "operatorfunc" "opfunc" Global = "";
    PackPath "packpath" "pp" Global = "";
    Paragraphs "paragraphs" "para" Global = "IPLPPPQPP TPHPLIPpLpItpplpipbp";
    Paste "paste" "paste" Global = false;
    PasteToggle "pastetoggle" "pt" Global = "";
    PatchExpr "patchexpr" "pex" Global = "";
    PatchMode "patchmode" "pm" Global = "";
    Path "path" "pa" Buffer or_global = ".,/usr/include,,";
    PreserveIndent "preserveindent" "pi" Buffer = false;
    PreviewHeight "previewheight" "pvh" Global = 12;
    PreviewWindow "previewwindow" "pvw" Window = false;
    Prompt "prompt" "prompt" Global = true;
    PumBlend "pumblend" "pb" Global = 0;
    PumBorder "pumborder" "pumborder" Global = "";
    PumHeight "pumheight" "ph" Global = 0;
    PumMaxWidth "pummaxwidth" "pmw" Global = 0;
    PumWidth "pumwidth" "pw" Global = 15;
    PyxVersion "pyxversion" "pyx" Global = 3;
    QuickfixTextFunc "quickfixtextfunc" "qftf" Global = "";
    QuoteEscape "quoteescape" "qe" Buffer = "\\";
    ReadOnly "readonly" "ro" Buffer = false;
    RedrawDebug "redrawdebug" "rdb" Global = "";
    RedrawTime "redrawtime" "rdt" Global = 2000;
    RegexpEngine "regexpengine" "re" Global = 0;
    RelativeNumber "relativenumber" "rnu" Window = false;
    Remap "remap" "remap" Global = true;
    Report "report" "report" Global = 2;
    RevIns "revins" "ri" Global = false;
    RightLeft "rightleft" "rl" Window = false;
    RightLeftCmd "rightleftcmd" "rlc" Window = "search";
    Ruler "ruler" "ru" Global = true;
    RulerFormat "rulerformat" "ruf" Global = "";
    RunTimePath "runtimepath" "rtp" Global = "";
    Scroll "scroll" "scr" Window = 0;
    Scrollback "scrollback" "scbk" Buffer = -1;
    ScrollBind "scrollbind" "scb" Window = false;
    ScrollJump "scrolljump" "sj" Global = 1;
    ScrollOff "scrolloff" "so" Window or_global = 0;
    ScrollOpt "scrollopt" "sbo" Global = "ver,jump";
    Sections "sections" "sect" Global = "SHNHH HUnhsh";
    Secure "secure" "secure" Global = false;
    Selection "selection" "sel" Global = "inclusive";
    SelectMode "selectmode" "slm" Global = "";
    SessionOptions "sessionoptions" "ssop" Global = "blank,buffers,curdir,folds,help,tabpages,winsize";
    Shada "shada" "sd" Global = "!,'100,<50,s10,h";
    ShadaFile "shadafile" "sdf" Global = "";
    Shell "shell" "sh" Global = "sh";
    ShellCmdFlag "shellcmdflag" "shcf" Global = "-c";
    ShellPipe "shellpipe" "sp" Global = "2>&1| tee";
    ShellQuote "shellquote" "shq" Global = "";
    ShellRedir "shellredir" "srr" Global = ">%s 2>&1";
    ShellSlash "shellslash" "ssl" Global = false;
    ShellTemp "shelltemp" "stmp" Global = true;
    ShellXEscape "shellxescape" "sxe" Global = "";
    ShellXQuote "shellxquote" "sxq" Global = "";
    ShiftRound "shiftround" "sr" Global = false;
    ShiftWidth "shiftwidth" "sw" Buffer = 8;
    ShortMess "shortmess" "shm" Global = "ltToOCF";
    ShowBreak "showbreak" "sbr" Window or_global = "";
    ShowCmd "showcmd" "sc" Global = true;
    ShowCmdLoc "showcmdloc" "sloc" Global = "last";
    ShowFullTag "showfulltag" "sft" Global = false;
    ShowMatch "showmatch" "sm" Global = false;
    ShowMode "showmode" "smd" Global = true;
    ShowTabLine "showtabline" "stal" Global = 1;
    SideScroll "sidescroll" "ss" Global = 1;
    SideScrollOff "sidescrolloff" "siso" Window or_global = 0;
    SignColumn "signcolumn" "scl" Window = "auto";
    SmartCase "smartcase" "scs" Global = false;
    SmartIndent "smartindent" "si" Buffer = false;
    SmartTab "smarttab" "sta" Global = true;
    SmoothScroll "smoothscroll" "sms" Window = false;
    SoftTabStop "softtabstop" "sts" Buffer = 0;
    Spell "spell" "spell" Window = false;
    SpellCapCheck "spellcapcheck" "spc" Buffer = "[.?!]\\_[\\])'\"\\t ]\\+";
    SpellFile "spellfile" "spf" Buffer = "";
    SpellLang "spelllang" "spl" Buffer = "en";
    SpellOptions "spelloptions" "spo" Buffer = "";
    SpellSuggest "spellsuggest" "sps" Global = "best";
    SplitBelow "splitbelow" "sb" Global = false;
    SplitKeep "splitkeep" "spk" Global = "cursor";
    SplitRight "splitright" "spr" Global = false;
    StartOfLine "startofline" "sol" Global = false;
    StatusColumn "statuscolumn" "stc" Window = "";
    StatusLine "statusline" "stl" Window or_global = "";
    Suffixes "suffixes" "su" Global = ".bak,~,.o,.h,.info,.swp,.obj";
    SuffixesAdd "suffixesadd" "sua" Buffer = "";
    SwapFile "swapfile" "swf" Buffer = true;
    SwitchBuf "switchbuf" "swb" Global = "uselast";
    SynMaxCol "synmaxcol" "smc" Buffer = 3000;
    Syntax "syntax" "syn" Buffer = "";
    TabClose "tabclose" "tcl" Global = "";
    TabLine "tabline" "tal" Global = "";
    TabPageMax "tabpagemax" "tpm" Global = 50;
    TabStop "tabstop" "ts" Buffer = 8;
    TagBSearch "tagbsearch" "tbs" Global = true;
    TagCase "tagcase" "tc" Buffer or_global = "followic";
    TagFunc "tagfunc" "tfu" Buffer = "";
    TagLength "taglength" "tl" Global = 0;
    TagRelative "tagrelative" "tr" Global = true;
    Tags "tags" "tag" Buffer or_global = "./tags;,tags";
    TagStack "tagstack" "tgst" Global = true;
    Term "term" "term" Global = "";
    TermBidi "termbidi" "tbidi" Global = false;
    TermEncoding "termencoding" "tenc" Global = "";
    TermGuiColors "termguicolors" "tgc" Global = false;
    TermPasteFilter "termpastefilter" "tpf" Global = "BS,HT,ESC,DEL";
    TermSync "termsync" "termsync" Global = true;
    Terse "terse" "terse" Global = false;
    TextWidth "textwidth" "tw" Buffer = 0;
    Thesaurus "thesaurus" "tsr" Buffer or_global = "";
    ThesaurusFunc "thesaurusfunc" "tsrfu" Buffer or_global = "";
    TildeOp "tildeop" "top" Global = false;
    TimeOut "timeout" "to" Global = true;
    TimeOutLen "timeoutlen" "tm" Global = 1000;
    Title "title" "title" Global = false;
    TitleLen "titlelen" "titlelen" Global = 85;
    TitleOld "titleold" "titleold" Global = "";
    TitleString "titlestring" "titlestring" Global = "";
    TTimeOut "ttimeout" "ttimeout" Global = true;
    TTimeOutLen "ttimeoutlen" "ttm" Global = 50;
    TtyFast "ttyfast" "tf" Global = true;
    TtyType "ttytype" "tty" Global = "";
    UndoDir "undodir" "udir" Global = "";
    UndoFile "undofile" "udf" Buffer = false;
    UndoLevels "undolevels" "ul" Buffer or_global = 1000;
    UndoReload "undoreload" "ur" Global = 10000;
    UpdateCount "updatecount" "uc" Global = 200;
    UpdateTime "updatetime" "ut" Global = 4000;
    VarSoftTabStop "varsofttabstop" "vsts" Buffer = "";
    VarTabStop "vartabstop" "vts" Buffer = "";
    Verbose "verbose" "vbs" Global = 0;
    VerboseFile "verbosefile" "vfile" Global = "";
    ViewDir "viewdir" "vdir" Global = "";
    ViewOptions "viewoptions" "vop" Global = "folds,cursor,curdir";
    VimInfo "viminfo" "vi" Global = "";
    VirtualEdit "virtualedit" "ve" Window or_global = "";
    VisualBell "visualbell" "vb" Global = false;
    Warn "warn" "warn" Global = true;
    WhichWrap "whichwrap" "ww" Global = "b,s";
    WildChar "wildchar" "wc" Global = 9;
    WildCharM "wildcharm" "wcm" Global = 0;
    WildIgnore "wildignore" "wig" Global = "";
    WildIgnoreCase "wildignorecase" "wic" Global = false;
    WildMenu "wildmenu" "wmnu" Global = true;
    WildMode "wildmode" "wim" Global = "full";
    WildOptions "wildoptions" "wop" Global = "pum,tagfile";
    WinAltKeys "winaltkeys" "wak" Global = "menu";
    WinBar "winbar" "wbr" Window or_global = "";
    WinBlend "winblend" "winbl" Window = 0;
    WinBorder "winborder" "winborder" Global = "";
    Window "window" "wi" Global = 23;
    WinFixBuf "winfixbuf" "wfb" Window = false;
    WinFixHeight "winfixheight" "wfh" Window = false;
    WinFixWidth "winfixwidth" "wfw" Window = false;
    WinHeight "winheight" "wh" Global = 1;
    WinHighlight "winhighlight" "winhl" Window = "";
    WinMinHeight "winminheight" "wmh" Global = 1;
    WinMinWidth "winminwidth" "wmw" Global = 1;
    WinWidth "winwidth" "wiw" Global = 20;
    Wrap "wrap" "wrap" Window = true;
    WrapMargin "wrapmargin" "wm" Buffer = 0;
    WrapScan "wrapscan" "ws" Global = true;
    Write "write" "write" Global = true;
    WriteAny "writeany" "wa" Global = false;
    WriteBackup "writebackup" "wb" Global = true;
    WriteDelay "writedelay" "wd" Global = 0;
}
