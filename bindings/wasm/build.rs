fn main() {
    // With the default of 1 MB, this stack would run out long before the JavaScript engine's own.
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo:rustc-link-arg=-zstack-size={}", 16 << 20);
    }
}
