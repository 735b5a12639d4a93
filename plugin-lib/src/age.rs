//! How long ago something happened, in the words that the bundled frontends share.

use std::time::SystemTime;

/// Such as `just now` or `5 min ago`. A time in the future is now.
pub fn age(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_unit_grows_with_the_age() {
        let ages = [5, 300, 7200, 3 * 86400].map(|seconds| age(SystemTime::now() - Duration::from_secs(seconds)));
        assert_eq!(ages, ["just now", "5 min ago", "2 hours ago", "3 days ago"]);
        assert_eq!(age(SystemTime::now() + Duration::from_secs(600)), "just now");
    }
}
