fn main() {
    println!("cargo::rerun-if-changed=src/peers.c");
    cc::Build::new().file("src/peers.c").compile("peers");
    println!("cargo::rustc-link-lib=tiff");
    println!("cargo::rustc-link-lib=spandsp");
}
