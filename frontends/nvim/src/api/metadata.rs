//! What `nvim_get_api_info`, `api_info()` and `--api-info` give.

use ropewalk_rpc::msgpack::Writer;
use ropewalk_rpc::packed_map;

use super::Function;
use crate::ui;

/// As MessagePack. The version is that of the Neovim whose behaviour is followed.
pub fn api_info() -> Vec<u8> {
    let functions = super::functions().flat_map(|function| {
        let old = (!function.old_name.is_empty()).then(|| describe(function, function.old_name, 0, 1));
        std::iter::once(describe(function, function.name, function.since, function.deprecated_since)).chain(old)
    });
    let events = ui::EVENTS.iter().map(|(name, since, parameters)| {
        let parameters: Vec<_> = parameters.split(", ").filter_map(|parameter| parameter.split_once(' ')).collect();
        packed_map!("name" => name, "since" => since, "parameters" => parameters)
    });
    let kind = |id: i64, prefix: &str| packed_map!("id" => id, "prefix" => prefix);
    let info = packed_map! {
        "version" => packed_map! {
            "major" => 0, "minor" => 12, "patch" => 2, "prerelease" => false, "build" => (),
            "api_level" => 14, "api_compatible" => 0, "api_prerelease" => false,
        },
        "functions" => functions.collect::<Vec<_>>(),
        "ui_events" => events.collect::<Vec<_>>(),
        "ui_options" => &ui::OPTIONS[..],
        "error_types" => packed_map!("Exception" => packed_map!("id" => 0), "Validation" => packed_map!("id" => 1)),
        "types" => packed_map! {
            "Buffer" => kind(0, "nvim_buf_"), "Window" => kind(1, "nvim_win_"), "Tabpage" => kind(2, "nvim_tabpage_"),
        },
    };
    info.0
}

fn describe(function: &Function, name: &str, since: u32, deprecated_since: u32) -> Writer {
    let parameters: Vec<_> =
        function.parameters.iter().map(|(kind, name)| (kind, name.trim_start_matches('_'))).collect();
    let is_method = ["nvim_buf_", "nvim_win_", "nvim_tabpage_", "buffer_", "window_", "tabpage_"]
        .iter()
        .any(|prefix| name.starts_with(prefix));
    let mut out = Writer::default();
    out.map(5 + usize::from(deprecated_since > 0))
        .put("name")
        .put(name)
        .put("since")
        .put(since)
        .put("method")
        .put(is_method);
    out.put("parameters").put(parameters).put("return_type").put(function.returns);
    if deprecated_since > 0 {
        out.put("deprecated_since").put(deprecated_since);
    }
    out
}
