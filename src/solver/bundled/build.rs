//! The build script: compiles the entry point of the bundled CBC.

fn main() {
    println!("cargo::rerun-if-changed=src/solver/bundled/entry.cpp");
    #[cfg(feature = "bundled-cbc")]
    {
        let headers = std::env::var_os("DEP_CBC_INCLUDE").expect("cbc-src names its headers");
        cc::Build::new()
            .cpp(true)
            .std("c++11")
            .warnings(false)
            .define("NDEBUG", None)
            .define("HAVE_CMATH", None)
            .define("HAVE_CFLOAT", None)
            .includes(std::env::split_paths(&headers))
            .file("src/solver/bundled/entry.cpp")
            .compile("shuntcrew_cbc");
    }
}
