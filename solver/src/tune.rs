//! TEMPORARY tuning knobs.
macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var($name).ok().and_then(|v| v.parse().ok()).unwrap_or($default as f64)
        });
        *V
    }};
}
pub(crate) use tune;
