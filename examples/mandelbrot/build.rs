#![forbid(unsafe_code)]

fn main() -> Result<(), ws_build::Error> {
    ws_build::Build::new().dir("programs").compile()
}
