use std::env;

fn main() {
    let sources = ["src/parser.c", "src/scanner.c"];
    let mut build = cc::Build::new();
    build.std("c11").include("src").files(sources);
    // This target has no C library, so tree-sitter supplies the part that a grammar needs.
    if env::var("TARGET").is_ok_and(|target| target == "wasm32-unknown-unknown") {
        build.includes(env::var_os("DEP_TREE_SITTER_LANGUAGE_WASM_HEADERS"));
    }
    build.compile("tree-sitter-tl");
    for source in sources {
        println!("cargo:rerun-if-changed={source}");
    }
}
