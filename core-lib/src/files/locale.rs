//! The legacy encoding that the user is likeliest to meet.

use encoding_rs::Encoding;

/// What Windows uses for the languages that Windows-1252 does not serve.
const BY_LANGUAGE: [(&str, &str); 12] = [
    ("windows-1250", "bs cs hr hu pl ro sk sl sq"),
    ("windows-1251", "be bg kk ky mk ru sr uk"),
    ("windows-1253", "el"),
    ("windows-1254", "az tr"),
    ("windows-1255", "he"),
    ("windows-1256", "ar fa ur"),
    ("windows-1257", "et lt lv"),
    ("windows-874", "th"),
    ("shift_jis", "ja"),
    ("euc-kr", "ko"),
    ("big5", "zh_HK zh_TW"),
    ("gbk", "zh"),
];

pub(super) fn encoding() -> &'static Encoding {
    let variable = |name| std::env::var(name).ok().filter(|locale| !locale.is_empty());
    of_locale(&["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable).unwrap_or_default())
}

/// A locale is spelled `language_COUNTRY.codeset@modifier`.
fn of_locale(locale: &str) -> &'static Encoding {
    let locale = locale.split('@').next().unwrap_or_default();
    let (place, codeset) = locale.split_once('.').unwrap_or((locale, ""));
    let language = place.split('_').next().unwrap_or_default();
    let of_language = BY_LANGUAGE.iter().find(|(_, all)| all.split(' ').any(|it| it == place || it == language));
    let labels = [codeset].into_iter().chain(of_language.map(|(label, _)| *label));
    let mut encodings = labels.filter_map(|label| Encoding::for_label(label.as_bytes()));
    encodings.find(|it| *it != encoding_rs::UTF_8 && it.is_ascii_compatible()).unwrap_or(encoding_rs::WINDOWS_1252)
}

#[test]
fn a_locale_names_its_encoding_or_has_its_languages() {
    let names =
        ["ru_RU.KOI8-R", "ru_RU.UTF-8", "zh_TW.UTF-8", "de_DE@euro", "C.UTF-8", ""].map(|it| of_locale(it).name());
    assert_eq!(names, ["KOI8-R", "windows-1251", "Big5", "windows-1252", "windows-1252", "windows-1252"]);
}
